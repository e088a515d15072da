"""Turn a table of lengths or of ages, in each layout, into records."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from midas.data.reading import calendar, counts, fields, numbers, units
from midas.data.reading.account import listed
from midas.data.reading.codes import sex_named
from midas.data.reading.column import Column
from midas.data.reading.layouts import class_columns, is_period, is_total
from midas.data.reading.names import SAMPLING_EVENT, fold, has_word
from midas.data.reading.records import Records, date_columns, descriptors, note_unread
from midas.data.reading.roles import candidates, missing_column
from midas.data.reading.table import DataTable, are_row_numbers
from midas.errors import InputError

_DERIVED = r"a?cum(ul\w*|freq\w*|sum)?|percent\w*|porcent\w*|pourcent\w*|pct|prop(ortion)?|rel(ative)?|ln|log|index|id"


def unpack(table: DataTable, axis: str, layout: str, by: Sequence[str]) -> Records:
    """Return records with the column `axis`, `upper`, and `count` unless each is one fish."""
    if layout == "classes-down":
        return _down(table, axis, by)
    if layout == "classes-across":
        return _across(table, axis, by)
    if layout == "raw-columns":
        return _raw_columns(table, axis)
    column = fields.use(table, axis)
    if column is None:
        raise missing_column(table, axis)
    columns = descriptors(
        table, by, dates="needed" if axis == "length" and table.options.samples != "all" else "unused"
    )
    columns[axis], columns["upper"] = fields.bounds(table, axis, column)
    uppers = [other for other in candidates(table, axis) if other.name.class_labels == "upper"]
    if uppers and column.name.class_labels == "lower":
        upper = replace(uppers[0], unit_below=column.name.unit or column.unit_below)
        columns["upper"] = np.nan_to_num(fields.bounds(table, axis, upper)[0], nan=np.inf)
        table.log.columns["upper bound"] = upper.heading
        upper.refuse(columns["upper"] <= columns[axis], "which is not above the lower bound. Correct it.")
    if count := fields.use(table, "count"):
        columns["count"] = _counts(table, [count])
        counts.check_count(table, count)
        columns["haul"] = _hauls(table)
    elif layout == "classes":
        raise missing_column(table, "count")
    elif not table.options.layout:
        counts.check_rows_are_fish(table, column)
    if (factors := counts.raising_factors(table)) is not None:
        columns["count"] = columns.get("count", 1) * factors
    if axis == "length":
        units.warn_of_mixed_units(table, column, columns[axis])
        if (widths := units.class_widths(table)) is not None and not table.options.class_labels:
            columns["width"] = widths
    note_unread(table)
    words = "a row per fish" if layout == "fish" else f"a row per {'class' if axis == 'length' else 'age'}"
    frame = pd.DataFrame(columns, copy=False)
    return Records(frame, words, table.options, table.log, column.name.class_labels, table.layout)


def _hauls(table: DataTable) -> np.ndarray:
    """Number the hauls, trips or samples, each of which may list a class once."""
    if table.format and table.format.by_haul:
        return np.arange(table.lines.size)
    hauls = np.zeros(table.lines.size, dtype=np.int64)
    for column in table.columns:
        if re.fullmatch(f"{SAMPLING_EVENT}|sample(id|no|number)?", column.name.key):
            hauls = pd.factorize(hauls * hauls.size + column.codes)[0]
    return hauls


def _down(table: DataTable, axis: str, by: Sequence[str]) -> Records:
    column = fields.use(table, axis) or table.columns[0]
    by_row = descriptors(table, by)
    by_row[axis], by_row["upper"] = fields.bounds(table, axis, column)
    rest = [c for c in table.columns if c is not column and (c.heading or c.title) not in table.log.columns.values()]
    if numbering := [c for c in rest if _numbers_the_classes(c)]:
        table.log.notes.append(f"columns that number the rows were left out: {', '.join(c.title for c in numbering)}")
    samples, described = _sample_columns(table, [c for c in rest if c.name.role != axis and c not in numbering])
    if "sample" in described and (others := [c.heading for c in samples if _is_named_as_other_than_fish(c)]):
        table.log.warnings.append(f"{listed(others)} were read as counts of fish. Put # before a column that is not.")
    frame = _stack(by_row, described, len(samples))
    frame["count"] = _counts(table, samples)
    across = "dates" if "time" in described else "sexes" if "sex" in described else "samples"
    words = f"{'classes' if axis == 'length' else 'ages'} down and {across} across"
    return Records(frame, words, table.options, table.log, column.name.class_labels)


def _numbers_the_classes(column: Column) -> bool:
    is_named = has_word(column.heading, "index|id|row|class[e]?|clase|bin")
    return (
        not is_period(column.heading)
        and (is_named or column.cells.size >= 6)
        and are_row_numbers(column.cells, strictly=not is_named)
    )


def _is_named_as_other_than_fish(column: Column) -> bool:
    is_derived = "%" in column.heading or has_word(column.heading, _DERIVED)
    return is_derived or column.name.role not in (None, "count", "readers")


def _across(table: DataTable, axis: str, by: Sequence[str]) -> Records:
    classes = class_columns(table, axis)
    if not classes:
        raise InputError(f"{table.log.place(table.header_line)}: no column is named by a class. Check --layout.")
    by_row = descriptors(table, by)
    headings = table.headings([label for label, _ in classes.values()])
    headings.unit_below = next((unit for _, unit in classes.values() if unit), None)
    low, high = fields.bounds(table, axis, headings)
    frame = _stack(by_row, {axis: low, "upper": high}, len(classes))
    frame["count"] = _counts(table, list(classes))
    for column in table.columns:
        if column not in classes and re.match(r"\W?\d", column.heading) and not column.heading.startswith("#"):
            raise InputError(f"{table.log.place(table.header_line)}: {column.title} is not a class. Correct it.")
    _check_totals(table, frame["count"].to_numpy().reshape(len(classes), -1).sum(axis=0))
    note_unread(table, [column.heading for column in classes])
    if "time" not in by_row:
        frame["sample"] = frame["line"]
    words = f"a row per sample, with {'classes' if axis == 'length' else 'ages'} across"
    return Records(frame, words, table.options, table.log)


def _raw_columns(table: DataTable, axis: str) -> Records:
    columns = table.columns
    if len(columns) > 1 and not is_period(columns[0].heading) and are_row_numbers(columns[0].cells):
        table.log.notes.append("the first column numbers the rows")
        columns = columns[1:]
    samples, described = _sample_columns(table, columns)
    frame = _stack({"line": table.lines}, described, len(samples))
    read = [fields.bounds(table, axis, column) for column in samples]
    frame[axis], frame["upper"] = np.concatenate(read, axis=1)
    if len(samples) > 1 and not table.options.layout:
        _refuse_unlike_columns(table, samples, [low for low, _ in read])
    frame = frame[frame[axis].notna()]
    return Records(frame, f"a column of raw {axis}s for each sample", table.options, table.log)


def _refuse_unlike_columns(table: DataTable, columns: list[Column], lengths: list[np.ndarray]) -> None:
    """Columns of one species' lengths are alike. Ages, years or counts beside lengths are not."""
    middles = {c.title: np.nanmedian(v) for c, v in zip(columns, lengths, strict=True) if not np.isnan(v).all()}
    low, high = min(middles, key=middles.__getitem__, default=""), max(middles, key=middles.__getitem__, default="")
    if middles and middles[high] > (5 if table.has_header else 2) * middles[low]:
        raise InputError(
            f"{table.log.source}: {low} is around {middles[low]:g} and {high} around {middles[high]:g}, so they may "
            "not both be lengths. Give --layout raw-columns if they are, or name them, as in --column length=2."
        )


def _sample_columns(table: DataTable, columns: list[Column]) -> tuple[list[Column], dict[str, Any]]:
    """Return the columns that are samples, and what their headings say: a date, a sex, or nothing."""
    off = [column for column in columns if column.heading.startswith("#")]
    totals = [column for column in columns if is_total(column)]
    for left_out, what in (off, "switched off with #"), (totals, "of totals"):
        if left_out:
            table.log.notes.append(f"columns {what} were left out: {listed(c.heading for c in left_out)}")
    columns = [column for column in columns if column not in off + totals]
    dated = [column for column in columns if calendar.is_date(column.heading)]
    if dated:
        for column in columns:
            if column not in dated and not column.name.role and any(map(numbers.NUMBER.fullmatch, column.texts)):
                if re.search(r"\d", column.heading) or calendar.month_named(column.heading):
                    raise InputError(
                        f"{table.log.place(table.header_line)}: {column.title} is not a date, as the other headings "
                        "are. Write it as 2021-06-25, or put # before it to leave the column out."
                    )
                table.log.warnings.append(f"{column.title} holds numbers, and went unread since it is not a date.")
        table.log.unread += [column.heading for column in columns if column not in dated]
        headings = table.headings([column.heading for column in dated])
        if len(set(headings.texts)) < len(dated):
            table.log.warnings.append("columns with the same date were added together.")
        return dated, date_columns(calendar.dates(headings, table.options.day_first))
    if not columns:
        raise InputError(f"{table.log.source} has no column of fish left to read. Check its header, and --layout.")
    sexes = [sex_named(column.heading, table.options) for column in columns]
    if any(sexes):
        if None in sexes:
            unknown = columns[sexes.index(None)].title
            raise InputError(f"{table.log.source}: {unknown} stands among sexes and is not one. Put # before it.")
        return columns, {"sex": np.array(sexes, dtype=object)}
    if any(calendar.month_named(column.heading) for column in columns):
        table.log.warnings.append("the months have no year, so the samples have no dates. Write them as Jan 2021.")
    elif unread := [column for column in columns if re.search(r"\d{2}\D+\d|(19|20)\d\d", column.heading)]:
        table.log.warnings.append(
            f"{unread[0].title} could not be read as a date, so the samples have no dates. Write them as 2021-06-25."
        )
    return columns, {"sample": np.arange(len(columns))}


def _stack(by_row: dict[str, Any], by_column: dict[str, Any], columns: int) -> pd.DataFrame:
    """Make a record of each cell, column after column."""
    rows = len(by_row["line"])
    frame = pd.DataFrame(by_row).iloc[np.tile(np.arange(rows), columns)].reset_index(drop=True)
    return frame.assign(**{role: np.repeat(values, rows) for role, values in by_column.items()})


def _counts(table: DataTable, columns: list[Column]) -> np.ndarray:
    # The counts of one table share a decimal mark, so each column may learn it from the others.
    written = (text for c in columns for text, cell in zip(c.texts, c.distinct, strict=True) if isinstance(cell, str))
    marks = replace(table.marks, seen=table.marks.seen | numbers.decimal_marks(written))
    fish = np.concatenate([numbers.numbers(column, marks) for column in columns])
    if blanks := int(np.isnan(fish).sum()):
        table.log.notes.append(f"blank or missing counts were taken as 0: {blanks:,} of {fish.size:,}")
    return np.nan_to_num(fish)


def _check_totals(table: DataTable, sums: np.ndarray) -> None:
    for column in table.columns:
        if fold(column.heading) == "total" and all(not text or text.isdecimal() for text in column.texts):
            wrong = np.abs(numbers.numbers(column, table.marks) - sums) > 0.5 + 0.01 * sums
            if wrong.any():
                row = wrong.argmax()
                table.log.warnings.append(
                    f"{table.log.place(table.lines[row])}: the classes add up to {sums[row]:g}, and the total says "
                    f"{column.texts[column.codes[row]]}. The classes were used."
                )
