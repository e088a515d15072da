"""Gear selectivity from the ascending limb of a length-converted catch curve (Pauly 1984)."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.mortality_from_lengths.length_catch_curve import LengthCatchCurve
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.regression import FEWEST_POINTS, SPARSE_TAIL, Line, fit_line
from midas.estimators.result import Result, Summary, fitted_range, make_result, summarise

_LEVELS = [name.format(percent) for name in ("l{}", "l{}_se", "t{}", "t{}_se") for percent in (50, 75, 95)]
_LOG_ODDS = 0.0, -math.log(3), -math.log(19)  # ln(1 / S - 1) at 50%, 75% and 95%
# A point on the catch curve's own line is fully selected, though rounding may leave it just below.
_FULL = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class CatchCurveSelectivity(Result):
    """An ogive that is logistic in age.

    Attributes:
        l50, l75, l95, t50, t75, t95: The lengths and ages at which 50%, 75% and 95% of fish are selected. Their
            standard errors hold the scatter about the ogive and the error of the catch curve. Growth is taken as known.
        mid_lengths, ages, observed: Each point left of the catch curve's range, and its observed over expected catch.
        used: Whether each point was fitted.
        line: ln(1 / S - 1) against age.
    """

    l50: float
    l75: float
    l95: float
    l50_se: float
    l75_se: float
    l95_se: float
    t50: float
    t75: float
    t95: float
    t50_se: float
    t75_se: float
    t95_se: float
    mid_lengths: Floats = field(repr=False)
    ages: Floats = field(repr=False)
    observed: Floats = field(repr=False)
    used: NDArray[np.bool_] = field(repr=False)
    line: Line = field(repr=False)
    _curve: LengthCatchCurve = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True

    l50_interval = Interval(lambda fit: fit.line.points - 2)

    def at_age(self, ages: Floats) -> Floats:
        """Return the share selected, from 0 to 1."""
        return 0.5 - 0.5 * np.tanh(0.5 * self.line.at(ages))

    def _summary(self) -> Summary:
        return summarise(
            self, self._curve, show="l50 l75 l95 t50 t75 t95 z", values=fitted_range(self._curve, "length")
        )


def catch_curve_selectivity(curve: LengthCatchCurve) -> CatchCurveSelectivity:
    """Estimate the lengths at which the gear starts to catch fish.

    Left of the catch curve's range, selectivity S is the catch observed over the catch that the line extrapolates.
    ln(1 / S - 1) is regressed on age where 0 < S < 1, and the ages at 50%, 75% and 95% become lengths on the growth
    curve (Sparre and Venema 1998).

    Two biases pull against each other. The extrapolation gives small fish the Z of large ones, though they are fished
    less, which raises the lengths. In a few hundred fish, the catch curve's Z runs low and stray small fish flatten
    the ogive, which lowers them. The standard errors hold neither.
    """
    left = slice(curve.fitted.start)
    mid_lengths, ages = curve.mid_lengths[left], curve.ages[left]
    # The cap only keeps a wild extrapolation finite: such a point is not fitted.
    log_observed = np.minimum(curve.log_catch[left] - curve.line.at(ages), 700)
    observed = np.exp(log_observed)
    used = observed < _FULL
    if (points := np.count_nonzero(used)) < FEWEST_POINTS:
        raise AssessmentError(
            Cause.NO_ASCENDING_LIMB,
            f"{points} classes with fish lie left of the catch curve's range and below its line, and an ogive needs "
            f"{FEWEST_POINTS}. Use narrower classes, or give the length at capture yourself.",
        )
    x, unselected = ages[used], 1 - observed[used]
    line = fit_line(x, np.log(unselected) - log_observed[used])
    growth = curve.growth.without_seasons()
    if not line.slope < 0 or -line.intercept / line.slope <= growth.t0:
        raise AssessmentError(
            Cause.NO_ASCENDING_LIMB,
            "Left of the catch curve's range, selectivity does not rise through 50% at any length. "
            "Start the range further right, or give the length at capture yourself.",
        )

    t = [(log_odds - line.intercept) / line.slope for log_odds in _LOG_ODDS]
    t_se = [se / -line.slope for se in _ogive_se(t, line, x, unselected, curve.line)]
    lengths = growth.length_at(t).tolist()
    lengths_se = [se * growth.k * (growth.linf - length) for se, length in zip(t_se, lengths, strict=True)]

    warnings = []
    if not x[0] <= t[0] <= x[-1]:
        warnings.append("Lc50 lies outside the lengths that the ogive was fitted to.")
    if lengths[0] > curve.fit_range[0]:
        warnings.append(
            f"Lc50 ({lengths[0]:.4g}) lies above the start of the catch curve ({curve.fit_range[0]:.4g}), "
            "where fish should be fully selected. Start its range further right."
        )
    if -line.slope < 2 * line.slope_se:
        warnings.append("The ogive's slope is less than twice its standard error.")
    if any(sentence.startswith(SPARSE_TAIL) for sentence in curve.warnings):
        warnings.append("The catch curve's tail is sparse, so Lc50 is likely to be too low. Use the poisson method.")
    levels: dict[str, Any] = dict(zip(_LEVELS, lengths + lengths_se + t + t_se, strict=True))
    return make_result(
        CatchCurveSelectivity,
        **levels,
        mid_lengths=mid_lengths,
        ages=ages,
        observed=observed,
        used=used,
        line=line,
        _curve=curve,
        warnings=tuple(warnings),
        converged=True,
    )


def _ogive_se(ages: list[float], ogive: Line, x: Floats, unselected: Floats, limb: Line) -> list[float]:
    """Return the standard error of the fitted ln(1 / S - 1) at some ages, by the delta method.

    Raising the descending limb by d at a point raises that point's ln(1 / S - 1) by d / (1 - S). The limb's errors in
    height and slope are independent of each other and of the scatter about the ogive, so the three variances add.
    """
    by_height = fit_line(x, limb.y_se / unselected)
    by_slope = fit_line(x, limb.slope_se * (x - limb.centre) / unselected)
    return [math.hypot(ogive.se_at(age), by_height.at(age), by_slope.at(age)) for age in ages]
