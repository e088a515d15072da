"""The values of each role, in midas's units."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from midas.data.reading import calendar, codes, limits, namesakes, numbers, units
from midas.data.reading.account import shown
from midas.data.reading.column import Column
from midas.data.reading.names import AGREED, LENGTH_KINDS, UNITS
from midas.data.reading.roles import candidates, find, one_of, unnamed
from midas.data.reading.table import DataTable
from midas.errors import InputError

_OLDEST_UNSTATED = 200  # above this, ages with no unit are likelier to be days
_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999)
_PLUS_GROUP = r"((\+|plus)[ -]?(gr?p|groupe?|gruppe)|(grupo|groupe) (\+|plus))$"


def use(table: DataTable, role: str) -> Column | None:
    """Find a role's column, and enter it in the account."""
    column = find(table, role)
    if role == "maturity" and column and table.options.mature_from and role not in table.options.columns:
        column = candidates(table, role)[-1]  # the stages, where there is also a column of mature and immature
    if column:
        table.log.columns[role] = column.heading or column.title
    if role == "age" and column and role not in table.options.columns:
        _warn_of_other_ages(table, column)
    return column


def _warn_of_other_ages(table: DataTable, column: Column) -> None:
    """A plain "age" wins over "otolith age", but unlike an agreed age it need not be the better reading."""
    for other in [] if re.search(AGREED, column.name.key) else candidates(table, "age")[1:]:
        ages = np.array([c.rough_numbers(slice(20_000)) for c in (column, other)])
        if other.name.unit == column.name.unit and (np.abs(ages[0] - ages[1]) >= 1).any():
            table.log.warnings.append(
                f"ages were read from {column.title}, and {other.title} differs from it. "
                f"--column age={shown(other.heading)} takes that one."
            )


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
    column = units.without_units(column, "weight") if role.endswith("weight") else column
    measured = numbers.numbers(column, table.marks)
    if role == "weight":
        factor, stated = units.factors(table, "weight", column, measured)
        table.log.units[role] = "kg" if stated else None
        return measured * factor
    if role == "otolith_weight":
        unit = column.name.unit or column.unit_below
        table.log.units[role] = "g" if unit in UNITS["weight"] else None
        return measured * (UNITS["weight"].get(unit or "", 1e-3) / 1e-3)
    return measured


def bounds(table: DataTable, role: str, column: Column) -> tuple[np.ndarray, np.ndarray]:
    """Read lengths to cm or ages to years, each with the upper bound that its label gives."""
    quantity = "age" if role == "age" else "length"
    column = units.without_units(column, quantity)
    low, high = numbers.labels(_with_plus_group_age(column) if quantity == "age" else column, table.marks)
    _warn_of_nines(table, column, low)
    factor, stated = units.factors(table, quantity, column, low)
    if quantity == "age":
        oldest = limits.OLDEST_AGE if stated else _OLDEST_UNSTATED
        remedy = "Correct it, or give it to --missing." + (
            "" if stated else " If ages are not in years, give --age-unit."
        )
        column.refuse(low * factor > oldest, f"an age above {oldest:,} years. {remedy}")
    table.log.units[role] = "years" if quantity == "age" else "cm" if stated else None
    if converted := [unit for unit in stated if unit not in ("cm", "years")]:
        some = "some " if len(converted) < len(stated) else ""
        table.log.notes.append(f"{some}{quantity}s were converted from {' and '.join(converted)}")
    if np.all(factor == 1):
        return low, high
    return np.round(low * factor, 10), np.round(high * factor, 10)


def _with_plus_group_age(column: Column) -> Column:
    """Give a plus group that has no number, as ICES's "+gp" has none, the age after the others."""
    is_plus = column.starting(_PLUS_GROUP)
    if not is_plus.any():
        return column
    ages = np.unique(column.rows(~is_plus).rough_numbers())
    if ages.size < 2 or (np.diff(ages) != 1).any():
        column.refuse(is_plus, "a plus group whose age is not plain. Write it with its age, as in 10+.")
    return replace(column, cells=np.where(is_plus, f"{ages[-1] + 1:g}+", column.cells))


def _warn_of_nines(table: DataTable, column: Column, measured: np.ndarray) -> None:
    """Warn of a value such as 99 or 999 that is far above all others, since databases write so for a missing one."""
    if not (measured >= min(_NINES)).any():
        return
    is_nines = np.isin(measured, _NINES)
    others = measured[~is_nines & (measured > 0)]
    if others.size >= 5 and (is_code := is_nines & (measured > 1.5 * others.max())).any():
        options = " ".join(f"--missing {code:g}" for code in np.unique(measured[is_code]))
        table.log.warnings.append(
            f"{column.place(column.codes[is_code.argmax()])}, and no other value is above {others.max():g}. "
            f"It was taken as true. If it marks a missing value, give {options}."
        )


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
        parts = calendar.dates(date, table.options.day_first)
        _warn_of_other_dates(table, date, parts)
        return parts
    columns = [use(table, "year"), use(table, "month")]
    if columns[1] and any(calendar.is_date(text) for text in columns[1].texts[:5]):
        return calendar.dates(columns[1], table.options.day_first)
    if not columns[0] and "year" not in chosen and not table.format:
        if suggested := namesakes.dated(unnamed(table), "date"):
            return _suggested_dates(table, one_of(table, "date", suggested))
        if suggested := namesakes.dated(unnamed(table), "year"):
            columns[0] = year_column = one_of(table, "year", suggested)
            table.log.columns["year"] = year_column.heading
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


def _suggested_dates(table: DataTable, column: Column) -> np.ndarray | None:
    """Read the one column that holds dates under a name that is not known. It is no reason to refuse the file."""
    try:
        parts = calendar.dates(column, table.options.day_first)
    except InputError as error:
        table.log.warnings.append(f"the dates went unread. {error}")
        return None
    table.log.columns["date"] = column.heading
    return parts


def _warn_of_other_dates(table: DataTable, date: Column, parts: np.ndarray) -> None:
    """A fishing year may differ from the calendar's for part of it, but not throughout."""
    for index, role in enumerate(() if "date" in table.options.columns else ("year", "month")):
        for column in candidates(table, role)[:1]:
            values, read = column.rough_numbers(slice(2000)), parts[:2000, index]
            both = (values > (1000 if role == "year" else 0)) & (values < 3000) & (read > 0)
            apart = np.abs(values - read)[both]
            if both.any() and ((apart > 0).mean() > 0.75 or (apart > 1).mean() > 0.2):
                table.log.warnings.append(
                    f"dates were read from {date.title}, and {column.title} disagrees with it. "
                    "--column year=NAME takes the year and month in place of the date."
                )
                return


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
