"""Merged cells. A sheet stores the value in the first cell alone, and what it means for the others varies."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from midas.data.reading import limits
from midas.data.reading.account import shown
from midas.data.reading.calendar import is_date, month_named
from midas.data.reading.footer import TOTAL
from midas.data.reading.grid import Grid, text_of
from midas.data.reading.header import find_header
from midas.data.reading.names import fold, parse_heading
from midas.data.reading.numbers import is_label
from midas.data.reading.options import ReadOptions, several

_ROWS_PAST_THE_LAST_VALUE = 1000
_MOST_HEADER_ROWS = 4


class Merge(NamedTuple):
    """A merged range, ends included. Rows count from 1, and columns from 0."""

    top: int
    bottom: int
    left: int
    right: int


def unmerged(grid: Grid, merges: Sequence[Merge], options: ReadOptions) -> Grid:
    """Return the grid as it would be typed without merging: one row of names, and a value in each cell below."""
    if not (merges := _with_values(grid, merges)):
        return grid
    header, start = find_header(_filled_down(grid, merges), options)
    names = [""] * len(grid.columns)
    if header is not None:
        first, last = _header_rows(grid, merges, header)
        names, start = _join_header(grid, merges, first, last, header if options.header_line else last), last + 1
    if start >= grid.lines.size:
        return grid
    below = [merge for merge in merges if merge.top >= grid.lines[start]]
    grid, below = _without_titles(grid, below)
    grid = _with_covered_rows(grid, below)
    _spread(grid, below, names, options)
    return grid


def _with_values(grid: Grid, merges: Sequence[Merge]) -> list[Merge]:
    """Keep the ranges that hold something, cut down to the table."""
    index, width = {line: row for row, line in enumerate(grid.lines.tolist())} if merges else {}, len(grid.columns)
    kept = [
        merge._replace(bottom=min(merge.bottom, int(grid.lines[-1]) + _ROWS_PAST_THE_LAST_VALUE))
        for merge in merges
        if merge.top in index and merge.left < width and grid.columns[merge.left][index[merge.top]] != ""
    ]
    cells = sum((bottom - top + 1) * (min(right, width) - left + 1) for top, bottom, left, right in kept)
    limits.check_shape(grid.log.source, cells // max(width, 1), width)
    return kept


def _filled_down(grid: Grid, merges: Sequence[Merge]) -> Grid:
    """Return a copy in which to look for the header, whose last row may have its first name in the row above."""
    columns = [column.copy() for column in grid.columns]
    for top, bottom, left, _ in merges:
        first, stop = grid.lines.searchsorted([top, bottom + 1])
        columns[left][first:stop] = columns[left][first]
    return replace(grid, columns=columns)


def _header_rows(grid: Grid, merges: Sequence[Merge], header: int) -> tuple[int, int]:
    """Return the first and last rows of a header that may take several."""

    def are_joined(upper: int, *, lower_may_be_data: bool) -> bool:
        line, next_line = grid.lines[upper : upper + 2]
        over = [merge for merge in merges if merge.top <= line <= merge.bottom]
        if any(merge.bottom >= next_line for merge in over):
            return True
        above, below = grid.row(upper), grid.row(upper + 1)
        groups = [merge for merge in over if sum(map(bool, below[merge.left : merge.right + 1])) > 1]
        alone = [at for at, text in enumerate(above) if text and at not in [merge.left for merge in groups]]
        is_header = bool(alone) or (len(groups) > 1 and not lower_may_be_data)
        return bool(groups) and is_header and not any(below[at] for at in alone)

    first = last = header
    while first > max(header - _MOST_HEADER_ROWS, 0) and are_joined(first - 1, lower_may_be_data=False):
        first -= 1
    while last < min(header + _MOST_HEADER_ROWS, grid.lines.size - 2) and are_joined(last, lower_may_be_data=True):
        last += 1
    return first, last


def _join_header(grid: Grid, merges: Sequence[Merge], first: int, last: int, target: int) -> list[str]:
    """Put each column's whole name in the row `target`. Names over several columns stay above it, as a title."""
    names, title = grid.row(last), []
    for row in range(last - 1, first - 1, -1):
        texts = grid.row(row)
        ends = {merge.left: merge.right for merge in merges if merge.top == grid.lines[row]}
        for left, text in enumerate(texts):
            covered = [at for at in range(left, min(ends.get(left, left) + 1, len(names))) if names[at]]
            if text and covered:
                title.append(text)
                for at in covered:
                    names[at] = _whole_name(text, names[at])
                if is_date(text) and ends.get(left, left) > left and text not in names[covered[0]]:
                    grid.log.warnings.append(
                        f"{grid.log.place(grid.lines[row])}: dates that stand over several columns went unread. "
                        "To keep them apart, give the table a column for the date."
                    )
            elif text:
                names[left] = text
    if first < last:
        for column, name in zip(grid.columns, names, strict=True):
            column[first : last + 1], column[target] = "", name
        if first < target:
            grid.columns[0][first] = " ".join(title)
    return names


def _whole_name(upper: str, lower: str) -> str:
    """Join "Length (mm)" over "Fork", or 2020 over "Jan". A class or a date is a whole name already."""
    if month_named(lower) and is_date(upper):
        return f"{lower} {upper}"
    if is_label(lower) or is_date(lower):
        return lower
    role, unit = parse_heading(lower).role, parse_heading(upper).unit
    joined = [f"{lower} {upper}", f"{upper} {lower}", *([f"{lower} ({unit})"] if unit else [])]
    return next(
        (name for name in joined if parse_heading(name).role and (unit or not role or _adds(name, lower))), lower
    )


def _adds(name: str, part: str) -> bool:
    """Whether a name gives another role than its part does: "Total length" is not a total."""
    return parse_heading(name).role != parse_heading(part).role


def _without_titles(grid: Grid, merges: list[Merge]) -> tuple[Grid, list[Merge]]:
    """Leave out the rows that hold only words or a date across several columns: a subheading, or a note."""
    wide = [merge for merge in merges if merge.right > merge.left and len(grid.columns) > merge.left + 1]
    rows = {merge: grid.row(int(grid.lines.searchsorted(merge.top))) for merge in wide}
    titles = {
        merge: row[merge.left]
        for merge, row in rows.items()
        if sum(map(bool, row)) == 1 and (not is_label(row[merge.left]) or is_date(row[merge.left]))
    }
    if not titles:
        return grid, merges
    kept = ~np.isin(grid.lines, [merge.top for merge in titles])
    grid.log.skip("a title across merged cells", grid.lines[~kept])
    if (first := min(titles)).top < grid.lines[kept].max(initial=0):
        grid.log.warnings.append(
            f"{grid.log.place(first.top)}: {shown(titles[first])} stands across the table, and went unread. If it says "
            "which species, date or place the rows below are of, put that in a column."
        )
    grid = replace(grid, columns=[column[kept] for column in grid.columns], lines=grid.lines[kept])
    return grid, [merge for merge in merges if merge not in titles]


def _with_covered_rows(grid: Grid, merges: list[Merge]) -> Grid:
    """Add the rows that have only merged cells. If all of those are merged alike, it is one tall row."""
    size = max((merge.bottom for merge in merges), default=0) + 1
    shortest, tallest = np.full(size, size), np.zeros(size, dtype=int)
    for top, bottom, _, _ in merges:
        rows = slice(top, bottom + 1)
        shortest[rows], tallest[rows] = shortest[rows].clip(max=bottom - top), tallest[rows].clip(min=bottom - top)
    covered = np.setdiff1d(np.flatnonzero(tallest), grid.lines)
    added, alike = covered[shortest[covered] < tallest[covered]], covered[shortest[covered] == tallest[covered]]
    if alike.size:
        grid.log.skip("wholly merged with the row above", alike)
        grid.log.warnings.append(
            f"{grid.log.place(alike[0])} is wholly merged with the row above. Such rows were not read as more fish."
        )
    limits.check_shape(grid.log.source, grid.lines.size + added.size, len(grid.columns))
    places = grid.lines.searchsorted(added)
    columns = [np.insert(column, places, "") for column in grid.columns]
    return replace(grid, columns=columns, lines=np.insert(grid.lines, places, added))


def _spread(grid: Grid, merges: list[Merge], names: list[str], options: ReadOptions) -> None:
    """Copy each value to its other cells, but for a number that may count fish."""
    roles = [_role(name, position, options) for position, name in enumerate(names)]
    first = next((position for position, name in enumerate(names) if name), 0)
    describes = [role != "count" and (bool(role) or position in (0, first)) for position, role in enumerate(roles)]
    counts: dict[int, list[slice]] = {}
    for top, bottom, left, right in merges:
        rows = slice(*grid.lines.searchsorted([top, bottom + 1]))
        value = grid.columns[left][rows.start]
        if not is_label(text_of(value)):
            grid.columns[left][rows] = value
        elif describes[left]:
            for position in range(left, min(right + 1, len(names))):
                if describes[position]:
                    grid.columns[position][rows] = value
        elif any(re.match(TOTAL, text.lower()) for text in grid.row(rows.start)[:left]):
            continue  # a row of totals is left out whole
        elif rows.stop - rows.start > 1 or any(names[left + 1 : right + 1]):
            counts.setdefault(left, []).append(rows)
    for position, ranges in counts.items():
        _count_once(grid, grid.columns[position], ranges, names[position], is_count=roles[position] == "count")
    if any(merge.bottom > merge.top and merge.left not in counts for merge in merges):
        grid.log.notes.append("a merged cell's value was given to each of its rows")


def _role(name: str, position: int, options: ReadOptions) -> str | None:
    for role, chosen in options.columns.items():
        if {fold(name), str(position + 1)} & {fold(text) for text in several(chosen) if text}:
            return role
    return parse_heading(name).role


def _count_once(grid: Grid, cells: np.ndarray, ranges: list[slice], name: str, *, is_count: bool) -> None:
    place = f"{grid.log.place(grid.lines[min(rows.start for rows in ranges)])}: {shown(name)}"
    if is_count and all(text_of(cells[rows.start]) == str(rows.stop - rows.start) for rows in ranges):
        for rows in ranges:
            cells[rows] = 1.0
        grid.log.notes.append(f"{place} is merged over as many rows as it counts, so each row is one fish")
    elif is_count or not name or is_label(name) or is_date(name):
        grid.log.warnings.append(
            f"{place} has a number in merged cells. It was counted once, in the first. If each cell has that many "
            "fish, unmerge them and fill them in."
        )
    else:
        grid.log.notes.append(f"{place} has a number in merged cells, which was kept in the first alone")
