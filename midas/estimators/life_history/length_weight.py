"""Weight from length, by regression on logarithms."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range
from midas.estimators.columns import check_same_size, measured
from midas.estimators.numerical.intervals import Interval, interval
from midas.estimators.numerical.lines import intercept_se, line_warnings, rising_line, scatter
from midas.estimators.numerical.regression import Line
from midas.estimators.result import Result, Summary, summarise

USUAL_B = (2.5, 3.5)
# In kg per cm³, from an eel to a boxfish, with room to spare. Water is 1e-3.
_USUAL_CONDITION = (3e-7, 2e-4)


@dataclass(frozen=True, eq=False)
class LengthWeight(Result):
    """W = a L^b.

    Attributes:
        a, b: The line on logarithms, as most papers give it. a L^b is the median weight at a length.
        log_a_se, b_se: The standard errors of ln a and of b.
        bias_correction: exp(σ² / 2), the mean weight over the median (Sprugel 1983).
        mean_a: a times `bias_correction`. Use it for biomass, and as a scenario's `weight.a`.
        sigma, r_squared: Of ln(weight).
    """

    a: float
    b: float
    log_a_se: float
    b_se: float
    bias_correction: float
    mean_a: float
    sigma: float
    r_squared: float
    fish: int
    lengths: Floats = field(repr=False)
    weights: Floats = field(repr=False)
    line: Line = field(repr=False)
    unit: str | None
    weight_unit: str | None
    warnings: tuple[str, ...]
    converged: bool = True

    def weight_at(self, length: ArrayLike) -> Any:
        """Return the mean weight at a length."""
        return self.mean_a * np.asarray(length, dtype=float) ** self.b

    @property
    def a_interval(self) -> Range:
        """The 95% interval, from that of ln a."""
        low, high = np.exp(np.clip(interval(self.line.intercept, self.log_a_se, self.fish - 2), -700, 700))
        return float(low), float(high)

    b_interval = Interval(lambda fit: fit.fish - 2)
    """Growth is allometric if it leaves out 3."""

    def _summary(self) -> Summary:
        units = f"{self.weight_unit} at 1 {self.unit}" if self.unit and self.weight_unit else "in the file's units"
        return summarise(
            self,
            show="a b mean_a bias_correction sigma r_squared fish",
            meanings={
                "a": f"for the median weight, {units}",
                "b": "exponent",
                "mean_a": "a for the mean weight, and a scenario",
                "bias_correction": "mean_a over a",
                "sigma": "residual standard deviation of ln(weight)",
                "r_squared": "on logarithms",
            },
            details={"log_a_se": self.log_a_se, "weight_unit": self.weight_unit},
        )


def length_weight(
    lengths: ArrayLike, weights: ArrayLike, *, unit: str | None = "cm", weight_unit: str | None = "kg"
) -> LengthWeight:
    """Fit ln W = ln a + b ln L by least squares. It assumes lognormal errors in weight, and none in length.

    Args:
        unit, weight_unit: What the measurements are in, or None if that is not known. Nothing is converted.
    """
    sizes, masses = measured("lengths", lengths), measured("weights", weights)
    check_same_size(lengths=sizes, weights=masses)
    x, y = np.log(sizes), np.log(masses)
    line, r_squared = rising_line(x, y, ("lengths", "weights"))
    sigma = scatter(line, x, y)
    if line.slope > 10 or sigma > 3:
        raise AssessmentError(
            Cause.NOT_CONVERGED,
            f"These are not the weights of fish of these lengths: b is {line.slope:.3g}, and ln(weight) scatters by "
            f"{sigma:.3g}. Check the columns and their units, and sample a wider range of lengths.",
        )
    warnings = line_warnings(line, x, y)
    if not USUAL_B[0] <= line.slope <= USUAL_B[1]:
        warnings.append(
            f"b is {line.slope:.3g}, and few fish lie outside {USUAL_B[0]} to {USUAL_B[1]}. Check the columns, and "
            "that the sample spans small and large fish."
        )
    condition = float(np.median(masses / sizes**3))
    if (unit, weight_unit) == ("cm", "kg") and not _USUAL_CONDITION[0] < condition < _USUAL_CONDITION[1]:
        warnings.append(f"At this shape a fish of 30 cm weighs {condition * 30**3:.3g} kg. Are the units cm and kg?")
    a, correction = math.exp(line.intercept), math.exp(sigma**2 / 2)
    return LengthWeight(
        a=a,
        b=line.slope,
        log_a_se=intercept_se(line),
        b_se=line.slope_se,
        bias_correction=correction,
        mean_a=a * correction,
        sigma=sigma,
        r_squared=r_squared,
        fish=sizes.size,
        lengths=sizes,
        weights=masses,
        line=line,
        unit=unit,
        weight_unit=weight_unit,
        warnings=tuple(warnings),
    )
