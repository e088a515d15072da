"""The von Bertalanffy curve, fitted to ages and lengths by least squares."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.growth_fit import Errors, GrowthFit, GrowthSample, describe_fit, growth_sample
from midas.estimators.growth_from_ages.growth_profile import best_curve
from midas.estimators.result import make_result


@dataclass(frozen=True, eq=False)
class VonBertalanffyFit(GrowthFit):
    """L = L∞ (1 - exp(-K (t - t0))). `GrowthFit` describes the fields."""

    @property
    def growth(self) -> Growth:
        """The fitted curve."""
        return Growth(self.linf, self.k, self.t0)

    def length_at(self, age: ArrayLike) -> Any:
        """Return the fitted length at an age in years."""
        return self.growth.length_at(age)


def fit_von_bertalanffy(
    readings: AgeReadings,
    *,
    t0: float | None = None,
    errors: Errors = "normal",
    decimal_ages: bool = False,
    weights: ArrayLike | None = None,
) -> VonBertalanffyFit:
    """Fit L = L∞ (1 - exp(-K (t - t0))) to aged fish (von Bertalanffy 1938).

    It needs no starting values: K is searched from a curve that is all but straight over the ages sampled to one that
    is all but a step. It assumes that fish were drawn at random within each age. A sample stratified by length, or
    taken by gear that selects on length, breaks that and biases the curve. Weights undo the stratification.

    Args:
        t0: Hold t0 at this age, as is usual when young fish are missing.
        errors: "normal" fits lengths, with the same spread at every age. "lognormal" fits their logarithms, so the
            spread grows with length and the curve is the median length at age.
        decimal_ages: Add to each whole age the part of the year gone by at capture. That takes every birthday as
            1 January, so by default ages are as read.
        weights: How many fish each one stands for, as from `stratified_weights`. Only their ratios matter.
    """
    sample = growth_sample(readings, t0=t0, errors=errors, weights=weights, decimal_ages=decimal_ages)
    growth = best_growth(sample)
    expected = growth.length_at(sample.ages)
    fields = describe_fit(sample, growth, expected, _gradients(growth, sample.ages, expected))
    return make_result(VonBertalanffyFit, **fields)


def best_growth(sample: GrowthSample) -> Growth:
    """Return the plain curve with the least sum of squares."""
    k, start, rate = best_curve(sample.means, sample.lowest_k, sample.highest_k)
    linf = start + rate / k
    if not rate / k > 1e-9 * linf:
        raise AssessmentError(
            Cause.NO_GROWTH_SIGNAL, "Length does not rise with age. Check the ages, and that the columns are right."
        )
    return Growth(linf, k, sample.origin + math.log1p(-start / linf) / k)


def _gradients(growth: Growth, ages: Floats, expected: Floats) -> Floats:
    """Return the derivatives of each expected length by L∞, K and t0, of shape (fish, 3)."""
    to_grow = growth.linf - expected
    return np.array([expected / growth.linf, to_grow * (ages - growth.t0), -growth.k * to_grow]).T
