"""Arguments and options that several subcommands share."""

import atexit
import gc
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

import midas
from midas.errors import InputError

if TYPE_CHECKING:
    from midas.campaign.plugins import PluginFiles

_KEYS_AS_OPTIONS = {"--replicates": "replicates=N", "--years": "years=N", "--seed": "seed=N"}


class Format(StrEnum):
    """How a result is printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class TakesScenario(TyperCommand):
    """A command with --set, which points to it when a key of the scenario is given as an option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse as usual."""
        try:
            return super().parse_args(ctx, args)
        except Exception as error:  # the class of an unknown option's error moves between releases of typer
            if (flag := getattr(error, "option_name", "")) in _KEYS_AS_OPTIONS and hasattr(error, "possibilities"):
                raise InputError(f"there is no option {flag}. Use --set {_KEYS_AS_OPTIONS[flag]}.") from None
            raise


def option(metavar: str, text: str, *flags: str) -> Any:
    """Declare an option by the word for its value and its help. Without `flags`, it is named after its parameter."""
    return typer.Option(*flags, metavar=metavar, help=text)


ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, or the name of a bundled scenario.")
]
SetOption = Annotated[
    list[str] | None,
    option("KEY=VALUE", "Give a dotted key a TOML value, and take it out of the sweep.", "--set"),
]
RepriceOption = Annotated[
    list[str] | None,
    option("KEY=VALUE", "Change a key of economics or objectives, with no new simulation.", "--set"),
]
FormatOption = Annotated[Format, typer.Option("--format", case_sensitive=False, help="How to print the result.")]
PlotOption = Annotated[Path | None, option("FILE", "Draw it, as .png, .svg or .pdf.", "--plot")]
PluginOption = Annotated[
    list[Path] | None, option("FILE.py", "Run this file for procedures and measures of your own.", "--plugin")
]
ResultsArgument = Annotated[Path, typer.Argument(metavar="RESULTS", help="A file that `midas run` wrote.")]
OutOption = Annotated[Path | None, option("FILE", "The results file. [default: runs/NAME.h5]")]
JobsOption = Annotated[int | None, option("N", "Worker processes. [default: every core]")]
YearsOption = Annotated[str | None, option("FIRST:LAST", "The years to judge.")]
LimitOption = Annotated[
    float | None, typer.Option(help="The limit, as a share of unfished SSB. [default: objectives.limit]")
]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace what is already there.")]


def load(source: str, settings: list[str] | None, measures: dict[str, Any] | None = None) -> "midas.Scenario":
    """Load SCENARIO with its --set options.

    A command that judges nothing gives no `measures`. Then the objectives may name those of a plugin that it lacks.
    """
    from midas.scenario.dotted import parse_setting
    from midas.scenario.loading import load_scenario

    overrides = dict(map(parse_setting, settings or []))
    if measures is None:
        return load_scenario(source, overrides=overrides)
    return midas.load_scenario(source, overrides=overrides, measures=measures)


def numbers(flag: str, text: str | None) -> list[float] | None:
    """Read an option that lists numbers between commas."""
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} is {text}. Give numbers with commas between them, such as 0.2,0.4.") from None


def span(flag: str, text: str | None) -> Any:
    """Read an option of the form LOW:HIGH as a pair of numbers, or None if it was not given."""
    if text is None:
        return None
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        raise InputError(f"{flag} is {text}. Give two numbers with a colon between them, such as 5:14.") from None
    return low, high


def load_plugins(files: list[Path] | None) -> "PluginFiles":
    """Run each --plugin file, and return its procedures and measures."""
    from midas.campaign.plugins import load_plugin_files

    if files:
        atexit.unregister(gc.freeze)  # a plugin may count on the last collection of garbage to close a file
    return load_plugin_files(files or [])


def open_repriced(path: Path, settings: list[str] | None, plugins: list[Path] | None) -> "midas.Results":
    """Open RESULTS with its --set and --plugin options."""
    from midas.scenario.dotted import parse_setting

    results = midas.open_results(path, measures=load_plugins(plugins).measures)
    return results.with_overrides(dict(map(parse_setting, settings))) if settings else results
