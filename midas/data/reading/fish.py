"""A checked table with a row per fish, or per ring, and a column for each role."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from midas.data.dates import calendar_dates
from midas.data.reading import counts, fields, limits, rings, units
from midas.data.reading.account import Reading
from midas.data.reading.column import Column
from midas.data.reading.names import LENGTH_KINDS, ROLES
from midas.data.reading.options import GROUPINGS
from midas.data.reading.plus_group import find_plus_group
from midas.data.reading.records import Records, descriptors, groups, note_unread
from midas.data.reading.roles import candidates, find, missing_column, rivals
from midas.data.reading.table import DataTable
from midas.errors import InputError, suggest

FISH_ROLES = tuple(role for role in ROLES if role not in ("count", "day", "unit", "rings", "raising_factor"))
_DATES = ("date", "year", "month")
_NEVER_ZERO = ("length", *LENGTH_KINDS, "weight", "otolith_weight", "radius", "capture_radius")


def fish_tables(
    table: DataTable, need: Sequence[str], want: Sequence[str], by: Sequence[str]
) -> dict[str, Reading[pd.DataFrame]]:
    """Read each group's fish."""
    for role in (*need, *want):
        if role not in FISH_ROLES:
            raise InputError(f"{role} is not a role that a column of fish can have. {suggest(role, FISH_ROLES)}")
    unasked: Sequence[str] = ()
    if not need and not want:
        # Asked for nothing in particular, give every kind of length, and do not make the user choose among them.
        plain = "length" in table.options.columns or any(c.name.role == "length" for c in candidates(table, "length"))
        want = [role for role in FISH_ROLES if role != "length" or plain]
        asked = ["age", "length", *LENGTH_KINDS, *rings.RING_ROLES, *table.options.columns]
        asked += ["maturity"] if table.options.mature or table.options.mature_from else []
        asked += [] if candidates(table, "age") or candidates(table, "length") else want
        unasked = [role for role in want if role not in asked]
    records = fish_records(table, need, want, by, unasked)
    is_stacked = bool(unasked) and "ring" in records and not rings.has_row_per_ring(table)
    if is_stacked and (ringless := table.lines.size - np.unique(records["line"]).size):
        records.log.warnings.append(
            f"this table of rings leaves out {ringless:,} fish with no ring. "
            "`midas read --as ages` or `--as lengths` shows every fish."
        )
    readings = {}
    for name, group in groups(records, by, species_apart="species" in need):
        frame = _columns(group, [*need, *want])
        if frame.columns.empty:
            raise missing_column(table, want[0] if len(want) < 5 else "length")
        fish = frame["fish"].nunique() if "fish" in frame and ("ring" in frame or "fish" in need) else len(frame)
        readings[name] = Reading(frame, group.account(fish=fish, plus_group=find_plus_group(group)))
    return readings


def fish_records(
    table: DataTable, need: Sequence[str], want: Sequence[str], by: Sequence[str], unasked: Sequence[str] = ()
) -> Records:
    """Return a record of each fish that has every role in `need`, or of each ring if a role asks for rings.

    A role in `unasked` that cannot be read is left out, with a warning.
    """
    roles = list(dict.fromkeys([*need, *want]))
    long = rings.has_row_per_ring(table)
    wide = not long and bool(rings.ring_columns(table))
    by_ring = (long or wide) and any(role in rings.RING_ROLES for role in roles)
    if not by_ring:
        rings.one_row_per_fish(table, by_age="age" in roles)
    dates = "needed" if set(need) & set(_DATES) else "wanted" if set(want) & set(_DATES) else "unused"
    columns = descriptors(table, [*need, *by], dates=dates)
    if by_ring:
        columns["fish"] = rings.fish_of_rings(table) if long else rings.fish_of_rows(table)
    read = [column.heading for column in rings.ring_columns(table)] if by_ring else []
    for role in roles:
        try:
            if role == "readers" or (role == "age" and not find(table, "age")):
                readers = reader_columns(table) or (_second_reading(table) if role == "readers" else [])
                columns |= _from_readers(table, readers, role)
                read += [column.heading for column in readers]
            elif role not in (*columns, *GROUPINGS, *_DATES) and (column := fields.use(table, role)):
                columns[role] = fields.values(table, role, column)
                if role in ("length", *LENGTH_KINDS):
                    units.warn_of_mixed_units(table, column, columns[role])
        except InputError as error:
            if role not in unasked:
                raise
            table.log.columns.pop(role, None)
            table.log.warnings.append(f"the {role.replace('_', ' ')} went unread. {error}")
    frame = pd.DataFrame(columns, copy=False)
    if by_ring and wide:
        frame = rings.stack_rings(table, frame)
    layout = "a row per ring" if long else "a column per ring" if by_ring else "a row per fish"
    records = Records(frame, "a column per reader" if "reader_1" in frame else layout, table.options, table.log)
    if not by_ring:
        _repeat_by_count(table, records)
    records.file_layout = table.layout
    note_unread(table, read)
    _check(table, records, need)
    return records


def reader_columns(table: DataTable) -> list[Column]:
    """Return the columns that each hold one reader's ages, if there are two or more."""
    readers = [column for column in candidates(table, "readers") if column not in rings.ring_columns(table)]
    if len(readers) < 2 and "readers" not in table.options.columns:
        readers = [column for column in candidates(table, "age") if column.name.rank]  # such as otolith and scale ages
    if "readers" not in table.options.columns:
        readers.sort(key=lambda column: (len(column.name.key), column.name.key))
    return readers if len(readers) > 1 else []


def _second_reading(table: DataTable) -> list[Column]:
    """Return a column of ages with the one other that reads the same fish, as Age2 does beside Age."""
    others = rivals(table, "age") or [c for c in candidates(table, "readers") if c not in rings.ring_columns(table)]
    pair = sorted([*candidates(table, "age")[:1], *others], key=lambda column: column.position)
    return pair if len(pair) > 1 and "readers" not in table.options.columns else []


def _from_readers(table: DataTable, readers: list[Column], role: str) -> dict[str, Any]:
    if not readers:
        return {}
    ages = np.column_stack([fields.values(table, "age", column) for column in readers])
    table.log.columns["readers"] = ", ".join(column.heading or column.title for column in readers)
    if role == "readers":
        return {f"reader_{index + 1}": ages[:, index] for index in range(len(readers))}
    votes = np.column_stack([(ages == ages[:, [index]]).sum(axis=1) for index in range(len(readers))])
    if differ := int((votes.max(axis=1) < (~np.isnan(ages)).sum(axis=1)).sum()):
        table.log.warnings.append(
            f"the readers differ on {differ:,} fish. Each has the age that most gave, or on a tie the first reader's. "
            "--column age=NAME takes one reader."
        )
    return {"age": ages[np.arange(len(ages)), votes.argmax(axis=1)]}


def _repeat_by_count(table: DataTable, records: Records) -> None:
    """Give a row that counts several fish once for each."""
    column = fields.use(table, "count")
    if column is None:
        for role in "age", "length", *LENGTH_KINDS:
            if role in records and not table.options.layout and (axis := find(table, role)):
                counts.check_rows_are_fish(table, axis)
        return
    counts.check_count(table, column)
    fish = np.nan_to_num(fields.values(table, "count", column))
    column.refuse(
        fish % 1 > 0,
        "and this method needs whole fish. Give it the fish as they were sampled, not raised. "
        "If the column does not count fish, give --column count=",
    )
    limits.check_shape(f"{table.log.source}, with a row for each fish counted,", int(min(fish.sum(), 1e18)), 1)
    records.drop(fish == 0, "a count of 0, or none")
    records.frame = records.frame.iloc[np.repeat(np.arange(len(records.frame)), fish[fish > 0].astype(int))]
    records.layout = "rows with a count of fish"


def _check(table: DataTable, records: Records, need: Sequence[str]) -> None:
    if records.frame.empty:
        raise InputError(f"{table.log.source} has no fish to read. Check its counts, or its rings.")
    for role in _NEVER_ZERO:
        if role in records and (zero := records[role] == 0).any():
            records.frame = records.frame.assign(**{role: np.where(zero, np.nan, records[role])})
            table.log.notes.append(f"a {role.replace('_', ' ')} of 0 was taken as missing, in {zero.sum():,} rows")
    for role in need:
        if role == "readers":
            if "reader_1" not in records:
                raise InputError(
                    f"{table.log.source} has no two columns of readers' ages, such as reader1 and reader2. "
                    "Name them with --column readers=A,B."
                )
            records.drop(records.frame.filter(like="reader_").count(axis=1).to_numpy() < 2, "fewer than two readings")
        elif (key := "time" if role == "date" else role) not in records:
            raise missing_column(table, role)
        else:
            column = pd.Series(records.exact_times) if role == "date" else records.frame[key]
            lacking = column.isna() | (column == (0 if role in _DATES else ""))
            records.drop(lacking.to_numpy(), f"no {role.replace('_', ' ')}")
    if "radius" in records and "capture_radius" in records:
        outside = records["radius"] > 1.001 * records["capture_radius"]
        if outside.any():
            beyond = f"a ring lies beyond the radius at capture, as {outside.sum():,} do in all."
            table.log.warnings.append(f"{records.place(outside)}: {beyond}")


def _columns(records: Records, roles: Sequence[str]) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    for role in ["fish", *roles] if "ring" in records else roles:
        if role == "readers":
            columns |= {name: records[name] for name in records.frame if name.startswith("reader_")}
        elif role == "date" and "time" in records and not np.isnan(time := records.exact_times).all():
            days = np.where(np.isnan(time), np.datetime64("NaT"), calendar_dates(np.nan_to_num(time, nan=2000)))
            columns |= {"date": days, "time": time}
        elif role in ("year", "month"):
            if role in records and records[role].any():
                columns[role] = np.where(records[role] > 0, records[role], np.nan)
        elif role in records:
            columns[role] = np.asarray(records.frame[role])
    return pd.DataFrame(columns, index=pd.Index(records["line"], name="line"))
