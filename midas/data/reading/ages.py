"""Aged fish, one by one or as counts."""

import re
from collections.abc import Sequence

import numpy as np

from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.reading.account import Reading
from midas.data.reading.fish import fish_records, reader_columns
from midas.data.reading.layouts import layout_of
from midas.data.reading.plus_group import find_plus_group
from midas.data.reading.records import Records, groups
from midas.data.reading.rings import one_row_per_fish
from midas.data.reading.roles import candidates, missing_column
from midas.data.reading.table import DataTable
from midas.data.reading.unpacking import unpack
from midas.errors import InputError


def age_readings(table: DataTable, by: Sequence[str]) -> dict[str, Reading[AgeReadings]]:
    """Read each group's fish, with those that lack an age or a length kept apart."""
    if _layout(table) not in ("fish", "classes"):
        raise InputError(
            f"{table.log.source} holds counts by age, and this method needs a row per fish, with age and length. "
            "A catch curve takes such counts, and `midas read --as age-frequency` shows them."
        )
    records = fish_records(table, (), ("age", "length", "date"), by)
    if "age" not in records:
        raise missing_column(table, "age")
    if "length" not in records:
        records.frame = records.frame.assign(length=np.nan)
        records.log.warnings.append("no column of lengths was found. If there is one, give --column length=NAME.")
    records.drop(np.isnan(records["age"]) & np.isnan(records["length"]), "no age and no length")
    return {name: _readings(group) for name, group in groups(records, by)}


def age_frequencies(table: DataTable, by: Sequence[str]) -> dict[str, Reading[AgeFrequency]]:
    """Read each group's counts at age. Fish listed one by one are counted by whole age, from 0."""
    layout = _layout(table)
    if layout != "fish":
        records = unpack(table, "age", layout, by)
    elif candidates(table, "raising_factor") and candidates(table, "age"):  # raised fish need not be whole
        one_row_per_fish(table, by_age=True)
        records = unpack(table, "age", layout, by)
    else:
        records = fish_records(table, (), ("age",), by)
    if "age" not in records:
        raise missing_column(table, "age")
    unaged = np.isnan(records["age"])
    if unaged.mean() > 0.2 and candidates(table, "length"):
        records.log.warnings.append(
            f"{unaged.sum():,} of {unaged.size:,} rows have no age. If fish were chosen for ageing by their length, "
            "these counts are not those of the catch: use an age-length key."
        )
    elif table.format and table.format.chosen_by_length:
        records.log.warnings.append(
            "these fish were chosen for ageing by their length, so the counts are not those of the catch: "
            "use an age-length key."
        )
    records.drop(unaged, "no age")
    return {name: _frequency(group) for name, group in groups(records, by)}


def has_ages_across(table: DataTable) -> bool:
    """Whether columns such as age1, age2 and age3 hold the catch at each age, and not the ages that readers gave."""
    columns = reader_columns(table)
    if "readers" in table.options.columns or not all(re.fullmatch(r"(age|edad)\d+", c.name.key) for c in columns):
        return False
    if not columns or candidates(table, "age"):
        return len(columns) > 3
    if np.ptp([int(re.sub(r"\D", "", column.name.key)) for column in columns]) >= len(columns):
        return len(columns) > 3  # not a run of ages
    values = np.column_stack([column.rough_numbers(slice(2000)) for column in columns])
    values = values[(~np.isnan(values)).sum(axis=1) > 1]
    oldest, youngest = np.nanmax(values, axis=1), np.nanmin(values, axis=1)
    agree = not values.size or (oldest - youngest <= np.maximum(2, 0.3 * oldest)).mean() > 0.5
    if candidates(table, "length"):
        return len(columns) > 3 and not agree
    from_0 = columns[0].name.key in ("age0", "edad0")
    return not agree or ((from_0 or len(columns) > 3) and not candidates(table, "fish"))


def _layout(table: DataTable) -> str:
    if reader_columns(table) and not table.options.layout:
        if not has_ages_across(table):
            return "fish"
        if not candidates(table, "age"):
            return "classes-across"
    return layout_of(table, "age")


def _readings(records: Records) -> Reading[AgeReadings]:
    log, ages, lengths = records.log, records["age"], records["length"]
    unaged, unmeasured = np.isnan(ages), np.isnan(lengths)
    if unaged.all() and not log.selection.keys() - {"species"}:
        raise InputError(f"{log.source} has no aged fish. Fill in the ages, or name their column: --column age=NAME.")
    both = ~unaged & ~unmeasured
    for lacking, what in (unaged, "a length and no age"), (unmeasured, "an age and no length"):
        if lacking.any():
            log.notes.append(f"{lacking.sum():,} fish with {what} are kept apart")
    times = None
    # A year alone does not say how far past its birthday a fish was.
    if "time" in records and (exact := ~np.isnan(records.exact_times[both])).any():
        if exact.all():
            times = records["time"][both]
        else:
            place = log.place(records["line"][both][exact.argmin()])
            log.warnings.append(f"{place}: an aged fish has no date, so no dates are used and ages stay as read.")
    sexes = np.asarray(records.frame["sex"])[both] if "sex" in records else None
    data = AgeReadings(
        ages[both],
        lengths[both],
        times=times,
        sexes=sexes if sexes is not None and any(sexes) else None,
        unit=log.units.get("length"),
        unaged_lengths=lengths[unaged],
        unmeasured_ages=ages[unmeasured],
        plus_group=find_plus_group(records),
    )
    return Reading(data, records.account(fish=ages.size, plus_group=data.plus_group))


def _frequency(records: Records) -> Reading[AgeFrequency]:
    log, ages = records.log, records["age"]
    if "upper" in records and (ranged := np.isfinite(records["upper"])).any():
        raise InputError(f"{records.place(ranged)}: an age is a range. Give single ages.")
    plus_group = find_plus_group(records)
    if "year" in records and (years := np.unique(records["year"]).size) > 1:
        log.notes.append(f"{years} years are added together. --year takes one")
    if "count" in records:
        distinct, index = np.unique(ages, return_inverse=True)
        data = AgeFrequency(distinct, np.bincount(index, records["count"]), plus_group=plus_group)
    else:
        data = AgeReadings([], [], unmeasured_ages=ages, plus_group=plus_group).frequency()
    if not data.fish and not log.selection:
        raise InputError(f"{log.source} has no fish: every count is 0 or blank. Check the counts.")
    return Reading(data, records.account(fish=data.fish, plus_group=plus_group))
