"""`midas fit METHOD`: the estimators, on a user's own files. Each command follows from its estimator's declaration."""

from typing import Any

import typer
from typer.core import TyperGroup

from midas.errors import InputError, suggest
from midas.estimators.declaration import families, methods


class _Methods(TyperGroup):
    """Builds only the method that is called. Building them all would slow every `midas` command."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(methods())

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        from midas.cli.fit.command import command_of

        if cmd_name not in methods():
            raise InputError(f"midas fit has no method {cmd_name}. {suggest(cmd_name, methods())}")
        single = typer.Typer(add_completion=False, rich_markup_mode=None)
        single.command(cmd_name)(command_of(methods()[cmd_name]))
        return typer.main.get_command(single)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for heading, family in families().items():
            with formatter.section(heading):
                formatter.write_dl([(method.command, method.label.partition("\n")[0]) for method in family])


app = typer.Typer(
    cls=_Methods,
    no_args_is_help=True,
    subcommand_metavar="METHOD ...",
    help="Estimate growth, mortality or stock status from your own files.",
)
