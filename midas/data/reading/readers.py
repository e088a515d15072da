"""The public readers.

Each takes a path (CSV, TSV, xlsx or xls) or a DataFrame, and then a `ReadOptions`, its fields as keywords, or both.
Each has a twin, ending in `_by`, that gives one reading for each species, sex, gear, place or year, or for each
combination of several. Its keys are text, such as "F", "2015" or "F, 2015".
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.lengths import LengthFrequency
from midas.data.reading.account import Reading
from midas.data.reading.ages import age_frequencies, age_readings, has_ages_across
from midas.data.reading.exports import reshape
from midas.data.reading.fish import fish_tables
from midas.data.reading.lengths import length_samples
from midas.data.reading.options import ReadOptions, role_names
from midas.data.reading.records import keep_species
from midas.data.reading.roles import candidates
from midas.data.reading.source import Source
from midas.data.reading.table import DataTable, open_table

Roles = str | Sequence[str]


def read_lengths(source: Source, options: ReadOptions | None = None, **settings: Any) -> Reading[LengthFrequency]:
    """Read length samples. Dated fish make a sample for each month, at their mean date, unless `samples` says."""
    return read_lengths_by(source, options, by=(), **settings)[""]


def read_ages(source: Source, options: ReadOptions | None = None, **settings: Any) -> Reading[AgeReadings]:
    """Read a row per fish. Fish with only a length, or only an age, are in `unaged_lengths` and `unmeasured_ages`."""
    return read_ages_by(source, options, by=(), **settings)[""]


def read_age_frequency(source: Source, options: ReadOptions | None = None, **settings: Any) -> Reading[AgeFrequency]:
    """Read counts at age, from a row per age, a row per fish, or a table of ages and years."""
    return read_age_frequency_by(source, options, by=(), **settings)[""]


def read_fish(
    source: Source, options: ReadOptions | None = None, *, need: Roles = (), want: Roles = (), **settings: Any
) -> Reading[pd.DataFrame]:
    """Read a table with a row per fish and a column per role, indexed by the line in the file.

    Args:
        need: Roles that the file must have. A row that lacks one is skipped, and counted in the account.
        want: Roles to add if the file has them, with NaN, or "" in text, where a row has none. With neither
            `need` nor `want`, every role that the file has.

    The roles, by the columns that they give:
        Text: fish, species, gear, place, edge, and sex as "F" or "M".
        Numbers: age in years; length, total_length, fork_length and standard_length in cm; weight in kg;
            otolith_weight in g; marginal_increment; capture_radius; year; month; maturity as 1 or 0. A measure
            with no stated unit stays as it is: see `account.units`. Ages from `account.plus_group` up are not exact.
        date: `date`, and `time` as a decimal year.
        readers: `reader_1`, `reader_2` and so on. A fish needs two readings.
        ring, radius: A row for each ring, with `fish`. Age and length are then those at capture.
    """
    return read_fish_by(source, options, by=(), need=need, want=want, **settings)[""]


def read_lengths_by(
    source: Source, options: ReadOptions | None = None, *, by: Roles, **settings: Any
) -> dict[str, Reading[LengthFrequency]]:
    """`read_lengths` for each group."""
    return length_samples(_table(source, options, "lengths", **settings), role_names(by))


def read_ages_by(
    source: Source, options: ReadOptions | None = None, *, by: Roles, **settings: Any
) -> dict[str, Reading[AgeReadings]]:
    """`read_ages` for each group."""
    return age_readings(_table(source, options, "ages", **settings), role_names(by))


def read_age_frequency_by(
    source: Source, options: ReadOptions | None = None, *, by: Roles, **settings: Any
) -> dict[str, Reading[AgeFrequency]]:
    """`read_age_frequency` for each group."""
    return age_frequencies(_table(source, options, "age-frequency", **settings), role_names(by))


def read_fish_by(
    source: Source,
    options: ReadOptions | None = None,
    *,
    by: Roles,
    need: Roles = (),
    want: Roles = (),
    **settings: Any,
) -> dict[str, Reading[pd.DataFrame]]:
    """`read_fish` for each group."""
    table = _table(source, options, "fish", **settings)
    return fish_tables(table, role_names(need), role_names(want), role_names(by))


def kind_of(source: Source, options: ReadOptions | None = None) -> str:
    """Say which reader the columns suggest: "lengths", "ages", "age-frequency" or "fish"."""
    table = _table(source, options, "lengths")
    if table.format and table.format.kind == "lengths":
        return "lengths"
    has_ages, has_lengths = (any(not c.is_empty for c in candidates(table, role)) for role in ("age", "length"))
    if has_ages_across(table):
        return "age-frequency"
    if any((column.rough_numbers() % 1 > 0).any() for column in candidates(table, "count")[:1]):
        return "age-frequency" if has_ages else "lengths"  # raised counts cannot be listed fish by fish
    others = ("radius", "rings", "readers", "maturity", "weight", "otolith_weight")
    if not (table.format and table.format.kind) and any(candidates(table, role) for role in others):
        return "fish"
    if has_ages or (candidates(table, "age") and not has_lengths):
        return "ages" if candidates(table, "length") else "age-frequency"
    return "lengths"


def _table(source: Source, options: ReadOptions | None, kind: str, /, **settings: Any) -> DataTable:
    table = open_table(source, options, kind, **settings)
    keep_species(table)
    reshape(table)
    return table
