"""The effort at which the fleets meet their catch limits."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from midas.errors import InputError
from midas.operating_model.cohorts import Cohorts
from midas.operating_model.common_scale import CommonScale
from midas.operating_model.controls import Controls, UnitEffort
from midas.operating_model.fixed_point import Estimate, solve
from midas.operating_model.layout import Fishing

_TINY = 1e-30
_MOST_TRIALS = 5


@dataclass
class CatchLimits:
    """One replicate in a year that has begun. `controls` and `units` run over its branches, and `fishing` over stocks.

    Usually all of a branch's fleets scale together, and one trial year serves every such branch. Limits that move the
    fleets apart are solved jointly, with a trial year for each guess.
    """

    stocks: list[Cohorts]
    row: int
    controls: list[Controls]
    units: list[UnitEffort]
    fishing: list[Fishing]
    max_f: float

    def efforts(self, last_effort: list[float], last_catch: list[list[float]]) -> list[list[float]]:
        """Return each branch's effort by fleet, given its total effort and its catch of each stock last year."""
        searches = waiting = {
            branch: CommonScale(controls, self.units[branch], self.max_f, last_effort[branch], last_catch[branch])
            for branch, controls in enumerate(self.controls)
            if controls.catch_limits and CommonScale.suits(controls, self.units[branch])
        }
        for _ in range(_MOST_TRIALS):
            if not waiting:
                break
            self._try(waiting)
            waiting = {branch: search for branch, search in waiting.items() if not search.is_found}

        efforts = [controls.effort for controls in self.controls]
        for branch, controls in enumerate(self.controls):
            if branch in searches and branch not in waiting:
                efforts[branch] = searches[branch].effort
            elif controls.catch_limits:
                catches = functools.partial(self._catches, branch)
                efforts[branch] = _meet_jointly(controls, np.array(self.units[branch].f), self.max_f, catches)
        return efforts

    def _try(self, searches: dict[int, CommonScale]) -> None:
        branches, effort = list(searches), np.array([search.effort for search in searches.values()])
        moments = {}
        for index in {limit.stock for branch in branches for limit in self.controls[branch].catch_limits}:
            fishing = self.fishing[index]
            if len(branches) < len(self.controls):
                fishing = Fishing._make(array[branches] for array in fishing)
            moments[index] = self.stocks[index].catch_moments(self.row, branches, Fishing(effort, *fishing[1:]))
        natural = max(stock.living[self.row].most_natural_hazard for stock in self.stocks)
        for place, search in enumerate(searches.values()):
            search.learn({index: by_branch[place] for index, by_branch in moments.items()}, natural)

    def _catches(self, branch: int, effort: np.ndarray) -> np.ndarray:
        """Return what an effort would land in one branch, by stock and fleet."""
        fishing = [of_stock._replace(effort=np.array([effort])) for of_stock in self.units[branch].fishing]
        return np.array([stock.expected_catch(self.row, branch, fishing[i]) for i, stock in enumerate(self.stocks)])


def _meet_jointly(
    controls: Controls, f_per_effort: np.ndarray, max_f: float, catches: Callable[[np.ndarray], np.ndarray]
) -> list[float]:
    """Solve for all fleets' effort at once, so that each stops at the first limit that it reaches.

    `catches` gives the catch by stock and fleet of an effort. A limit that cannot be caught ends at `max_f`.
    """
    fleets = np.arange(len(controls.effort))
    limits = controls.catch_limits
    under = np.array([fleets >= 0 if limit.fleet is None else fleets == limit.fleet for limit in limits])
    stocks, tonnes = np.array([limit.stock for limit in limits]), np.array([limit.tonnes for limit in limits])
    under &= f_per_effort[stocks] > 0

    planned = np.where(under[tonnes <= _TINY].any(axis=0), 0, controls.effort)
    under &= planned > 0
    in_play = under.any(axis=1)
    if not in_play.any():
        return planned.tolist()
    under, tonnes, stocks = under[in_play], tonnes[in_play], stocks[in_play]

    # The unknowns are the logarithms of the scale that each limit puts on its fleets' planned effort. None needs to
    # pass that at which those fleets alone put max_f on a stock.
    highest = np.log(max_f / ((under * planned) @ f_per_effort.T).max(axis=1))
    most = np.inf if controls.most_effort is None else np.maximum(controls.most_effort, _TINY)
    ceiling = np.log(most / np.maximum(planned, _TINY))

    def scale_by_fleet(scales: np.ndarray) -> np.ndarray:
        tightest = np.where(under, np.clip(scales, np.log(_TINY), highest)[:, None], np.inf).min(axis=0)
        return np.where(under.any(axis=0), np.minimum(tightest, ceiling), 0)

    def update(scales: np.ndarray) -> np.ndarray:
        by_fleet = scale_by_fleet(scales)
        landed = (catches(planned * np.exp(by_fleet))[stocks] * under).sum(axis=1)
        room = np.log(tonnes / np.maximum(landed, _TINY))
        return np.minimum(np.where(under, by_fleet, -np.inf).max(axis=1) + room, highest)

    least = np.log(_TINY)  # the solver's unknowns are never negative
    shifted = functools.cache(lambda *x: np.maximum(update(np.array(x) + least) - least, 0))
    start = np.maximum(np.minimum(0, highest) - least, 0)
    if np.abs(shifted(*start) - start).max() > 1:  # which is as far as the solver goes in one step
        start = shifted(*start)
    try:
        solved, _ = solve(lambda x: shifted(*x), Estimate(start))
    except ArithmeticError:
        raise InputError(
            f"no efforts were found that meet the catch limits of {', '.join(f'{limit:.4g}' for limit in tonnes)} t "
            "together. Lower simulation.max_f, or set one limit for all the fleets."
        ) from None
    return (planned * np.exp(scale_by_fleet(solved.x + least))).tolist()
