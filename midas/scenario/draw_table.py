"""A table of draws, with a column for each of some stock and fleet keys and a row for each replicate."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, Self

import numpy as np
from pydantic import Field

from midas.errors import InputError
from midas.scenario.commented import inline_toml
from midas.scenario.distributions import UPPER_POINTS, distributions_in
from midas.scenario.dotted import Document, KeyPath, plain, split_key, value_at_path, with_value
from midas.scenario.toml_text import check_value
from midas.schema.section import Section
from midas.words import shortened

MOST_VALUES = 1_000_000
DRAWABLE = ("stocks", "fleets")
ROW = "draws.row"  # the name under which a replicate's row is stored with its draws


class Tabled(Section):
    """One column. Every case shares its values, and a dump of a case has only their digest.

    Attributes:
        shape: The table's rows, and the length of a row's value if that is a list.
        first: The replicate whose row the values start with. A worker is sent only the rows of its batch.
    """

    path: KeyPath
    shape: tuple[int, ...]
    digest: str
    values: bytes = Field(exclude=True, repr=False)
    first: int = 0

    @property
    def dotted(self) -> str:
        """The key, as a user writes it."""
        return ".".join(self.path)

    @property
    def is_list(self) -> bool:
        """Whether a row's value is a list."""
        return len(self.shape) > 1

    @property
    def array(self) -> np.ndarray:
        """A view of the values, by row."""
        return np.frombuffer(self.values, "<f8").reshape(-1, *self.shape[1:])

    def row_of(self, replicate: int) -> int:
        """Return a replicate's row, counted from 1. After the last row comes the first again."""
        return replicate % self.shape[0] + 1

    def value_of(self, replicate: int) -> Any:
        """Return a replicate's number or list."""
        return self.array[(replicate - self.first) % self.shape[0]].tolist()

    def only(self, replicates: range) -> Self:
        """Return the column with no more rows than some consecutive replicates need."""
        if len(replicates) >= len(self.array):
            return self
        rows = (np.array(replicates) - self.first) % self.shape[0]
        return self.model_copy(update={"values": self.array[rows].tobytes(), "first": replicates.start})


def read_table(given: Any, settings: Document) -> dict[str, Tabled]:
    """Return the columns, by dotted key, of a table that a scenario holds or whose file it names."""
    if isinstance(given, str | os.PathLike):
        from midas.data.reading.draws import read_draws  # which brings pandas

        given = read_draws(given, DRAWABLE, MOST_VALUES)
    if not isinstance(given, Mapping):
        raise InputError('draws must name a file, or be a table with lines such as "stocks.a.growth.k" = [0.2, 0.3].')
    named = sorted(((split_key(name), name, values) for name, values in _entries(given)), key=lambda entry: entry[0])
    for (path, name, _), (later, later_name, _) in pairwise(named):
        if later[: len(path)] == path:
            raise InputError(f"draws has both {name} and {later_name}. Keep one of the two.")
    columns = {name: _column(path, name, values) for path, name, values in named}
    for (name, column), (later_name, later_column) in pairwise(columns.items()):
        if column.shape[0] != later_column.shape[0]:
            raise InputError(
                f"draws has {column.shape[0]:,} rows of {name}, and {later_column.shape[0]:,} of {later_name}. "
                "Give every key a value in every row."
            )
    if (size := sum(column.array.size for column in columns.values())) > MOST_VALUES:
        raise InputError(f"draws has {size:,} values, and the limit is {MOST_VALUES:,}. Use fewer rows.")
    return _with_lists_joined(columns, settings)


def with_medians(settings: Document, columns: Iterable[Tabled]) -> Document:
    """Put each column's median in its key's place. Of two middle values it is the lower, which keeps an age whole."""
    drawn = [path for path, _ in distributions_in(settings, ())]
    for column in sorted(columns, key=lambda column: column.path[-1] not in UPPER_POINTS):
        if both := [path for path in drawn if path[: len(column.path)] == column.path[: len(path)]]:
            raise InputError(f"{'.'.join(both[0])} has a distribution, and a column in draws. Keep one of the two.")
        median = np.quantile(column.array, 0.5, axis=0, method="lower").tolist()
        written = value_at_path(settings, column.path)
        for upper in UPPER_POINTS.get(column.path[-1], ()):  # an ogive keeps the width that it was written with
            point = value_at_path(settings, place := (*column.path[:-1], upper))
            if written != median and all(map(_is_number, (median, written, point))):
                settings = with_value(settings, place, median + (point - written))
        try:
            settings = with_value(settings, column.path, median)
        except InputError as error:
            raise InputError(f"in draws, {error}") from None
    return settings


def table_as_toml(columns: Mapping[str, Tabled]) -> str:
    """Write the table with a line for each row of each column, and with every digit."""
    lines = ["", "[draws]"]
    for name, column in columns.items():
        lines += [f"{inline_toml(name)} = [", *(f"    {value}," for value in column.array.tolist()), "]"]
    return "\n".join(lines) + "\n" if columns else ""


def _entries(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, values in table.items():
        if isinstance(values, Mapping):  # a dotted key written without quotes
            split_key(f"{prefix}{name}")  # which limits the depth
            yield from _entries(values, f"{prefix}{name}.")
        elif values is not None:
            yield f"{prefix}{name}", values


def _column(path: KeyPath, name: str, values: Any) -> Tabled:
    if isinstance(values, Tabled):
        return values
    if path[0] not in DRAWABLE or len(path) < 3:
        raise InputError(
            f"draws has {name}, which is not a whole key of a stock or a fleet, such as stocks.a.growth.k. "
            "Only those can differ between replicates."
        )
    check_value(values, ("draws", name))
    if not isinstance(rows := plain(values), list) or not rows:
        raise InputError(f'draws."{name}" must be a list, with a value for each row.')
    widths = [len(row) if isinstance(row, list) else None for row in rows]
    for number, (row, width) in enumerate(zip(rows, widths, strict=True), 1):
        if not all(map(_is_number, row if width else [row])):
            raise InputError(f"in row {number} of draws, {name} is {shortened(str(row))}. Give finite numbers.")
        if width != widths[0]:
            raise InputError(f"in row {number} of draws, {name} is not as long as in row 1. Give every row as many.")
    return _tabled(path, np.array(rows, "<f8"))


def _is_number(value: Any) -> bool:
    return isinstance(value, float | int) and not isinstance(value, bool) and -1e308 < value < 1e308


def _tabled(path: KeyPath, array: np.ndarray) -> Tabled:
    values = array.tobytes()
    return Tabled(path=path, shape=array.shape, digest=hashlib.sha256(values).hexdigest(), values=values)


def _with_lists_joined(columns: dict[str, Tabled], settings: Document) -> dict[str, Tabled]:
    """Make one column of KEY.0, KEY.1 and so on, unless they are only some places of a list in the scenario."""
    numbered: dict[str, dict[str, Tabled]] = defaultdict(dict)
    for name, column in columns.items():
        if column.path[-1].isdecimal() and not column.is_list:
            numbered[name.rpartition(".")[0]][name] = column
    for name, parts in numbered.items():
        by_place = {part.path[-1]: part.array for part in parts.values()}
        places, path = list(map(str, range(len(parts)))), split_key(name)
        written = value_at_path(settings, path)
        if by_place.keys() == set(places) and not (isinstance(written, list | tuple) and len(written) > len(parts)):
            columns = {other: column for other, column in columns.items() if other not in parts}
            columns[name] = _tabled(path, np.stack([by_place[place] for place in places], axis=1))
        elif written is None and path[-1] in ("at", "values"):
            missing = next(place for place in places if place not in by_place)
            raise InputError(f"draws has no {name}.{missing}. Number a list's columns from 0, with no gaps.")
    return dict(sorted(columns.items(), key=lambda entry: entry[1].path))
