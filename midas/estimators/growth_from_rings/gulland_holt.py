"""L∞ and K from how the growth rate falls with length (Gulland and Holt 1959)."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.columns import check_same_size, check_varies, measured
from midas.estimators.growth_from_ages.growth_fit import DOUBTFUL_LINF, RUNAWAY_LINF
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.regression import FEWEST_POINTS, Line, fit_line
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True, eq=False)
class GullandHolt(Result):
    """Growth rate = K (L∞ - mid-length).

    Attributes:
        t0: The mean of what each age's mean length implies. None without ages, or if no mean is below L∞.
        mid_lengths, rates: Of each increment. Rates are per year.
        converged: False if K is below its standard error, or L∞ is over three times the largest length.
    """

    linf: float
    k: float
    t0: float | None
    linf_se: float
    k_se: float
    phi_prime: float
    increments: int
    mid_lengths: Floats = field(repr=False)
    rates: Floats = field(repr=False)
    line: Line = field(repr=False)
    unit: str | None
    converged: bool
    warnings: tuple[str, ...]

    linf_interval = Interval(lambda fit: fit.increments - 2)
    k_interval = Interval(lambda fit: fit.increments - 2)

    def _summary(self) -> Summary:
        return summarise(self, show="linf k t0 phi_prime increments", meanings={"increments": "increments fitted"})


def gulland_holt(
    first_lengths: ArrayLike, last_lengths: ArrayLike, years: ArrayLike, *, unit: str | None = "cm"
) -> GullandHolt:
    """Regress the growth rate over each increment, such as a tagged fish's time at liberty, on its mid-length.

    The slope is -K only while K × years is small: over a time Δ it is -2 tanh(K Δ / 2) / Δ. It assumes independent
    increments. Fish that differ in L∞ flatten the line, which lowers K and raises L∞.

    Args:
        years: The time from each first length to its last.
    """
    first, last = measured("first_lengths", first_lengths), measured("last_lengths", last_lengths)
    spans = measured("years", years)
    check_same_size(first_lengths=first, last_lengths=last, years=spans)
    if spans.size < FEWEST_POINTS:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"There are {spans.size} increments, and the line needs {FEWEST_POINTS}: recaptures of that many fish, or "
            f"lengths at {FEWEST_POINTS + 1} ages.",
        )
    middles, rates = (first + last) / 2, (last - first) / spans
    check_varies("mid-lengths", middles)
    line = fit_line(middles, rates)
    k = -line.slope
    if not (rates.mean() > 0 and k * np.ptp(middles) > 1e-9 * np.abs(rates).max()):
        raise AssessmentError(
            Cause.NO_GROWTH_SIGNAL,
            "The fish do not grow and then slow with length, so there is no L∞. Add larger fish.",
        )
    linf, largest = line.intercept / k, max(first.max(), last.max())
    converged = bool(k > line.slope_se and linf < RUNAWAY_LINF * largest)

    warnings = []
    if not converged:
        warnings.append("Growth hardly slows over these lengths, so L∞ and K are not fixed. Add larger fish.")
    elif linf > DOUBTFUL_LINF * largest:
        warnings.append(f"L∞ ({linf:.4g}) is far above the largest length ({largest:.4g}). Add larger fish.")
    if spans.size < 5:
        warnings.append(f"The line rests on only {spans.size} increments.")
    if (reach := k * float(np.median(spans))) > 0.6:
        warnings.append(f"K times the usual interval is {reach:.2g}. Above 0.6 the method makes K over 3% too low.")
    return GullandHolt(
        linf=linf,
        k=k,
        t0=None,
        linf_se=math.hypot(line.y_se, line.slope_se * (linf - line.centre)) / k,
        k_se=line.slope_se,
        phi_prime=Growth(linf, k).phi_prime,
        increments=spans.size,
        mid_lengths=middles,
        rates=rates,
        line=line,
        unit=unit,
        converged=converged,
        warnings=tuple(warnings),
    )


def gulland_holt_at_age(ages: ArrayLike, lengths: ArrayLike, *, unit: str | None = "cm") -> GullandHolt:
    """Fit `gulland_holt` to the increments between the mean lengths at successive ages.

    The lengths may be those means, or single fish. Every age counts alike, however few fish it has.
    """
    years, sizes = measured("ages", ages, or_zero=True), measured("lengths", lengths)
    check_same_size(ages=years, lengths=sizes)
    distinct, group, counts = np.unique(years, return_inverse=True, return_counts=True)
    means = np.bincount(group, sizes) / counts
    fit = gulland_holt(means[:-1], means[1:], np.diff(distinct), unit=unit)
    below = means < fit.linf
    t0 = float((distinct[below] - Growth(fit.linf, fit.k).age_at(means[below])).mean()) if below.any() else None
    warnings = list(fit.warnings)
    if counts.max() > 1 and (thin := np.count_nonzero(counts < 5)):
        warnings.append(
            f"{thin} of the ages have under 5 fish, and count as much as the others. With each fish's length at hand, "
            "the least-squares growth curve is better."
        )
    return replace(fit, t0=t0, warnings=tuple(warnings))
