"""Yield and spawning biomass per recruit, summed over the growth types."""

from collections.abc import Callable

import numpy as np

from midas.biology.ogives import Ogive
from midas.estimators.status.integrated.data import Grid
from midas.estimators.status.integrated.growth_types import SHARES, gear, share_past, type_lengths
from midas.estimators.status.integrated.parameters import M

_STEPS = 60
_LIFETIMES = 9  # in units of 1 / M, which leaves 1 fish in 8,000


class TypesPerRecruit:
    """Y(F) = F Σ share × selectivity × weight × exp(-M t - F S) δt, where S is a type's selectivity summed to age t."""

    def __init__(self, values: np.ndarray, grid: Grid, *, weight_b: float, maturity: Ogive) -> None:
        self._m = float(np.exp(values[M]))
        bounds = _LIFETIMES / self._m * np.linspace(0, 1, _STEPS + 1) ** 2  # short steps while most are alive
        ages, steps = (bounds[1:] + bounds[:-1]) / 2, np.diff(bounds)[:, None]
        lengths, sds = type_lengths(values, grid, ages, 0.0)
        selected, caught_length = share_past(*gear(values), lengths, sds)
        mature, mature_length = share_past(float(maturity.l50), 1 / maturity.slope, lengths, sds)
        unfished = SHARES * np.exp(-self._m * ages)[:, None] * steps
        self._exposure = (np.cumsum(selected * steps, axis=0) - selected * steps / 2).ravel()
        self._catchable = (unfished * selected * caught_length**weight_b).ravel()
        self._spawning = (unfished * mature * mature_length**weight_b).ravel()

    def spr(self, f: float) -> float:
        """Return spawning biomass per recruit over its unfished value."""
        return float(self._spawning @ np.exp(-f * self._exposure) / self._spawning.sum())

    def f_at_spr(self, spr: float) -> float | None:
        """Return the F that leaves this SPR, if any does."""
        return self._root(lambda f: self.spr(f) - spr)

    def f_at_slope(self, share: float) -> float | None:
        """Return the F at which the yield curve has this share of its first slope: 0.1 for F0.1, and 0 for Fmax."""
        goal = share * self._catchable.sum()
        return self._root(lambda f: self._catchable @ ((1 - f * self._exposure) * np.exp(-f * self._exposure)) - goal)

    def _root(self, function: Callable[[float], float]) -> float | None:
        from scipy.optimize import brentq

        low = 0.0
        for high in self._m * 3.0 ** np.arange(4):
            if function(high) < 0:
                return float(brentq(function, low, high, rtol=1e-4))
            low = high
        return None
