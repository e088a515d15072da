"""F at an SPR, F0.1 and Fmax, on the curves of any per-recruit model: an estimator's or the operating model's."""

import math
from collections.abc import Callable
from typing import NamedTuple

Curve = Callable[[float], float]
LEAST_F = 1e-6


class RootSearch(NamedTuple):
    """Finds the lowest root up to `highest`, in brackets that triple from about `first`. `precision` is relative."""

    first: float
    highest: float
    precision: float = 1e-9

    def first_root(self, function: Curve) -> float | None:
        """Return where a function that starts positive first reaches zero, or None if it does not."""
        low, at_low = LEAST_F, function(LEAST_F)
        if not at_low > 0:
            return None
        for power in range(-max(round(math.log(self.highest / self.first, 3)), 0), 1):
            high = self.highest * 3.0**power
            if (at_high := function(high)) <= 0:
                return root_between(function, low, high, at_low, at_high, self.precision)
            low, at_low = high, at_high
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


def root_between(
    function: Curve, last: float, other: float, at_last: float, at_other: float, precision: float
) -> float:
    """Close in on a root by inverse quadratic interpolation where that is safe, or else by halves (Chandrupatla 1997).

    SciPy has such methods, but importing them takes longer than many a whole job.
    """
    share = 0.5
    while at_last and at_other and (least := precision * min(last, other) / abs(other - last) / 2) < 0.5:
        new = last + min(max(share, least), 1 - least) * (other - last)
        at_new = function(new)
        if (at_new > 0) != (at_last > 0):
            last, other, at_last, at_other = other, last, at_other, at_last
        dropped, at_dropped, last, at_last = last, at_last, new, at_new
        place, height = (last - other) / (dropped - other), (at_last - at_other) / (at_dropped - at_other)
        share = 0.5
        if height**2 < place and (1 - height) ** 2 < 1 - place:
            towards_other = at_last / (at_other - at_last) * at_dropped / (at_other - at_dropped)
            towards_dropped = at_last / (at_dropped - at_last) * at_other / (at_dropped - at_other)
            share = towards_other + towards_dropped * (dropped - last) / (other - last)
    return float(last + (other - last) * at_last / (at_last - at_other))
