"""The values of each role, in midas's units."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from midas.data.reading import calendar, codes, limits, numbers
from midas.data.reading.column import Column
from midas.data.reading.grid import text_of
from midas.data.reading.names import LENGTH_KINDS, UNITS, unit_named
from midas.data.reading.options import flag
from midas.data.reading.roles import candidates, find
from midas.data.reading.table import DataTable
from midas.errors import InputError

_OPTIONS = {"length": "unit", "weight": "weight_unit", "age": "age_unit"}
_WITH_UNIT = re.compile(r"(.*\d) ?([A-Za-z]+)")
_OLDEST_UNSTATED = 200  # above this, ages with no unit are likelier to be days


def use(table: DataTable, role: str) -> Column | None:
    """Find a role's column, and enter it in the account."""
    column = find(table, role)
    if role == "maturity" and column and table.options.mature_from and role not in table.options.columns:
        column = candidates(table, role)[-1]  # the stages, where there is also a column of mature and immature
    if column:
        table.log.columns[role] = column.heading or column.title
    return column


def values(table: DataTable, role: str, column: Column, *, needed: bool = True) -> Any:
    """Read a column in its role."""
    if role in ("species", "gear", "place", "edge", "fish"):
        return codes.names(column)
    if role == "sex":
        return codes.sexes(column, table.options, needed=needed)
    if role == "maturity":
        return codes.maturities(column, table.options)
    if role in ("length", "age", *LENGTH_KINDS):
        return _single_values(role, column, *bounds(table, role, column))
    column = _without_units(column, "weight") if role.endswith("weight") else column
    measured = numbers.numbers(column, table.marks)
    if role == "weight":
        unit = _unit(table, "weight", column)
        table.log.units[role] = unit and "kg"
        return measured * UNITS["weight"].get(unit or "", 1)
    if role == "otolith_weight":
        unit = column.name.unit or column.unit_below
        table.log.units[role] = "g" if unit in UNITS["weight"] else None
        return measured * (UNITS["weight"].get(unit or "", 1e-3) / 1e-3)
    return measured


def bounds(table: DataTable, role: str, column: Column) -> tuple[np.ndarray, np.ndarray]:
    """Read lengths to cm or ages to years, each with the upper bound that its label gives."""
    quantity = "age" if role == "age" else "length"
    column = _without_units(column, quantity)
    low, high = numbers.labels(column, table.marks)
    unit = _unit(table, quantity, column)
    factor: Any = UNITS[quantity].get(unit or "", 1.0)
    if quantity == "length" and low.size == table.lines.size and column in table.columns:
        by_row = _units_by_row(table, low)
        if by_row is not None and not (column.name.unit or column.unit_below):
            factor, unit = by_row, "cm"
    if quantity == "age":
        oldest = limits.OLDEST_AGE if unit else _OLDEST_UNSTATED
        too_old = low * factor > oldest
        column.refuse(too_old, f"an age above {oldest:,} years. Correct it, or give --age-unit or --missing.")
    table.log.units[role] = "years" if quantity == "age" else unit and "cm"
    if unit not in (None, "cm", "years"):
        table.log.notes.append(f"{quantity}s were converted from {unit}")
    if np.all(factor == 1):
        return low, high
    return np.round(low * factor, 10), np.round(high * factor, 10)


def _single_values(role: str, column: Column, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Give each fish one number: 16+ counts as 16, and a range is refused."""
    column.refuse(np.isfinite(high), "a range, where one number is needed. Correct it.")
    if (plus := np.isinf(high)).any() and role == "age":
        column.log.ages_with_plus.append((column.lines[plus], low[plus]))
    elif plus.any():
        column.log.warnings.append(
            f"{column.place(column.codes[plus.argmax()])}. Such values were read without the plus."
        )
    return low


def dates(table: DataTable) -> np.ndarray | None:
    """Return each row's year, month and day, from one column or three, or None if the table has none."""
    chosen = table.options.columns
    date = None if "date" not in chosen and chosen.get("year") else use(table, "date")
    if date is None and chosen.get("date") == "":
        return None
    if date is None and table.has_header and not (first := table.columns[0]).heading:
        date = first if all(map(calendar.is_date, first.texts[:50])) else None
    day_of_month = date is not None and all(len(text) <= 2 for text in date.texts) and find(table, "month")
    if date and not day_of_month:
        return calendar.dates(date, table.options.day_first)
    columns = [use(table, "year"), use(table, "month")]
    if columns[1] and any(calendar.is_date(text) for text in columns[1].texts[:5]):
        return calendar.dates(columns[1], table.options.day_first)
    day = date or (use(table, "day") if columns[1] else None)
    if not any(columns):
        if (day := find(table, "day")) and any(map(calendar.is_date, day.texts[:5])):
            table.log.columns["date"] = day.heading
            return calendar.dates(day, table.options.day_first)
        return None
    parts = np.zeros((table.lines.size, 3), dtype=np.int32)
    for index, (column, part) in enumerate(zip([*columns, day], ("year", "month", "day"), strict=True)):
        if column:
            parts[:, index] = np.array([_part(column, n, part) for n in range(len(column.texts))])[column.codes]
    late = np.flatnonzero((parts[:, 2] > 28) & (parts[:, :2] > 0).all(axis=1))
    for row in late[np.unique(parts[late] @ [512, 32, 1], return_index=True)[1]]:
        if not calendar.is_real(*parts[row]):
            year, month, number = parts[row]
            raise InputError(f"{table.log.place(table.lines[row])}: {year}-{month:02} has no day {number}. Correct it.")
    return parts


def _part(column: Column, index: int, part: str) -> int:
    text = column.texts[index]
    if not text:
        return 0
    number = numbers.whole_number(text)
    if number is None and part == "month":
        number = calendar.month_named(text)
    if part == "year" and number is not None and len(text) == 2:
        column.log.notes.append(calendar.SHORT_YEARS_NOTE)
        number = calendar.full_year(number)
    if number is None or number not in {"year": calendar.YEARS, "month": range(1, 13), "day": range(1, 32)}[part]:
        raise column.refusal(index, f"which is not a {part}. Correct it, or leave the column out with --column {part}=")
    return number


def _without_units(column: Column, quantity: str) -> Column:
    """Take the unit off cells such as "23 cm", where all have the same one and the heading does not disagree."""
    if not any(_WITH_UNIT.fullmatch(text_of(value)) for value in column.cells[:50]):
        return column
    matches = [_WITH_UNIT.fullmatch(text) for text in column.texts]
    units = {
        unit_named(match[2]) if match else column.name.unit
        for match, text in zip(matches, column.texts, strict=True)
        if text
    }
    if len(units) != 1 or (unit := units.pop()) not in UNITS[quantity] or column.name.unit not in (None, unit):
        return column
    bare = [match[1] if match else cell for match, cell in zip(matches, column.distinct, strict=True)]
    return replace(column, cells=np.array(bare, dtype=object)[column.codes], unit_below=unit)


def _unit(table: DataTable, quantity: str, column: Column) -> str | None:
    """The file's word holds over the option, which may be meant for another file of the same command."""
    title = table.title_unit if quantity == "length" else None
    stated = next((unit for unit in (column.name.unit, column.unit_below, title) if unit in UNITS[quantity]), None)
    given = getattr(table.options, _OPTIONS[quantity])
    if stated and given and stated != given:
        table.log.warnings.append(
            f"the file gives {quantity}s in {stated}, so {flag(_OPTIONS[quantity])} {given} was not used."
        )
    return stated or given


def _units_by_row(table: DataTable, lengths: np.ndarray) -> np.ndarray | None:
    column = find(table, "unit")
    if column is None:
        return None
    factors = np.array([UNITS["length"].get(unit_named(text) or "", np.nan) for text in column.texts])
    if np.isnan(factors).all():
        return None
    unknown = np.isnan(factors)[column.codes] & ~np.isnan(lengths)
    column.refuse(unknown, "which is not a unit of length. Write mm, cm, m or in.")
    table.log.columns["unit"] = column.heading
    return factors[column.codes]
