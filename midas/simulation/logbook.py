"""The record of one procedure in one replicate."""

import numpy as np

from midas.management.manager import Decision
from midas.observation.sampler import Collected
from midas.operating_model.controls import Controls
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Year
from midas.scenario.case import Case
from midas.simulation.variables import FAILURES, VARIABLES

Arrays = dict[str, np.ndarray]


def axis_sizes(case: Case) -> dict[str, int]:
    """Return the length of the axes that a case fixes."""
    return {
        "procedure": len(case.procedures),
        "year": case.years + 1,
        "stock": len(case.stocks),
        "fleet": len(case.fleets),
    }


def empty_arrays(case: Case, replicates: int) -> Arrays:
    """Return every variable, unfilled, for some replicates of one case. They have no axis for the case."""
    sizes = axis_sizes(case) | {"replicate": replicates}
    return {
        name: np.full([sizes[axis] for axis in variable.axes[1:]], np.nan if variable.optional else 0, variable.dtype)
        for name, variable in VARIABLES.items()
    }


class Logbook:
    """Writes into one run's part of the arrays."""

    def __init__(self, model: OperatingModel, arrays: Arrays) -> None:
        self._arrays, self._fishery = arrays, model.fishery
        self._stock_names = list(model.case.stocks)

    def aimed(self, stock: int, target: float) -> None:
        """Record what the procedure's target truly is."""
        self._arrays["true_target"][stock] = target

    def fished(self, year: Year) -> None:
        """Record the truth of a year."""
        arrays = self._arrays
        arrays["effort"][year.year] = year.effort
        for index, stock in enumerate(year.stocks):
            at, totals = (year.year, index), stock.totals
            arrays["ssb"][at] = totals.ssb
            arrays["exploitable_biomass"][at] = totals.exploitable_biomass
            arrays["biomass"][at] = totals.biomass
            arrays["catch"][at] = totals.catch
            arrays["fleet_catch"][at] = totals.catch_by_fleet
            arrays["dead_releases"][at] = totals.dead_releases
            arrays["f"][at] = stock.f
            arrays["recruits"][at] = stock.recruits[0]
            if self._fishery.stocks[index].has_sexes:
                arrays["male_share"][at] = totals.male_share

    def sampled(self, year: int, stock: int, source: str, collected: Collected) -> None:
        """Count the fish that a sample took."""
        if collected.fish:
            self._arrays[f"sampled_{source}"][max(year, 0), stock] += collected.fish
        if collected.short:
            self._arrays["sample_shortfall"][max(year, 0), stock] += collected.short

    def assessed(self, year: int, stock: int, decision: Decision) -> None:
        """Record the assessment at the end of a year."""
        for name, value in decision.estimates.items():
            self._arrays[f"assessed_{name}"][year, stock] = value
            if name in ("f", "z") and decision.data_year >= 0:
                self._arrays[f"{name}_estimate"][decision.data_year, stock] = value
        if decision.failure:
            self._arrays["failure"][year, stock] = FAILURES.index(decision.failure)

    def ordered(self, year: int, controls: Controls) -> None:
        """Record the orders for a year."""
        arrays, most = self._arrays, controls.most_effort
        arrays["advised_effort"][year] = controls.effort if most is None else np.where(np.isinf(most), np.nan, most)
        for limit in controls.catch_limits:
            if limit.fleet is None:
                arrays["advised_catch"][year, limit.stock] = limit.tonnes
            else:
                arrays["advised_fleet_catch"][year, limit.stock, limit.fleet] = limit.tonnes
        if controls.regulations is self._fishery.unregulated:
            return
        arrays["closed_season_loss"][year] = (self._fishery.season - controls.pattern).sum(axis=1)
        for fleet, regulation in enumerate(controls.regulations):
            if regulation.closed_area is not None:
                arrays["advised_closed_area"][year, fleet] = regulation.closed_area
            for stock, length in regulation.size_limits:
                arrays["advised_size_limit"][year, self._stock_names.index(stock), fleet] = length
