"""`midas new`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import midas
from midas.cli.options import OverwriteOption, option
from midas.cli.printing import as_argument


def new(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="The scenario to write.")] = Path("scenario.toml"),
    species: Annotated[str, option("NAME", "One of those that `midas species` lists.")] = "Lethrinus mahsena",
    overwrite: OverwriteOption = False,
) -> None:
    """Write a commented scenario that runs as it is, to edit into your own."""
    path = midas.new(file, species=species, overwrite=overwrite)
    entry: Any = midas.species(species)
    print(f"Wrote a scenario on {entry['name']}. Run it with: midas run {as_argument(path)}")
