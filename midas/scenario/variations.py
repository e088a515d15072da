"""What makes one case differ from another: the sweep, the named cases, and the overrides that come before both."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from midas.errors import InputError, suggest
from midas.scenario.correlations import without_fixed_keys
from midas.scenario.dotted import Document, KeyPath, plain, split_key, value_at_path, with_value
from midas.scenario.draw_table import Tabled, read_table
from midas.scenario.toml_text import check_value

SETS = ("reference", "robustness")
MOST_VARIED_KEYS = 10_000  # in one case

# These give the results file its shape, so every case shares them.
_SHARED_KEYS = ("name", "replicates", "years")
_TABLE = "the table of draws"


@dataclass(frozen=True)
class NamedCase:
    """Some changed keys, and the set that the case belongs to."""

    set: str
    changes: dict[str, Any]


@dataclass(frozen=True)
class Variations:
    """Each named case is crossed with each combination of the sweep. All share the columns of the table of draws."""

    sweep: dict[str, tuple[Any, ...]] = field(default_factory=dict)
    named: dict[str, NamedCase] = field(default_factory=dict)
    columns: dict[str, Tabled] = field(default_factory=dict)

    @property
    def count(self) -> int:
        """The number of cases."""
        return max(len(self.named), 1) * math.prod(map(len, self.sweep.values()))

    def __iter__(self) -> Iterator[tuple[str | None, dict[str, Any]]]:
        """Yield each case's name, if it has one, and its swept values. The last swept key changes fastest."""
        for name in self.named or [None]:
            for values in itertools.product(*self.sweep.values()):
                yield name, dict(zip(self.sweep, values, strict=True))

    @property
    def paths(self) -> list[KeyPath]:
        """Every key that some case changes."""
        return [
            split_key(dotted) for keys in (self.sweep, *(c.changes for c in self.named.values())) for dotted in keys
        ]

    def columns_beside(self, changed: Iterable[str]) -> list[Tabled]:
        """Return the columns of the table of draws that are left in a case that changes these keys."""
        columns = dict(self.columns)
        for dotted in changed if columns else ():
            _end_variation(dotted, columns, _TABLE)
        return list(columns.values())

    def as_tables(self) -> Document:
        """Return them as a scenario file holds them."""
        cases = {name: {"set": case.set, **case.changes} for name, case in self.named.items()}
        return {name: table for name, table in (("sweep", dict(self.sweep)), ("cases", cases)) if table}


def label(name: str | None, swept: Mapping[str, Any]) -> str:
    """Describe a case on one line."""
    parts = [name, *(f"{dotted} = {value_as_text(value)}" for dotted, value in swept.items())]
    return ", ".join(filter(None, parts))


def value_as_text(value: Any) -> str:
    """Write a swept value on one line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{name} = {value_as_text(part)}" for name, part in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(value_as_text, value)) + "]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def split_off_variations(document: Mapping[str, Any], overrides: Mapping[str, Any]) -> tuple[Document, Variations]:
    """Apply the overrides, each of which ends any variation of its key, and part the settings from the variations."""
    settings = dict(document)
    table = settings.pop("draws", {})
    check_value(settings)
    columns = {} if "draws" in overrides else read_table(table, settings)
    sweep, named = _read_sweep(settings.pop("sweep", {})), _read_cases(settings.pop("cases", {}))
    for dotted, given in overrides.items():
        if (path := split_key(dotted))[0] == "draws":
            table = {**columns, dotted.partition(".")[2]: given} if path[1:] else given
            columns = read_table({} if table is None else table, settings)
            continue
        check_value(given, path)
        value = plain(given)
        if path[0] == "sweep":
            sweep = sweep | _read_sweep({".".join(path[1:]): value}) if path[1:] else _read_sweep(value or {})
        elif path[0] == "cases":
            tables = Variations(named=named).as_tables()
            named = _read_cases(
                with_value(tables, (*path[:2], *filter(None, [".".join(path[2:])])), value).get("cases", {})
            )
        else:
            was_tabled = _end_variation(dotted, columns, _TABLE)
            if not (was_tabled and value is None and value_at_path(settings, path) is None):
                settings = without_fixed_keys(settings, with_value(settings, path, value))
            for varied in sweep, *(case.changes for case in named.values()):
                _end_variation(dotted, varied)
    if (keys := len(sweep) + max((len(case.changes) for case in named.values()), default=0)) > MOST_VARIED_KEYS:
        raise InputError(f"a case changes {keys:,} keys, and the limit is {MOST_VARIED_KEYS:,}. Set whole tables.")
    swept = set(map(split_key, sweep))
    for name, case in named.items() if swept else ():
        for dotted in case.changes:
            path = split_key(dotted)
            if any(path[: depth + 1] in swept for depth in range(len(path))):
                raise InputError(f"cases.{name} sets {dotted}, which the sweep would replace. Keep one of the two.")
    variations = Variations(sweep, named, columns)
    if any(path[0] == "draws" for path in variations.paths):
        raise InputError("a sweep or a case cannot change draws, which all share. Set the keys that differ.")
    return settings, variations


def _end_variation(dotted: str, varied: dict[str, Any], source: str = "the sweep or a case") -> bool:
    """Remove whatever varies a key or a part of it, and return whether anything did."""
    path, before = split_key(dotted), len(varied)
    for other in list(varied):
        other_path = split_key(other)
        if other_path[: len(path)] == path:
            del varied[other]
        elif path[: len(other_path)] == other_path:
            raise InputError(f"{dotted} cannot be set, since {source} replaces {other}. Set that as a whole.")
    return len(varied) < before


def _read_sweep(table: Any, prefix: str = "") -> dict[str, tuple[Any, ...]]:
    if not isinstance(table, Mapping):
        raise InputError('sweep must be a table, with lines such as "fleets.handline.initial_f" = [0.2, 0.4].')
    sweep: dict[str, tuple[Any, ...]] = {}
    for name, values in plain(table).items():
        dotted = prefix + name
        if isinstance(values, Mapping):  # a dotted key written without quotes
            sweep |= _read_sweep(values, f"{dotted}.")
        elif not isinstance(values, list) or not values:
            raise InputError(f'sweep."{dotted}" must be a list of one or more values.')
        elif dotted in _SHARED_KEYS:
            raise InputError(f"{dotted} cannot be swept, since all the cases of a results file share it.")
        else:
            sweep[dotted] = tuple(values)
    return sweep


def _read_cases(tables: Any) -> dict[str, NamedCase]:
    if not isinstance(tables, Mapping) or not all(isinstance(table, Mapping) for table in tables.values()):
        raise InputError(
            'cases must hold a table for each case, with lines such as "stocks.a.natural_mortality" = 0.3.'
        )
    named = {}
    for name, table in plain(tables).items():
        if (belongs_to := table.pop("set", SETS[0])) not in SETS:
            raise InputError(f"cases.{name}.set is {belongs_to!r}. {suggest(str(belongs_to), SETS)}")
        if shared := table.keys() & _SHARED_KEYS:
            raise InputError(f"cases.{name} cannot set {min(shared)}, since all the cases of a results file share it.")
        named[name] = NamedCase(belongs_to, _flattened(table))
    return named


def _flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Join dotted keys written without quotes. The value of a quoted one, and a distribution, stay whole."""
    changes: dict[str, Any] = {}
    for name, value in table.items():
        if isinstance(value, Mapping) and value and "." not in name and "distribution" not in value:
            changes |= _flattened(value, f"{prefix}{name}.")
        else:
            changes[prefix + name] = value
    return changes
