"""The command line only parses, calls the public API and prints."""

import ast
from pathlib import Path

import pytest
import typer.main

import midas
from midas.cli import app

CLI = Path(midas.__file__).parent / "cli"
COMMANDS = {name: command for name, command in typer.main.get_command(app).commands.items() if not command.hidden}

# What any file of the command line may import, besides its neighbours.
PUBLIC = {"midas.fit", "midas.plot", "midas.errors", "midas.version"}
TEXT = {
    "midas.words",
    "midas.files",  # CSV text, and the refusal of an output's name
    "midas.scenario.case_progress",  # lines of progress
    "midas.scenario.commented",  # values as TOML
    "midas.performance.warned_words",
    *(f"midas.report.{name}" for name in ("numbers", "cells", "assessment_tables")),
    *(
        f"midas.report.campaign.{name}"
        for name in (
            "changes",
            "comparisons",
            "conclusion",
            "finding",
            "wording",
        )
    ),
}
OPTIONS = {
    "midas.scenario.dotted",
    "midas.campaign.plugins",
    *(f"midas.estimators.{name}" for name in ("declaration", "options", "sources", "result")),
}
# What some files still import beyond that, by the start of the names. The list is only to shrink.
EXCEPTIONS = {
    "cluster.py": ("midas.campaign.running",),  # for `midas task`, which is private
    "options.py": ("midas.scenario.loading",),
    **dict.fromkeys(("design.py", "equilibrium.py", "fit"), ("midas.report.style",)),  # to save a figure
}


def imported(node):
    """Yield the modules that some code imports when it runs. Those named only in annotations do not count."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        private = [f"midas.{alias.name}" for alias in node.names if alias.name not in midas.__all__]
        yield from private if node.module == "midas" else [node.module]
    is_for_types = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if is_for_types else ast.iter_child_nodes(node):
        yield from imported(child)


def private_imports(source):
    modules = {name for name in imported(ast.parse(source)) if name.startswith("midas.")}
    return {name for name in modules - PUBLIC - TEXT - OPTIONS if not f"{name}.".startswith("midas.cli.")}


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"fit"}))
def test_each_command_has_a_function_of_its_name(name):
    assert name in midas.__all__
    assert callable(getattr(midas, name))


def test_the_command_line_imports_only_what_is_public_formats_text_or_declares_options():
    unlisted = [
        f"{path.relative_to(CLI)} imports {module}"
        for path in CLI.rglob("*.py")
        for module in private_imports(path.read_text("utf-8"))
        if not module.startswith(EXCEPTIONS.get(path.relative_to(CLI).parts[0], ()))
    ]
    assert not unlisted


def test_a_private_import_is_seen_wherever_it_stands():
    source = """
from midas import fit, stock_status
if TYPE_CHECKING:
    from midas.performance.results import Results
def command():
    import midas.campaign.parts
    from midas.cli.options import load
    from midas.scenario.catalogue import catalogue
"""
    assert private_imports(source) == {"midas.stock_status", "midas.campaign.parts", "midas.scenario.catalogue"}
