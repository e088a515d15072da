"""A table of draws: a column for each dotted key of a scenario, and a row for each replicate."""

import json
import os
import re
from typing import Any

import numpy as np

from midas.data.reading.account import shown
from midas.data.reading.column import Column
from midas.data.reading.grid import Grid, text_of
from midas.data.reading.numbers import NUMBER, DecimalMarks, decimal_marks, signed_numbers, whole_number
from midas.data.reading.options import ReadOptions
from midas.data.reading.source import load
from midas.errors import InputError

_ROW_NUMBERS = ("replicate", "row", "draw")
_ROWS_SEARCHED = 200


def read_draws(path: str | os.PathLike[str], tables: tuple[str, ...], most_values: int) -> dict[str, list[Any]]:
    """Return each column's numbers, or lists of numbers, by its heading. Every key starts with one of `tables`."""
    if not os.path.isfile(path):  # noqa: PTH113 - unlike Path.is_file, it does not raise on a name that is too long
        raise InputError(f"draws names {os.fspath(path)}, which is not a file. Keep it beside the scenario.")
    try:
        columns, marks = _columns(load(path, ReadOptions()), tuple(f"{table}." for table in tables), most_values)
        return {column.heading: _values(column, marks) for column in columns}
    except InputError as error:  # a scenario has no place for the readers' flags
        remedy = "Save the table alone as CSV UTF-8, with plain numbers such as 1234.5."
        raise InputError(re.sub(r"(?<=\. )[A-Z][^.]* --[a-z].*", remedy, str(error))) from None


def _columns(grid: Grid, starts: tuple[str, ...], most_values: int) -> tuple[list[Column], DecimalMarks]:
    log, searched = grid.log, range(min(grid.lines.size, _ROWS_SEARCHED))
    header = next((row for row in searched if any(text.startswith(starts) for text in grid.row(row))), None)
    if header is None:
        raise InputError(f"{log.source} has no row of dotted keys. Head each column with one, as stocks.a.growth.k.")
    headings = grid.row(header)
    if sum(np.count_nonzero(cells[header + 1 :] != "") for cells in grid.columns) > 2 * most_values:
        raise InputError(f"{log.source} has more than the limit of {most_values:,} values. Use fewer rows.")
    is_written = np.logical_or.reduce([cells != "" for cells in grid.columns])
    rows = [row for row in np.flatnonzero(is_written).tolist() if row > header and _is_data(grid.row(row), headings)]
    if not rows:
        raise InputError(f"{log.source} has no rows of draws. Fill it in, below the header.")
    columns: dict[str, Column] = {}
    for position, (heading, cells) in enumerate(zip(headings, grid.columns, strict=True)):
        column = Column(heading, position, cells[rows], grid.lines[rows], log)
        if heading.lower() in _ROW_NUMBERS or not (heading or position):
            is_other = column.where(lambda text: text and not text.isdecimal() and whole_number(text) is None)
            column.refuse(is_other, "which is not a row's number. Delete the row, or head the column with its key.")
        elif not heading:
            column.refuse(column.where(bool), "under no key. Head the column, or put a decimal comma in quotes.")
        elif not heading.startswith(starts):
            raise InputError(
                f"{log.place(grid.lines[header])}: {shown(heading)} is not a key of a stock or a fleet, "
                "such as stocks.a.growth.k. Correct it, or delete the column."
            )
        elif columns.setdefault(heading, column) is not column:
            raise InputError(f"{log.place(grid.lines[header])}: two columns are headed {heading}. Keep one.")
    written = (text_of(cell) for column in columns.values() for cell in column.distinct[column.is_text][:200])
    return list(columns.values()), DecimalMarks(None, decimal_marks(written), grid.separator)


def _is_data(row: list[str], headings: list[str]) -> bool:
    """A comment starts with #, as do a spreadsheet's errors, such as #N/A, which must not be passed over."""
    return any(row) and row != headings and not re.match(r"#(?![A-Z/0]+[!?]?$|#+$)", row[0])


def _values(column: Column, marks: DecimalMarks) -> list[Any]:
    column.refuse(column.where(lambda text: not text), "which is no value. Fill it in, or delete the row.")
    column.texts = [text.replace("\N{MINUS SIGN}", "-") for text in column.texts]
    if not column.texts[0].startswith("["):
        is_other = column.where(lambda text: not NUMBER.fullmatch(text))
        column.refuse(is_other, "which is not a number. Correct it, or delete the row.")
        return list(signed_numbers(column, marks).tolist())
    lists = []
    for index, text in enumerate(column.texts):
        try:
            lists.append(json.loads(text))
        except (ValueError, RecursionError):
            raise column.refusal(index, "which is not a list such as [0.5, 1.2]. Correct it.") from None
    return [lists[code] for code in column.codes]
