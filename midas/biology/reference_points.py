"""F at an SPR, F0.1 and Fmax, on the curves of any per-recruit model: an estimator's or the operating model's."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Curve = Callable[[float], float]
LEAST_F = 1e-6


class RootSearch(NamedTuple):
    """Finds the lowest root up to `highest`, in brackets that triple from about `first`. `precision` is relative."""

    first: float
    highest: float
    precision: float = 1e-9

    def first_root(self, function: Curve) -> float | None:
        """Return where a function that starts positive first reaches zero, or None if it does not."""
        from scipy.optimize import brentq

        function, low = functools.cache(function), LEAST_F
        if function(low) <= 0:
            return None
        for high in self.highest * 3.0 ** np.arange(-max(round(math.log(self.highest / self.first, 3)), 0), 1):
            if function(high) <= 0:
                return float(brentq(function, low, high, rtol=self.precision))
            low = high
        return None

    def f_at_spr(self, spr_at: Curve, spr: float) -> float | None:
        """Return the F that leaves this share of the unfished spawning biomass per recruit."""
        return self.first_root(lambda f: spr_at(f) - spr)

    def f01(self, yield_slope: Curve) -> float | None:
        """Return the F at which the slope of yield per recruit is a tenth of that at F = 0."""
        wanted = 0.1 * yield_slope(0.0)
        return self.first_root(lambda f: yield_slope(f) - wanted)

    def fmax(self, yield_slope: Curve) -> float | None:
        """Return the F of the first peak in yield per recruit."""
        return self.first_root(yield_slope)
