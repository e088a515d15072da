"""The centre and covariance of individual growth, in the form that a scenario takes."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midas.biology.growth import Growth
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_choice, check_positive
from midas.estimators.growth_from_ages.growth_fit import DOUBTFUL_LINF, RUNAWAY_LINF, Errors
from midas.estimators.growth_from_rings.variability.histories import Histories, Spread, histories
from midas.estimators.growth_from_rings.variability.isaac import fit_each_fish
from midas.estimators.growth_from_rings.variability.random_effects import fit_random_effects
from midas.estimators.numerical.intervals import Interval
from midas.estimators.plausibility import scale_fault
from midas.estimators.result import Result, Summary, summarise

Method = Literal["random_effects", "isaac"]
METHODS = ("random_effects", "isaac")
PARAMETERS = ("ln(L∞ - L0)", "ln K", "L0")
FEWEST_FISH = 5
_DOUBTFUL_SD = 0.4


@dataclass(frozen=True, eq=False)
class GrowthVariability(Result):
    """Each fish's ln(L∞ - L0), ln K and L0, its length at age 0, come from one trivariate normal distribution.

    Attributes:
        linf, k, t0: The curve at the centre of that distribution. It is not the mean of the fish's curves. An
            L∞ that was held has a standard error of 0.
        centre, covariance: The distribution, over those three. `covariance_se` is the error in each entry.
        cv_linf, cv_k, correlation: The same spread as CVs, and the correlation of ln L∞ and ln K, to first order.
        sigma: The scatter of lengths about each fish's own curve, or of ln(length) if `errors` is lognormal.
        fish, left_out: The numbers of fish fitted and not. Only Isaac's method leaves any out.
        names, individuals: The fish fitted, and their own three parameters, of shape (fish, 3). Those of the
            random-effects fit are drawn towards the centre, so they vary less than `covariance` says.
        data: The rows, sorted by fish and age.
        converged: False if the search did not settle, L∞ is over three times the largest length, or the variance of a
            logarithm is above 1. Do not use such estimates.
    """

    linf: float
    k: float
    t0: float
    linf_se: float
    k_se: float
    t0_se: float
    centre: Floats = field(repr=False)
    covariance: Floats
    covariance_se: Floats = field(repr=False)
    cv_linf: float
    cv_k: float
    correlation: float
    sigma: float
    errors: Errors
    method: Method
    fish: int
    left_out: int
    names: NDArray[np.str_] = field(repr=False)
    individuals: Floats = field(repr=False)
    data: Histories = field(repr=False)
    unit: str | None
    converged: bool
    warnings: tuple[str, ...]

    @property
    def growth(self) -> Growth:
        """The curve at the centre."""
        return Growth(self.linf, self.k, self.t0)

    @property
    def scenario_growth(self) -> dict[str, Any]:
        """The keys of a stock's `growth` table. A scenario is in cm, so the lengths fitted must have been."""
        return {"linf": self.linf, "k": self.k, "t0": self.t0, "variability": {"covariance": self.covariance.tolist()}}

    linf_interval = Interval(lambda fit: fit.fish - 1)
    k_interval = Interval(lambda fit: fit.fish - 1)
    t0_interval = Interval(lambda fit: fit.fish - 1)

    def _summary(self) -> Summary:
        return summarise(
            self,
            show="linf k t0 cv_linf cv_k correlation errors sigma fish left_out covariance",
            meanings={
                "cv_linf": "CV of L∞ between fish",
                "cv_k": "CV of K between fish",
                "correlation": "of ln L∞ and ln K",
                "errors": "about each fish's curve",
                "sigma": "their standard deviation" + (", of ln(length)" if self.errors == "lognormal" else "{length}"),
                "left_out": "fish with no curve of their own",
                "covariance": "of ln(L∞ - L0), ln K and L0, the length at age 0",
                "covariance_se": "its standard errors",
            },
            details={"centre": self.centre, "method": self.method},
        )


def growth_variability(
    fish: ArrayLike,
    ages: ArrayLike,
    lengths: ArrayLike,
    *,
    method: Method = "random_effects",
    errors: Errors | None = None,
    linf: float | None = None,
    unit: str | None = "cm",
) -> GrowthVariability:
    """Estimate how individuals differ in von Bertalanffy growth (Pilling et al. 1999, chapter 3).

    Each of the three columns has a value for each length, as `back_calculate` gives them. It assumes that fish were
    drawn at random, and that the errors about each fish's curve are independent. Gear that takes the fast growers first
    biases the centre and narrows the spread.

    Args:
        fish: The name or number of the fish that each length is of.
        method: "random_effects" fits all the fish together, and tells real differences from error in the lengths.
            "isaac" fits each fish alone, and counts the error of those fits as variability.
        errors: "normal" or "lognormal", about each fish's curve. By default the random-effects fit takes whichever is
            more likely, and Isaac's method takes normal errors.
        linf: Hold the centre's L∞ here, for fish too young to show it. Individuals still differ around it.
    """
    check_choice("method", method, METHODS)
    kinds: tuple[Errors, ...] = ("normal", "lognormal")
    if errors is not None:
        check_choice("errors", errors, kinds)
        kinds = (errors,)
    data = histories(fish, ages, lengths)
    if (long_enough := np.count_nonzero(data.counts >= 4)) < FEWEST_FISH:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"{long_enough} of the {data.names.size} fish have lengths at four ages or more, and individual "
            f"variability needs {FEWEST_FISH}. Give a row for each ring of each fish, with its back-calculated length.",
        )
    if linf is not None:
        _check_held(linf, method, data)
    spread = fit_each_fish(data, kinds[0]) if method == "isaac" else fit_random_effects(data, kinds, linf)
    return _describe(data, spread, method, unit, linf)


def _check_held(linf: float, method: Method, data: Histories) -> None:
    check_positive("linf", linf)
    if method == "isaac":
        raise InputError("linf is for the random-effects method. Isaac's gives each fish its own: drop one.")
    if fault := scale_fault(float(data.lengths.max()), None, {"linf": linf}):
        raise InputError(fault)
    if linf <= (mean := data.lengths.mean()):
        raise InputError(f"linf is {linf:g}, and the lengths average {mean:.4g}. Give a likely L∞, in their unit.")


def _describe(
    data: Histories, spread: Spread, method: Method, unit: str | None, held: float | None
) -> GrowthVariability:
    gain, k = np.exp(np.clip(spread.centre[:2], -100, 100)).tolist()
    l0 = float(spread.centre[2])
    linf = gain + l0 if held is None else float(held)
    if not (linf > 0 and np.abs(spread.centre[:2]).max() < 100 and spread.covariance.diagonal()[:2].max() < 100):
        raise AssessmentError(
            Cause.NOT_CONVERGED, "The fish share no von Bertalanffy curve. Check that the columns are right."
        )
    t0 = math.log(gain / linf) / k
    # The derivatives of L∞, K and t0 by the three parameters.
    slopes = np.array([[gain, 0, 1], [0, k, 0], [l0 / (linf * k), -t0, -1 / (linf * k)]])
    linf_se, k_se, t0_se = np.sqrt(np.maximum((slopes @ spread.centre_covariance @ slopes.T).diagonal(), 0)).tolist()
    covariance = (spread.covariance + spread.covariance.T) / 2
    to_logs = slopes[:2] / [[linf], [k]]
    logs = to_logs @ covariance @ to_logs.T
    sds = np.sqrt(np.clip(logs.diagonal(), 0, 100))
    cv_linf, cv_k = np.sqrt(np.expm1(sds**2)).tolist()

    fault = _fault(spread, linf, float(data.lengths.max()) if held is None else linf)
    return GrowthVariability(
        linf=linf,
        k=k,
        t0=t0,
        linf_se=linf_se if held is None else 0.0,
        k_se=k_se,
        t0_se=t0_se,
        centre=spread.centre,
        covariance=covariance,
        covariance_se=spread.covariance_se,
        cv_linf=cv_linf,
        cv_k=cv_k,
        correlation=float(np.clip(logs[0, 1] / sds.prod(), -1, 1)) if sds.prod() > 0 else 0.0,
        sigma=spread.sigma,
        errors=spread.errors,
        method=method,
        fish=spread.fitted.size,
        left_out=data.names.size - spread.fitted.size,
        names=data.names[spread.fitted],
        individuals=spread.individuals,
        data=data,
        unit=unit,
        converged=fault is None,
        warnings=(fault,) if fault else _cautions(data, spread, linf),
    )


def _fault(spread: Spread, linf: float, largest: float) -> str | None:
    """Say why the estimates cannot be used, if they cannot."""
    if linf > RUNAWAY_LINF * largest:
        return (
            f"The fish hardly slow, so L∞ runs away ({linf:.4g}, with no length above {largest:.4g}). "
            "Add older fish, or hold L∞ at a value known from elsewhere."
        )
    if spread.covariance.diagonal()[:2].max() > 1:
        return "L∞ or K differs between fish by more than is credible, or than a scenario takes. Add older fish."
    if not spread.settled:
        return "The search did not settle. Add fish with more rings, and check the plot for lengths that are wrong."
    return None


def _cautions(data: Histories, spread: Spread, linf: float) -> tuple[str, ...]:
    """Say what is doubtful about estimates that can be used."""
    doubts = []
    if left_out := data.names.size - spread.fitted.size:
        doubts.append(
            f"{left_out} of the {data.names.size} fish were left out, as they have under four lengths or no curve of "
            "their own. Those that hardly slow go first, so L∞ may be too low and K too high."
        )
    if spread.fitted.size < 50:
        doubts.append(f"The covariance rests on only {spread.fitted.size} fish.")
    weak = spread.covariance.diagonal() < 2 * spread.covariance_se.diagonal()
    if weak.any():
        names = " and of ".join(np.array(PARAMETERS)[weak])
        doubts.append(f"The variance of {names} is less than twice its standard error, and may be 0.")
    if spread.covariance[0, 0] > _DOUBTFUL_SD**2:
        doubts.append(
            f"ln(L∞ - L0) has a standard deviation of {spread.covariance[0, 0] ** 0.5:.2f}, so some fish would reach "
            "over twice L∞. Growth may not follow this curve: look at the plot before using the covariance."
        )
    # Half the fish end below their median last length, so that says how much of the curve the data follow.
    reached = float(np.median(np.maximum.reduceat(data.lengths, data.starts)))
    if linf > DOUBTFUL_LINF * data.lengths.max() or reached < 0.5 * linf:
        doubts.append(
            f"Half the fish end below {reached:.4g}, far short of L∞ ({linf:.4g}), so L∞ and its spread are "
            "extrapolated. Add older fish."
        )
    if spread.centre[2] <= 0:
        doubts.append(
            f"The length at age 0 is {spread.centre[2]:.3g}. A scenario starts every fish just above 0, so its young "
            "fish will be longer than these."
        )
    return tuple(doubts)
