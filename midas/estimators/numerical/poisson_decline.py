"""The descending limb of a catch curve fitted to the counts themselves, so that empty classes have their say."""

import math

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.numerical.minimise import NOT_CONVERGED, compilable, minimise, no_limits
from midas.estimators.numerical.regression import FEWEST_POINTS, Line, check_decline

FEWEST_FISH = 5
# Pearson's χ² is erratic in classes that expect fewer fish than this.
_LEAST_EXPECTED = 2.0
# An empty tail that should have held this many fish comes by chance once in 150 samples.
_MISSING_FISH = 5.0
_HIGH_DISPERSION = 5.0


def fit_poisson_decline(ages: Floats, counts: Floats, durations: Floats) -> tuple[Line, list[str]]:
    """Fit count ~ Poisson(duration exp(intercept - Z age)) by maximum likelihood, and say where it fits badly.

    The line's variances are multiplied by the dispersion, and its `points` are the cells that measured that.
    """
    check_enough_fish(counts)
    intercept, slope, centre, information, expected, converged = _maximise(ages, counts, durations)
    if not converged:
        raise AssessmentError(Cause.NOT_CONVERGED, f"{NOT_CONVERGED} Check the range fitted, or use regression.")
    inflation, cells = dispersion(counts, expected, parameters=2)
    y_se, slope_se = math.sqrt(inflation / counts.sum()), math.sqrt(inflation / information)
    line = Line(intercept, slope, centre, y_se, slope_se, cells)
    check_decline(line)
    return line, poor_fit_warnings(counts, expected, inflation)


def check_enough_fish(counts: Floats) -> None:
    """Refuse counts that are too few for a likelihood, as shares are."""
    if (fish := counts.sum()) < FEWEST_FISH:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"The range holds {fish:.3g} fish, and a fit to counts needs {FEWEST_FISH}. "
            "Give counts rather than shares.",
        )


def dispersion(counts: Floats, expected: Floats, *, parameters: int) -> tuple[float, int]:
    """Return Pearson's χ² over its degrees of freedom, or 1 if that is more, and the number of cells behind it.

    Classes that expect few fish make one cell between them. Otherwise a long empty tail would add degrees of freedom
    and no information, and hide any overdispersion.
    """
    squares, cells = _pearson(counts, expected)
    cells = max(cells, parameters + 1, FEWEST_POINTS)
    return max(squares / (cells - parameters), 1.0), cells


@kernel(allocates=False, light=True)
def _pearson(counts: Floats, expected: Floats) -> tuple[float, int]:
    squares = seen = due = 0.0
    cells = 0
    for i in range(counts.size):
        if expected[i] >= _LEAST_EXPECTED:
            squares, cells = squares + (counts[i] - expected[i]) ** 2 / expected[i], cells + 1
        else:
            seen, due = seen + counts[i], due + expected[i]
    return squares + (seen - due) ** 2 / max(due, 1.0), cells + (cells < counts.size)


def poor_fit_warnings(counts: Floats, expected: Floats, inflation: float) -> list[str]:
    """Say if the tail is too empty, or the counts too scattered, for chance."""
    warnings = []
    if (missing := expected[counts.nonzero()[0][-1] + 1 :].sum()) > _MISSING_FISH:
        warnings.append(
            f"The fit expects {missing:.0f} fish beyond the last one seen. If the table is cut short, ends in a plus "
            "group or comes from gear that misses large fish, Z is too high: end fit_range sooner."
        )
    if inflation > _HIGH_DISPERSION:
        warnings.append(
            f"The counts' variance is {inflation:.0f} times that of a random sample. If that is because cohorts differ "
            "in strength, rather than because the counts were raised, Z's interval is too narrow."
        )
    return warnings


@kernel()
def _maximise(x: Floats, counts: Floats, durations: Floats) -> tuple[float, float, float, float, Floats, bool]:
    """Return the intercept, slope, mean x, information on the slope, expected counts, and whether it converged."""
    fish = total = 0.0
    for i in range(x.size):
        fish, total = fish + counts[i], total + counts[i] * x[i]
    centre = total / fish
    limits = no_limits(1)
    limits.high[0] = 0.0  # counts that do not fall give a slope of 0
    best = minimise(_negative_log_likelihood, (x, centre, durations), np.zeros(1), limits, 1e-12)
    slope = best.point[0]
    expected, total = np.empty(x.size), 0.0
    for i in range(x.size):
        expected[i] = durations[i] * math.exp(slope * (x[i] - x[0]))
        total += expected[i]
    scale = fish / total
    for i in range(x.size):
        expected[i] *= scale
    intercept, information = math.log(scale) - slope * x[0], fish * best.evaluation[2][0, 0]
    return intercept, slope, centre, information, expected, best.converged


@compilable
def _negative_log_likelihood(slope: Floats, data: tuple[Floats, float, Floats]) -> tuple[float, Floats, Floats]:
    """Return that of one fish at the best intercept. It is least where the expected mean of x is the observed."""
    x, centre, durations = data
    total = first = second = 0.0
    for i in range(x.size):
        share, apart = durations[i] * math.exp(slope[0] * (x[i] - x[0])), x[i] - centre
        total, first, second = total + share, first + share * apart, second + share * apart**2
    value, gradient = math.log(total) - slope[0] * (centre - x[0]), first / total
    return value, np.full(1, gradient), np.full((1, 1), second / total - gradient**2)
