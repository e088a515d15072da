"""The record of one procedure in one replicate."""

import numpy as np

from midas.management.manager import Decision
from midas.observation.sampler import Collected
from midas.operating_model.controls import Controls
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Year
from midas.simulation.variables import FAILURES, FIT_OUTCOMES, Arrays


class RunRecorder:
    """Writes into one run's part of the arrays."""

    def __init__(self, model: OperatingModel, arrays: Arrays) -> None:
        self._arrays, self._fishery = arrays, model.fishery
        self._stock_names = list(model.case.stocks)

    def true_target(self, stock: int, target: float) -> None:
        """Record what the procedure's target truly is."""
        self._arrays["true_target"][stock] = target

    def truth(self, year: Year) -> None:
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

    def sample(self, year: int, stock: int, source: str, collected: Collected) -> None:
        """Count the fish that a sample took."""
        if collected.fish:
            self._arrays[f"sampled_{source}"][max(year, 0), stock] += collected.fish
        if collected.short:
            self._arrays["sample_shortfall"][max(year, 0), stock] += collected.short

    def assessment(self, year: int, stock: int, decision: Decision) -> None:
        """Record the assessment at the end of a year."""
        for name, value in decision.estimates.items():
            self._arrays[f"assessed_{name}"][year, stock] = value
            if name in ("f", "z") and decision.data_year >= 0:
                self._arrays[f"{name}_estimate"][decision.data_year, stock] = value
        if decision.failure:
            self._arrays["failure"][year, stock] = FAILURES.index(decision.failure)
        for fit, warnings in decision.fit_warnings.items():
            self._arrays[f"{fit}_fit"][year, stock] = FIT_OUTCOMES.index("warned" if warnings else "clean")

    def advice(self, year: int, controls: Controls) -> None:
        """Record the controls that were advised for a year."""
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
            for stock, length in regulation.max_size_limits:
                arrays["advised_max_size_limit"][year, self._stock_names.index(stock), fleet] = length
