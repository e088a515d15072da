"""`midas export`."""

from pathlib import Path
from typing import Annotated

import midas
from midas.cli.options import OverwriteOption, PluginOption, ResultsArgument, open_repriced, option
from midas.cli.printing import print_written


def export(
    results: ResultsArgument,
    out: Annotated[Path, option("FILE", "A table as .csv, .parquet or .xlsx, or the scenario as .toml.")],
    table: Annotated[
        str,
        option("NAME", "yearly, fleets, fleet-catch, measures, reference-points, draws or summary."),
    ] = "yearly",
    variables: Annotated[str | None, option("NAME,...", "Keep only these. [default: all]")] = None,
    overwrite: OverwriteOption = False,
    plugins: PluginOption = None,
) -> None:
    """Write results as a tidy table, or write the scenario that made them."""
    from midas.cli.comparison import warn_if_partial

    opened = open_repriced(results, None, plugins)
    warn_if_partial(opened)
    names = [name.strip() for name in variables.split(",")] if variables else None
    midas.export(opened, out, table=table, variables=names, overwrite=overwrite)
    print_written(out)
