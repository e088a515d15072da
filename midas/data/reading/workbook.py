"""From a workbook of any format to the cells of one of its sheets."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from midas.data.reading import limits
from midas.data.reading.account import Log, listed, shown
from midas.data.reading.grid import Grid, cell
from midas.data.reading.merged import Merge, unmerged
from midas.data.reading.options import ReadOptions
from midas.errors import InputError

Row = tuple[int, dict[int, Any]]
"""A row's number from 1, and its values by column from 0. Cells that are only formatted take no room."""


class SeveralSheetsError(InputError):
    """A workbook has several tables, and none was chosen."""


@dataclass
class Sheet:
    """One sheet, read when it is asked for.

    Attributes:
        rows: Gives the rows from the top. It adds the merged ranges to the list that it is handed, by the last row.
        check: Refuses the sheet, once it is chosen, for a fault of its format.
    """

    title: str
    rows: Callable[[list[Merge]], Iterable[Row]]
    is_visible: bool = True
    check: Callable[[], None] = field(default=lambda: None)


def read_sheet(sheets: Sequence[Sheet], options: ReadOptions, log: Log) -> Grid:
    """Read the sheet that is asked for, or else the only one that holds a table."""
    sheet = _choose(sheets, options.sheet, log)
    log.source, log.line_word = f"{log.source}, sheet {shown(sheet.title)}", "row"
    sheet.check()
    merges: list[Merge] = []
    rows: list[list[str | float]] = []
    lines, width = [], 0
    for line, values in _filled(sheet.rows(merges)):
        width = max(width, max(values) + 1)
        limits.check_shape(log.source, len(rows) + 1, width)
        limits.check_shape(log.source, line, 1)
        rows.append([values.get(column, "") for column in range(max(values) + 1)])
        lines.append(line)
    return unmerged(Grid.from_rows(rows, lines, log), merges, options)


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for line, values in rows:
        cells = ((column, cell(value)) for column, value in values.items())
        if filled := {column: value for column, value in cells if not isinstance(value, str) or value.strip()}:
            yield line, filled


def _choose(sheets: Sequence[Sheet], asked: str | int | None, log: Log) -> Sheet:
    if not sheets:
        raise InputError(f"{log.source} holds no table. Open it in a spreadsheet program, and save it as xlsx or CSV.")
    titles = [sheet.title for sheet in sheets]
    if asked is not None:
        for keys in [title.casefold().strip() for title in titles], [str(n + 1) for n in range(len(titles))]:
            if str(asked).casefold().strip() in keys:
                return sheets[keys.index(str(asked).casefold().strip())]
        raise InputError(f"{log.source} has no sheet {shown(str(asked))}. Its sheets are {listed(titles)}.")
    tables = [sheet for sheet in sheets if len(sheets) > 1 and sheet.is_visible and _has_numbers(sheet)]
    if len(tables) > 1:
        raise SeveralSheetsError(
            f"{log.source} has tables on the sheets {listed(sheet.title for sheet in tables)}. Choose one with --sheet."
        )
    return (tables or sheets)[0]


def _has_numbers(sheet: Sheet) -> bool:
    rows = islice(_filled(sheet.rows([])), 100)
    return sum(any(re.fullmatch(r"[\d.,]+", str(value)) for value in values.values()) for _, values in rows) > 1
