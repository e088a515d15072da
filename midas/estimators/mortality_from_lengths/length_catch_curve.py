"""Total mortality from the length-converted catch curve (Pauly 1983)."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from midas.biology.growth import Growth
from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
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
from midas.estimators.result import Result, Summary, fitted_range, summarise

NEAR_LINF = 0.95
LOWEST_PEAK = 0.5
SKIPPED_SHARE = 1 / 3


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
    edges, counts = lengths.edges, lengths.pooled
    filled = counts.nonzero()[0]
    if not filled.size:
        raise AssessmentError(Cause.TOO_FEW_FISH, "The length sample holds no fish.")
    edges = edges[: edges.searchsorted(growth.linf)]
    classes = filled[: filled.searchsorted(edges.size - 1)]
    reaches_linf = classes.size < filled.size
    if reaches_linf and classes.size < FEWEST_POINTS:
        raise AssessmentError(
            Cause.BEYOND_LINF,
            f"Only {classes.size} of the {filled.size} classes with fish lie below L∞ ({growth.linf:.4g}). "
            "Check the growth curve, and that both are in the same unit.",
        )
    mid_lengths, log_catch = _points(edges, growth.age_at(edges), counts, classes)
    ages = growth.age_at(mid_lengths)

    peak = find_peak(log_catch)
    if bounds:
        first, stop = mid_lengths.searchsorted(bounds).tolist()
    else:
        first, stops_short = peak + 1, reaches_linf or method == "poisson"
        stop = int(mid_lengths.searchsorted(NEAR_LINF * growth.linf, "right")) if stops_short else classes.size
        if method == "poisson":
            first += _partly_selected(counts[classes[first:stop]])
    if stop - first < FEWEST_POINTS:
        where = "in fit_range and below L∞" if bounds else f"past the peak at {mid_lengths[peak]:.4g} and clear of L∞"
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"{max(stop - first, 0)} classes with fish lie {where}, and a catch curve needs {FEWEST_POINTS}. "
            "Measure more fish, use narrower classes or give another range.",
        )
    fitted = slice(first, stop)
    low, high = classes.item(first), classes.item(stop - 1) + 1
    chosen, held, empty_ages = (mid_lengths.item(first), mid_lengths.item(stop - 1)), counts[low:high].tolist(), ()
    if method == "poisson":
        mids, durations, caught = _every_class(lengths, growth, bounds or (chosen[0], NEAR_LINF * growth.linf))
        x = growth.age_at(mids)
        line, tail = fit_poisson_decline(x, caught, durations)
        chosen, empty_ages = (mids.item(0), mids.item(-1)), tuple(x[caught == 0].tolist())
    else:
        line = fit_decline(ages[fitted], log_catch[fitted])
        tail = sparse_tail_warnings(held, line.points)
        if empty := high - low - line.points:
            tail.append(f"Empty classes in the range ({empty} of {high - low}) were left out, so Z may be too low.")

    warnings = doubts + decline_warnings(line) + tail
    if reaches_linf:
        left_out = share_of_fish(counts[edges.size - 1 :].sum(), counts.sum()) if is_checking() else "Some fish"
        warnings.append(f"{left_out} are in classes that reach L∞ ({growth.linf:.4g}), have no age, and were left out.")
    if first < peak:
        warnings.append(f"The range starts before the peak at {mid_lengths[peak]:.4g}, so Z may be too low.")
    return LengthCatchCurve(
        -line.slope,
        line.slope_se,
        line.intercept,
        chosen,
        sum(held),
        growth,
        mid_lengths,
        ages,
        log_catch,
        fitted,
        line,
        tuple(warnings),
        method=method,
        empty_ages=empty_ages,
        unit=lengths.unit,
    )


def _partly_selected(counts: Floats) -> int:
    """Return how many of the classes past the peak to skip, leaving enough for a line."""
    holding_the_share = int(np.cumsum(counts).searchsorted(SKIPPED_SHARE * counts.sum())) + 1
    return max(min(holding_the_share, counts.size - FEWEST_POINTS), 0)


def _every_class(lengths: LengthFrequency, growth: Growth, bounds: Range) -> tuple[Floats, Floats, Floats]:
    """Return the mid-length, Δt and count of each class within the bounds and below L∞.

    A table usually ends at its largest fish, so empty classes as wide as its last are added.
    """
    lengths = lengths.padded_to(growth.linf)
    edges = lengths.edges[: lengths.edges.searchsorted(growth.linf)]
    mids = 0.5 * (edges[:-1] + edges[1:])
    inside = slice(mids.searchsorted(bounds[0]), mids.searchsorted(bounds[1], "right"))
    return mids[inside], np.diff(growth.age_at(edges))[inside], lengths.pooled[: mids.size][inside]


@kernel()
def find_peak(log_catch: Floats, lowest: float = LOWEST_PEAK) -> int:
    """Return the index of a catch curve's peak.

    It is the first point that is followed by two falls, or by a fall, a rise, and a fall to below itself (Pilling et
    al. 1999, section 4.4.1.1). Chance makes such runs among the first few small fish, so we add that the point's
    count / Δt must be at least `lowest` times the greatest. If no point passes, the peak is the highest one.
    """
    y = log_catch
    floor = y.max() + np.log(lowest)
    for i in range(y.size - 2):
        if y[i] >= floor and y[i] > y[i + 1]:
            if y[i + 1] > y[i + 2]:
                return i
            if i + 3 < y.size and y[i + 3] < min(y[i], y[i + 2]):
                return i
    return int(y.argmax())


@kernel()
def _points(edges: Floats, edge_ages: Floats, counts: Floats, classes: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """Return the mid-length and the ln(count / Δt) of some classes."""
    mid_lengths, log_catch = np.empty(classes.size), np.empty(classes.size)
    for point, i in enumerate(classes):
        mid_lengths[point] = 0.5 * (edges[i] + edges[i + 1])
        log_catch[point] = math.log(counts[i]) - math.log(edge_ages[i + 1] - edge_ages[i])
    return mid_lengths, log_catch
