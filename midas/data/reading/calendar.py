"""Dates, however they are spelled. The order of day and month is never guessed."""

import datetime
import re

import numpy as np
import pandas as pd

from midas.data.dates import calendar_dates, decimal_years
from midas.data.reading.account import AmbiguousError
from midas.data.reading.column import Column
from midas.data.reading.names import fold
from midas.data.reading.numbers import whole_number

Parts = tuple[int, int, int]  # year, month and day, with 0 for what is not given

_MONTH_NAMES = (
    "january enero janvier janeiro januar",
    "february febrero fevrier fevereiro februar",
    "march marzo mars marco marz",
    "april abril avril",
    "may mayo mai maio",
    "june junio juin junho juni",
    "july julio juillet julho juli",
    "august agosto aout",
    "september septiembre setiembre septembre setembro",
    "october octubre octobre outubro oktober",
    "november noviembre novembre novembro",
    "december diciembre decembre dezembro dezember",
)
_STARTS = [
    (name[:size], n + 1) for n, names in enumerate(_MONTH_NAMES) for name in names.split() for size in (3, 4, 20)
]
_MONTHS = {start: month for start, month in _STARTS if start != "jui"}
_CLOCK = re.compile(r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
_USUAL = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})", re.ASCII)
_SMALL_WORDS = re.compile(
    r"(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b|^(mon|tues?|wednes|wed|thurs|thu|fri|satur|sat|sun)(day)?\b"
)
_SHORT_YEAR = re.compile(r"\d\d?\D+\w+\D+\d\d|[a-z]+\W\d\d")
_SERIAL_0 = datetime.date(1899, 12, 30)
_SERIAL = re.compile(r"[1-7][0-9]{4}([.,][0-9]+)?")
_DAYS_TO_1904 = 1462
YEARS = range(1000, 9000)  # simulated data may be set in any of them
SHORT_YEARS_NOTE = "years of two digits were taken to lie from 1950 to 2049"


def month_named(text: str) -> int | None:
    """Return the number of a month, from its name."""
    return _MONTHS.get(fold(text))


def is_date(text: str) -> bool:
    """Whether a heading is a date, or a year in which fish may have been measured."""
    readings = _readings(text)
    return any(1850 <= parts[0] <= 2150 or (parts[2] and not text.isdigit()) for parts in readings.values())


def dates(column: Column, day_first: bool | None) -> np.ndarray:
    """Return each row's year, month and day, of shape (rows, 3), with 0 for what is not given."""
    texts = column.texts
    if any(re.fullmatch(r"[xX]?\d{4}\.0\d", text) for text in texts) and all(
        re.fullmatch(r"([xX]?\d{4}\.(0[1-9]|1[0-2]?))?", text) for text in texts
    ):
        # No decimal year passes .12, so these are months. A spreadsheet drops the 0 of October.
        texts = [re.sub(r"\.1$", ".10", text).replace(".", "-") for text in texts]
    if column.log.counts_from_1904 and any(map(_SERIAL.fullmatch, texts)):
        texts = [str(int(text[:5]) + _DAYS_TO_1904) if _SERIAL.fullmatch(text) else text for text in texts]
        column.log.notes.append("serial dates were counted from 1904, as this workbook does")
    days = [_CLOCK.sub("", text.lower()) for text in texts]
    known = {text: _readings(text) if text else {"": (0, 0, 0)} for text in set(days)}
    if any("year-day" in readings for readings in known.values()):
        known = _with_day_before_month(column, days, known, day_first)
    parsed = [known[text] for text in days]
    for index, readings in enumerate(parsed):
        if not readings:
            raise column.refusal(index, "which is not a date. Write it as 2021-06-25, or give it to --missing.")
    if day_first is None and (
        hint := re.search(r"\b(dd?\Wmm?|mm?\Wdd?)\Wyy", column.heading.lower().replace("_", " "))
    ):
        day_first = hint[1].startswith("d")
    order = _order(column, parsed, day_first)
    if any(map(_SHORT_YEAR.fullmatch, known)):
        column.log.notes.append(SHORT_YEARS_NOTE)
    parts = [readings.get("") or readings[order] for readings in parsed]
    return np.array(parts, dtype=np.int32).reshape(-1, 3)[column.codes]


def times(parts: np.ndarray) -> np.ndarray:
    """Return decimal years, or NaN with no year. A month is dated on its 15th, and a bare year at its middle."""
    year, month, day = parts.T
    codes, keys = pd.factorize(year * 512 + month * 32 + day)
    year, month, day = keys // 512, keys // 32 % 16, keys % 32
    first = ((year - 1970) * 12 + np.maximum(month, 1) - 1).astype("datetime64[M]").astype("datetime64[D]")
    exact = decimal_years(first + np.where(day > 0, day, 15) - 1)
    return np.where(year == 0, np.nan, np.where(month > 0, exact, year + 0.5))[codes]


def is_real(year: int, month: int, day: int) -> bool:
    """Whether a day is in the calendar."""
    try:
        return datetime.date(year, month, day).year in YEARS
    except (ValueError, OverflowError):
        return False


def _with_day_before_month(
    column: Column, days: list[str], known: dict[str, dict[str, Parts]], day_first: bool | None
) -> dict[str, dict[str, Parts]]:
    """Read every date as 2020.15.01 must be read, if that is how the column is written and not a slip in it."""
    certain = [text for text, readings in known.items() if "year-day" in readings]
    swapped = {}
    for text, readings in known.items():
        year, day, month = readings.get("", (0, 0, 0))
        is_swappable = bool(month) and month <= 12 and not re.search("[a-w]", text)
        swapped[text] = readings.get("year-day") or (
            (year, month, day) if is_swappable else None if text else (0, 0, 0)
        )
    first = min(map(days.index, certain))
    if None in swapped.values() or day_first is False:
        raise column.refusal(first, "which is not a date as the others are. Write it as 2021-06-25.")
    if not day_first and (len(certain) < 2 or 2 * len(certain) <= len(known) - ("" in known)):
        cause = "which is not a date unless its day comes before its month. Correct it, or give --day-first if all do."
        raise column.refusal(first, cause, AmbiguousError)
    column.log.notes.append("dates were read as year, day and month")
    return {text: {"": parts} for text, parts in swapped.items() if parts}


def _order(column: Column, parsed: list[dict[str, Parts]], day_first: bool | None) -> str:
    """Settle whether the day or the month comes first, from the dates that read only one way."""
    by_day, by_month = (
        next((i for i, readings in enumerate(parsed) if order in readings and other not in readings), None)
        for order, other in (("day", "month"), ("month", "day"))
    )
    if day_first is not None:
        order, against = ("day", by_month) if day_first else ("month", by_day)
        if against is not None:
            raise column.refusal(against, f"which cannot have the {order} first. Correct it, or the option or heading.")
        return order
    if by_day is not None and by_month is not None:
        line = column.lines[np.argmax(column.codes == by_month)]
        raise column.refusal(by_day, f"with the day first, but line {line} has the month first. Write them one way.")
    _refuse_year_first(column, parsed)
    order = "day" if by_day is not None else "month"
    if by_day is None and by_month is None:
        doubtful = next((i for i, readings in enumerate(parsed) if readings.get("day") != readings.get("month")), None)
        if doubtful is None:
            return "day"
        orders = [set(_readings(text)) & {"day", "month"} for text in column.all_texts]
        if ({"day"} in orders) == ({"month"} in orders):
            cause = "and every date reads both day-first and month-first. Give --day-first or --month-first."
            raise column.refusal(doubtful, cause, AmbiguousError)
        order = "day" if {"day"} in orders else "month"
    column.log.notes.append(f"dates were read with the {order} first")
    return order


def _refuse_year_first(column: Column, parsed: list[dict[str, Parts]]) -> None:
    """15-03-27 may start with its year. That is the likelier where the last number varies more than the first."""
    short = [index for index, readings in enumerate(parsed) if "" not in readings]
    if short and all("year" in parsed[index] for index in short):
        years, _, days = np.array([parsed[index]["year"] for index in short]).T
        if np.ptp(days) > max(np.ptp(years), 3):
            cause = (
                "which may start with its year. If so, write years in full. If not, give --day-first or --month-first."
            )
            raise column.refusal(short[0], cause, AmbiguousError)


def _readings(text: str) -> dict[str, Parts]:
    """Return the ways to read a date, by what comes first: "day", "month", "year" or "year-day", or "" if plain."""
    if usual := _USUAL.fullmatch(text):
        fields = list(usual.groups())
        if len(fields[0]) == 4:
            return _from_year_first(*map(int, fields))
    elif re.search("[ eE]", text) and (number := whole_number(text)):
        return _from_number(number)
    else:
        text = re.sub(r"^x(?=\d)", "", _CLOCK.sub("", fold(text[:60])))
        if re.fullmatch(r"\d{4,8}([.,]\d+)?", text, re.ASCII):
            return _from_number(float(text.replace(",", ".")))
        fields = re.findall(r"[0-9]+|[a-z]+", _SMALL_WORDS.sub("", text))
        if re.search(r"[^0-9a-z\s/.,_年月日-]", text) or len(fields) not in (2, 3):
            return {}
    digits = [field for field in fields if field.isdigit()]
    months = [_MONTHS.get(field, 0) for field in fields if not field.isdigit()]
    orders: dict[str, tuple[str, int | str, str]] = {}
    if len(months) == 1 and len(digits) == 2:
        year, day = digits if len(digits[0]) == 4 else digits[::-1]
        orders = {"": (year, months[0], day)}
    elif len(months) == len(digits) == 1 and (len(digits[0]) == 4 or fields[1] == digits[0]):
        orders = {"": (digits[0], months[0], "")}
    elif not months and len(digits) == 2 and sorted(map(len, digits)) in ([1, 4], [2, 4]):
        orders = {"": (max(digits, key=len), min(digits, key=len), "")}
    elif not months and len(digits) == 3:
        a, b, c = digits
        if len(a) == 4:
            return _from_year_first(int(a), int(b), int(c))
        orders = {"day": (c, b, a), "month": (c, a, b), "year": (a, b, c)}
    readings = {
        order: (full_year(int(year)) if len(year) == 2 else int(year), int(month), int(day or 0))
        for order, (year, month, day) in orders.items()
        if len(year) in (2, 4) and is_real(full_year(int(year)), int(month), int(day or 1))
    }
    return {} if set(readings) == {"year"} else readings


def _from_year_first(year: int, second: int, third: int) -> dict[str, Parts]:
    if is_real(year, second, third):
        return {"": (year, second, third)}
    return {"year-day": (year, third, second)} if is_real(year, third, second) else {}


def full_year(year: int) -> int:
    """Put a year of two digits between 1950 and 2049."""
    return year if year > 99 else year + (2000 if year < 50 else 1900)


def _from_number(number: float) -> dict[str, Parts]:
    whole = int(number)
    if whole in YEARS and number == whole:
        return {"": (whole, 0, 0)}
    if whole in YEARS or 10_000 <= whole < 80_000:
        day = calendar_dates(number).item() if whole in YEARS else _SERIAL_0 + datetime.timedelta(whole)
        return {"": (day.year, day.month, day.day)}
    if 1850 <= whole // 10_000 <= 2150 and is_real(whole // 10_000, whole // 100 % 100, whole % 100):
        return {"": (whole // 10_000, whole // 100 % 100, whole % 100)}
    if 1850 <= whole // 100 <= 2150 and 1 <= whole % 100 <= 12:
        return {"": (whole // 100, whole % 100, 0)}
    return {}
