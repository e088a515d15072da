"""The record of a batch of replicates: the truth, and each run's samples, assessments and advice."""

import math

import numpy as np

from midas.management.interface import ESTIMATES, FITS
from midas.management.manager import Decision
from midas.observation.sampler import Collected
from midas.operating_model.controls import Controls
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.totals import Totals
from midas.operating_model.year import Years
from midas.schema.monitoring import FISH_SOURCES
from midas.simulation.variables import BY_RUN, FAILURES, FIT_OUTCOMES, Arrays

_CLEAN, _WARNED = FIT_OUTCOMES.index("clean"), FIT_OUTCOMES.index("warned")
_TOTALS = "ssb", "exploitable_biomass", "biomass", "catch", "dead_releases"


class Recorder:
    """Writes into some replicates' part of the arrays.

    Attributes:
        arrays: That part of each variable that has a value for each run.
        assessed, estimate_of_year, fits, sampled: Some of those, by the name of the estimate, the fit or the source.
    """

    def __init__(self, model: OperatingModel, arrays: Arrays, replicates: slice) -> None:
        self.arrays = part = {name: arrays[name][:, replicates] for name in BY_RUN}
        self.assessed = {name: part[f"assessed_{name}"] for name in ESTIMATES}
        self.estimate_of_year = {name: part[f"{name}_estimate"] for name in ("f", "z")}
        self.fits = {name: part[f"{name}_fit"] for name in FITS}
        self.sampled = {source: part[f"sampled_{source}"] for source in FISH_SOURCES}
        self._stocks, self._last_year = model.fishery.stocks, model.case.years
        self._unwritten: list[tuple[np.ndarray, ...]] = []

    def truth(self, years: Years, procedures: slice) -> None:
        """Record the truth of a year, whose branches are some procedures, or the one past of them all.

        The years of management are written together after the last, since each write has a fixed cost.
        """
        if years.year < 0:
            return
        self._unwritten.append((years.effort, years.f, *years.tallies, *years.recruits))
        if years.year not in (0, self._last_year):
            return
        arrays, at = self.arrays, (procedures, slice(None), slice(min(years.year, 1), years.year + 1))
        effort, f, *by_stock = (np.array(by_year).swapaxes(0, 2) for by_year in zip(*self._unwritten, strict=True))
        self._unwritten = []
        arrays["effort"][at], arrays["f"][at] = effort, f
        for index, stock in enumerate(self._stocks):
            totals, of_stock = Totals(by_stock[index], effort.shape[-1]), (*at, index)
            for name in _TOTALS + ("male_share",) * stock.has_sexes:
                arrays[name][of_stock] = getattr(totals, name)
            arrays["fleet_catch"][of_stock] = np.stack(totals.catch_by_fleet, axis=-1)
            arrays["recruits"][of_stock] = by_stock[len(self._stocks) + index][..., 0]


class RunRecorder:
    """Writes into one run's part of a `Recorder`."""

    __slots__ = ("_fishery", "_procedure", "_recorder", "_row")

    def __init__(self, recorder: Recorder, model: OperatingModel, procedure: int, row: int) -> None:
        self._recorder, self._fishery, self._procedure, self._row = recorder, model.fishery, procedure, row

    def true_target(self, stock: int, target: float) -> None:
        """Record what the procedure's target truly is."""
        self._recorder.arrays["true_target"][self._procedure, self._row, stock] = target

    def sample(self, year: int, stock: int, source: str, collected: Collected) -> None:
        """Count the fish that a sample took."""
        at = self._procedure, self._row, max(year, 0), stock
        if collected.fish:
            sampled = self._recorder.sampled[source]
            sampled[at] = sampled.item(at) + collected.fish
        if collected.short:
            self._recorder.arrays["sample_shortfall"][at] += collected.short

    def assessment(self, year: int, stock: int, decision: Decision) -> None:
        """Record the assessment at the end of a year."""
        recorder, estimates, at = self._recorder, decision.estimates, (self._procedure, self._row, year, stock)
        for name, value in estimates.items():
            recorder.assessed[name][at] = value
        for name, by_year in recorder.estimate_of_year.items():
            if name in estimates and decision.data_year >= 0:
                by_year[self._procedure, self._row, decision.data_year, stock] = estimates[name]
        if decision.failure:
            recorder.arrays["failure"][at] = FAILURES.index(decision.failure)
        for fit, warnings in decision.fit_warnings.items():
            recorder.fits[fit][at] = _WARNED if warnings else _CLEAN

    def advice(self, year: int, controls: Controls) -> None:
        """Record the controls that were advised for a year."""
        arrays, at = self._recorder.arrays, (self._procedure, self._row, year)
        for fleet, effort in enumerate(controls.most_effort or controls.effort):
            if effort < math.inf:
                arrays["advised_effort"][*at, fleet] = effort
        for stock, limited, tonnes in controls.catch_limits:
            if limited is None:
                arrays["advised_catch"][*at, stock] = tonnes
            else:
                arrays["advised_fleet_catch"][*at, stock, limited] = tonnes
        if controls.regulations is self._fishery.unregulated:
            return
        arrays["closed_season_loss"][at] = (self._fishery.season - controls.pattern).sum(axis=1)
        stocks = list(self._fishery.case.stocks)
        for fleet, regulation in enumerate(controls.regulations):
            if regulation.closed_area is not None:
                arrays["advised_closed_area"][*at, fleet] = regulation.closed_area
            for name, length in regulation.size_limits:
                arrays["advised_size_limit"][*at, stocks.index(name), fleet] = length
            for name, length in regulation.max_size_limits:
                arrays["advised_max_size_limit"][*at, stocks.index(name), fleet] = length
