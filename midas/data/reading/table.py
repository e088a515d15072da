"""A table cleared of what is not data: titles, units, comments, totals, footnotes and row numbers."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from midas.data.reading.account import Log, shown
from midas.data.reading.calendar import is_date, month_named
from midas.data.reading.column import Column, missing_marks
from midas.data.reading.footer import TOTAL, footer, subtotals
from midas.data.reading.formats import Format, recognise
from midas.data.reading.grid import Grid, text_of
from midas.data.reading.header import continues_header, find_header
from midas.data.reading.names import Name, age_unit_in_title, fold, has_word, parse_heading, unit_in_title, unit_named
from midas.data.reading.numbers import NUMBER, DecimalMarks, decimal_marks, is_label
from midas.data.reading.options import GROUPINGS, TEXT_GROUPINGS, ReadOptions
from midas.data.reading.source import Source, load
from midas.data.reading.stacked import one_table
from midas.errors import InputError
from midas.words import counted

_REMARKS = r"not[ae]s?|comm?ent\w*|remar[kq]\w*|observa[ct]\w*|obs|bemerk\w*"
_SWITCHED_OFF = r"#(?!n/a|div/0|value!|ref!|name\?|num!|null!|#+$)"


@dataclass
class DataTable:
    """Columns of equal length, and what is known of the file as a whole.

    Attributes:
        title_units: Of "length" and "age", where the lines above the header give them.
        layout: That of the file in words, where the table has been given another.
        footnote_unit: The unit of length that a note below the table names.
    """

    columns: list[Column]
    lines: np.ndarray
    has_header: bool
    header_line: int
    title_units: dict[str, str]
    marks: DecimalMarks
    options: ReadOptions
    log: Log
    format: Format | None = None
    layout: str | None = None
    footnote_unit: str | None = None

    def drop(self, rows: np.ndarray, reason: str | None) -> None:
        """Leave out some rows. Only blank ones go without a reason."""
        if rows.any():
            if reason:
                self.log.skip(reason, self.lines[rows])
            self.columns = [column.rows(~rows) for column in self.columns]
            self.lines = self.lines[~rows]

    def headings(self, texts: list[str]) -> Column:
        """Make a column of headings, so that they are read as any dates or lengths are."""
        lines = np.full(len(texts), self.header_line)
        return Column("header", 0, np.array(texts, dtype=object), lines, self.log)


def open_table(source: Source, options: ReadOptions | None, kind: str = "lengths", /, **settings: Any) -> DataTable:
    """Load a file or a DataFrame, and find the table in it for a kind of reader. `settings` change the options."""
    options = (options or ReadOptions()).changed(**settings)
    grid = one_table(load(source, options), options, kind)
    log = grid.log
    header, start = find_header(grid, options)
    headings = [""] * len(grid.columns) if header is None else _headings(grid, header)
    above = [index for index in range(start if header is None else header) if any(grid.row(index))]
    log.skip("above the table", grid.lines[above])
    titles = [" ".join(filter(None, grid.row(index))) for index in above]
    stated = {
        "length": set(filter(None, map(unit_in_title, titles))),
        "age": set(filter(None, map(age_unit_in_title, titles))),
    }
    units: list[str | None] = [None] * len(headings)
    if header is not None and start < grid.lines.size and _is_units(grid.row(start)):
        units = [unit_named(text) for text in grid.row(start)]
        log.skip("units", grid.lines[start : start + 1])
        start += 1
    elif header is not None and continues_header(grid, headings, start):
        units = [parse_heading(text).unit for text in grid.row(start)]
        log.skip("a second row of the header", grid.lines[start : start + 1])
        start += 1
    known = recognise(headings)
    missing = missing_marks([*options.missing, *(known.missing if known else ())])
    lines = grid.lines[start:]
    columns = [
        Column(heading, position, cells[start:], lines, log, missing, unit)
        for position, (heading, cells, unit) in enumerate(zip(headings, grid.columns, units, strict=True))
    ]
    if known:
        log.format = known.name
        for column, name in zip(columns, known.names(headings), strict=True):
            column.meaning = name
            if name.role == "unit":
                column.missing = missing_marks(known.missing) - set(known.length_codes)
    _name_german_day(columns)
    sample = (text_of(value) for column in columns for value in column.cells[:200] if isinstance(value, str))
    table = DataTable(
        columns=[column for column in columns if column.heading or not column.is_empty],
        lines=lines,
        has_header=header is not None,
        header_line=0 if header is None else int(grid.lines[header]),
        title_units={quantity: named.pop() for quantity, named in stated.items() if len(named) == 1},
        marks=DecimalMarks(options.decimal, decimal_marks(sample), grid.separator),
        options=options,
        log=log,
        format=known,
    )
    _drop_rows(table)
    table.columns = [column for column in table.columns if column.heading or not column.is_empty]
    if not table.lines.size or not table.columns:
        raise InputError(f"{log.source} has no rows of data. Fill it in, below the header.")
    if header is not None:
        _check_alignment(table, grid, header)
    return table


def _name_german_day(columns: list[Column]) -> None:
    """Beside "Monat", a "Tag" of one or two digits is the day, and not a fish's tag."""
    if any(column.name.key == "monat" for column in columns):
        for column in columns:
            if column.name.key == "tag" and all(len(text) <= 2 for text in column.first_texts):
                column.meaning = Name("tag", "day")


def _headings(grid: Grid, header: int) -> list[str]:
    """Return the names, each over its own column, and with a year from the row above for a bare month."""
    headings = grid.row(header)
    if grid.widths is not None and headings[0] and not headings[-1] and header + 2 < grid.lines.size:
        names = grid.columns[0][header + 1 : header + 200]
        one_short = (grid.widths[header + 1 : header + 200] == grid.widths[header] + 1).all()
        if one_short and any(grid.columns[-1][header + 1 : header + 200]) and are_row_numbers(names, strictly=False):
            return ["", *headings[:-1]]  # as R's write.table has it
    year = ""
    for position, text in enumerate(grid.row(header - 1) if header else []):
        year = text if re.fullmatch(r"\d{4}", text) else "" if text else year
        if year and month_named(headings[position]):
            headings[position] += f" {year}"
    return headings


def are_row_numbers(cells: np.ndarray, *, strictly: bool = True) -> bool:
    """Whether cells count the rows from 0 or 1, or, less strictly, rise as those of a subset do."""
    texts = [text_of(value) for value in cells[:200]]
    if not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    steps = np.diff([int(text) for text in texts])
    counting = texts[0] in ("0", "1") and bool((steps == 1).all())
    return counting or (not strictly and steps.size > 20 and bool((steps > 0).all()))


def _is_units(row: list[str]) -> bool:
    texts = list(filter(None, row))
    if any(is_label(text) or is_date(text) for text in texts):
        return False
    return any(unit_named(text) and text != "M" for text in texts) or (
        bool(texts) and all(re.fullmatch(r"[(\[].*[)\]]", text) for text in texts)
    )


def _drop_rows(table: DataTable) -> None:
    blank, totals = np.ones(table.lines.size, dtype=bool), np.zeros(table.lines.size, dtype=bool)
    off, certain = totals.copy(), totals.copy()
    for index, column in enumerate(table.columns):
        role = None if column.name.role == "date" and _is_free_text(column) else column.name.role  # such as "data"
        is_remarks = role is None and has_word(column.heading, _REMARKS)
        if (index == 0 and not is_remarks) or role in (*GROUPINGS, "date", "month", "length", "age"):
            marked = _unless_usual(column.starting(TOTAL + (r"(?! \D)" if role in TEXT_GROUPINGS else "")), role)
            marked |= subtotals(column)
            totals |= marked
            certain |= marked & (marked.any() and not _is_free_text(column))
        elif blank.any():
            totals[blank] |= column.rows(blank).starting(TOTAL)
            if role is None and not is_remarks:
                totals |= blank & subtotals(column)
        if (index == 0 and role != "fish") or role in ("date", "year"):
            marked = _unless_usual(column.starting(_SWITCHED_OFF), role)
            if marked.any() and _is_free_text(column) and any(c.rows(marked).has_numbers for c in table.columns[1:]):
                table.log.warnings.append(
                    f"{column.place(column.codes[marked.argmax()])}. Rows that start with # were left out."
                )
            off |= marked
        if index == 0:
            blank = column.starting("$")
        elif blank.any():
            blank[blank] = column.rows(blank).starting("$")
    for column in table.columns:
        if column.name.role == "date" and totals.any():  # a fish with a remark such as "total loss" has its own day
            totals[totals] = ~column.rows(totals).where(lambda text: len(text) > 7 and is_date(text)) | certain[totals]
    summaries, notes = footer(table.columns, blank | off, totals) if table.columns else (totals, totals)
    totals |= summaries
    table.log.skip("switched off with #", table.lines[off])
    table.log.skip("a total or a mean", table.lines[totals & ~off])
    empty = np.flatnonzero(blank)
    written = [any(text_of(column.cells[row]) for column in table.columns) for row in empty[:10_000]]
    table.log.skip("no values", table.lines[empty[:10_000][np.array(written, dtype=bool)]])
    table.log.skip("a note below the table", table.lines[notes])
    for row in np.flatnonzero(notes):
        note = " ".join(filter(None, (text_of(column.cells[row]) for column in table.columns)))
        table.footnote_unit = unit_in_title(note) or table.footnote_unit
    table.drop(blank | off | totals | notes, None)
    if table.has_header and table.columns and table.columns[0].heading and not is_label(table.columns[0].heading):
        first = table.columns[0]
        repeats = (first.distinct == first.heading)[first.codes]
        for column in table.columns[1:]:
            repeats[repeats] = column.cells[repeats] == column.heading
        table.drop(repeats, "the header again")


def _is_free_text(column: Column) -> bool:
    """Whether a column holds words that are not known to name a species, a fish or the like."""
    words = sum(not re.search(r"\d", text) for text in column.first_texts)
    return column.name.role not in (*GROUPINGS, "month", "fish") and 2 * words > max(len(column.first_texts), 7)


def _unless_usual(marked: np.ndarray, role: str | None) -> np.ndarray:
    """In a column of unknown meaning, what most rows have is a value: a tag such as #12, or "total" for a length."""
    return marked & (role is not None or 2 * marked.sum() <= marked.size)


def _check_alignment(table: DataTable, grid: Grid, header: int) -> None:
    """Refuse numbers that stand under no name because their row has slipped, and set aside other nameless columns."""
    log = table.log
    for index, column in enumerate(table.columns):
        if column.heading or index == 0:
            continue
        filled = column.where(bool)
        beyond = grid.widths is not None and column.position >= grid.widths[header]
        after = next((later for later in table.columns[index + 1 :] if later.heading), None)
        if not beyond:
            padded = after is not None and grid.separator == "\t"
            filled &= after.where(lambda text: not text) if after and padded else False
        if filled.any():
            row = int(filled.argmax())
            text = column.texts[column.codes[row]]
            remedy = "Put a decimal comma in quotes, or name" if NUMBER.fullmatch(text) else "Correct the row, or name"
            raise InputError(
                f"{log.place(table.lines[row])}: {shown(text)} stands under no name, so the row's values may be in "
                f"the wrong columns. {remedy} column {column.position + 1} in the header."
            )
    named = set(table.options.column_names)
    nameless = [c for c in table.columns[1:] if not c.heading and str(c.position + 1) not in named]
    if nameless:
        log.warnings.append(f"{counted(len(nameless), 'column')} with no name, from {nameless[0].title}, went unread.")
    table.columns = [column for column in table.columns if column not in nameless]
    first = table.columns[0]
    if fold(first.heading) in ("", "x", "...1", "#", "index") and any(c.name.role for c in table.columns[1:]):
        holds_lengths = all(c.name.role in (None, "count") for c in table.columns[1:])
        if "1" not in named and not holds_lengths and are_row_numbers(first.cells, strictly=False):
            log.notes.append("the first column numbers the rows")
            del table.columns[0]
