"""What a reader says about its reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from midas.errors import InputError
from midas.words import counted, printable

Data = TypeVar("Data", covariant=True)
_LINES_SHOWN = 5


@dataclass(frozen=True)
class Skipped:
    """Rows left out for one reason, with the line numbers of the first few."""

    reason: str
    rows: int
    lines: tuple[int, ...]

    def __str__(self) -> str:
        lines = ", ".join(map(str, self.lines)) + (", ..." if self.rows > len(self.lines) else "")
        return f"{counted(self.rows, 'row')}: {self.reason} ({'line' if self.rows == 1 else 'lines'} {lines})"


@dataclass(frozen=True, kw_only=True)
class Account:
    """What was read. `str` gives it in words.

    Attributes:
        source: The file, and the sheet of a workbook.
        format: The standard export that its header was recognised as, if any.
        layout: In words.
        fish: How many were read. Raised counts need not be whole.
        columns: By role, the name in the file.
        selection: By role, the values that a filter or a group kept.
        samples: How many length samples, or None for other data.
        sample_rule: How fish were put into samples.
        dates: The first and the last, as exactly as the file gives them.
        bin_width: In `unit`, or None if there are no classes or they differ in width.
        class_labels: "mid", "lower", "upper" or "range", or None where midas did the binning.
        closed: The side on which a bin that midas made holds its edge.
        plus_group: The lower bound of a last class of length or age that is open, such as 65+.
        unit: Of the lengths returned: "cm", or None where it is not known.
        units: For each measured role, the unit returned, or None where it is not known.
        skipped: Rows left out.
        unread: Columns that played no part.
        notes: Choices that the reader made.
        warnings: What the user should check.
    """

    source: str
    layout: str
    fish: float
    format: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    selection: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    samples: int | None = None
    sample_rule: str | None = None
    dates: tuple[str, str] | None = None
    bin_width: float | None = None
    class_labels: str | None = None
    closed: str = "left"
    plus_group: float | None = None
    unit: str | None = None
    units: Mapping[str, str | None] = field(default_factory=dict)
    skipped: tuple[Skipped, ...] = ()
    unread: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        """Return a headline, and a line for each fact. The warnings are not among them."""
        units = (f"{role} in {unit}" if unit else f"{role} not stated" for role, unit in self.units.items())
        facts = [
            ("format", self.format),
            ("columns", ", ".join(f"{role} = {name}" for role, name in self.columns.items())),
            ("kept", "; ".join(f"{role} {', '.join(values)}" for role, values in self.selection.items())),
            ("samples", f"{self.samples}, {self.sample_rule}" if self.samples else ""),
            ("dates", " to ".join(dict.fromkeys(self.dates)) if self.dates else "none"),
            ("classes", self._classes()),
            ("units", ", ".join(units)),
            *(("skipped", str(skipped)) for skipped in self.skipped),
            ("columns not read", listed(self.unread)),
            *(("note", note) for note in self.notes),
        ]
        fish = f"{self.fish:,.2f}".removesuffix(".00")
        return [f"{self.source}: {fish} fish, {self.layout}", *(f"  {key}: {text}" for key, text in facts if text)]

    def __str__(self) -> str:
        return "\n".join([*self.lines(), *(f"  warning: {warning}" for warning in self.warnings)])

    def _classes(self) -> str:
        if self.samples is None:
            return ""
        width = f"{self.bin_width:g}{' cm' if self.unit else ''} wide" if self.bin_width else "of unequal width"
        taken = {"mid": "mid-lengths", "lower": "lower bounds", "upper": "upper bounds", "range": "ranges"}
        return f"{width}, " + (
            f"labels taken as {taken[self.class_labels]}" if self.class_labels else f"closed on the {self.closed}"
        )


def joined(first: Account, again: Account, purpose: str) -> Account:
    """Return one account of a table that was read again, for a `purpose` such as "maturity"."""
    skipped = [
        replace(rows, reason=f"{rows.reason}, for {purpose}") for rows in again.skipped if rows not in first.skipped
    ]
    return replace(
        first,
        columns={**first.columns, **again.columns},
        units={**first.units, **again.units},
        skipped=(*first.skipped, *skipped),
        unread=tuple(name for name in first.unread if name in again.unread),
        notes=tuple(dict.fromkeys((*first.notes, *again.notes))),
        warnings=tuple(dict.fromkeys((*first.warnings, *again.warnings))),
    )


class AmbiguousError(InputError):
    """The file can be read in two ways, and an option settles which."""


class NotDataError(InputError, AttributeError):
    """A reader's result was used in place of its data."""


@dataclass(frozen=True, eq=False)
class Reading(Generic[Data]):
    """The data in a file, and the account of how they were read."""

    data: Data
    account: Account

    if not TYPE_CHECKING:  # a type checker would then allow any attribute

        def __getattr__(self, name: str) -> Any:
            if not name.startswith("_") and hasattr(data := vars(self).get("data"), name):
                raise NotDataError(
                    f"This is what a reader returns, and has no {name}. Give its .data, the {type(data).__name__}."
                )
            raise AttributeError(f"A reader's result has data and account, and no {name}.")


@dataclass
class Log:
    """The part of an account that is gathered along the way."""

    source: str
    line_word: str = "line"
    counts_from_1904: bool = False  # as a workbook's serial dates may
    format: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    selection: dict[str, tuple[str, ...]] = field(default_factory=dict)
    units: dict[str, str | None] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ages_with_plus: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)  # a column's lines and ages

    def place(self, line: int) -> str:
        """Name a line, to begin a message."""
        return f"{self.source}, {self.line_word} {line}"

    def skip(self, reason: str, lines: np.ndarray) -> None:
        """Record rows that are left out."""
        if lines.size:
            self.skipped.append(Skipped(reason, lines.size, tuple(lines[:_LINES_SHOWN].tolist())))

    def account(self, **facts: Any) -> Account:
        """Close the account."""
        return Account(
            source=self.source,
            format=self.format,
            columns=dict(self.columns),
            selection=dict(self.selection),
            unit=next((unit for role, unit in self.units.items() if role.endswith("length")), None),
            units=dict(self.units),
            skipped=tuple(self.skipped),
            unread=tuple(dict.fromkeys(self.unread)),
            notes=tuple(dict.fromkeys(self.notes)),
            warnings=tuple(dict.fromkeys(self.warnings)),
            **facts,
        )


def shown(text: str) -> str:
    """Quote a user's value in a message: short, on one line, and unable to steer a terminal."""
    return f'"{printable(text[:60])}{"..." if len(text) > 60 else ""}"'


def listed(texts: Any, most: int = 12) -> str:
    """Quote the first few of a user's values."""
    texts = list(texts)
    return ", ".join(map(shown, texts[:most])) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")
