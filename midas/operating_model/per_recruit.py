"""One cohort's life in the simulation's own kernel, and its totals per recruit as a smooth function of F."""

import functools
import math
from collections.abc import Sequence

import numpy as np

import midas.operating_model.layout as at
from midas.operating_model.fishery import Fishery
from midas.operating_model.layout import Conditions, Fish, Fishing, aligned_zeros
from midas.operating_model.totals import Totals

# Of the unfished biomass per recruit. Below it the series' error, which does not shrink, would be too large a share.
LEAST_INTERPOLATED = 0.004

_NO_ROTATION = np.eye(3)
# Too small to change a float32 hazard, so that the stock is the unfished one, and its catch gives the slope at F = 0.
_VANISHING_F = 1e-10
_LOG_PRECISION = 13.0  # the series gets points enough to cut its error by e to this power
_LAST_TERMS = 1e-5  # the most that the series' last terms may be, over its largest


class OneCohort:
    """Follows a cohort of any stock of a fishery from birth to its last age."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery = fishery
        self.gears = fishery.gears(fishery.unregulated)
        self._fish: dict[tuple[int, int], Fish] = {}
        self._years = [(np.zeros_like(stock.whole_ages), stock.whole_ages) for stock in fishery.stocks]

    def fishing(self, index: int, effort: np.ndarray) -> Fishing:
        """Return what an effort by fleet and step does to one stock, with the catchability of year 0."""
        return self.gears[index].fishing(self.gears[index].f(effort, 0))

    def tallies(
        self, index: int, conditions: Conditions, fishing: Fishing, multiples: Sequence[float] | np.ndarray = (1.0,)
    ) -> np.ndarray:
        """Return the tallies per recruit under some multiples of the fishing, of shape (multiples, ages, columns).

        They are branches of one cohort, so each after the first costs about a quarter as much.
        """
        stock, branches = self.fishery.stocks[index], len(multiples)
        if (fish := self._fish.get((index, branches))) is None:
            fish = stock.empty_fish(1)
            fish = self._fish[index, branches] = fish._replace(number=aligned_zeros(branches, *fish.length.shape))
        if branches > 1:
            fishing = Fishing._make(array.repeat(branches, axis=0) for array in fishing)
        fishing = fishing._replace(effort=fishing.effort * np.array(multiples)[:, None])
        stock.add_cohort(fish, 0, conditions, _NO_ROTATION)
        return self.fishery.live(stock, fish, *self._years[index], conditions, fishing)


class PerRecruitCurve:
    """One stock per recruit, at unfished growth, for any F up to `max_f`. It takes one pass of the kernel.

    Each total is a sum of terms in exp(-F t), for times t up to the lifespan. Such a sum falls about as 1 / (F + M),
    and a Chebyshev series in ln(F + M) matches it to the kernel's own precision with few points.

    Attributes:
        unfished: The tallies by age with no fishing.
    """

    def __init__(self, cohort: OneCohort, index: int, unit_f: Fishing) -> None:
        stock, fleets = cohort.fishery.stocks[index], len(cohort.fishery.fleets)
        self._m = 0.8 * math.log(1000) / stock.lifespan
        self._span = math.log1p(cohort.fishery.case.simulation.max_f / self._m)
        fewest = math.ceil(_LOG_PRECISION / math.asinh(math.pi / self._span)) + 1
        for count in fewest, 3 * fewest // 2, 3 * fewest:  # more are needed where many fish live to `max_age`
            places, to_series = _chebyshev(count)
            rates = np.maximum(self._m * np.expm1(places * self._span), _VANISHING_F)
            tallies = cohort.tallies(index, stock.unfished_conditions, unit_f, rates)
            totals = [Totals(tally, fleets) for tally in tallies.sum(axis=1)]
            values = np.array([(one.catch, one.ssb, one.exploitable_biomass) for one in totals])
            values[:, 0] /= rates
            series = to_series @ (values * (rates + self._m)[:, None])
            if (np.abs(series[-2:]) <= _LAST_TERMS * np.abs(series).max(axis=0)).all():
                break
        self._catch, self._ssb, self._exploitable = series[::-1].T.tolist()
        self.unfished = tallies[0].copy()
        self.unfished[:, at.KILLED : at.KILLED + 2 * (fleets + 1)] = 0

    def catch(self, f: float) -> float:
        """Return the yield per recruit, in tonnes."""
        return f * self._value(self._catch, f)

    def catch_slope(self, f: float) -> float:
        """Return the slope of that yield against F."""
        step = 1e-5 * (f + self._m)
        return (self.catch(f + step) - self.catch(f - step)) / (2 * step)

    def ssb(self, f: float) -> float:
        """Return the spawning biomass per recruit. Its error is about 1e-7 of the unfished value, whatever F is."""
        return self._value(self._ssb, f)

    def exploitable_biomass(self, f: float) -> float:
        """Return the exploitable biomass per recruit."""
        return self._value(self._exploitable, f)

    def _value(self, series: list[float], f: float) -> float:
        """Sum a series, highest term first, by Clenshaw's recurrence. On one number, NumPy's is far slower."""
        twice_place = 4 * math.log1p(f / self._m) / self._span - 2
        latest = earlier = 0.0
        for term in series:
            latest, earlier = term + twice_place * latest - earlier, latest
        return (latest - 0.5 * twice_place * earlier) / (f + self._m)


@functools.cache
def _chebyshev(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return Chebyshev points from 0 to 1, and the matrix that turns values at them into a series."""
    angles = np.linspace(math.pi, 0, count)
    return (1 + np.cos(angles)) / 2, np.linalg.inv(np.cos(np.outer(angles, np.arange(count))))
