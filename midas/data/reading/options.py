"""What a user can say about a file. An ordinary file needs none of it."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any

from midas.data.reading.names import ROLES, UNITS, unit_named
from midas.errors import InputError, suggest

TEXT_GROUPINGS = ("species", "sex", "gear", "place")
GROUPINGS = (*TEXT_GROUPINGS, "year")
_CHOICES = {
    "layout": ("fish", "classes", "classes-down", "classes-across", "raw-columns"),
    "class_labels": ("mid", "lower", "upper"),
    "closed": ("left", "right"),
    "samples": ("date", "month", "quarter", "year", "all"),
    "decimal": (".", ","),
}
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of every reader. Each is also a flag: `bin_width` is --bin-width, and `columns` is --column.

    Attributes:
        columns: By role, a column's name, or its number from 1. "" says that no column has the role. Of several
            names for one role, a file takes the first that it has.
        layout: "fish", "classes", "classes-down", "classes-across" or "raw-columns".
        unit: Of the lengths in the file, where it states none: "mm", "cm", "m" or "in".
        weight_unit: Likewise: "mg", "g", "kg", "oz" or "lb".
        age_unit: Likewise: "days", "weeks", "months" or "years".
        age_plus_group: The age, in years, that holds all older fish too. A last age written as 20+ needs no option.
        bin_width: In the unit of the output. Classes that the file already has are merged up to it.
        closed: The side, "left" by default or "right", on which a bin of raw lengths holds its edge.
        class_labels: Whether a class is named by its "mid" length, or its "lower" or "upper" bound.
        samples: One sample for each "date", "month", "quarter" or "year", or one of "all". By default, fish are
            grouped by month, and counts keep their dates.
        day_first: Whether 01/06/2021 is in June.
        encoding: The text's code page.
        separator: One character, or "tab" or "space".
        decimal: "." or ",".
        sheet: A workbook's sheet, by name or by its number from 1.
        header_line: The line that has the column names, or 0 if none has.
        missing: More ways in which the file marks a missing value, such as "-99".
        female: The file's codes for females, where they are not words or letters.
        male: The same for males.
        mature: The stages that count as mature. All others are immature.
        mature_from: The lowest numbered stage that counts as mature.
        species: Keep only these. Likewise `sex`, `gear`, `place` and `year`. Each takes one value or several.
        pool_species: Read several species as one.
    """

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    layout: str | None = None
    unit: str | None = None
    weight_unit: str | None = None
    age_unit: str | None = None
    age_plus_group: float | None = None
    bin_width: float | None = None
    closed: str | None = None
    class_labels: str | None = None
    samples: str | None = None
    day_first: bool | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    header_line: int | None = None
    missing: tuple[str, ...] = ()
    female: tuple[str, ...] = ()
    male: tuple[str, ...] = ()
    mature: tuple[str, ...] = ()
    mature_from: float | None = None
    species: tuple[str, ...] = ()
    sex: tuple[str, ...] = ()
    gear: tuple[str, ...] = ()
    place: tuple[str, ...] = ()
    year: tuple[str, ...] = ()
    pool_species: bool = False

    def __post_init__(self) -> None:
        settled: dict[str, Any] = {"columns": self._columns(), "separator": self._separator()}
        for name in ("missing", "female", "male", "mature", *GROUPINGS):
            settled[name] = several(getattr(self, name))
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None:
                settled[name] = str(value).lower().replace("_", "-")
                if settled[name] not in choices:
                    raise InputError(f"{flag(name)} is {value}. {suggest(str(value), choices)}")
        for name, quantity in ("unit", "length"), ("weight_unit", "weight"), ("age_unit", "age"):
            if (value := getattr(self, name)) is not None:
                settled[name] = unit_named(str(value))
                if settled[name] not in UNITS[quantity]:
                    raise InputError(f"{flag(name)} is {value}. Choose from: {', '.join(UNITS[quantity])}.")
        for name in "bin_width", "mature_from":
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 1e-6 <= float(value) <= 1e6):
                raise InputError(f"{flag(name)} is {value}, and must be a number above 0, up to a million.")
        if (age := self.age_plus_group) is not None and not (isinstance(age, Real) and 1 <= age <= 1000):
            raise InputError(f"--age-plus-group is {age}. Give an age in years, from 1 to 1,000.")
        if self.header_line is not None and not (isinstance(self.header_line, int) and self.header_line >= 0):
            raise InputError(f"--header-line is {self.header_line}. Give a line's number, or 0 for no header.")
        if self.day_first not in (None, True, False):
            raise InputError(f"day_first is {self.day_first!r}. Give True or False.")
        try:
            codecs.lookup(self.encoding or "utf-8")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"--encoding is {self.encoding}, which is unknown. Try utf-8 or cp1252.") from None
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def changed(self, **settings: Any) -> "ReadOptions":
        """Return a copy with some options set."""
        valid = [option.name for option in fields(self)]
        for name in settings:
            if name not in valid:
                raise InputError(f"{name} is not an option of the readers. {suggest(name, valid)}")
        return replace(self, **settings)

    @property
    def column_names(self) -> list[str]:
        """Every name in `columns`."""
        return [name for names in self.columns.values() for name in several(names)]

    def _columns(self) -> Mapping[str, str | Sequence[str]]:
        if not isinstance(self.columns, Mapping):
            raise InputError('columns must map roles to names, such as {"length": "FL"}.')
        columns: dict[str, tuple[str, ...]] = {}
        for given, names in self.columns.items():
            (role,) = role_names(str(given))
            columns[role] = tuple(dict.fromkeys((*columns.get(role, ()), *several(names or ""))))
        for role in columns:
            if role not in ROLES:
                raise InputError(f"--column names the role {role}, which is unknown. {suggest(role, ROLES)}")
        return {role: names[0] if len(names) == 1 else names for role, names in columns.items()}

    def _separator(self) -> str | None:
        if self.separator is None:
            return None
        mark = _SEPARATORS.get(str(self.separator).lower(), str(self.separator))
        if len(mark) != 1 or not mark.isascii() or mark in '"\r\n\0':
            raise InputError(f"--separator is {self.separator}. Give one character, or tab or space.")
        return mark


def several(value: Any) -> tuple[str, ...]:
    """Take one value, several or None, as text."""
    if value is None:
        return ()
    return tuple(map(str, value if isinstance(value, Iterable) and not isinstance(value, str) else [value]))


def role_names(roles: Any) -> tuple[str, ...]:
    """Take one role, several or None, in any case and with - or _."""
    return tuple(dict.fromkeys(role.lower().replace("-", "_") for role in several(roles)))


def flag(option: str) -> str:
    """Spell an option as the command line does."""
    return f"--{option.replace('_', '-')}"
