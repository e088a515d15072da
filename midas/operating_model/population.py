"""The living stocks of a batch of replicates, a year at a time."""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np

from midas.operating_model.catch_limits import CatchLimits
from midas.operating_model.cohorts import Cohorts
from midas.operating_model.controls import Controls, UnitEffort, within_max_f
from midas.operating_model.fleets import side_by_side
from midas.operating_model.layout import Conditions, Fishing, Record
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.totals import Totals
from midas.operating_model.year import Years
from midas.streams import Streams


class Population:
    """All the stocks of some replicates, on 1 January of `year`. Each starts with one branch.

    A replicate is known by its row. Their models have one `layout`, and no replicate's numbers depend on the others.
    """

    def __init__(self, models: Sequence[OperatingModel], streams: Sequence[Streams], *, unfished: bool = False) -> None:
        self._models, self._case, self.year = models, models[0].case, models[0].first_year
        self.stocks = [Cohorts(models, index, streams, unfished=unfished) for index in range(len(self._case.stocks))]
        self._make_room(1)

    def branch(self, branches: int) -> Self:
        """Return a copy that can go its own way, or as many ways as the models' `branches` allows."""
        copied = copy.copy(self)
        copied.stocks = [stock.branch(branches) for stock in self.stocks]
        copied._make_room(branches)
        copied._effort[:] = self._effort
        return copied

    def advance(self, controls: list[list[Controls]]) -> Years:
        """Go through a whole year, with no record for sampling."""
        years = self.start_year(controls)
        for row in range(len(controls)):
            self.live(row)
        self.end_year(years)
        return years

    def start_year(self, controls: list[list[Controls]]) -> Years:
        """Recruit, and settle the effort under catch limits and the cap on F. `controls` is by replicate and branch."""
        by_replicate = self._conditions()
        for index, stock in enumerate(self.stocks):
            stock.recruit(self.year, [by_stock[index] for by_stock in by_replicate])
        planned = []
        for row, by_branch in enumerate(controls):
            if not (self._units[row] and all(map(UnitEffort.holds_for, self._units[row], by_branch))):
                self._set_fishing(row, by_branch)
            planned.append([of_branch.effort for of_branch in by_branch])
        max_f = self._case.simulation.max_f
        if limited := [
            row for row, by_branch in enumerate(controls) for of_branch in by_branch if of_branch.catch_limits
        ]:
            last_effort = self._effort.sum(axis=2).tolist()
            last_catch = np.stack([stock.last_totals.catch for stock in self.stocks], axis=2).tolist()
            for row in dict.fromkeys(limited):
                limits = CatchLimits(self.stocks, row, controls[row], self._units[row], self._fishing[row], max_f)
                planned[row] = limits.efforts(last_effort[row], last_catch[row])
        effort, f = within_max_f(np.array(planned), self._f_per_effort, max_f)
        self._effort[:] = effort
        conditions = [[stock.living[row].conditions for stock in self.stocks] for row in range(len(controls))]
        return Years(self.year, effort, effort * self._spent, f, [stock.recruits for stock in self.stocks], conditions)

    def live(self, row: int, records: list[Record] | None = None) -> None:
        """Grow and die through the year in one replicate, and fill each stock's record for sampling."""
        for index, stock in enumerate(self.stocks):
            stock.live(row, self._fishing[row][index], records[index] if records else None)

    def end_year(self, years: Years) -> None:
        """Give `years` its tallies, once every replicate has lived it."""
        for stock in self.stocks:
            stock.end_year()
            years.tallies.append(stock.last_tallies)
        self.year += 1

    def _make_room(self, branches: int) -> None:
        replicates, fleets = len(self._models), len(self._case.fleets)
        self._effort, self._spent = np.zeros((2, replicates, branches, fleets))
        self._f_per_effort = np.zeros((replicates, branches, len(self.stocks), fleets))
        self._units: list[list[UnitEffort]] = [[]] * replicates
        self._fishing: list[list[Fishing]] = [[]] * replicates  # by stock. Each reads its effort from `_effort`.

    def _conditions(self) -> list[list[Conditions]]:
        """Return the year's growth and natural mortality, by replicate and stock. With feedback there is one branch."""
        if not self._models[0].equilibria.has_feedback:
            return [model.equilibria.conditions_after(()) for model in self._models]
        fleets = len(self._case.fleets)
        return [
            model.equilibria.conditions_after([Totals(stock.last_tallies[row, 0], fleets) for stock in self.stocks])
            for row, model in enumerate(self._models)
        ]

    def _set_fishing(self, row: int, controls: list[Controls]) -> None:
        self._units[row] = units = [self._models[row].unit_effort(of_branch, self.year) for of_branch in controls]
        self._f_per_effort[row], self._spent[row] = [unit.f for unit in units], [unit.spent for unit in units]
        by_stock = zip(*(unit.fishing for unit in units), strict=True)
        self._fishing[row] = [side_by_side(by_branch)._replace(effort=self._effort[row]) for by_branch in by_stock]


def unfished_ssb(models: Sequence[OperatingModel], streams: Sequence[Streams]) -> np.ndarray:
    """Return the dynamic B0: the SSB of replicates had they never been fished, by replicate, year from 0 and stock."""
    population, case = Population(models, streams, unfished=True), models[0].case
    closed = [[Controls([0.0] * len(case.fleets), model.fishery.season, model.fishery.unregulated)] for model in models]
    ssb = np.zeros((len(models), case.years + 1, len(case.stocks)))
    while population.year <= case.years:
        years = population.advance(closed)
        for index in range(len(case.stocks)) if years.year >= 0 else ():
            ssb[:, years.year, index] = years.totals(index).ssb[:, 0]
    return ssb
