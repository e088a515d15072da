"""`midas studies`."""

import math
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import midas
from midas.cli.options import JobsOption, OverwriteOption, option
from midas.cli.printing import print_table, warn
from midas.cli.stopping import stopping_cleanly

if TYPE_CHECKING:
    from midas.studies.tables import Statistic, StudyTable

_NAMES = "catch_lengths, estimators, management, tuning, reasons or sensitivity. [default: all]"


def studies(
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help=_NAMES)] = None,
    replicates: Annotated[int, option("N", "Replicates of each case.")] = 100,
    jobs: JobsOption = None,
    out: Annotated[Path, option("FOLDER", "Where the results files go.")] = Path("runs/studies"),
    overwrite: OverwriteOption = False,
) -> None:
    """Rerun the studies of Pilling et al. (1999), and show the results beside the published ones."""

    def print_study(name: str, tables: list["StudyTable"]) -> None:
        print(f"{name}: mean ± standard error of {replicates:,} replicates.\n")
        for table in tables:
            _print(table)
        sys.stdout.flush()

    with stopping_cleanly("The finished work is kept: run the same command to go on."):
        midas.studies(
            names or (),
            replicates=replicates,
            out=out,
            jobs=jobs,
            overwrite=overwrite,
            progress=True,
            on_study=print_study,
        )


def _print(table: "StudyTable") -> None:
    print(textwrap.fill(table.title + (f". In brackets, the source's {table.source}." if table.source else "."), 100))
    rows = [
        [*map(str, key), *(_cell(cells[column], decimals) for column, decimals in table.decimals.items())]
        for key, cells in table.rows.items()
    ]
    headings = [column.replace(" warned", "\nwarned, %") for column in table.decimals]
    print_table([*table.labels, *headings], rows, text_columns=len(table.labels))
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
