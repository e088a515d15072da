"""Which row has the names of the columns."""

import re
from functools import lru_cache
from statistics import median

import numpy as np

from midas.data.reading.account import shown
from midas.data.reading.calendar import is_date, month_named
from midas.data.reading.column import MISSING
from midas.data.reading.grid import Grid
from midas.data.reading.names import LENGTH_KINDS, UNIT_ONLY, fold, parse_heading
from midas.data.reading.numbers import NUMBER, is_label
from midas.data.reading.options import ReadOptions
from midas.errors import InputError

_ROWS_SEARCHED = 200
_MEASURES = {"length", "age", "count", "weight", "readers", *LENGTH_KINDS}


def find_header(grid: Grid, options: ReadOptions) -> tuple[int | None, int]:
    """Return the index of the header, or None if there is none, and of the first row below it."""
    if options.header_line:
        matches = np.flatnonzero(grid.lines == options.header_line)
        if not matches.size or not any(grid.row(matches[0])):
            raise InputError(f"{grid.log.place(options.header_line)} is empty, so it cannot be the --header-line.")
        return int(matches[0]), int(matches[0]) + 1
    rows = {index: row for index in range(min(grid.lines.size, _ROWS_SEARCHED)) if any(row := grid.row(index))}
    if not rows:
        raise InputError(f"{grid.log.source} is empty. `midas examples` writes templates to fill in.")
    if options.header_line == 0:
        return None, 0
    width = median([_filled(row) for row in rows.values() if any(map(_is_value, row))] or [1])
    # A title is narrower than the table. R leaves the first name blank, or out.
    short = grid.widths is not None and len(grid.columns) == 2 and grid.separator != ","
    wide = {index: row for index, row in rows.items() if 2 * (_filled(row) + (not row[0] or short)) > width}
    named = {fold(name) for name in options.column_names}
    numeric = [index for index, row in wide.items() if _is_numeric(row) and not _has_months(rows.get(index + 1, []))]
    last = [*numeric, np.inf][0]
    claims = {index: _claim(row, named) for index, row in wide.items() if index <= last}
    # A row of data is no header for holding a word such as LengthTotal, below a row of names that are not known.
    names = next((index for index, row in wide.items() if _filled(row) >= width and not any(map(_is_value, row))), last)
    for index in claims:
        if index > names and claims[index] and any(map(NUMBER.fullmatch, row := rows[index])):
            shape, last_shape = (list(map(_is_value, cells)) for cells in (row, rows.get(index - 1, [""])))
            is_like_last = shape == last_shape or (shape[0] and last_shape[0])
            claims[index] = 0 if is_like_last else _claim(_without_values(row, rows), named)
    best = max(
        claims, key=lambda index: (claims[index], not rows[index][0].startswith("#"), _filled(rows[index])), default=0
    )
    first = numeric[0] if numeric else None
    if claims.get(best, 0) >= 2 or (claims.get(best, 0) >= 1 and _filled(rows[best]) >= width):
        # In one column, "length" above "2015" is a title above a year.
        is_title = first is not None and _filled(rows[best]) == 1 and _is_years(grid, rows, first)
        if not is_title:
            return best, best + 1
    if first is not None and _is_years(grid, rows, first):
        return first, first + 1
    if first is not None and not rows[first][0] and _filled(rows[first]) > 2 and rows.get(first + 1, [""])[0]:
        below = rows[first + 1][0]
        if is_date(below):  # classes across, over dates that have no heading
            return first, first + 1
    values = next((index for index, row in wide.items() if any(map(_is_value, row))), None)
    if values is not None and values > names and _has_dates_below(rows, values):
        return int(names), int(names) + 1
    if values is not None and sum(is_date(text.lstrip("#")) for text in rows[values]) * 2 > _filled(rows[values]) > 1:
        return values, values + 1
    above = [index for index in wide if values is None or index < values]
    set_apart = bool(above) and width == 1 and above[-1] + 1 not in rows  # a title, and then a blank line
    if above and not set_apart and not rows[above[-1]][0].startswith("#"):
        header = above[-1] if values is not None else above[0]
        return header, header + 1
    if values is not None and re.search(r"[^\W\d]", rows[values][0]) and is_date(rows[values][-1]):
        return values, values + 1
    return None, next(iter(rows)) if values is None else values


def continues_header(grid: Grid, headings: list[str], index: int) -> bool:
    """Whether the row below the header says more of its columns, in words that stand over numbers."""
    if index + 3 >= grid.lines.size:
        return False
    words = {at: text for at, text in enumerate(grid.row(index)) if text.lower() not in MISSING}
    if any(not re.match(r"[^\W\d]", text) or _is_value(text) for text in words.values()):
        return False
    below = [grid.row(later) for later in range(index + 1, min(index + 21, grid.lines.size))]
    over_numbers = [at for at in words if 2 * sum(is_label(row[at]) for row in below) > len(below)]
    if not all(headings[at] for at in over_numbers) or grid.row(index) == headings:
        return False  # without this row, a column of numbers would have no name
    return len(over_numbers) >= 2 and 2 * len(over_numbers) > len(words)


def _has_dates_below(rows: dict[int, list[str]], index: int) -> bool:
    """Whether a row's full dates stand over more of them, and so are values and not the headings of samples."""
    pairs = zip(rows[index], rows.get(index + 1, []), strict=False)
    return any(all(is_date(text) and not is_label(text) for text in pair) for pair in pairs)


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


@lru_cache(maxsize=4096)  # the search asks of each cell several times, and cells repeat
def _is_value(text: str) -> bool:
    return bool(text) and (is_label(text) or is_date(text))


def _is_numeric(row: list[str]) -> bool:
    return any(map(_is_value, row)) and all(text.lower() in MISSING or _is_value(text.lstrip("#")) for text in row)


def _without_values(row: list[str], rows: dict[int, list[str]]) -> list[str]:
    """Blank the names that come again in their column, and so are values."""
    return [
        "" if parse_heading(text).role and any(other[at] == text and other != row for other in rows.values()) else text
        for at, text in enumerate(row)
    ]


def _claim(row: list[str], named: set[str]) -> float:
    """Score a row by the roles that it names. A measurement counts for more than a date or a species."""
    scores: dict[str, float] = {}
    for text in filter(None, row):
        name = parse_heading(text)
        if fold(text) in named and not text.isdigit():
            scores[text] = 3
        elif name.role and len(name.key) > 1:
            scores[name.role] = 2 if name.role in _MEASURES and name.rank != UNIT_ONLY else 1
        elif name.role and not any(NUMBER.fullmatch(other) and not is_date(other) for other in row):
            scores[name.role] = 1  # one letter beside numbers is a value, such as F for female
    return sum(scores.values()) + 2 * _has_months(row)


def _has_months(row: list[str]) -> bool:
    return sum(bool(month_named(text)) for text in row) > 1


def _is_years(grid: Grid, rows: dict[int, list[str]], index: int) -> bool:
    """Whether a row of numbers heads columns of lengths, and is not itself a row of fish."""
    row = [text.lstrip("#") for text in rows[index] if text]
    if not all(map(is_date, row)):
        return False
    below = [
        text for later, cells in rows.items() if later > index for text in cells if text.isdecimal() and len(text) < 9
    ]
    if len(row) == 1 and row[0].isdecimal() and len(row[0]) == 4 and below and median(map(int, below)) > 1000:
        raise InputError(
            f"{grid.log.place(grid.lines[index])}: {shown(row[0])} may be a year or a length. "
            f"Give --header-line {grid.lines[index]} if it is a year, or else name the header's line, or 0 for none."
        )
    return True
