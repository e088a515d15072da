"""Which layout a table of lengths or of ages has."""

import re

import numpy as np

from midas.data.reading import calendar, numbers
from midas.data.reading.codes import sex_named
from midas.data.reading.column import Column
from midas.data.reading.footer import TOTAL
from midas.data.reading.names import UNITS, fold, unit_named
from midas.data.reading.roles import candidates, find, missing_column
from midas.data.reading.table import DataTable, are_row_numbers
from midas.errors import InputError

_CLASS_HEADING = re.compile(r"(?:x|l|len|length|[tfs]l|a|age|edad)?[ _.]?([\d<>≥\[(].*?) ?(mm|cm)?")


def layout_of(table: DataTable, axis: str) -> str:
    """Name the layout of a table whose classes are of "length" or of "age"."""
    if table.options.layout:
        return table.options.layout
    column = find(table, axis)
    if not table.has_header and not column:
        if axis == "age" or any(
            calendar.is_date(text) and not numbers.is_label(text) for text in table.columns[0].texts[:1]
        ):
            raise missing_column(table, axis)
        return "classes-down" if len(table.columns) > 1 and _rises(table, table.columns[0]) else "raw-columns"
    others = [other for other in table.columns if other is not column and not is_total(other)]
    periods = [other for other in others if is_period(other.heading)]
    if column:
        if len(periods) < 2 and find(table, "count"):
            return "classes"
        by_sex = len(others) > 1 and sum(bool(sex_named(other.heading, table.options)) for other in others) > 1
        return "classes-down" if periods or by_sex else "fish"
    if len(class_columns(table, axis)) > max(len(periods), 3 if axis == "age" else 1):
        return "classes-across"
    if periods and len(periods) == len(others) and axis == "length":
        return "raw-columns"
    first = table.columns[0]
    if periods and not first.name.role and len(periods) == len(others) - 1 and _rises(table, first):
        if are_row_numbers(first.cells) and not any("0" in period.texts for period in periods):
            # Nobody has fish in each of twenty classes from the very first, in every sample.
            if table.lines.size >= 20 and all(_is_filled_from_top(period) for period in periods):
                return "raw-columns"
            raise InputError(
                f"{table.log.place(table.lines[0])}: {first.title} counts up from {first.texts[0]}, as row numbers or "
                "as classes. Give --layout raw-columns for row numbers, or --layout classes-down for classes."
            )
        return "classes-down"
    raise missing_column(table, axis)


def class_columns(table: DataTable, axis: str) -> dict[Column, tuple[str, str | None]]:
    """Return the columns that a class heads, with its label and unit."""
    classes = {}
    readers = candidates(table, "readers") if "readers" in table.options.columns else []
    for column in table.columns:
        match = _CLASS_HEADING.fullmatch(column.heading.lower())
        of_age = column.heading.lower().startswith(("a", "e"))
        if match and numbers.is_label(match[1]) and column not in readers and (axis == "age" or not of_age):
            unit = unit_named(match[2] or "")
            classes[column] = match[1], unit if unit in UNITS["length"] else None
    return classes


def _is_filled_from_top(column: Column) -> bool:
    filled = column.where(bool)
    return bool(filled[: filled.sum()].all())


def is_total(column: Column) -> bool:
    """Whether a column is headed as the total or mean of others."""
    return bool(re.match(TOTAL + r"|all$", fold(column.heading))) and not column.name.role


def is_period(heading: str) -> bool:
    """Whether a heading is a date or a month, even one switched off with #."""
    return calendar.is_date(heading.lstrip("# ")) or bool(calendar.month_named(heading))


def _rises(table: DataTable, column: Column) -> bool:
    """Whether a column runs one way with no repeat, mostly in equal steps, as classes do."""
    if not all(not text or numbers.is_label(text) for text in column.texts):
        return False
    low = numbers.labels(column, table.marks)[0]
    steps = np.diff(low[low >= 0])
    if not steps.size or not ((steps > 0).all() or (steps < 0).all()):
        return False
    return bool((np.abs(steps) < 1.2 * np.abs(steps).min()).mean() >= 0.5)
