"""A whole scenario: its settings, its variations, and every case checked."""

import contextlib
import functools
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import tomli_w
from pydantic import ValidationError

from midas.errors import InputError
from midas.scenario.case import Case
from midas.scenario.case_progress import with_progress
from midas.scenario.correlations import correlated
from midas.scenario.distributions import Distribution, Drawn, distributions_in
from midas.scenario.dotted import NAMED_TABLES, Document, KeyPath, plain, split_key, value_at_path, with_value
from midas.scenario.draw_table import DRAWABLE, Tabled, table_as_toml, with_medians
from midas.scenario.drawing import stored_keys
from midas.scenario.filling import Filler
from midas.scenario.problems import describe, misplaced
from midas.scenario.shared_tables import SharedTables
from midas.scenario.variations import Variations, label, split_off_variations, value_as_text

MOST_CASES = 100_000
MOST_RUNS = 1_000_000_000


@dataclass(frozen=True)
class Scenario:
    """A checked scenario. Make one with `load_scenario` or `Scenario.from_dict`.

    Attributes:
        base: The settings as written, without the sweep or the named cases.
        cases: The settings of each case: the named ones in order, and within each the sweep, its last key the fastest.
    """

    base: Case
    cases: tuple[Case, ...]
    _variations: Variations
    _written: Mapping[str, Any] = field(compare=False)  # before species and defaults were filled in
    _catalogue: Mapping[str, Mapping[str, Any]] = field(compare=False)  # each species that any case names

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], *, overrides: Mapping[str, Any] | None = None) -> Self:
        """Check a scenario laid out as its TOML file is. `overrides` are as in `load_scenario`."""
        settings, variations = split_off_variations(document, overrides or {})
        filler, tables = Filler(settings.pop("catalogue", {})), SharedTables()
        central = with_medians(settings, variations.columns.values())
        try:
            base = _validate(central, filler, tables, variations.columns_beside(()))
        except InputError as error:
            raise InputError(_explained(str(error), document, overrides or {})) from None
        _check_size(base, variations)
        cases = []
        for name, swept in with_progress(variations, variations.count, "Checking the settings"):
            changes = [*(variations.named[name].changes.items() if name is not None else ()), *swept.items()]
            try:
                cases.append(_varied_case(central, filler, tables, base, changes, variations) if changes else base)
            except InputError as error:
                raise InputError(f"in the {'case' if name else 'sweep, at'} {label(name, swept)}: {error}") from None
        return cls(base, tuple(cases), variations, settings, filler.entries)

    def with_overrides(self, overrides: Mapping[str, Any]) -> Self:
        """Return the scenario with some dotted keys replaced, as `--set` does."""
        document = {**self._written, **self._beside_settings(), "draws": self._variations.columns}
        return self.from_dict(document, overrides=overrides)

    def with_procedures(self, tables: Mapping[str, Mapping[str, Any]]) -> Self:
        """Return the scenario with some procedures added, or with more keys in those that it has."""
        written = self._written.get("procedures") or self.base.model_dump(mode="json", exclude_none=True)["procedures"]
        merged = {name: {**written.get(name, {}), **tables.get(name, {})} for name in {**written, **tables}}
        return replace(self, _written={**self._written, "procedures": merged}).with_overrides({})

    @property
    def name(self) -> str:
        """The scenario's name."""
        return self.base.name

    @property
    def sweep(self) -> Mapping[str, tuple[Any, ...]]:
        """The values of each swept key."""
        return self._variations.sweep

    @property
    def runs(self) -> int:
        """Cases × procedures × replicates."""
        return len(self.cases) * len(self.base.procedures) * self.base.replicates

    @property
    def case_columns(self) -> dict[str, list[Any]]:
        """What tells the cases apart, for a table: any `case_name` and `case_set`, then each swept key.

        A key's values are numbers if all of them are, and otherwise text.
        """
        cases, named, columns = list(self._variations), self._variations.named, {}
        if named:
            columns["case_name"] = [str(name) for name, _ in cases]
            columns["case_set"] = [named[name].set for name in columns["case_name"]]
        for dotted, values in self.sweep.items():
            numeric = all(isinstance(value, int | float) and not isinstance(value, bool) for value in values)
            columns[dotted] = [swept[dotted] if numeric else value_as_text(swept[dotted]) for _, swept in cases]
        return columns

    @property
    def case_labels(self) -> list[str]:
        """Each case's name and swept values, as text."""
        return list(self._labels)

    @functools.cached_property
    def _labels(self) -> tuple[str, ...]:
        return tuple(label(name, swept) for name, swept in self._variations)

    @property
    def drawn_keys(self) -> list[str]:
        """Every number that some case draws, and `draws.row` if there is a table of draws."""
        return list(self._drawn_keys)

    @functools.cached_property
    def _drawn_keys(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(dotted for case in self.cases for dotted in stored_keys(case)))

    def to_toml(self) -> str:
        """Write the scenario with its defaults and species filled in. Loading that gives the same cases.

        The species' own values go into a `catalogue` table, so that the text does not depend on a later catalogue.
        A table of draws is written out in full, so that it does not depend on another file.
        """
        document = self.base.model_dump(mode="json", exclude_none=True, exclude={"drawn"})
        for drawn in self.base.drawn:
            if isinstance(drawn, Drawn):
                document = with_value(document, drawn.path, drawn.table.model_dump(exclude_none=True))
        if correlations := self._written.get("correlations"):
            document["correlations"] = plain(correlations)
        for path in self._filled_case_by_case():
            document = with_value(document, path, plain(value_at_path(self._written, path) or {}))
        return tomli_w.dumps(document | self._beside_settings()) + table_as_toml(self._variations.columns)

    def _beside_settings(self) -> Document:
        """Return the tables of a scenario file that are no part of a case: the sweep, the cases and the catalogue."""
        return self._variations.as_tables() | ({"catalogue": dict(self._catalogue)} if self._catalogue else {})

    def _filled_case_by_case(self) -> list[KeyPath]:
        """Return the tables that must stay as written, since the base case's filling would override the others'."""
        varied = self._variations.paths

        def is_varied(*place: str) -> bool:
            return any(path[: len(place)] == place[: len(path)] for path in varied)

        named = [name for name in self.base.stocks if any(case.stocks[name].species for case in self.cases)]
        stocks: list[KeyPath] = [("stocks", name) for name in named if is_varied("stocks", name)]
        gears = [
            ("fleets", name, "stocks")
            for name in self.base.fleets
            if named and (stocks or is_varied("fleets", name, "selectivity") or is_varied("fleets", name, "stocks"))
        ]
        kinds = [path[:-1] for path in varied if path[0] == "procedures" and path[-1] == "kind"]
        return [*stocks, *gears, *kinds]

    def __repr__(self) -> str:
        return f"<Scenario {self.name}: {len(self.cases)} cases, {self.runs:,} runs>"


def _validate(
    settings: Document, filler: Filler, tables: SharedTables, columns: list[Tabled], fixed_here: Collection[str] = ()
) -> Case:
    if "drawn" in settings:
        raise InputError("drawn is not a key here. Write a distribution in place of the number that it stands for.")
    drawable = {name: settings.get(name) for name in DRAWABLE}
    draws = [_drawn(path, table) for path, table in distributions_in(drawable, ())]
    for drawn in draws:
        settings = with_value(settings, drawn.path, drawn.value_at(0.5))
    if "correlations" in settings:
        settings = dict(settings)
        if (correlations := settings.pop("correlations")) not in ({}, None):
            draws = correlated(draws, plain(correlations), fixed_here)
    filled = filler.fill(settings)
    try:
        return tables.validate(filled, sorted([*draws, *columns], key=lambda drawn: drawn.path))
    except ValidationError as error:
        problem = describe(error)
    place = tuple(problem.partition(" is ")[0].split("."))
    if value_at_path(settings, place) is None and value_at_path(filled, place) is not None:
        problem += " That value comes from the stock's species: give the key your own."
    if any(column.path[: len(place)] == place or problem.startswith(column.dotted) for column in columns):
        problem += " That comes from a column of draws, at its median."
    raise InputError(problem)


def _explained(problem: str, document: Mapping[str, Any], overrides: Mapping[str, Any]) -> str:
    """Put a problem down to an override that missed its key, if the scenario is valid without the overrides."""
    if overrides:
        with contextlib.suppress(InputError):
            settings, variations = split_off_variations(document, {})
            filler = Filler(settings.pop("catalogue", {}))
            written = _validate(with_medians(settings, variations.columns.values()), filler, SharedTables(), [])
            return misplaced(problem, overrides, written) or problem
    return problem


def _drawn(path: KeyPath, table: Mapping[str, Any]) -> Drawn:
    try:
        return Drawn(path=path, table=Distribution.model_validate(table))
    except ValidationError as error:
        raise InputError(f"{'.'.join(path)}.{describe(error)}") from None


def _varied_case(
    settings: Document,
    filler: Filler,
    tables: SharedTables,
    base: Case,
    changes: list[tuple[str, Any]],
    variations: Variations,
) -> Case:
    for dotted, value in changes:
        settings = with_value(settings, split_key(dotted), value)
    columns = variations.columns_beside(dotted for dotted, _ in changes)
    case = _validate(settings, filler, tables, columns, [drawn.dotted for drawn in base.drawn if type(drawn) is Drawn])
    for table in NAMED_TABLES:
        if list(getattr(case, table)) != list(names := getattr(base, table)):
            raise InputError(f"a case cannot add, remove or reorder {table}. The scenario has {', '.join(names)}.")
    return case


def _check_size(base: Case, variations: Variations) -> None:
    if (cases := variations.count) > MOST_CASES:
        count = f"{cases:,}" if cases < 10**18 else "over a billion billion"
        raise InputError(f"the sweep makes {count} cases, and the limit is {MOST_CASES:,}. Shorten its lists.")
    if (runs := cases * len(base.procedures) * base.replicates) > MOST_RUNS:
        raise InputError(f"the campaign has {runs:,} runs, and the limit is {MOST_RUNS:,}. Use fewer replicates.")
