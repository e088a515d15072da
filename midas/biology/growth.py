"""The von Bertalanffy growth curve, with and without seasons."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def seasonal_clock(time: Any, c: float, ts: float) -> Any:
    """Return the time that growth has felt by a given time: t + C sin(2π (t - ts)) / 2π (Somers 1988).

    Growth is fastest at `ts`, and stops for an instant half a year later when `c` is 1.
    """
    return time + c * np.sin(2 * np.pi * (time - ts)) / (2 * np.pi)


def age_at_length(length: Any, linf: float, k: float, t0: float) -> Any:
    """Return the age at a length below L∞, on a curve without seasons."""
    return t0 - np.log1p(length / -linf) / k


@dataclass(frozen=True)
class Growth:
    """L = L∞ (1 - exp(-K (t - t0))), with t and t0 read on the seasonal clock when `c` is not 0."""

    linf: float
    k: float
    t0: float = 0.0
    _: KW_ONLY
    c: float = 0.0
    ts: float = 0.0

    def length_at(self, age: ArrayLike) -> Any:
        """Return the length at an age in years."""
        now, start = np.asarray(age), self.t0
        if self.c:
            now, start = seasonal_clock(now, self.c, self.ts), seasonal_clock(start, self.c, self.ts)
        return -self.linf * np.expm1(-self.k * (now - start))

    def age_at(self, length: ArrayLike) -> Any:
        """Return the age at a length below L∞, on the curve without its seasons."""
        return age_at_length(np.asarray(length), self.linf, self.k, self.t0)

    def without_seasons(self) -> "Growth":
        """Return the plain curve of the same L∞, K and t0, which is the one that `age_at` reads."""
        return Growth(self.linf, self.k, self.t0)

    @property
    def phi_prime(self) -> float:
        """The growth performance index φ' = log10 K + 2 log10 L∞ (Pauly and Munro 1984)."""
        return math.log10(self.k) + 2 * math.log10(self.linf)
