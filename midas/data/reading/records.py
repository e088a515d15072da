"""Rows in one shape, whatever the layout was, and the filters and groups that apply to them."""

import copy
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self

import numpy as np
import pandas as pd

from midas.data.dates import calendar_dates
from midas.data.reading import calendar, fields, limits, namesakes
from midas.data.reading.account import Account, AmbiguousError, Log, listed, shown
from midas.data.reading.codes import rows_named, sex_named
from midas.data.reading.names import fold
from midas.data.reading.options import GROUPINGS, TEXT_GROUPINGS, ReadOptions
from midas.data.reading.roles import candidates, find, unnamed
from midas.data.reading.table import DataTable
from midas.errors import InputError, suggest


@dataclass
class Records:
    """A row for each fish, count or ring.

    Attributes:
        frame: `line`, and a column for each role. Dates are `year`, `month` and `day`, with 0 for what is not
            given, and the decimal year `time`. `upper` is the upper bound that a class's label gives.
        layout: In words.
        class_labels: What the header says of them.
        file_layout: That of the file in words, where a standard export was reshaped.
    """

    frame: pd.DataFrame
    layout: str
    options: ReadOptions
    log: Log
    class_labels: str | None = None
    file_layout: str | None = None

    def __getitem__(self, role: str) -> np.ndarray:
        return self.frame[role].to_numpy()

    def __contains__(self, role: str) -> bool:
        return role in self.frame

    @property
    def counts(self) -> np.ndarray:
        """The fish that each record stands for."""
        return self["count"] if "count" in self else np.ones(len(self.frame))

    @property
    def exact_times(self) -> np.ndarray:
        """The decimal year of each record, or NaN where not even its month is known."""
        return np.where(self["month"] > 0, self["time"], np.nan)

    def place(self, rows: np.ndarray) -> str:
        """Name the line of the first of some records, to begin a message."""
        return self.log.place(self["line"][rows.argmax()])

    def drop(self, rows: np.ndarray, reason: str) -> None:
        """Leave out some rows. A line of the file counts as skipped once nothing of it is left."""
        if rows.any():
            lines = self["line"]
            gone = np.zeros(lines.max() + 1, dtype=bool)
            gone[lines[rows]], gone[lines[~rows]] = True, False
            self.log.skip(reason, np.flatnonzero(gone))
            self.frame = self.frame[~rows]
        if self.frame.empty:
            raise InputError(f"{self.log.source} has no rows left to read: the last had {reason}. Check the columns.")

    def branch(self) -> Self:
        """Return a copy with an account of its own."""
        return replace(self, log=copy.deepcopy(self.log))

    def account(self, **facts: Any) -> Account:
        """Close the account, with the span of the dates."""
        span = None
        if "time" in self and not np.isnan(self["time"]).all():
            size = 10 if self["day"].any() else 7 if self["month"].any() else 4
            first, last = calendar_dates([np.nanmin(self["time"]), np.nanmax(self["time"])])
            span = str(first)[:size], str(last)[:size]
        return self.log.account(layout=self.file_layout or self.layout, dates=span, **facts)


def date_columns(parts: np.ndarray | None) -> dict[str, np.ndarray]:
    """Return the columns that dates take among records."""
    if parts is None:
        return {}
    return {"year": parts[:, 0], "month": parts[:, 1], "day": parts[:, 2], "time": calendar.times(parts)}


def keep_species(table: DataTable) -> None:
    """Drop the species that were not asked for before their values are read, so that those cannot refuse the file."""
    column = find(table, "species") if table.options.species else None
    if column is None or (asked := rows_named(column, table.options.species)) is None or asked.all():
        return
    nameless, whole = ~column.where(bool), table.columns
    table.log.skip("no species", table.lines[nameless])
    table.log.skip("another species", table.lines[~asked & ~nameless])
    table.drop(~asked, None)
    for kept, unfiltered in zip(table.columns, whole, strict=True):
        kept.unfiltered = unfiltered


def descriptors(table: DataTable, needed: Sequence[str], *, dates: str = "needed") -> dict[str, Any]:
    """Read what rows are filtered and grouped by: species, sex, gear, place and date.

    Args:
        dates: "needed", "wanted" if the fish can do without them, or "unused".
    """
    columns: dict[str, Any] = {"line": table.lines}
    for role in TEXT_GROUPINGS:
        is_needed = role in needed or bool(getattr(table.options, role))
        try:
            if column := fields.use(table, role):
                columns[role] = fields.values(table, role, column, needed=is_needed)
        except AmbiguousError as error:
            if is_needed:
                raise
            table.log.warnings.append(f"the {role} went unread. {error}")
    if "species" not in columns:
        _warn_of_unread_species(table)
    try:
        parts = fields.dates(table)
        if dates == "needed" and parts is not None and not parts[:, 1].any():
            _warn_of_unread_dates(table)
        return columns | date_columns(parts)
    except InputError as error:
        is_named = any(candidates(table, role) for role in ("date", "year"))
        if dates == "needed" or "year" in needed or table.options.year:
            raise
        if dates == "wanted" and is_named and isinstance(error, AmbiguousError):
            raise
        for role in "date", "year", "month", "day":
            table.log.columns.pop(role, None)
        if dates == "wanted":
            table.log.warnings.append(f"the dates went unread. {error}")
        else:
            table.log.notes.append(f"the dates are not needed, and went unread. {str(error).rstrip('.')}")
        return columns


def _warn_of_unread_species(table: DataTable) -> None:
    """A heading may be too long to count as a name, as the question on a form is."""
    if "species" in table.options.columns or table.options.pool_species or table.format:
        return
    for column in unnamed(table):
        if re.search("species|especie|espece|taxon", fold(column.heading[:400])) and len(column.first_texts) > 1:
            table.log.warnings.append(
                f"{column.title} went unread, so {listed(column.first_texts, 3)} were read as one species. "
                f"--column species={column.position + 1} tells them apart."
            )
            return


def _warn_of_unread_dates(table: DataTable) -> None:
    is_settled = table.options.samples == "year" or {"date", "year"} & set(table.options.columns)
    if not is_settled and (unread := namesakes.dated(table.columns, "date")):
        table.log.warnings.append(
            f"the fish are dated by their year alone, and {listed(column.heading for column in unread)} went unread. "
            "--column date=NAME takes the dates of capture."
        )


def note_unread(table: DataTable, also_read: Sequence[str] = ()) -> None:
    """Name the columns that played no part."""
    read = {*table.log.columns.values(), *also_read}
    table.log.unread += [c.heading or c.title for c in table.columns if (c.heading or c.title) not in read]


def groups(records: Records, by: Sequence[str], *, species_apart: bool = False) -> Iterator[tuple[str, Records]]:
    """Apply the filters, and give each group's name and records. With no `by` there is one group, named ""."""
    for role in by:
        if role not in GROUPINGS:
            raise InputError(f"--by is {role}. {suggest(role, GROUPINGS)}")
    records = records.branch()
    for role in GROUPINGS:
        if asked := getattr(records.options, role):
            _keep(records, role, _matches(records, role, asked))
    choices = [_present(records, role, "--by") for role in by]
    if np.prod([len(values) for values in choices]) > limits.GROUPS:
        raise InputError(f"{records.log.source} has more than the limit of {limits.GROUPS} groups. Filter it first.")
    combinations = [
        values for values in product(*choices) if not by or records.frame[list(by)].eq(list(values)).all(axis=1).any()
    ]
    if not combinations:
        raise InputError(f"{records.log.source} has no row with all of {', '.join(by)}. Group by fewer.")
    for values in combinations:
        group = records.branch()
        for role, value in zip(by, values, strict=True):
            _keep(group, role, [value])
        _check_pooling(group, species_apart)
        yield ", ".join(map(str, values)), group


def _present(records: Records, role: str, option: str | None = None) -> list[Any]:
    values = sorted(value for value in records.frame[role].unique() if value) if role in records else []
    if option and not values:
        raise InputError(
            f"{records.log.source} gives no {role}, which {option} needs. If a column holds it, name that with "
            f"--column {role}=NAME. Otherwise leave out {option}."
        )
    return values


def _matches(records: Records, role: str, asked: Sequence[str]) -> list[Any]:
    present = {fold(str(value)): value for value in _present(records, role, f"--{role}")}
    chosen = []
    for text in asked:
        first, _, last = text.replace("-", ":").partition(":")
        if role == "year" and first.isdecimal() and last.isdecimal():
            matches = [year for year in present.values() if int(first) <= year <= int(last)]
        else:
            key = fold((sex_named(text, records.options) or text) if role == "sex" else text)
            matches = [present[key]] if key in present else []
        if not matches:
            raise InputError(
                f"{records.log.source} has no {role} {shown(text)} among the rows kept. "
                f"Give --{role} one of {listed(map(str, present.values()))}."
            )
        chosen += matches
    return chosen


def _keep(records: Records, role: str, values: list[Any]) -> None:
    records.log.selection[role] = tuple(map(str, dict.fromkeys(values)))
    records.drop(records.frame[role].isin([0 if role == "year" else ""]).to_numpy(), f"no {role}")
    records.drop(~records.frame[role].isin(values).to_numpy(), f"another {role}")


def _check_pooling(records: Records, species_apart: bool) -> None:
    options, log = records.options, records.log
    species = _present(records, "species")
    if len(species) > 1 and not species_apart:
        if not (options.pool_species or options.species):
            raise InputError(
                f"{log.source} holds {len(species)} species: {listed(species)}. "
                "Choose one with --species, or read them as one with --pool-species."
            )
        log.warnings.append(f"{len(species)} species are pooled: {listed(species)}.")
    elif len(species) == 1:
        log.selection["species"] = (species[0],)
        if nameless := int((records.frame["species"] == "").sum()):
            log.warnings.append(f"{nameless:,} rows name no species, and were kept. --species leaves them out.")
    for role in "gear", "place":
        if len(values := _present(records, role)) > 1:
            log.notes.append(f"{len(values)} {role}s are read together: {listed(values, 6)}")
