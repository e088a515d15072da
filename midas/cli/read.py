"""`midas read` and `midas examples`."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import midas
from midas.cli.options import Format, FormatOption, OverwriteOption
from midas.cli.printing import print_csv, print_json, print_table
from midas.cli.reading import ByOption, FileOptions, print_account, reads_files

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 40


class Kind(StrEnum):
    """What to read a file as."""

    LENGTHS = "lengths"
    AGES = "ages"
    AGE_FREQUENCY = "age-frequency"
    FISH = "fish"


@reads_files()
def read(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx or xls file.")],
    kind: Annotated[
        Kind | None, typer.Option("--as", case_sensitive=False, help="By default, whichever the columns suggest.")
    ] = None,
    by: ByOption = None,
    output: FormatOption = Format.TABLE,
    *,
    reading: FileOptions,
) -> None:
    """Show what midas makes of a data file, and print it in tidy form."""
    tidy = midas.read(file, reading, kind=kind, by=by or ())
    table = tidy.rows
    for account in tidy.accounts.values():
        print_account(account)
    if output is Format.CSV:
        print_csv(table)
    elif output is Format.JSON:
        accounts = {name: asdict(account) for name, account in tidy.accounts.items()}
        described = {"accounts": accounts} if by else {"account": accounts[""]}
        print_json({**described, "rows": table.astype(object).where(table.notna(), None).to_dict("records")})
    else:
        _print_head(table)


def examples(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write them.")] = Path("examples"),
    overwrite: OverwriteOption = False,
) -> None:
    """Write templates to fill in with your own data, and example files to try the methods on."""
    print(*midas.examples(folder, overwrite=overwrite), sep="\n")


def _print_head(table: "pd.DataFrame") -> None:
    head = table.head(_ROWS_SHOWN)
    cells = head.astype(object).where(head.notna(), "").to_numpy()
    rows = [[f"{value:g}" if isinstance(value, float) else str(value) for value in row] for row in cells]
    print_table(list(table.columns), rows, text_columns=0)
    if len(table) > len(head):
        print(f"and {len(table) - len(head):,} more rows. --format csv prints them all.")
