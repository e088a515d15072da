"""The logistic regression under the ogives of maturity and of sex change."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.ogives import Ogive
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.columns import check_fish, check_same_size, check_varies, measured
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.minimise import minimise, no_limits
from midas.estimators.result import Result, Summary, summarise

FEWEST_FISH = 6


class States(NamedTuple):
    """The words for what fish are before the change, and after it."""

    before: str
    after: str


@dataclass(frozen=True, eq=False)
class LogisticFit(Result):
    """The share of fish that have changed is 1 / (1 + exp(-(intercept + slope x))), where x is length or age.

    Attributes:
        covariance: Of the intercept and the slope.
        penalised: Whether the two states do not overlap, so that Firth's penalty was needed for a finite slope.
        changed: The number of fish in the later state.
        values, outcomes: Each fish's length or age, and 1 if it has changed or else 0.
        converged: False if the slope is below its standard error, or the search did not settle.
    """

    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    covariance: Floats = field(repr=False)
    deviance: float
    penalised: bool
    fish: int
    changed: int
    states: States
    values: Floats = field(repr=False)
    outcomes: Floats = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]

    def share_at(self, value: ArrayLike) -> Any:
        """Return the fitted share at a length or age."""
        from scipy.special import expit

        return expit(self.intercept + self.slope * np.asarray(value))

    def _summary(self) -> Summary:
        letter, measure, unit = ("l", "length", "{length}") if hasattr(self, "l50") else ("t", "age", ", years")
        points = {f"{letter}{share}": f"{measure} at {share}% {self.states.after}{unit}" for share in (50, 75, 95)}
        line = {"intercept": f"log odds at {measure} 0", "slope": f"their rise with {measure}"}
        return summarise(
            self,
            show=f"{' '.join(points)} intercept slope deviance fish",
            meanings={**points, **line, "deviance": "of the fit"},
            details={"covariance": self.covariance, "penalised": self.penalised},
        )


@dataclass(frozen=True, eq=False)
class LengthOgiveFit(LogisticFit):
    """The lengths at which 50%, 75% and 95% of fish have changed. `LogisticFit` describes the other fields."""

    l50: float
    l75: float
    l95: float
    l50_se: float
    l75_se: float
    l95_se: float
    unit: str | None

    @property
    def ogive(self) -> Ogive:
        """The fitted curve, as the per-recruit methods take it."""
        return Ogive(self.l50, self.l75)

    l50_interval = Interval(lambda fit: fit.fish - 2)
    l95_interval = Interval(lambda fit: fit.fish - 2)


@dataclass(frozen=True, eq=False)
class AgeOgiveFit(LogisticFit):
    """The ages at which 50%, 75% and 95% of fish have changed. `LogisticFit` describes the other fields."""

    t50: float
    t75: float
    t95: float
    t50_se: float
    t75_se: float
    t95_se: float

    t50_interval = Interval(lambda fit: fit.fish - 2)
    t95_interval = Interval(lambda fit: fit.fish - 2)


def fit_ogive(measure: str, given: ArrayLike, name: str, outcomes: Floats, states: States) -> dict[str, Any]:
    """Return the fields of an ogive in `measure`, "length" or "age". `name` is that of the outcomes' column.

    Its points' errors are by the delta method.
    """
    values = measured(f"{measure}s", given, or_zero=measure == "age")
    check_same_size(**{f"{measure}s": values, name: outcomes})
    _check(values, outcomes, states, measure)
    before, after = values[outcomes == 0], values[outcomes == 1]
    penalised = bool(before.max() <= after.min())
    centre, scale = values.mean(), values.std()
    design = np.column_stack([np.ones(values.size), (values - centre) / scale])
    best = minimise(_objective, (design, outcomes, penalised), np.zeros(2), no_limits(2), 1e-12)
    beta, inverse, settled = best.point, np.linalg.inv(best.evaluation[2]), best.converged
    unscale = np.array([[1, -centre / scale], [0, 1 / scale]])
    (intercept, slope), covariance = (unscale @ beta).tolist(), unscale @ inverse @ unscale.T
    intercept_se, slope_se = np.sqrt(covariance.diagonal()).tolist()
    if not slope > 0:
        raise _no_rise(states, measure)

    points: dict[str, Any] = {}
    letter = "t" if measure == "age" else "l"
    for percent in 50, 75, 95:
        score = (math.log(percent / (100 - percent)) - beta[0]) / beta[1]
        pull = np.array([1, score]) / slope
        name = f"{letter}{percent}"
        points |= {name: float(centre + scale * score), f"{name}_se": math.sqrt(pull @ inverse @ pull)}

    warnings = []
    if not settled:
        warnings.append("The search for the ogive did not settle.")
    if penalised:
        warnings.append(
            f"No {states.before} fish is above {before.max():.4g} and no {states.after} fish below {after.min():.4g}, "
            "so the ogive may be a knife edge. Firth's penalty gave it a finite slope, which may be too gentle."
        )
    elif slope < 2 * slope_se:
        warnings.append("The slope is less than twice its standard error, so the intervals are too narrow.")
    if (fewer := min(before.size, after.size)) < 10:
        warnings.append(f"Only {fewer} of the fish are {states[after.size == fewer]}. Sample more of them.")
    if not values.min() <= (middle := points[f"{letter}50"]) <= values.max():
        warnings.append(f"The 50% point, {middle:.4g}, lies outside the {measure}s sampled, so it is a guess.")
    return points | {
        "intercept": intercept,
        "slope": slope,
        "intercept_se": intercept_se,
        "slope_se": slope_se,
        "covariance": covariance,
        "deviance": _deviance(design @ beta, outcomes),
        "penalised": penalised,
        "fish": values.size,
        "changed": after.size,
        "states": states,
        "values": values,
        "outcomes": outcomes,
        "converged": settled and (penalised or slope > slope_se),
        "warnings": tuple(warnings),
    }


def _check(values: Floats, outcomes: Floats, states: States, measure: str) -> None:
    check_fish(values.size, FEWEST_FISH, "an ogive")
    if outcomes.min() == outcomes.max():
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"Every fish is {states[int(outcomes[0])]}, and an ogive needs {states.before} and {states.after} fish. "
            f"Sample {'smaller' if outcomes[0] else 'larger'} ones.",
        )
    check_varies(f"{measure}s", values)
    # The best slope has the sign of this difference.
    if values[outcomes == 1].mean() - values[outcomes == 0].mean() <= 1e-9 * values.std():
        raise _no_rise(states, measure)


def _no_rise(states: States, measure: str) -> AssessmentError:
    return AssessmentError(
        Cause.NO_ASCENDING_LIMB,
        f"The share of {states.after} fish does not rise with {measure}. Check that the codes are the right way round.",
    )


def _deviance(log_odds: Floats, outcomes: Floats) -> float:
    return float(2 * np.logaddexp(0, (1 - 2 * outcomes) * log_odds).sum())


def _objective(beta: Floats, data: tuple[Floats, Floats, bool]) -> tuple[float, Floats, Floats]:
    """Return the negative log likelihood, with any penalty, and its gradient and information."""
    from scipy.special import expit

    design, outcomes, penalised = data
    log_odds = design @ beta
    shares = expit(log_odds)
    weighted = design * (shares * expit(-log_odds))[:, None]
    information = design.T @ weighted
    determinant = np.linalg.det(information)
    if not determinant > 1e-14 * information.diagonal().prod():
        return math.inf, beta, information
    residuals, deviance = outcomes - shares, _deviance(log_odds, outcomes)
    if penalised:  # Firth (1993)
        residuals += (weighted @ np.linalg.inv(information) * design).sum(axis=1) * (0.5 - shares)
        deviance -= math.log(determinant)
    return deviance / 2, -design.T @ residuals, information
