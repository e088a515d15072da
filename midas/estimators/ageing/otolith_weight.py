"""Ages from the weight of otoliths, by a regression on those that were also read."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from midas.data.ages import AgeFrequency
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import check_choice
from midas.estimators.columns import check_same_size, measured
from midas.estimators.growth_from_ages.growth_fit import sandwich_covariance
from midas.estimators.numerical.lines import LineFit, describe_line, line_warnings, rising_line
from midas.estimators.numerical.regression import Line
from midas.estimators.result import Result, Summary, summarise

Direction = Literal["weight_on_age", "age_on_weight"]

OLDEST = 1000


@dataclass(frozen=True, eq=False)
class OtolithWeightAges(LineFit, Result):
    """The regression named by `regression`, and the ages that it gives. `LineFit` describes the line.

    Old otoliths scatter more than young ones, so the line's standard errors are sandwich (HC3) estimates.

    Attributes:
        age_error: The root mean square of estimated less read age, in years.
        agreement, within_one_year: The percentage of read fish whose whole age it gets right, and within a year.
        weights, ages: Of the fish that were read.
        estimated_ages: Of the unread otoliths, in their order, unrounded and not below 0.
        frequency: Their counts by whole age, or those of the read fish's estimates if there are no unread otoliths.
        converged: False if the slope is less than twice its standard error.
    """

    regression: Direction
    age_error: float
    agreement: float
    within_one_year: float
    weights: Floats = field(repr=False)
    ages: Floats = field(repr=False)
    estimated_ages: Floats = field(repr=False)
    frequency: AgeFrequency = field(repr=False)
    weight_unit: str | None
    converged: bool
    warnings: tuple[str, ...]

    def age_at(self, weight: ArrayLike) -> Any:
        """Return the estimated age at an otolith weight."""
        return _age_at(self.line, self.regression, weight)

    def _summary(self) -> Summary:
        return summarise(
            self,
            show="intercept slope r_squared age_error agreement within_one_year",
            values={"read_fish": self.fish, "unread_fish": self.estimated_ages.size},
            meanings={
                **dict.fromkeys(("intercept", "slope", "r_squared"), f"of {self.regression.replace('_', ' ')}"),
                "age_error": "root mean square error, years",
                "agreement": "read ages matched, %",
                "within_one_year": "or out by a year at most, %",
                "read_fish": "otoliths in the regression",
                "unread_fish": "otoliths aged by it",
            },
            table={"age": self.frequency.ages, "count": self.frequency.counts},
            details={"estimated_ages": self.estimated_ages},
        )


def otolith_weight_ages(
    weights: ArrayLike,
    ages: ArrayLike,
    *,
    unread_weights: ArrayLike = (),
    regression: Direction = "weight_on_age",
    weight_unit: str | None = "g",
) -> OtolithWeightAges:
    """Fit a line to otolith weight and age, and age other otoliths of the same stock and season with it.

    The ages blur the year classes, so they can give Z but not the variability of recruitment.

    Args:
        weights, ages: Of otoliths that were both weighed and read.
        unread_weights: Of the otoliths to age.
        regression: "weight_on_age" is turned round to give age (Pilling et al. 1999). It is unbiased at every age, and
            so suits a catch curve. "age_on_weight" is closer for a single fish, but pulls ages towards their mean,
            which raises Z.
    """
    check_choice("regression", regression, ("weight_on_age", "age_on_weight"))
    masses, years = measured("weights", weights), measured("ages", ages, or_zero=True)
    unread = measured("unread_weights", unread_weights)
    check_same_size(weights=masses, ages=years)
    x, y, names = years, masses, ("ages", "otolith weights")
    if regression == "age_on_weight":
        x, y, names = y, x, names[::-1]
    line, r_squared = rising_line(x, y, names)
    fitted, estimated = _age_at(line, regression, masses), _age_at(line, regression, unread)
    if (oldest := max(fitted.max(), estimated.max(initial=0))) > OLDEST:
        raise AssessmentError(
            Cause.NOT_CONVERGED, f"The line gives an otolith an age of {oldest:.3g}. Check the weights and their units."
        )
    # Whole ages stand for the middle of their year class, and decimal ones count from its start.
    rounding = 0.0 if (years % 1).any() else 0.5
    years_out = np.abs(np.floor(fitted + rounding) - np.floor(years))
    counts = np.bincount(((estimated if unread.size else fitted) + rounding).astype(np.intp))

    warnings = line_warnings(line, x, y, fans_out=True)
    if r_squared < 0.6:
        warnings.append(f"Otolith weight explains only {r_squared:.0%} of the variance in age, so the ages are rough.")
    if (outside := np.count_nonzero((unread < masses.min()) | (unread > masses.max()))) > 0.05 * unread.size:
        warnings.append(f"{outside} of the unread otoliths are lighter or heavier than any that was read.")
    if _bends(x, y - line.at(x)):
        warnings.append("Weight and age are not on a straight line, so the youngest and oldest ages are biased.")
    return OtolithWeightAges(
        **(describe_line(line, r_squared, x, y) | _robust_errors(line, x, y)),
        regression=regression,
        age_error=float(np.sqrt(np.mean((fitted - years) ** 2))),
        agreement=100 * float((years_out == 0).mean()),
        within_one_year=100 * float((years_out <= 1).mean()),
        weights=masses,
        ages=years,
        estimated_ages=estimated,
        frequency=AgeFrequency(np.arange(counts.size), counts),
        weight_unit=weight_unit,
        converged=line.slope > 2 * line.slope_se,
        warnings=tuple(warnings),
    )


def _age_at(line: Line, regression: Direction, weight: ArrayLike) -> Any:
    weights = np.asarray(weight, dtype=float)
    return np.maximum(line.at(weights) if regression == "age_on_weight" else (weights - line.intercept) / line.slope, 0)


def _robust_errors(line: Line, x: Floats, y: Floats) -> dict[str, Any]:
    design = np.column_stack([np.ones(x.size), x])
    intercept_se, slope_se = np.sqrt(sandwich_covariance(design, y - line.at(x), np.ones(x.size)).diagonal()).tolist()
    return {"intercept_se": intercept_se, "slope_se": slope_se}


def _bends(x: Floats, residuals: Floats) -> bool:
    """Whether a square term is over three standard errors, by an error that allows for uneven scatter."""
    scores = (x - x.mean()) / x.std()
    square = scores**2 - 1 - scores * (scores**3).mean()
    products = square * residuals
    return bool(np.abs(square).max() > 1e-6 and abs(products.sum()) > 3 * np.sqrt((products**2).sum()))
