"""Stock-recruitment curves. Each gives the recruits of a spawning biomass, and its own equilibrium in closed form."""

import math
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Constant:
    """The same recruits from any spawning biomass above zero."""

    level: float

    def recruits(self, ssb: float) -> float:
        """Return the mean recruits of a spawning biomass."""
        return self.level if ssb > 0 else 0.0

    def equilibrium(self, ssb_per_recruit: float) -> float:
        """Return the recruits that just replace themselves."""
        return self.recruits(ssb_per_recruit)

    @property
    def slope(self) -> float:
        """Recruits per unit of spawning biomass as that tends to zero."""
        return math.inf


@dataclass(frozen=True)
class Ricker:
    """R = a S exp(-b S), where a is `slope`."""

    slope: float
    b: float

    @classmethod
    def from_steepness(cls, steepness: float, ssb0: float, recruits0: float) -> Self:
        """Return the curve through the unfished point that gives `steepness` × R0 at a fifth of S0."""
        compensation = math.log(5 * steepness) / 0.8
        return cls(math.exp(compensation) * recruits0 / ssb0, compensation / ssb0)

    def recruits(self, ssb: float) -> float:
        """Return the mean recruits of a spawning biomass."""
        return self.slope * ssb * math.exp(-self.b * ssb)

    def equilibrium(self, ssb_per_recruit: float) -> float:
        """Return the recruits that just replace themselves, which is zero for a collapsed stock."""
        replacement = self.slope * ssb_per_recruit
        return math.log(replacement) / (self.b * ssb_per_recruit) if replacement > 1 else 0.0


@dataclass(frozen=True)
class Shepherd:
    """R = p S / (1 + (S / q)^β), where p is `slope` (Shepherd 1982). With β = 1 it is Beverton and Holt's curve.

    The indirect forms pass through the unfished point (S0, R0), after Pilling et al. (1999), appendix 2.
    """

    slope: float
    q: float
    beta: float

    @classmethod
    def from_compensation(cls, ratio: float, beta: float, ssb0: float, recruits0: float) -> Self:
        """Return the curve whose slope at the origin is `ratio` × R0 / S0."""
        return cls(ratio * recruits0 / ssb0, ssb0 * (ratio - 1) ** (-1 / beta), beta)

    @classmethod
    def from_steepness(cls, steepness: float, ssb0: float, recruits0: float) -> Self:
        """Return the Beverton-Holt curve that gives `steepness` × R0 at a fifth of S0."""
        return cls.from_compensation(4 * steepness / (1 - steepness), 1.0, ssb0, recruits0)

    @classmethod
    def from_d(cls, d: float, ssb0: float, recruits0: float) -> Self:
        """Return the Beverton-Holt curve of curvature `d`, between 0 and 1."""
        return cls.from_compensation(((1 + d) / (1 - d)) ** 2, 1.0, ssb0, recruits0)

    @classmethod
    def from_slope(cls, beta: float, unfished_slope: float, ssb0: float, recruits0: float) -> Self:
        """Return the curve whose slope at S0 is `unfished_slope` × R0 / S0."""
        return cls.from_compensation(1 + (1 - unfished_slope) / (beta - 1 + unfished_slope), beta, ssb0, recruits0)

    @classmethod
    def from_peak(cls, height: float, position: float, ssb0: float, recruits0: float) -> Self:
        """Return the domed curve that peaks at `height` × R0 when S is `position` × S0."""
        from scipy.optimize import brentq

        def error_at_unfished_point(beta: float) -> float:
            return (height / position) * beta - (beta - 1) - position**-beta

        # The error is concave in β and positive at 1, so it has one root above 1.
        upper = 2.0
        while error_at_unfished_point(upper) > 0:
            upper *= 1.5
        beta = brentq(error_at_unfished_point, 1.0, upper, xtol=1e-14)
        return cls.from_compensation(height / position * beta / (beta - 1), beta, ssb0, recruits0)

    def recruits(self, ssb: float) -> float:
        """Return the mean recruits of a spawning biomass."""
        if ssb <= 0:
            return 0.0
        return self.slope * ssb / (1 + math.exp(min(self.beta * math.log(ssb / self.q), 700)))

    def equilibrium(self, ssb_per_recruit: float) -> float:
        """Return the recruits that just replace themselves, which is zero for a collapsed stock."""
        surplus = self.slope * ssb_per_recruit - 1
        return self.q * surplus ** (1 / self.beta) / ssb_per_recruit if surplus > 0 else 0.0


RecruitmentCurve = Constant | Ricker | Shepherd
