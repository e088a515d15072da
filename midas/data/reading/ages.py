"""Aged fish, one by one or as counts."""

from collections.abc import Sequence

import numpy as np

from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.reading.account import Reading
from midas.data.reading.fish import fish_records, reader_columns
from midas.data.reading.layouts import layout_of
from midas.data.reading.plus_group import find_plus_group
from midas.data.reading.records import Records, groups
from midas.data.reading.roles import candidates, missing_column
from midas.data.reading.table import DataTable
from midas.data.reading.unpacking import unpack
from midas.errors import InputError


def age_readings(table: DataTable, by: Sequence[str]) -> dict[str, Reading[AgeReadings]]:
    """Read each group's fish, with those that lack an age or a length kept apart."""
    if _layout(table) not in ("fish", "classes"):
        raise InputError(
            f"{table.log.source} holds counts by age, and this method needs a row per fish, with age and length."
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
    records = fish_records(table, (), ("age",), by) if layout == "fish" else unpack(table, "age", layout, by)
    if "age" not in records:
        raise missing_column(table, "age")
    unaged = np.isnan(records["age"])
    if unaged.mean() > 0.2 and candidates(table, "length"):
        records.log.warnings.append(
            f"{unaged.sum():,} of {unaged.size:,} rows have no age. If fish were chosen for ageing by their length, "
            "these counts are not those of the catch: use an age-length key."
        )
    records.drop(unaged, "no age")
    return {name: _frequency(group) for name, group in groups(records, by)}


def _layout(table: DataTable) -> str:
    # age1 to age3 are readers, and a longer run is a table of catch at age.
    readers = reader_columns(table)
    classes = len(readers) > 3 and all(column.name.key.startswith(("age", "edad")) for column in readers)
    if readers and not table.options.layout and (not classes or "readers" in table.options.columns):
        return "fish"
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
