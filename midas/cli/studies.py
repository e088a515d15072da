"""`midas studies`."""

import math
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from midas.cli.options import JobsOption, OverwriteOption
from midas.cli.printing import print_table, warn

if TYPE_CHECKING:
    from midas.studies import Statistic, StudyTable

_NAMES = "catch_lengths, estimators, management, tuning or reasons. [default: all]"


def studies(
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help=_NAMES)] = None,
    replicates: Annotated[int, typer.Option(metavar="N", help="Replicates of each case.")] = 100,
    jobs: JobsOption = None,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the results files go.")] = Path("runs/studies"),
    overwrite: OverwriteOption = False,
) -> None:
    """Rerun the studies of Pilling et al. (1999), and show the results beside the published ones."""
    from midas.studies import run_studies

    finishing = run_studies(names or (), replicates=replicates, out=out, jobs=jobs, overwrite=overwrite, progress=True)
    try:
        for name, tables in finishing:
            print(f"{name}: mean ± standard error of {replicates:,} replicates.\n")
            for table in tables:
                _print(table)
            sys.stdout.flush()
    except KeyboardInterrupt:
        print("Stopped. The finished work is kept: run the same command to go on.", file=sys.stderr)
        raise typer.Exit(130) from None


def _print(table: "StudyTable") -> None:
    print(textwrap.fill(table.title + (f". In brackets, the source's {table.source}." if table.source else "."), 100))
    rows = [
        [*map(str, key), *(_cell(cells[column], decimals) for column, decimals in table.decimals.items())]
        for key, cells in table.rows.items()
    ]
    print_table([*table.labels, *table.decimals], rows, text_columns=len(table.labels))
    print()
    for key, cells in table.rows.items():
        if missing := max(figure.missing for figure in cells.values()):
            warn(f"{table.title}: at {', '.join(map(str, key))}, failed assessments left out: {missing:,}.")


def _cell(figure: "Statistic", decimals: int) -> str:
    text = "none" if math.isnan(figure.value) else f"{figure.value:z.{decimals}f}"
    if not math.isnan(figure.error):
        # One more place keeps a small error from reading as none.
        text += f" ± {figure.error:.{decimals + (0 < figure.error < 0.5 * 10**-decimals)}f}"
    return text if figure.published is None else f"{text} ({round(figure.published, decimals) + 0:g})"
