"""`midas simulate`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import midas
from midas.cli.options import OverwriteOption, ScenarioArgument, SetOption, load, option
from midas.cli.printing import warn


class Source(StrEnum):
    """Where samples are taken."""

    CATCH = "catch"
    POPULATION = "population"


def simulate(
    scenario: ScenarioArgument,
    out: Annotated[Path, option("FOLDER", "Where to write the files.")] = Path("simulated"),
    source: Annotated[Source | None, typer.Option(help="Take every sample from here.")] = None,
    at_equilibrium: Annotated[
        bool, typer.Option("--at-equilibrium", help="Leave out recruitment deviations, effort histories and changes.")
    ] = False,
    procedure: Annotated[str | None, option("NAME", "Go on, managed by this procedure.")] = None,
    replicate: Annotated[int, option("N", "Another number gives other fish.")] = 0,
    year_0: Annotated[int, option("YEAR", "The last calendar year before management.")] = 2025,
    settings: SetOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write simulated length and otolith files, with the truth beside them."""
    data = midas.simulate(
        load(scenario, settings),
        source=source.value if source else None,
        at_equilibrium=at_equilibrium,
        procedure=procedure,
        replicate=replicate,
        year_0=year_0,
    )
    for warning in data.warnings:
        warn(warning)
    print(*data.write(out, overwrite=overwrite), sep="\n")
