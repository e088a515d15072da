"""The rising line between two measures of the same fish, by ordinary or geometric-mean regression."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import check_choice
from midas.estimators.columns import check_fish, check_varies, varies
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.regression import FEWEST_POINTS, Line, fit_line

Regression = Literal["ordinary", "geometric_mean"]
REGRESSIONS = ("ordinary", "geometric_mean")

# Normal errors pass this many standard deviations in one fish of two million.
_OUTLYING = 5.0
_SD_PER_MEDIAN_DEVIATION = 1.4826


@dataclass(frozen=True, eq=False)
class LineFit:
    """y = intercept + slope x. `sigma` is the residual standard deviation, in the unit of y."""

    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    sigma: float
    r_squared: float
    fish: int
    line: Line = field(repr=False)

    intercept_interval = Interval(lambda fit: fit.fish - 2)
    slope_interval = Interval(lambda fit: fit.fish - 2)


def describe_line(line: Line, r_squared: float, x: Floats, y: Floats) -> dict[str, Any]:
    """Return the fields of a `LineFit`."""
    return {
        "intercept": line.intercept,
        "slope": line.slope,
        "intercept_se": intercept_se(line),
        "slope_se": line.slope_se,
        "sigma": scatter(line, x, y),
        "r_squared": r_squared,
        "fish": x.size,
        "line": line,
    }


def rising_line(
    x: Floats, y: Floats, names: tuple[str, str], *, regression: Regression = "ordinary"
) -> tuple[Line, float]:
    """Return the line of y on x, and r². `names` are those of x and y, in the plural.

    The geometric-mean slope is sd(y) / sd(x), with the standard error of the ordinary one (Ricker 1973).
    """
    check_choice("regression", regression, REGRESSIONS)
    check_fish(x.size, FEWEST_POINTS, f"a regression of {names[1]} on {names[0]}")
    check_varies(names[0], x)
    line = fit_line(x, y)
    correlation = min(line.slope * x.std() / y.std(), 1.0) if varies(y) else 0.0
    if not correlation > 1e-9:
        raise AssessmentError(
            Cause.NO_GROWTH_SIGNAL, f"The {names[1]} do not rise with the {names[0]}. Check that the columns are right."
        )
    if regression == "geometric_mean":
        slope = float(line.slope / correlation)
        line = line._replace(slope=slope, intercept=float(y.mean()) - slope * line.centre)
        line = line._replace(y_se=scatter(line, x, y) / math.sqrt(x.size))
    return line, float(correlation**2)


def scatter(line: Line, x: Floats, y: Floats) -> float:
    """Return the residual standard deviation about a line."""
    return math.sqrt(((y - line.at(x)) ** 2).sum() / (x.size - 2))


def intercept_se(line: Line) -> float:
    """Return the standard error of a line's intercept."""
    return float(line.se_at(np.zeros(1))[0])


def line_warnings(line: Line, x: Floats, y: Floats, *, fans_out: bool = False) -> list[str]:
    """Say if a line rests on few fish, may be level, or has fish so far from it that they may be slips of the pen.

    `fans_out` says that the scatter grows with y.
    """
    warnings = []
    if x.size < 20:
        warnings.append(f"The line rests on only {x.size} fish.")
    if line.slope < 2 * line.slope_se:
        warnings.append("The slope is less than twice its standard error: the rise may be chance.")
    residuals = y - line.at(x)
    if fans_out:
        residuals /= np.maximum(line.at(x) / y.mean(), 0.5)
    distances = np.abs(residuals - np.median(residuals))
    # Coarse rounding can put most fish exactly on the line, so the usual distance has a floor.
    usual = max(_SD_PER_MEDIAN_DEVIATION * np.median(distances), 0.02 * y.std())
    if x.size >= 20 and (outliers := np.count_nonzero(distances > _OUTLYING * usual)):
        warnings.append(
            f"{outliers} of the fish lie over {_OUTLYING:g} times the usual distance from the line, and were kept. "
            "Look at the plot for slips in typing or units."
        )
    return warnings
