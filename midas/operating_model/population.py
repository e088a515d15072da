"""The living stocks of one replicate, a year at a time."""

import copy
import functools
from typing import NamedTuple, Self

import numpy as np

from midas.operating_model.cohorts import Cohorts
from midas.operating_model.controls import Controls, meet_catch_limits, within_max_f
from midas.operating_model.fishery import Fishery
from midas.operating_model.fleets import side_by_side
from midas.operating_model.layout import Conditions, Fishing, Record
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.stock import changed
from midas.operating_model.totals import Totals
from midas.streams import Streams


class StockYear(NamedTuple):
    """What happened to one stock in one year. `recruits` is each cohort's size at birth, youngest first."""

    totals: Totals
    f: float
    recruits: np.ndarray
    conditions: Conditions


class Year(NamedTuple):
    """What happened in one year of one branch. Both efforts run over fleets: before and after any loss to closures."""

    year: int
    branch: int
    stocks: list[StockYear]
    nominal_effort: np.ndarray
    effort: np.ndarray


class _UnitEffort:
    """What a unit of each fleet's effort does under some controls. It seldom changes from year to year.

    Attributes:
        f: Of shape (stocks, fleets).
        spent: The share of each fleet's effort that is not lost to closures.
        fishing: Each stock's, as the kernel takes it.
    """

    def __init__(self, fishery: Fishery, controls: Controls, year: int) -> None:
        gears = fishery.gears(controls.regulations)
        by_step = np.array([gear.f(controls.pattern, year) for gear in gears]) * controls.catchability
        self.f, self.spent = by_step.sum(2), controls.pattern.sum(1) * gears[0].effort_kept
        self.fishing = [gear.fishing(f) for gear, f in zip(gears, by_step, strict=True)]
        self._controls, self._is_steady = controls, all(gear.is_steady for gear in gears)

    def holds_for(self, controls: Controls) -> bool:
        """Whether it is the same in another year, under these controls."""
        first = self._controls
        is_alike = controls.pattern is first.pattern and controls.regulations is first.regulations
        return self._is_steady and is_alike and controls.catchability == first.catchability


class Population:
    """All the stocks of one replicate, on 1 January of `year`. It starts with one branch."""

    def __init__(self, model: OperatingModel, streams: Streams, *, unfished: bool = False) -> None:
        self._model = model
        self.year = model.first_year
        self.stocks = [Cohorts(model, index, streams, unfished=unfished) for index in range(len(model.start))]
        self._units: list[_UnitEffort] = []
        self._fishing: list[Fishing] = []

    def branch(self, branches: int) -> Self:
        """Return a copy that can go its own way, or as many ways as the model's `branches` allows."""
        copied = copy.copy(self)
        copied.stocks, copied._units = [stock.branch(branches) for stock in self.stocks], []
        return copied

    def advance(self, controls: list[Controls], records: list[Record] | None = None) -> list[Year]:
        """Live one year in each branch: recruit, settle the effort, then grow and die. Fill `records` for sampling."""
        year, stocks = self.year, self.stocks
        conditions = self._model.equilibria.conditions_after([stock.last_totals[0] for stock in stocks])
        for i, stock in enumerate(stocks):
            conditions[i] = changed(conditions[i], stock.changes.get(year))
            stock.recruit(year, conditions[i])

        if not (self._units and all(map(_UnitEffort.holds_for, self._units, controls))):
            self._units = [_UnitEffort(self._model.fishery, of_branch, year) for of_branch in controls]
            self._fishing = [side_by_side([unit.fishing[i] for unit in self._units]) for i in range(len(stocks))]
        settled = [self._settle(branch, of_branch, conditions) for branch, of_branch in enumerate(controls)]

        efforts = np.array([effort for effort, _ in settled])
        for i, stock in enumerate(stocks):
            stock.live(year, conditions[i], self._fishing[i]._replace(effort=efforts), records[i] if records else None)
        self.year += 1

        years = []
        for branch, (effort, f) in enumerate(settled):
            outcomes = [
                StockYear(stock.last_totals[branch], f[i], stock.recruits[branch], conditions[i])
                for i, stock in enumerate(stocks)
            ]
            years.append(Year(year, branch, outcomes, effort, effort * self._units[branch].spent))
        return years

    def _settle(self, branch: int, controls: Controls, conditions: list[Conditions]) -> tuple[np.ndarray, list[float]]:
        """Return one branch's effort, under its catch limits and the cap on F, and each stock's F."""
        unit, max_f, effort = self._units[branch], self._model.case.simulation.max_f, controls.effort
        if controls.catch_limits:
            effort = meet_catch_limits(controls, unit.f, max_f, functools.partial(self._catches, branch, conditions))
        return within_max_f(effort, unit.f, max_f)

    def _catches(self, branch: int, conditions: list[Conditions], effort: np.ndarray) -> np.ndarray:
        """Return what an effort would land in one branch, by stock and fleet."""
        catches = []
        for i, stock in enumerate(self.stocks):
            fishing = self._units[branch].fishing[i]._replace(effort=np.array([effort]))
            catches.append(stock.expected_catch(branch, self.year, conditions[i], fishing))
        return np.array(catches)


def unfished_ssb(model: OperatingModel, streams: Streams) -> np.ndarray:
    """Return the dynamic B0: the SSB of a replicate had it never been fished, by year from 0 and by stock."""
    population, fishery = Population(model, streams, unfished=True), model.fishery
    no_fishing = [Controls(np.zeros(len(fishery.fleets)), fishery.season, fishery.unregulated)]
    years = [population.advance(no_fishing)[0] for _ in range(model.first_year, model.case.years + 1)]
    return np.array([[stock.totals.ssb for stock in year.stocks] for year in years if year.year >= 0])
