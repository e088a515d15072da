"""Fill in a scenario's stocks and gear from the species that it names."""

from collections.abc import Mapping
from typing import Any

from midas.errors import InputError
from midas.scenario.catalogue import find_species, matching_name
from midas.scenario.dotted import Document, with_value
from midas.scenario.recruitment import CURVE_KEYS
from midas.scenario.stock import Stock

# Each pair is two ways of saying one thing, so a key given on one side removes the species' keys on the other.
_ALTERNATIVES = [
    ({"l75"}, {"l95"}),
    ({"l50", "l75", "l95"}, {"a50", "a95", "at", "values"}),
    ({"covariance"}, {"cv_linf", "cv_k", "correlation"}),
    ({"males"}, {"sex_change"}),
    ({"unfished_recruits"}, {"biomass_ratio"}),
]
_MODEL_OF_KEY = {"steepness": "beverton_holt", "a": "ricker", "b": "ricker"}  # every other key is Shepherd's


class Filler:
    """Fills in the cases of one scenario.

    Attributes:
        entries: The keys of each species met so far. Those of the scenario's own `catalogue` table, which
            `Scenario.to_toml` writes, stand in for the catalogue that comes with midas.
    """

    def __init__(self, stored: Any) -> None:
        if not isinstance(stored, Mapping) or not all(isinstance(entry, Mapping) for entry in stored.values()):
            raise InputError("catalogue must hold a table of keys for each species. Remove it to use midas's own.")
        self.entries: dict[str, Mapping[str, Any]] = dict(stored)

    def fill(self, settings: Document) -> Document:
        """Return a copy with the species' values in place. Whatever is malformed is left for the schema to refuse."""
        for name, stock in _tables(settings.get("stocks")).items():
            if not isinstance(stock.get("species"), str):
                continue
            species = self._look_up(name, stock["species"])
            entry = dict(self.entries[species])
            selectivity = entry.pop("selectivity", None)
            settings = with_value(settings, ("stocks", name), _merged(entry, {**stock, "species": species}))
            for fleet_name, fleet in _tables(settings.get("fleets")).items():
                if selectivity and _lacks_selectivity(fleet, name):
                    settings = with_value(settings, ("fleets", fleet_name, "stocks", name, "selectivity"), selectivity)
        return settings

    def _look_up(self, stock: str, name: str) -> str:
        if known := matching_name(name, self.entries):
            return known
        try:
            species = find_species(name)
        except InputError as error:
            raise InputError(f"stocks.{stock}.species: {error}") from None
        settings = species.settings
        gear = {"selectivity": settings.pop("selectivity")}
        # With the schema's defaults too, so that a stored entry does not depend on a later version's.
        self.entries[species.name] = Stock.model_validate(settings).model_dump(mode="json", exclude_none=True) | gear
        return species.name


def _tables(table: Any) -> dict[str, Mapping[str, Any]]:
    parts = table.items() if isinstance(table, Mapping) else ()
    return {name: part for name, part in parts if isinstance(part, Mapping)}


def _lacks_selectivity(fleet: Mapping[str, Any], stock: str) -> bool:
    by_stock = fleet.get("stocks", {})
    gear = by_stock.get(stock, {}) if isinstance(by_stock, Mapping) else None
    return isinstance(gear, Mapping) and gear.get("selectivity") is None and fleet.get("selectivity") is None


def _merged(species: Any, given: Any, name: str = "") -> Any:
    """Lay the user's keys over the species', table by table. A number, text or list is replaced whole."""
    if not isinstance(given, Mapping):
        return given
    given = {key: value for key, value in given.items() if value is not None}
    if isinstance(species, list) and given and set(given) <= set(map(str, range(len(species)))):
        # A dotted key such as recruitment.peaks.0.sd reaches into a list that the user never wrote.
        return [_merged(part, given[str(i)]) if str(i) in given else part for i, part in enumerate(species)]
    if not isinstance(species, Mapping):
        return given
    kept = _without_curve(species, given) if name == "recruitment" else _without_alternatives(species, given)
    return kept | {key: _merged(kept.get(key), value, key) for key, value in given.items()}


def _without_alternatives(species: Mapping[str, Any], given: Mapping[str, Any]) -> Document:
    kept = dict(species)
    for pair in _ALTERNATIVES:
        for chosen, replaced in pair, pair[::-1]:
            if chosen & given.keys():
                kept = {key: value for key, value in kept.items() if key not in replaced}
    # A new l50 slides the whole ogive. The old l75 would make it far wider, or turn it upside down.
    for upper in kept.keys() & {"l75", "l95"}:
        if all(isinstance(length, int | float) for length in (given.get("l50"), kept.get("l50"), kept[upper])):
            kept[upper] = given["l50"] + round(kept[upper] - kept["l50"], 9)
    return kept


def _without_curve(species: Mapping[str, Any], given: Mapping[str, Any]) -> Document:
    """Drop the species' stock-recruitment curve if the user describes another."""
    curve = [key for key in CURVE_KEYS if key in given]
    if not curve and given.get("model") in (None, species.get("model")):
        return dict(species)
    kept = {key: value for key, value in species.items() if key not in CURVE_KEYS}
    if not species.keys() >= set(curve):
        kept["model"] = _MODEL_OF_KEY.get(curve[0], "shepherd")
    return kept
