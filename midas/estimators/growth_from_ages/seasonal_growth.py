"""The von Bertalanffy curve with seasons (Somers 1988), fitted to ages and lengths by least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.growth_fit import Errors, GrowthFit, growth_sample
from midas.estimators.growth_from_ages.growth_search import describe_search, search
from midas.estimators.growth_from_ages.von_bertalanffy import best_growth
from midas.estimators.numerical.intervals import Interval

FEWEST_MONTHS = 3
# The root of χ² at 95% on 2 degrees of freedom, since ts is free to follow the noise too.
_CHANCE_AMPLITUDE = 2.45


@dataclass(frozen=True, eq=False)
class SeasonalGrowthFit(GrowthFit):
    """L = L∞ (1 - exp(-(K (t - t0) + S(t) - S(t0)))), with S(t) = C K sin(2π (t - ts)) / 2π.

    Attributes:
        c, c_se: The amplitude, from 0 for no seasons to 1 for a yearly standstill.
        ts, ts_se: The time of fastest growth, as a share of the year from the birthday.
    """

    c: float
    ts: float
    c_se: float
    ts_se: float
    _further_parameters = "c ts"

    @property
    def growth(self) -> Growth:
        """The fitted curve."""
        return Growth(self.linf, self.k, self.t0, c=self.c, ts=self.ts)

    def length_at(self, age: ArrayLike) -> Any:
        """Return the fitted length at an age in years."""
        return self.growth.length_at(age)

    c_interval = Interval(lowest=0, highest=1)
    ts_interval = Interval()
    """It may reach into the year before or after."""


def fit_seasonal_growth(
    readings: AgeReadings, *, t0: float | None = None, errors: Errors = "normal", weights: ArrayLike | None = None
) -> SeasonalGrowthFit:
    """Fit a growth curve that quickens and slows once a year, to fish at their decimal ages.

    The fish must come from at least three months of the year. C is kept at 1 or below, so that fish do not shrink.
    The options and assumptions are those of `midas.fit.growth`.
    """
    is_dated = readings.times is not None
    sample = growth_sample(readings, t0=t0, errors=errors, weights=weights, decimal_ages=is_dated, extra=2)
    if (months := np.unique(np.floor(12 * sample.ages + 1e-6) % 12).size) < FEWEST_MONTHS:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"Seasonal growth needs fish from {FEWEST_MONTHS} months of the year, and these come from {months}. "
            "Give dates of capture or decimal ages, or fit the plain curve.",
        )
    # C may change sign during the search, which is the same as moving ts by half a year.
    starts, bounds = [(0.5, ts) for ts in (0.1, 0.35, 0.6, 0.85)], ((-1.0, 1.0), (-np.inf, np.inf))
    (*plain, c, ts), settled = search(sample, _curve, best_growth(sample), starts, bounds)
    c, ts = abs(c), (ts + 0.5 * (c < 0)) % 1
    fields = describe_search(sample, _curve, [*plain, c, ts], settled=settled)
    c_se, ts_se = np.sqrt(fields["covariance"].diagonal()[3:]).tolist()
    if c < _CHANCE_AMPLITUDE * c_se:
        fields["warnings"] += (f"The seasons may be chance: C is {c:.2f} ± {c_se:.2f}. Prefer the plain curve.",)
    if c > 0.999:
        fields["warnings"] += ("C is on its bound of 1. Growth may stop for a time, which this curve cannot show.",)
    return SeasonalGrowthFit(**fields, c=c, ts=ts, c_se=c_se, ts_se=ts_se)


def _curve(ages: Floats, linf: float, k: float, t0: float, c: float, ts: float) -> Floats:
    return Growth(linf, k, t0, c=c, ts=ts).length_at(ages)
