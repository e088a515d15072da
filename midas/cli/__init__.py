"""The `midas` command. Each subcommand parses, calls the API and prints, and imports what it needs when it runs."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from midas.cli import (
    assess,
    cluster,
    design,
    equilibrium,
    export,
    fit,
    read,
    report,
    run,
    simulate,
    species,
    studies,
    summary,
    tune,
)
from midas.cli.options import TakesScenario
from midas.cli.printing import printing_scenario_warnings
from midas.cli.streams import guarded_streams
from midas.errors import AssessmentError, InputError, RunError
from midas.scenario.case_progress import reporting_cases
from midas.version import __version__
from midas.words import encodable

_OBJECTS_BETWEEN_COLLECTIONS = 50_000

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command()(species.new)
app.command()(species.species)
app.command(cls=TakesScenario)(run.check)
app.command(cls=TakesScenario)(run.run)
app.command()(summary.summary)
app.command()(report.report)
app.command()(design.design)
app.command()(export.export)
app.command(cls=TakesScenario)(cluster.submit)
app.command()(cluster.status)
app.command()(cluster.merge)
app.command(hidden=True)(cluster.task)
app.command(cls=TakesScenario)(tune.tune)
app.command()(studies.studies)
app.command(cls=TakesScenario)(equilibrium.equilibrium)
app.command(cls=TakesScenario)(simulate.simulate)
app.command()(assess.assess)
app.command()(read.read)
app.command()(read.examples)
app.add_typer(fit.app, name="fit")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"midas {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Test ways of managing a fishery before they are tried on real fish. Start with: midas run length_vs_age"""


def main(arguments: list[str] | None = None) -> None:
    """Run the command. Bad input ends in one message and exit status 2."""
    # Searching what the libraries define for garbage, as they load and at the exit, is a fifth of a short command.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    with guarded_streams(), reporting_cases(lambda line: print(line, file=sys.stderr)), printing_scenario_warnings():
        try:
            app(arguments, prog_name="midas")
        except (InputError, AssessmentError, RunError) as error:
            print(encodable(f"error: {error}"), file=sys.stderr)
            sys.exit(1 if isinstance(error, RunError) else 2)
