"""Fish that have several rows, one for each ring, reading or prey, and must be counted once."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from midas.data.reading import namesakes, numbers
from midas.data.reading.account import shown
from midas.data.reading.calendar import is_date
from midas.data.reading.column import Column
from midas.data.reading.names import LENGTH_KINDS, SAMPLING_EVENT, has_word
from midas.data.reading.roles import candidates
from midas.data.reading.table import DataTable
from midas.errors import InputError

_ID = (
    r"\w*id|ident\w*|no|nr|n|num\w*|code|codigo|key|label|ref|tag|pit|serial\w*|sample|muestra|amostra|echantillon|probe"
    r"|fish\w*|fisch\w*|fisk|pez|peixe|poisson|ind|indiv\w*|specimen|ejemplar|animal|oto\w*"
)
_SETTING = ("species", "sex", "date", "year", "month", "day", "place", "gear")
_OF_RINGS = ("year", "place")  # a ring too may have a year, or a zone
_READER = r"reader|readers|ager|lector|lecteur|leser|leitor|reading|read|structure"
_ROWS_JUDGED = 20_000
_MOSTLY = 0.8


def drop_repeated_fish(table: DataTable, *, by_age: bool) -> None:
    """Keep one row of each fish whose id repeats with the same measurements. `by_age` says that ages will be used.

    The id of a haul, an id that is used again, and that of a fish measured as it grew all repeat with other lengths.
    """
    counts = candidates(table, "count")
    if table.format or table.options.columns.get("fish") == "" or (counts and set(counts[0].texts) - {"1", ""}):
        return
    length, age = _first(table, "length"), _first(table, "age")
    measure = length or age or _first(table, "weight")
    if measure is None:
        return
    measures = [measure, *candidates(table, "weight")[:1]]
    for column in _id_columns(table):
        setting = [other for other in _setting(table) if other is not column]
        trials = [(setting, measures)]
        if length and age and any(other.name.role in _OF_RINGS for other in setting):
            trials.append(([other for other in setting if other.name.role not in _OF_RINGS], [*measures, age]))
        if measure is age and _has_row_per_reading(table, column, setting):
            _keep_first(table, column, _groups([column, *setting]), measure, age)
            return
        for within, alike in trials:
            if _repeats_fish(table, column, within, alike, age):
                _keep_first(table, column, _groups([column, *within, *alike]), measure, age if by_age else None)
                return
    if length and age:
        _drop_numbered_rings(table, length, age)


def _first(table: DataTable, role: str) -> Column | None:
    return next(iter(candidates(table, role)), None)


def _id_columns(table: DataTable) -> list[Column]:
    known = candidates(table, "fish")
    if "fish" in table.options.columns:
        return known
    return known + [
        column
        for column in table.columns
        if column.name.role is None
        and not column.name.unit
        and column.heading not in table.options.column_names
        and not re.fullmatch(SAMPLING_EVENT, column.name.key.removeprefix("sample"))
        and not has_word(column.heading, r"len\w*|size|class|bin|group|age|talla")
        and (has_word(column.heading, _ID) or _holds_tags(column))
    ]


def _holds_tags(column: Column) -> bool:
    texts = column.first_texts
    return bool(texts) and all(
        re.fullmatch(r"\S*\d\S*", text) and not numbers.is_label(text) and not is_date(text) for text in texts
    )


def _setting(table: DataTable) -> list[Column]:
    """Return the columns that say where and when a fish was caught, within which an id need be unique."""
    return [
        *(c for c in table.columns if c.name.role in _SETTING or re.fullmatch(SAMPLING_EVENT, c.name.key)),
        *(column for role in _SETTING if role in table.options.columns for column in candidates(table, role)),
        *namesakes.dated(table.columns, "date"),
        *namesakes.dated(table.columns, "year"),
    ]


def _groups(columns: Sequence[Column], rows: slice = slice(None)) -> np.ndarray:
    """Number the rows so that those which agree in every column share a number."""
    groups = np.zeros(columns[0].cells[rows].size, dtype=np.int64)
    for column in columns:
        groups = pd.factorize(groups * groups.size + pd.factorize(column.cells[rows])[0])[0]
    return groups


def _constant(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each group of several rows, whether they have one value."""
    sizes = np.bincount(groups)
    distinct = np.bincount(np.unique(groups * (values.max(initial=0) + 1) + values) // (values.max(initial=0) + 1))
    return distinct[sizes > 1] == 1


def _has_row_per_reading(table: DataTable, column: Column, setting: list[Column]) -> bool:
    """Whether a fish's id comes once for each reader. The readings need not agree."""
    readers = [other for other in table.columns if other.name.role is None and has_word(other.heading, _READER)]
    if not readers or column not in candidates(table, "fish"):
        return False
    fish, readings = (_groups([column, *setting, *more], slice(_ROWS_JUDGED)) for more in ([], readers))
    return bool(fish.max() + 1 < 0.7 * fish.size and readings.max() + 1 == fish.size)


def _repeats_fish(
    table: DataTable, column: Column, setting: list[Column], measures: list[Column], age: Column | None
) -> bool:
    rows = slice(_ROWS_JUDGED)
    if pd.unique(column.cells[rows]).size == column.cells[rows].size:
        return False
    filled = column.rows(rows).where(bool) & measures[0].rows(rows).where(bool)
    ids, values = _groups([column, *setting], rows)[filled], _groups(measures, rows)[filled]
    if not ids.size:
        return False
    is_known = column in candidates(table, "fish")
    if measures[0] is age and not is_known:
        return False
    # An id that is used again where nothing says so still keeps the rows of one fish together.
    for groups in ids, np.cumsum(np.append(0, ids[1:] != ids[:-1])):
        constant = _constant(groups, values)
        if constant.size >= 3 and constant.mean() >= _MOSTLY:
            return True
    if not is_known or measures[0] is age:
        return False
    # One or two repeats may be chance, unless the ages agree too or the ids are otherwise all different.
    constant = _constant(ids, _groups([*measures, *filter(None, [age])], rows)[filled])
    return bool(constant.size and constant.all() and (age or np.unique(ids).size >= 10))


def _keep_first(table: DataTable, column: Column, fish: np.ndarray, measure: Column, age: Column | None) -> None:
    again = pd.Series(fish).duplicated().to_numpy() & column.where(bool)
    first = np.unique(fish, return_index=True)[1][fish]
    varying = [other for other in table.columns if (other.cells[again] != other.cells[first[again]]).any()]
    place = column.place(column.codes[again.argmax()])
    is_fish_id = column in candidates(table, "fish") and (column.name.rank < 2 or "fish" in table.options.columns)
    if not varying and not is_fish_id:  # as when a table of counts is written out fish by fish
        table.log.warnings.append(
            f"{place} again, in a row that is the same throughout, as {again.sum():,} are. Each was taken as a fish. "
            f"If they are one fish, give --column fish={shown(column.heading)}."
        )
        return
    if age in varying and age is not None:
        differing = np.unique(fish[again & (age.cells != age.cells[first])]).size
        if age is not measure and differing > 0.9 * np.unique(fish[again]).size:
            raise InputError(
                f"{place} again, with the same {measure.title} and another {age.title}. Name the fish's age at that "
                "length with --column age=NAME, or its length at each age with --column length=NAME. "
                "Give --column fish= only if each row is another fish."
            )
        table.log.warnings.append(f"{age.title} differs between the rows of {differing:,} fish. The first was used.")
    told = f"{place} again, with the same {measure.title}, so each fish was read from its first row"
    if varying and is_fish_id and np.unique(fish[again]).size >= 3 and measure.name.role in ("length", *LENGTH_KINDS):
        table.log.notes.append(f"{told}. --column fish= reads every row")
    else:
        table.log.warnings.append(f"{told}. If each row is another fish, give --column fish=")
    table.log.columns["fish"] = column.heading
    table.drop(again, "the same fish again")


def _drop_numbered_rings(table: DataTable, length: Column, age: Column) -> None:
    """With no id, a fish's rows still show as a column that counts from 1 to its age while nothing else changes."""
    rows = slice(_ROWS_JUDGED)
    for column in table.columns:
        if column.name.role not in (None, "ring") or not {"1", "2"} <= set(column.first_texts):
            continue
        rings = column.rough_numbers(rows)
        runs = np.cumsum(np.append(0, np.diff(rings) != 1))
        if np.bincount(runs).max() > 200 or not (rings <= age.rough_numbers(rows) + 1).mean() > 0.95:
            continue
        constant = _constant(runs, _groups([length, age], rows))
        if constant.size >= 3 and constant.mean() > 0.95:
            table.log.warnings.append(
                f"{column.title} counts up while {length.title} and {age.title} stay the same, so such rows were taken "
                "as the rings of one fish. If each row is another fish, give --column fish="
            )
            same = np.diff(_groups([length, age])) == 0
            table.drop(np.append(False, same & (np.diff(column.rough_numbers()) == 1)), "the same fish again")
            return
