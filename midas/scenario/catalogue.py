"""The species that come with midas. Each is a file in species/, and each value names its source or its rule."""

import copy
import functools
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from midas.errors import InputError, suggest
from midas.scenario.dotted import Document, split_key, with_value

# The rules that supply what a paper lacks. A species file names one as `assumed`.
RULES = {
    "hoenig": "Hoenig's Z from the oldest fish, taken as M",
    "temperature": "27 °C, as on the banks of Pilling et al. (1999)",
    "variability": "a CV of 10% in L∞, and none in K",
    "snapper_weight": "that of Lutjanus malabaricus, both sexes, in Newman (2002), table 2",
    "seychelles_weight": "that of the species in Seychelles, in Pilling et al. (1999), table 6.7",
    "half_linf": "half of L∞, the rule for snappers cited by Pilling et al. (1999), appendix 6",
    "sexes_diverge": "the length at age 9, when the sexes start to differ, which the paper links to maturity",
    "ogive_width": "1.06 × l50, the mean of the four gears in Pilling et al. (1999), tables 4.2 and 4.3",
    "even_sexes": "as many males are born as females",
    "steepness": "a Beverton-Holt curve of steepness 0.75, the default of any stock",
    "sustains_f": "the least steepness, in steps of 0.05, that keeps half the unfished recruits at the paper's F",
    "recruitment_cv": "that of Lethrinus mahsena on Nazareth Bank, in Pilling et al. (1999), table 4.3",
    "one_season": "one peak of births at New Year, as in Lethrinus mahsena",
    "spawning_months": "a peak in the middle of each spawning period, with a quarter of its length as sd",
    "fully_selected": "the mean length at the youngest age of the paper's catch curve",
    "halfway_selected": "halfway from the smallest fish caught to l95",
}


@dataclass(frozen=True)
class Value:
    """One value, in cm, kg and years.

    Attributes:
        source: The paper and the place in it, or "assumed:" and the rule.
        rule: The name of that rule in `RULES`, for a value that the paper lacks.
    """

    value: Any
    source: str
    rule: str | None


@dataclass(frozen=True)
class Species:
    """One paper's account of a species.

    Attributes:
        length: What all its lengths measure.
        oldest: The age of the oldest fish in the paper, years. It does not limit the simulation.
        values: By the dotted key of a stock. Those under `selectivity` are the gear's.
    """

    name: str
    common_name: str
    place: str
    paper: str
    length: Literal["fork", "total"]
    oldest: int
    notes: tuple[str, ...]
    values: Mapping[str, Value]

    @property
    def settings(self) -> Document:
        """The values laid out as a stock's table is, with the gear's `selectivity` among them."""
        settings: Document = {}
        for dotted, entry in self.values.items():
            settings = with_value(settings, split_key(dotted), copy.deepcopy(entry.value))
        return settings


@functools.cache
def catalogue() -> Mapping[str, Species]:
    """Return every species by name, in alphabetical order."""
    entries = map(_read, (Path(__file__).parent / "species").glob("*.toml"))
    return {species.name: species for species in sorted(entries, key=lambda species: species.name)}


def describe_species(name: str | None = None) -> dict[str, Any] | list[dict[str, Any]]:
    """Return one species of the catalogue, or a list of them all, as `midas species --format json` prints them.

    Under "values", each dotted key of a stock has its "value", its "source" and whether it is "assumed".
    """
    if name is None:
        return [_described(species) for species in catalogue().values()]
    return _described(find_species(name))


def find_species(name: str) -> Species:
    """Return a species, whatever the case, spaces and underscores of its name."""
    if match := matching_name(name, catalogue()):
        return catalogue()[match]
    raise InputError(f'"{name[:100]}" is not in the catalogue. {_nearest(name[:100])} `midas species` lists them all.')


def matching_name(name: str, names: Iterable[str]) -> str | None:
    """Return the one of some names that differs from this only in case, spaces and underscores."""
    return next((candidate for candidate in names if _letters(candidate) == _letters(name)), None)


def _described(species: Species) -> dict[str, Any]:
    values = {
        dotted: {"value": copy.deepcopy(entry.value), "assumed": entry.rule is not None, "source": entry.source}
        for dotted, entry in species.values.items()
    }
    return vars(species) | {"notes": list(species.notes), "values": values}


def _letters(name: str) -> str:
    return re.sub(r"[\s_]", "", name).casefold()


def _nearest(name: str) -> str:
    # A part of a name, such as "L. sebae" or "dory", is too unlike the whole for a comparison of spellings.
    part = _letters(name.rpartition(".")[2])
    holding = [entry.name for entry in catalogue().values() if part in _letters(f"{entry.name} {entry.common_name}")]
    if len(part) > 2 and holding:
        return f"Did you mean {' or '.join(holding)}?"
    return suggest(name.replace("_", " "), catalogue())


def _read(path: Path) -> Species:
    entry = tomllib.loads(path.read_text(encoding="utf-8"))
    values = {}
    for dotted, given in entry["values"].items():
        rule = given.get("assumed")
        source = f"assumed: {RULES[rule]}" if rule else f"{entry['paper']}, {given['source']}"
        values[dotted] = Value(given["value"], f"{source} ({given['note']})" if "note" in given else source, rule)
    entry.update(notes=tuple(entry["notes"]), values=values)
    return Species(**entry)
