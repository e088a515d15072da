"""Relative yield and biomass per recruit against the exploitation rate (Beverton and Holt 1966)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.biology.reference_points import RootSearch
from midas.data.arrays import observed
from midas.errors import InputError
from midas.estimators.per_recruit.yield_per_recruit import (
    beverton_holt_reference_points,
    beverton_holt_yield,
    yield_and_slope,
)
from midas.estimators.plausibility import doubts_beside
from midas.estimators.result import Result, Summary, summarise

_NEARLY_ONE = 1 - 1e-9  # E = 1 is an infinite F


@dataclass(frozen=True)
class RelativeYield(Result):
    """Three values of E = F / Z. They are exact for the inputs, which are not.

    Attributes:
        emax: Where yield is highest, or None if it rises all the way to E = 1.
        e01: Where the slope of yield against E is a tenth of its slope at 0, or None if it never falls so low. It is
            well above the E of F0.1, which takes the slope against F.
        e05: Where the biomass of fish above the capture length is half of its unfished level.
    """

    emax: float | None
    e01: float | None
    e05: float
    growth: Growth
    natural_mortality: float
    selectivity_l50: float
    warnings: tuple[str, ...]
    converged: bool = True

    def yield_at(self, e: ArrayLike) -> Any:
        """Return Y', at one E or a list of them."""
        return beverton_holt_yield(
            self._f(e), self.growth, natural_mortality=self.natural_mortality, selectivity_l50=self.selectivity_l50
        )

    def biomass_at(self, e: ArrayLike) -> Any:
        """Return B' = Y' / F as a share of its unfished level, at one E or a list of them."""
        m, k, size = self.natural_mortality, float(self.growth.k), self.selectivity_l50 / self.growth.linf
        shares = np.array([_biomass_share(f, m, k, size) for f in np.atleast_1d(self._f(e))])
        return shares if np.ndim(e) else float(shares[0])

    def _f(self, e: ArrayLike) -> Any:
        rates = observed("e", e)
        if (rates > 1).any():
            raise InputError(f"e holds {rates.max():g}. Give exploitation rates from 0 to 1.")
        rates = np.minimum(rates, _NEARLY_ONE).reshape(np.shape(e))
        return self.natural_mortality * rates / (1 - rates)

    def _summary(self, e: float | None = None) -> Summary:
        now = {} if e is None else {"e": e, "relative_yield": self.yield_at(e), "relative_biomass": self.biomass_at(e)}
        meanings = {
            "emax": "E of the highest yield",
            "e01": "E at which the slope of yield is a tenth of that at 0",
            "e05": "E at half of the unfished biomass",
            "relative_biomass": "biomass per recruit now, over unfished",
        }
        return summarise(self, show="emax e01 e05", values=now, meanings=meanings)


def relative_yield_per_recruit(growth: Growth, *, natural_mortality: float, selectivity_l50: float) -> RelativeYield:
    """Solve for Emax, E0.1 and E0.5, which depend only on M / K and Lc / L∞.

    Y' = E U^(M/K) (1 - 3U / (1 + m) + 3U² / (1 + 2m) - U³ / (1 + 3m)), with U = 1 - Lc / L∞ and m = (1 - E) / (M / K).
    It assumes equilibrium, knife-edged capture and weight as the cube of length.
    """
    points = beverton_holt_reference_points(
        growth, natural_mortality=natural_mortality, selectivity_l50=selectivity_l50
    )
    m, k, size = float(natural_mortality), float(growth.k), selectivity_l50 / growth.linf

    def slope_share(f: float) -> float:
        return yield_and_slope(f, m, k, size)[1] * (1 + f / m) ** 2 / yield_and_slope(0.0, m, k, size)[1]

    def solve(falling: Callable[[float], float], level: float, highest: float) -> float | None:
        return RootSearch(highest, highest, 1e-13).first_root(lambda e: falling(m * e / (1 - e)) - level)

    emax = None if points.fmax is None else points.fmax / (points.fmax + m)
    e01 = solve(slope_share, 0.1, min(emax or 1, _NEARLY_ONE))
    e05 = solve(lambda f: _biomass_share(f, m, k, size), 0.5, _NEARLY_ONE) or _NEARLY_ONE
    warnings = doubts_beside("L∞", growth.linf, selectivity_l50=selectivity_l50)
    if emax is None:
        warnings.append(
            f"There is no Emax{' or E0.1' if e01 is None else ''}: yield rises all the way to E = 1, since fish are "
            f"first caught at {selectivity_l50:.4g} and a cohort weighs most at {points.optimal_length:.4g}."
        )
    if e01 is not None and (left := _biomass_share(m * e01 / (1 - e01), m, k, size)) < 0.2:
        warnings.append(f"E0.1 leaves only {left:.0%} of the unfished biomass, so it is not a cautious target.")
    return RelativeYield(emax, e01, e05, growth, m, selectivity_l50, tuple(warnings))


def _biomass_share(f: float, m: float, k: float, size: float) -> float:
    """Biomass is yield over F, and at F = 0 that is the slope."""
    return yield_and_slope(f, m, k, size)[0] / f / yield_and_slope(0.0, m, k, size)[1] if f else 1.0
