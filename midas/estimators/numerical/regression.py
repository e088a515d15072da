"""The least-squares line under the catch curves and the growth fit."""

from typing import Literal, NamedTuple, TypeVar

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause

# Two points fix a line, and leave nothing to tell its error from.
FEWEST_POINTS = 3
# A tail is sparse where this share of the points fitted hold only one or two fish.
SPARSE_SHARE = 0.1
SPARSE_TAIL = "The tail is sparse"

X = TypeVar("X", float, Floats)
Method = Literal["regression", "poisson"]
METHODS = ("regression", "poisson")


class Line(NamedTuple):
    """y = intercept + slope x. At x = `centre`, the error in y is independent of the error in its slope."""

    intercept: float
    slope: float
    centre: float
    y_se: float
    slope_se: float
    points: int

    def at(self, x: X) -> X:
        """Return y."""
        return self.intercept + self.slope * x

    def se_at(self, x: X) -> X:
        """Return the standard error of y."""
        return np.hypot(self.y_se, self.slope_se * (x - self.centre))


def fit_line(x: Floats, y: Floats, *, weights: Floats | None = None) -> Line:
    """Fit a line to at least `FEWEST_POINTS` points with different x. Only the ratios of the weights matter."""
    return Line(*least_squares(x, y, weights), x.size)


def fit_decline(ages: Floats, log_catch: Floats, *, weights: Floats | None = None) -> Line:
    """Fit the descending limb of a catch curve, whose slope is -Z. A limb that does not descend is a failure."""
    line = fit_line(ages, log_catch, weights=weights)
    check_decline(line)
    return line


def check_decline(line: Line) -> None:
    """Refuse a limb that does not descend."""
    # Rounding can leave a level line with a slope just below zero.
    if not line.slope < -1e-9:
        raise AssessmentError(
            Cause.NO_DECLINE,
            "The catch does not fall with age over the points fitted, so it gives no Z. "
            "Check that the range holds only fish that the gear selects fully.",
        )


def decline_warnings(line: Line) -> list[str]:
    """Say what is weak about a descending limb."""
    warnings = []
    if line.points < 5:
        warnings.append(f"Z rests on only {line.points} points.")
    if -line.slope < 2 * line.slope_se:
        warnings.append("Z is less than twice its standard error: the decline may be chance.")
    return warnings


def sparse_tail_warnings(counts: list[float], points: int) -> list[str]:
    """Say if a regression on logs leans on classes of one or two fish, which are the lucky ones among empty classes."""
    sparse = counts.count(1.0) + counts.count(2.0)
    if sparse < SPARSE_SHARE * points:
        return []
    return [
        f"{SPARSE_TAIL}: {sparse} of the {points} points hold one or two fish. Z is likely to be too low, and its "
        "interval too narrow. Use the poisson method."
    ]


@kernel(allocates=False, light=True)
def least_squares(x: Floats, y: Floats, weights: Floats | None) -> tuple[float, float, float, float, float]:
    """Return the first five fields of a `Line`."""
    total = centre = mean_y = 0.0
    for i in range(x.size):
        weight = 1.0 if weights is None else weights[i]
        total += weight
        centre += weight * x[i]
        mean_y += weight * y[i]
    centre, mean_y = centre / total, mean_y / total
    spread = product = 0.0
    for i in range(x.size):
        weight, apart = 1.0 if weights is None else weights[i], x[i] - centre
        spread += weight * (apart * apart)
        product += weight * apart * (y[i] - mean_y)
    slope = product / spread
    variance = 0.0
    for i in range(x.size):
        weight, residual = 1.0 if weights is None else weights[i], y[i] - mean_y - slope * (x[i] - centre)
        variance += weight * (residual * residual)
    variance /= x.size - 2
    return mean_y - slope * centre, slope, centre, np.sqrt(variance / total), np.sqrt(variance / spread)
