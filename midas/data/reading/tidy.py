"""Data as tidy tables, which the readers read back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from midas.data.ages import AgeFrequency, AgeReadings, age_labels
from midas.data.dates import calendar_dates
from midas.data.lengths import LengthFrequency
from midas.data.reading import readers
from midas.data.reading.account import Account, Reading
from midas.data.reading.options import ReadOptions, role_names
from midas.data.reading.source import Source
from midas.errors import InputError, suggest

_READERS: dict[str, Any] = {
    "lengths": readers.read_lengths_by,
    "ages": readers.read_ages_by,
    "age-frequency": readers.read_age_frequency_by,
    "fish": readers.read_fish_by,
}


@dataclass(frozen=True, eq=False)
class TidyFile:
    """A file's `rows`, with each known unit in its column's name, and `accounts` by group: "" if there is one."""

    rows: pd.DataFrame
    accounts: dict[str, Account]


def read(
    file: Source,
    options: ReadOptions | None = None,
    *,
    kind: str | None = None,
    by: readers.Roles = (),
    **settings: Any,
) -> TidyFile:
    """Read a data file or a DataFrame into one tidy table.

    Args:
        kind: What --as gives: "lengths", "ages", "age-frequency" or "fish". By default, whichever the columns suggest.
        by: Roles to group by, of species, sex, gear, place and year. Each becomes a column.
        options, settings: A `ReadOptions`, its fields as keywords, or both.
    """
    options, roles = (options or ReadOptions()).changed(**settings), role_names(by)
    if not (reader := _READERS.get(str(kind or readers.kind_of(file, options)).replace("_", "-"))):
        raise InputError(f"kind is {kind}. {suggest(str(kind), _READERS)}")
    groups, tables = reader(file, options, by=roles), []
    for group in groups.values():
        labels = {role: values[0] for role, values in group.account.selection.items() if role in roles}
        rows = tidy_table(group)
        tables.append(rows.assign(**labels)[list(dict.fromkeys([*labels, *rows]))])
    return TidyFile(pd.concat(tables, ignore_index=True), {name: group.account for name, group in groups.items()})


def tidy_table(reading: Reading[Any]) -> pd.DataFrame:
    """Return what was read as a table, with each known unit in its column's name."""
    data = reading.data
    if isinstance(data, LengthFrequency):
        table = _lengths(data)
    elif isinstance(data, AgeReadings):
        table = _ages(data)
    elif isinstance(data, AgeFrequency):
        table = pd.DataFrame({"age": data.ages, "count": data.counts})
    else:
        table = data.drop(columns="time", errors="ignore").reset_index(drop=True)
        if "date" in table:
            table["date"] = table["date"].dt.strftime("%Y-%m-%d").fillna("")
    for name in table.select_dtypes("float"):
        whole = not (table[name].dropna() % 1).any()
        table[name] = table[name].astype("Int64") if whole else table[name].round(10)
    if (plus_group := reading.account.plus_group) and not isinstance(data, LengthFrequency):
        for name in table.filter(regex=r"^(age|reader_\d+)$"):
            labels = pd.Series(age_labels(table[name].to_numpy(float, na_value=np.nan), plus_group), dtype=object)
            table[name] = table[name].astype(object).mask(labels.map(type).eq(str), labels)
    units = {**reading.account.units, "mid_length": reading.account.unit, "age": None}
    return table.rename(columns={role: f"{role}_{unit}" for role, unit in units.items() if unit})


def _lengths(data: LengthFrequency) -> pd.DataFrame:
    samples, classes = data.counts.shape
    columns: dict[str, Any] = {}
    if data.times is not None:
        columns["date"] = np.repeat(calendar_dates(data.times).astype(str), classes)
    elif samples > 1:
        columns["sample"] = np.repeat(np.arange(samples) + 1, classes)
    if np.ptp(np.diff(data.edges)) < 1e-6:
        columns["mid_length"] = np.tile(data.mid_lengths, samples)
    else:
        ranges = [f"{low:g} to {high:g}" for low, high in zip(data.edges, data.edges[1:], strict=False)]
        columns["length"] = ranges * samples
    return pd.DataFrame({**columns, "count": data.counts.ravel()})


def _ages(data: AgeReadings) -> pd.DataFrame:
    dates = {} if data.times is None else {"date": calendar_dates(data.times).astype(str)}
    sexes = {} if data.sexes is None else {"sex": data.sexes}
    parts = [
        pd.DataFrame({**dates, "age": data.ages, "length": data.lengths, **sexes}),
        pd.DataFrame({"length": data.unaged_lengths}),
        pd.DataFrame({"age": data.unmeasured_ages}),
    ]
    return pd.concat(parts, ignore_index=True).fillna(dict.fromkeys([*dates, *sexes], ""))
