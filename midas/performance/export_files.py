"""Write a table of results as CSV, Parquet or xlsx, or their scenario as TOML."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from midas.errors import InputError, naming_keywords
from midas.files import csv_text, refuse_existing, replacing, write_texts
from midas.performance.export import Table
from midas.performance.results import Results

_MOST_SHEET_ROWS = 1_048_575  # below the heading


@naming_keywords
def export(
    results: Results,
    out: str | os.PathLike[str],
    *,
    table: str = "yearly",
    variables: Sequence[str] | None = None,
    overwrite: bool = False,
) -> Path:
    """Write one tidy table of some results, or the scenario that made them. The file's ending picks the format.

    Args:
        out: A file that ends in .csv, .parquet or .xlsx, or in .toml for the scenario.
        table: "yearly", "fleets", "fleet_catch", "measures", "reference_points", "draws" or "summary". A hyphen will do
            for the underscore.
        variables: The variables or measures to keep. By default all that the table has.
        overwrite: Replace a file that is already there.
    """
    path = Path(out)
    writers = {".csv": _write_csv, ".parquet": _write_parquet, ".xlsx": _write_xlsx}
    if (ending := path.suffix.lower()) == ".toml":
        return write_texts({path: results.scenario.to_toml()}, overwrite=overwrite)[0]
    if ending not in writers:
        raise InputError(f"{path} must end in .csv, .parquet or .xlsx, or in .toml for the scenario.")
    refuse_existing(path, overwrite=overwrite)
    rows = Table(results, table, variables)
    with replacing(path) as temporary:
        writers[ending](rows, temporary)
    return path


def _write_csv(table: Table, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        for index, piece in enumerate(table):
            file.write(csv_text(piece, header=not index))


def _write_parquet(table: Table, path: Path) -> None:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            'Parquet needs pyarrow. In a clone of midas, run: pip install ".[parquet]". Or export to .csv.'
        ) from None

    pieces = (pyarrow.Table.from_pandas(piece, preserve_index=False) for piece in table)
    first = next(pieces)
    with path.open("wb") as file, pyarrow.parquet.ParquetWriter(file, first.schema) as writer:
        writer.write_table(first)
        for piece in pieces:
            writer.write_table(piece)


def _write_xlsx(table: Table, path: Path) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if table.rows > _MOST_SHEET_ROWS:
        raise InputError(
            f"the table {table.name} has {table.rows:,} rows, and a sheet holds {_MOST_SHEET_ROWS:,}. "
            "Export it to .csv or .parquet, or choose --table summary."
        )
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(table.name)
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return None if value != value else value  # NaN is an empty cell
        text = openpyxl.cell.WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"  # never a formula
        return text

    for index, piece in enumerate(table):
        if not index:
            sheet.append(list(map(cell, piece.columns)))
        # Through text, a stored 0.1 stays 0.1 and does not become 0.100000001490116.
        single = piece.select_dtypes(np.float32)
        for row in piece.assign(
            **{name: single[name].to_numpy().astype(str).astype(float) for name in single}
        ).itertuples(index=False):
            sheet.append(list(map(cell, row)))
    book.save(path)
