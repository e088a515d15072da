"""The yield-effort curve and the true reference points of a stock."""

import functools
import math
from dataclasses import dataclass

from midas.biology.reference_points import LEAST_F, RootSearch
from midas.operating_model.equilibrium import Equilibria

# Wide enough for differences to stand clear of the kernel's float32 noise, and too narrow for curvature to count.
_STEP = 0.01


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
        at, per_recruit: From an F to the stock, and to its totals per recruit. Like `f_at_spr`, they keep each answer.
    """

    def __init__(self, equilibria: Equilibria, index: int) -> None:
        fishery = equilibria.fishery
        gear = fishery.gears(fishery.unregulated)[index]
        effort = fishery.initial_effort[:, None] * fishery.season
        if not gear.f(effort, 0).any():  # nothing fishes the stock yet, so the fleets count alike
            effort = fishery.season
        per_f = effort / (gear.f(effort, 0).sum() or 1)
        self._recruitment = equilibria.curves[index]
        max_f = fishery.case.simulation.max_f
        self._search = RootSearch(max_f / 81, max_f, precision=1e-4)
        self.unfished = equilibria.unfished[index]
        self.at = functools.cache(lambda f: equilibria.at(f * per_f)[index])
        self.per_recruit = functools.cache(lambda f: equilibria.per_recruit(index, f * per_f))
        self.f_at_spr = functools.cache(lambda spr: self._search.f_at_spr(self.spr, spr))

    def spr(self, f: float) -> float:
        """Return spawning biomass per recruit over its unfished value, at unfished growth."""
        return self.per_recruit(f).ssb / self.unfished.per_recruit.ssb

    def reference_points(self) -> ReferencePoints:
        """Solve for all of them."""
        search, slope = self._search, self._recruitment.slope
        f_collapse = None if math.isinf(slope) else search.first_root(lambda f: slope * self.at(f).per_recruit.ssb - 1)
        f_msy = self._f_msy(f_collapse or search.highest)
        unfished, at_msy = self.unfished.totals, self.at(f_msy).totals
        return ReferencePoints(
            recruits0=float(self.unfished.recruits),
            biomass0=float(unfished.biomass),
            exploitable_biomass0=float(unfished.exploitable_biomass),
            ssb0=float(unfished.ssb),
            msy=float(at_msy.catch),
            f_msy=f_msy,
            ssb_msy=float(at_msy.ssb),
            exploitable_biomass_msy=float(at_msy.exploitable_biomass),
            f01=search.f01(self._yield_slope),
            fmax=search.fmax(self._yield_slope),
            f_spr30=self.f_at_spr(0.3),
            f_spr40=self.f_at_spr(0.4),
            f_collapse=f_collapse,
        )

    def _f_msy(self, highest: float) -> float:
        from scipy.optimize import minimize_scalar

        # A grid first, since a refuge or a dome can give the curve more than one peak.
        grid = [0.0, *(highest * 0.6**power for power in range(11, -1, -1))]
        best = max(range(1, len(grid)), key=lambda index: self.at(grid[index]).totals.catch)
        bounds = grid[best - 1], grid[min(best + 1, len(grid) - 1)]
        options = {"xatol": 1e-3 * grid[best]}
        f = minimize_scalar(lambda f: -self.at(f).totals.catch, bounds=bounds, method="bounded", options=options).x
        return max(float(f), grid[best], key=lambda f: self.at(f).totals.catch)

    def _yield_slope(self, f: float) -> float:
        if not f:
            return self.per_recruit(LEAST_F).catch / LEAST_F
        return (self.per_recruit(f * (1 + _STEP)).catch - self.per_recruit(f * (1 - _STEP)).catch) / (2 * _STEP * f)
