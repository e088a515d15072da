"""Performance measures. Each gives one value for every procedure, replicate and stock of a case.

The built-in ones are the functions under `@measure` in this package's modules. They are listed in the order of each
module's `ORDER`, and those of a module that has none come last.
"""

import importlib.metadata
import math
import pkgutil
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from midas.campaign.plugins import MEASURE_ENTRY_POINTS, declaration_of, defined_in, load_entry_point
from midas.errors import InputError, suggest
from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import Measure
from midas.simulation.variables import BY_RUN, RUN_AXES


class Measures(dict[str, Measure]):
    """Measures by name. Asking for one that is not there is an `InputError`."""

    def __missing__(self, name: str) -> Measure:
        raise InputError(f"there is no measure {name}. {self.remedy(name)}")

    def remedy(self, name: str) -> str:
        """Say what to do about a name that is not there."""
        return (
            f"{suggest(name, self)} If it is a measure of your own, give its file with --plugin, or in Python give "
            "its function in measures={...}."
        )

    @property
    def of_stocks(self) -> "Measures":
        """All but the measures of money, which are for the stocks together and need the scenario's economics."""
        return Measures({name: measure for name, measure in self.items() if measure.kind != "money"})

    def existing_for(self, runs: CaseRuns) -> "Measures":
        """Return those for which some runs recorded all that is needed."""
        return Measures({name: measure for name, measure in self.items() if measure.exists_for(runs)})

    @property
    def users(self) -> list[str]:
        """The names of those that are not built in."""
        return [name for name, measure in self.items() if measure.is_users]


def known_measures(*given: Mapping[str, Any] | None) -> Measures:
    """Return the built-in measures, then all that installed packages offer, then the functions that are given."""
    if not all(isinstance(functions or {}, Mapping) for functions in given):
        raise InputError('measures are given by name, as in measures={"lowest_ssb": lowest_ssb}.')
    # All are loaded, so that no name in a scenario or a results file decides which code is run.
    points = sorted(importlib.metadata.entry_points(group=MEASURE_ENTRY_POINTS), key=lambda point: point.name)
    offered = {point.name: load_entry_point(point) for point in points}
    for functions in given:
        offered |= functions or {}
    measures = Measures(BUILT_IN)
    for name, function in offered.items():
        if not (declared := declaration_of(function)):
            raise InputError(f"the measure {name} is {function!r}. Give a function under @midas.measure(...).")
        if name in BUILT_IN or name in BY_RUN or name in (*RUN_AXES, "stock"):  # which share an exported table with it
            taken_by = "a built-in measure" if name in BUILT_IN else "a variable or a column of the results"
            raise InputError(f"the measure {name} has the name of {taken_by}. Rename it.")
        measures[name] = replace(declared, name=name, function=function, is_users=True)
    return measures


def _built_in() -> Measures:
    modules = [importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    measures = Measures()
    for module in sorted(modules, key=lambda module: getattr(module, "ORDER", math.inf)):
        for name, function in defined_in(module).items():
            if declared := declaration_of(function):
                if name in measures:
                    raise RuntimeError(f"{module.__name__} declares the measure {name} a second time")
                measures[name] = declared
    return measures


BUILT_IN = _built_in()
MEASURES = BUILT_IN.of_stocks
