"""Total mortality from the length-converted catch curve (Pauly 1983)."""

import bisect
import itertools
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from midas.biology.growth import Growth, age_at_length
from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency, padded_edges
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range, check_choice, check_growth, range_bounds
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.poisson_decline import fit_poisson_decline
from midas.estimators.numerical.regression import (
    FEWEST_POINTS,
    METHODS,
    Line,
    Method,
    decline_warnings,
    fit_decline,
    sparse_tail_warnings,
)
from midas.estimators.plausibility import check_lengths, is_checking, share_of_fish
from midas.estimators.result import Result, Summary, fitted_range, make_result, summarise

NEAR_LINF = 0.95
LOWEST_PEAK = 0.5
SKIPPED_SHARE = 1 / 3

_MID_LENGTH, _AGE, _LOG_CATCH, _COUNT, _CLASS = range(5)  # the rows of the table of points
_age_at = kernel(inline=True, light=True)(age_at_length)


@dataclass(frozen=True, eq=False)
class LengthCatchCurve(Result):
    """A line through the descending limb of ln(count / Δt) against age.

    There is a point for each class that holds fish and lies wholly below L∞.

    Attributes:
        z, z_se: Per year. The standard error comes from the scatter about the line, and takes growth as known.
        intercept: The line's height at age 0.
        fit_range: The mid-lengths of the first and last classes fitted. Passed back in, it gives the same fit.
        fish: The number in the classes fitted.
        mid_lengths, ages, log_catch: Each point's length, its age on `growth`, and its ln(count / Δt).
        fitted: The points that the line went through, as a slice. `used` is the same as a mask.
        empty_ages: The ages of the classes without fish that the Poisson method fitted too.
        unit: That of the lengths.
    """

    z: float
    z_se: float
    intercept: float
    fit_range: Range
    fish: float
    growth: Growth
    mid_lengths: Floats = field(repr=False)
    ages: Floats = field(repr=False)
    log_catch: Floats = field(repr=False)
    fitted: slice = field(repr=False)
    line: Line = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True
    method: Method = "regression"
    empty_ages: tuple[float, ...] = field(default=(), repr=False)
    unit: str | None = None

    @property
    def used(self) -> NDArray[np.bool_]:
        """Whether each point was fitted."""
        return (self.mid_lengths >= self.fit_range[0]) & (self.mid_lengths <= self.fit_range[1])

    z_interval = Interval(lambda fit: fit.line.points - 2)
    """A regression's ignores the bias of a sparse tail, and then often lies below the truth."""

    def _summary(self) -> Summary:
        return summarise(self, show="z intercept fish", values=fitted_range(self, "length"))


def length_catch_curve(
    lengths: LengthFrequency, growth: Growth, *, fit_range: Range | None = None, method: Method = "regression"
) -> LengthCatchCurve:
    """Estimate total mortality from how the catch falls off with length, with the samples pooled.

    ln(count / Δt) = intercept - Z t, where t is the age at a class's mid-length and Δt the time to grow through the
    class, both on the curve without its seasons (Pauly 1983). It assumes a stock at equilibrium.

    By default the line starts one point past the peak (see `find_peak`). It ends at the last class with fish, or at a
    mid-length of 0.95 L∞ if any class with fish reaches L∞ (Pilling et al. 1999, section 4.4.1.1).

    An empty class has no logarithm, so it is left out and the line goes on past it. Where the tail is sparse, that
    keeps the lucky classes and drops the unlucky, and Z runs low: a warning says so.

    Args:
        fit_range: Fit the classes whose mid-lengths lie between these two lengths, both included.
        method: "poisson" fits the same line to the counts by maximum likelihood, with ln Δt as an offset and empty
            classes included. It leans on the fullest classes, and just past the peak those are not yet fully selected.
            So by default it starts once a third of the fish past the peak have gone by. It runs to 0.95 L∞, past the
            largest fish if need be. Its standard error is raised for overdispersion.
    """
    check_choice("method", method, METHODS)
    check_growth(growth)
    bounds = None if fit_range is None else range_bounds(fit_range, "lengths")
    doubts = check_lengths(lengths, linf=growth.linf, fit_range=fit_range)
    counts = lengths.pooled
    table = np.empty((5, counts.size))
    filled, points, clear_of_linf, peak = _points(
        lengths.edges, counts, float(growth.linf), float(growth.k), float(growth.t0), table
    )
    if not filled:
        raise AssessmentError(Cause.TOO_FEW_FISH, "The length sample holds no fish.")
    reaches_linf = points < filled
    if reaches_linf and points < FEWEST_POINTS:
        raise AssessmentError(
            Cause.BEYOND_LINF,
            f"Only {points} of the {filled} classes with fish lie below L∞ ({growth.linf:.4g}). "
            "Check the growth curve, and that both are in the same unit.",
        )
    mid_lengths, ages, log_catch = table[_MID_LENGTH, :points], table[_AGE, :points], table[_LOG_CATCH, :points]

    if bounds:
        first, stop = mid_lengths.searchsorted(bounds).tolist()
    else:
        first, stop = peak + 1, clear_of_linf if reaches_linf or method == "poisson" else points
        if method == "poisson":
            first += _partly_selected(table[_COUNT, first:stop].tolist())
    if stop - first < FEWEST_POINTS:
        where = "in fit_range and below L∞" if bounds else f"past the peak at {mid_lengths[peak]:.4g} and clear of L∞"
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"{max(stop - first, 0)} classes with fish lie {where}, and a catch curve needs {FEWEST_POINTS}. "
            "Measure more fish, use narrower classes or give another range.",
        )
    fitted = slice(first, stop)
    chosen, empty_ages = (mid_lengths.item(first), mid_lengths.item(stop - 1)), ()
    held = table[_COUNT, fitted].tolist()
    if method == "poisson":
        mids, durations, caught = _every_class(lengths, growth, bounds or (chosen[0], NEAR_LINF * growth.linf))
        x = growth.age_at(mids)
        line, tail = fit_poisson_decline(x, caught, durations)
        chosen, empty_ages = (mids.item(0), mids.item(-1)), tuple(x[caught == 0].tolist())
    else:
        line = fit_decline(ages[fitted], log_catch[fitted])
        tail = sparse_tail_warnings(held, line.points)
        span = int(table.item(_CLASS, stop - 1) - table.item(_CLASS, first)) + 1
        if empty := span - line.points:
            tail.append(f"Empty classes in the range ({empty} of {span}) were left out, so Z may be too low.")

    warnings = doubts + decline_warnings(line) + tail
    if reaches_linf:
        left_out = "Some fish"
        if is_checking():
            left_out = share_of_fish(counts[lengths.edges[1:] >= growth.linf].sum(), counts.sum())
        warnings.append(f"{left_out} are in classes that reach L∞ ({growth.linf:.4g}), have no age, and were left out.")
    if first < peak:
        warnings.append(f"The range starts before the peak at {mid_lengths[peak]:.4g}, so Z may be too low.")
    return make_result(
        LengthCatchCurve,
        z=-line.slope,
        z_se=line.slope_se,
        intercept=line.intercept,
        fit_range=chosen,
        fish=sum(held),
        growth=growth,
        mid_lengths=mid_lengths,
        ages=ages,
        log_catch=log_catch,
        fitted=fitted,
        line=line,
        warnings=tuple(warnings),
        converged=True,
        method=method,
        empty_ages=empty_ages,
        unit=lengths.unit,
    )


def _partly_selected(counts: list[float]) -> int:
    """Return how many of the classes past the peak to skip, leaving enough for a line."""
    holding_the_share = bisect.bisect_left(list(itertools.accumulate(counts)), SKIPPED_SHARE * sum(counts)) + 1
    return max(min(holding_the_share, len(counts) - FEWEST_POINTS), 0)


def _every_class(lengths: LengthFrequency, growth: Growth, bounds: Range) -> tuple[Floats, Floats, Floats]:
    """Return the mid-length, Δt and count of each class within the bounds and below L∞.

    A table usually ends at its largest fish, so empty classes as wide as its last are added.
    """
    edges = padded_edges(lengths.edges, growth.linf)
    counts = np.zeros(edges.size - 1)
    counts[: lengths.edges.size - 1] = lengths.pooled
    edges = edges[: edges.searchsorted(growth.linf)]
    mids, ages = 0.5 * (edges[:-1] + edges[1:]), growth.age_at(edges)
    inside = slice(mids.searchsorted(bounds[0]), mids.searchsorted(bounds[1], "right"))
    return mids[inside], (ages[1:] - ages[:-1])[inside], counts[inside]


@kernel(allocates=False, light=True)
def find_peak(log_catch: Floats, lowest: float = LOWEST_PEAK) -> int:
    """Return the index of a catch curve's peak.

    It is the first point that is followed by two falls, or by a fall, a rise, and a fall to below itself (Pilling et
    al. 1999, section 4.4.1.1). Chance makes such runs among the first few small fish, so we add that the point's
    count / Δt must be at least `lowest` times the greatest. If no point passes, the peak is the highest one.
    """
    y, highest = log_catch, 0
    for i in range(y.size):
        if y[i] > y[highest]:
            highest = i
    floor = y[highest] + math.log(lowest)
    for i in range(y.size - 2):
        if y[i] >= floor and y[i] > y[i + 1]:
            if y[i + 1] > y[i + 2]:
                return i
            if i + 3 < y.size and y[i + 3] < y[i] and y[i + 3] < y[i + 2]:
                return i
    return highest


@kernel(allocates=False, light=True)
def _points(
    edges: Floats, counts: Floats, linf: float, k: float, t0: float, table: Floats
) -> tuple[int, int, int, int]:
    """Give `table` a column for each class that holds fish and lies wholly below L∞.

    Return how many classes hold fish, how many of them are points, how many of those are clear of L∞, and the peak.
    """
    filled = points = clear_of_linf = 0
    for i in range(counts.size):
        if counts[i] > 0:
            filled += 1
            if edges[i + 1] < linf:
                middle = 0.5 * (edges[i] + edges[i + 1])
                duration = _age_at(edges[i + 1], linf, k, t0) - _age_at(edges[i], linf, k, t0)
                table[_MID_LENGTH, points], table[_AGE, points] = middle, _age_at(middle, linf, k, t0)
                table[_LOG_CATCH, points] = np.log(counts[i]) - np.log(duration)
                table[_COUNT, points], table[_CLASS, points] = counts[i], i
                points += 1
                if middle <= NEAR_LINF * linf:
                    clear_of_linf = points
    return filled, points, clear_of_linf, find_peak(table[_LOG_CATCH, :points], LOWEST_PEAK) if points else 0
