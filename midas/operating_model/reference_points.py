"""The yield-effort curve and the true reference points of a stock."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from midas.biology.reference_points import RootSearch, root_between
from midas.operating_model.equilibrium import Equilibria
from midas.operating_model.layout import Conditions
from midas.operating_model.maximum_yield import maximum_yield
from midas.operating_model.per_recruit import LEAST_INTERPOLATED, OneCohort
from midas.operating_model.totals import Totals

# Multiples of F, for the branches of one pass: the full cohort's around the pilot's root, and the pilot's of `max_f`.
_AROUND_A_GUESS = np.exp([-0.12, -0.05, 0.05, 0.12])
_PILOT_GRID = 0.55 ** np.arange(7, -1, -1)


@dataclass(frozen=True)
class ReferencePoints:
    """Masses are in tonnes, and rates per year. An F is None where it would lie above `max_f`, or does not exist."""

    recruits0: float
    biomass0: float
    exploitable_biomass0: float
    ssb0: float
    msy: float
    f_msy: float
    ssb_msy: float
    exploitable_biomass_msy: float
    f01: float | None
    fmax: float | None
    f_spr30: float | None
    f_spr40: float | None
    f_collapse: float | None


class YieldCurve:
    """One stock at equilibrium, as all fleets scale together in their initial proportions.

    Attributes:
        at, per_recruit: From an F to the stock, and to its totals per recruit. They keep each answer.
    """

    def __init__(self, equilibria: Equilibria, index: int) -> None:
        self._equilibria, self._index = equilibria, index
        self._effort = per_f = equilibria.effort_per_f[index]
        self._series = equilibria.per_recruit_curves[index]
        self._max_f = max_f = equilibria.fishery.case.simulation.max_f
        self._search = RootSearch(max_f / 81, max_f, precision=1e-6)
        self._kernel_search = self._search._replace(precision=2e-5)
        self.unfished = equilibria.unfished[index]
        self.at = functools.cache(lambda f: equilibria.at(f * per_f)[index])
        self.per_recruit = functools.cache(lambda f: equilibria.per_recruit(index, f * per_f))

    def spr(self, f: float) -> float:
        """Return spawning biomass per recruit over its unfished value, at unfished growth."""
        if f <= self._max_f and (spr := self._series.ssb(f) / self._series.ssb(0)) >= LEAST_INTERPOLATED:
            return spr
        return self.per_recruit(f).ssb / self.unfished.per_recruit.ssb

    def f_at_spr(self, spr: float) -> float | None:
        """Return the F that leaves this SPR."""
        ssb = spr * self.unfished.per_recruit.ssb
        if spr < LEAST_INTERPOLATED:
            return self._f_at_ssb(self.unfished.conditions, ssb)
        return self._search.first_root(lambda f: self._series.ssb(f) - ssb)

    def reference_points(self) -> ReferencePoints:
        """Solve for all of them, unless a case with the same ones has."""
        solved, name = self._equilibria.solved, f"reference points {self._index}"
        if name not in solved:
            solved[name] = self._solve()
        points: ReferencePoints = solved[name]
        return points

    def _solve(self) -> ReferencePoints:
        f_collapse, unfished = self._f_collapse(), self.unfished.totals
        f_msy, (msy, ssb, exploitable), _ = maximum_yield(self._equilibria, self._index, f_collapse)
        return ReferencePoints(
            recruits0=float(self.unfished.recruits),
            biomass0=float(unfished.biomass),
            exploitable_biomass0=float(unfished.exploitable_biomass),
            ssb0=float(unfished.ssb),
            msy=msy,
            f_msy=f_msy,
            ssb_msy=ssb,
            exploitable_biomass_msy=exploitable,
            f01=self._search.f01(self._series.catch_slope),
            fmax=self._search.fmax(self._series.catch_slope),
            f_spr30=self.f_at_spr(0.3),
            f_spr40=self.f_at_spr(0.4),
            f_collapse=f_collapse,
        )

    def _f_collapse(self) -> float | None:
        """Return the F at which a recruit no longer replaces itself, even in the smallest of stocks."""
        equilibria, stock = self._equilibria, self._equilibria.fishery.stocks[self._index]
        if math.isinf(slope := equilibria.curves[self._index].slope):
            return None
        if not equilibria.interacts:
            if not stock.gradients.any():
                return self.f_at_spr(1 / (slope * self.unfished.per_recruit.ssb))
            # A stock on the edge of collapse grows as in an empty sea. If that harms it, as by an earlier change of
            # sex, a large stock can outlast a small one, and only its equilibria show how far.
            f = self._f_at_ssb(stock.conditions([0.0] * stock.gradients.size), 1 / slope)
            if f is None or slope * self._series.ssb(f) < 1:
                return f
        return self._kernel_search.first_root(lambda f: slope * self.at(f).per_recruit.ssb - 1)

    def _f_at_ssb(self, conditions: Conditions, ssb: float) -> float | None:
        """Return the F that leaves a spawning biomass per recruit. Its logarithm is nearly straight against ln F."""
        equilibria, index, fleets = self._equilibria, self._index, len(self._effort)

        def log_surplus(cohort: OneCohort, rates: np.ndarray) -> np.ndarray:
            tallies = cohort.tallies(index, conditions, cohort.fishing(index, self._effort), rates).sum(axis=1)
            return np.log([max(Totals(tally, fleets).ssb / ssb, 1e-30) for tally in tallies])

        grid = self._max_f * _PILOT_GRID
        guess = np.exp(np.interp(0, -log_surplus(equilibria.pilot, grid), np.log(grid)))
        rates = min(guess, self._max_f / _AROUND_A_GUESS[-1]) * _AROUND_A_GUESS
        surplus = log_surplus(equilibria.cohort, rates)
        if surplus[-1] > 0 and math.isclose(rates[-1], self._max_f):
            return None
        if surplus[0] > 0 >= surplus[-1] > -5:
            cubic = np.linalg.solve(np.vander(np.log(rates)), surplus)
            return root_between(
                lambda f: float(np.polyval(cubic, math.log(f))), rates[0], rates[-1], surplus[0], surplus[-1], 1e-6
            )
        return self._kernel_search.first_root(lambda f: log_surplus(equilibria.cohort, np.array([f]))[0])
