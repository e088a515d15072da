"""L∞ and Z / K from one length composition (Powell 1979; Wetherall 1986)."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import RANGE_SLACK, Range, range_bounds
from midas.estimators.mortality_from_lengths.full_selection import past_the_mode
from midas.estimators.numerical.intervals import Interval, normal
from midas.estimators.numerical.regression import FEWEST_POINTS, Line, fit_line
from midas.estimators.plausibility import check_lengths
from midas.estimators.result import Result, Summary, fitted_range, summarise

# A cut-off is fitted by default if this many fish lie above it, and this share of those above the first. The line is
# unweighted, so a few stray giants would otherwise swing it.
FEWEST_FISH = 10
LEAST_SHARE = 0.02
FEW_FISH = 100


@dataclass(frozen=True, eq=False)
class PowellWetherall(Result):
    """A line through the mean excess length of the fish above each cut-off.

    There is a point at the lower edge of each class, from the first with fish to the last.

    Attributes:
        linf_se, z_over_k_se: From the sampling of fish, each drawn one by one, by the delta method. The points share
            their fish, so the scatter about the line, which `line` keeps, is no guide to the error.
        fit_range: The first and last cut-offs fitted. Passed back in, it gives the same fit.
        fish: The number above the first cut-off.
        cutoffs, excess: Each point's L', and the mean length of the fish above it less L'.
        used: Whether each point was fitted.
    """

    linf: float
    linf_se: float
    z_over_k: float
    z_over_k_se: float
    fit_range: Range
    fish: float
    cutoffs: Floats = field(repr=False)
    excess: Floats = field(repr=False)
    used: NDArray[np.bool_] = field(repr=False)
    line: Line = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True

    linf_interval = Interval(normal)
    """It leaves out the bias of fish that differ in growth, which can be much wider."""
    z_over_k_interval = Interval(normal, lowest=0)

    def _summary(self) -> Summary:
        return summarise(self, show="linf z_over_k fish", values=fitted_range(self, "length"))


def powell_wetherall(lengths: LengthFrequency, *, fit_range: Range | None = None) -> PowellWetherall:
    """Estimate L∞ and Z / K from how mean length rises with the cut-off length L', with the samples pooled.

    mean - L' = a + b L', by unweighted least squares, gives L∞ = -a / b and Z / K = -(1 + b) / b (Wetherall 1986). It
    assumes a stock at equilibrium whose fish all share one L∞. Where they differ, both estimates run high.

    By default the cut-offs start at the upper edge of the modal class, and end at the last that has above it 10 fish,
    2% of those past the mode, and more than one class.

    Args:
        fit_range: Fit the cut-offs that lie between these two lengths, both included.
    """
    bounds = None if fit_range is None else range_bounds(fit_range, "lengths")
    check_lengths(lengths, fit_range=fit_range)
    start = past_the_mode(lengths)
    filled = lengths.pooled.nonzero()[0]
    span = slice(filled[0], filled[-1] + 1)
    counts, mids, cutoffs = lengths.pooled[span], lengths.mid_lengths[span], lengths.edges[span]
    above = counts[::-1].cumsum()[::-1]
    means = (counts * mids)[::-1].cumsum()[::-1] / above
    if bounds:
        used = (cutoffs >= bounds[0]) & (cutoffs <= bounds[1])
    else:
        enough = max(FEWEST_FISH, LEAST_SHARE * counts[cutoffs >= start].sum())
        used = (cutoffs >= start) & (above >= enough) & (above > counts[-1])
    if (points := np.count_nonzero(used)) < FEWEST_POINTS:
        where = "in fit_range" if bounds else f"from {start:.4g} up, past the mode,"
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"{points} cut-offs {where} have enough fish above them, and Powell-Wetherall needs {FEWEST_POINTS}. "
            "Measure more fish, use narrower classes or give another range.",
        )
    x, fish = cutoffs[used], float(above[used][0])
    line = fit_line(x, means[used] - x)
    if not -1 + 1e-9 < line.slope < -1e-9:
        raise AssessmentError(
            Cause.NO_DECLINE,
            f"The slope is {line.slope:.3g}, and only one between -1 and 0 gives an L∞ and a Z / K. "
            "Check that the range holds only fish that the gear selects fully.",
        )
    linf, z_over_k = -line.intercept / line.slope, -(1 + line.slope) / line.slope

    # How far one more fish in each class would move each mean, and through them the line.
    pull = (cutoffs >= x[:, None]) * (mids - means[used, None]) / above[used, None]
    on_slope = (x - line.centre) @ pull / ((x - line.centre) ** 2).sum()
    on_linf = -(pull.mean(axis=0) + (linf - line.centre) * on_slope) / line.slope
    linf_se, z_over_k_se = math.sqrt(counts @ on_linf**2), math.sqrt(counts @ on_slope**2) / line.slope**2

    warnings = []
    if points < 5:
        warnings.append(f"The line rests on only {points} points.")
    if fish < FEW_FISH:
        warnings.append(f"The line rests on only {fish:.0f} fish.")
    if z_over_k < 2 * z_over_k_se:
        warnings.append("Z / K is less than twice its standard error.")
    if not 0.9 * mids[-1] <= linf <= 1.4 * mids[-1]:
        side = "far above" if linf > mids[-1] else "well below"
        warnings.append(f"linf, {linf:.3g}, is {side} the largest fish, {mids[-1]:.3g}.")
    if x[0] < start - RANGE_SLACK:
        warnings.append(f"The range takes in fish below {start:.4g}, where the mode ends, which the gear may miss.")
    chosen = float(x[0]), float(x[-1])
    return PowellWetherall(
        linf, linf_se, z_over_k, z_over_k_se, chosen, fish, cutoffs, means - cutoffs, used, line, tuple(warnings)
    )
