"""What the growth curves fitted to ages and lengths share: the sample, the errors and the diagnosis."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.compiled import kernel
from midas.data.ages import AgeReadings, is_exact
from midas.data.arrays import Floats, observed
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_choice
from midas.estimators.growth_from_ages.growth_profile import MeansAtAge
from midas.estimators.numerical.intervals import Interval
from midas.estimators.plus_group import left_out_warnings
from midas.estimators.result import Result, Summary, summarise

Errors = Literal["normal", "lognormal"]

# L∞ as a multiple of the largest fish.
DOUBTFUL_LINF = 1.5
RUNAWAY_LINF = 3.0
# A parameter cannot be estimated if the others leave less than this share of its gradient unexplained.
_COLLINEAR = 1e-12


@dataclass(frozen=True, eq=False)
class GrowthFit(Result):
    """What every curve fitted to ages and lengths has.

    Attributes:
        linf, k, t0: In the readings' unit of length, per year, and in years.
        linf_se, k_se, t0_se, covariance: From the curve linearised at the estimates, as R's `nls` gives them. The
            covariance is over (L∞, K, t0), then any further parameters. A fixed t0 has a variance of 0. With weights it
            is the sandwich estimate, and `degrees_of_freedom` come from the effective number of fish.
        sigma, rss: The residual standard deviation and sum of squares, of ln(length) if `errors` is lognormal.
        ages, lengths, residuals: Of each fish. Residuals are observed less expected, on the scale of `sigma`.
        weights: Of each fish, scaled to a mean of 1, or None.
        converged: False if the data do not fix the curve: K lies on an edge of the range searched or is below its
            own standard error, or L∞ is over three times the largest fish. Do not use such estimates.
    """

    linf: float
    k: float
    t0: float
    linf_se: float
    k_se: float
    t0_se: float
    covariance: Floats = field(repr=False)
    sigma: float
    rss: float
    fish: int
    degrees_of_freedom: int
    errors: Errors
    ages: Floats = field(repr=False)
    lengths: Floats = field(repr=False)
    residuals: Floats = field(repr=False)
    weights: Floats | None = field(repr=False)
    unit: str | None
    converged: bool
    warnings: tuple[str, ...]
    _further_parameters: ClassVar[str] = ""

    @abstractmethod
    def length_at(self, age: ArrayLike) -> Any:
        """Return the fitted length at an age in years."""

    linf_interval = Interval()
    k_interval = Interval()
    t0_interval = Interval()

    def _summary(self) -> Summary:
        scatter = "residual standard deviation" + (" of ln(length)" if self.errors == "lognormal" else "{length}")
        return summarise(
            self,
            show=f"linf k t0 {self._further_parameters} sigma rss fish",
            values={"phi_prime": Growth(self.linf, self.k).phi_prime},
            meanings={"sigma": scatter, "rss": "residual sum of squares"},
            details={"covariance": self.covariance},
        )


class GrowthSample(NamedTuple):
    """Checked readings, fish by fish and grouped by age, with the range of K that they could show."""

    ages: Floats
    lengths: Floats
    response: Floats
    weights: Floats | None
    errors: Errors
    unit: str | None
    t0: float | None
    origin: float
    means: MeansAtAge
    lowest_k: float
    highest_k: float
    warnings: tuple[str, ...]


def growth_sample(
    readings: AgeReadings,
    *,
    t0: float | None,
    errors: Errors,
    weights: ArrayLike | None,
    decimal_ages: bool,
    extra: int = 0,
) -> GrowthSample:
    """Check that readings can fix L∞, K, t0 unless it is given, and `extra` further parameters."""
    check_choice("errors", errors, ("normal", "lognormal"))
    ages = readings.decimal_ages if decimal_ages else readings.ages
    lengths, on_logs = readings.lengths, errors == "lognormal"
    free = extra + (3 if t0 is None else 2)
    warnings: tuple[str, ...] = ()
    if readings.plus_group is not None:
        # Length is fitted given age, so to drop fish by their age biases nothing.
        exact = is_exact(readings.ages, readings.plus_group)
        weights = None if weights is None else _one_each(weights, ages.size)[exact]
        ages, lengths = ages[exact], lengths[exact]
        warnings = tuple(left_out_warnings(exact.size - ages.size, readings.plus_group))
    _check(ages, lengths, t0, on_logs, free)
    if decimal_ages and readings.times is None and not (ages % 1).any():
        raise InputError("decimal_ages needs the date of each fish. Give the readings times, or leave it out.")
    response = np.log(lengths) if on_logs else lengths

    scaled = None if weights is None else _scaled(_one_each(weights, ages.size), free)
    in_order = np.sort(ages)
    distinct = in_order[np.concatenate([[True], in_order[1:] > in_order[:-1]])]  # a third of the time of np.unique
    group = distinct.searchsorted(ages)
    fish = np.bincount(group, scaled).astype(float)
    totals = np.bincount(group, response if scaled is None else scaled * response)
    if scaled is not None:
        distinct, totals, fish = distinct[fish > 0], totals[fish > 0], fish[fish > 0]
    origin = float(distinct[0] if t0 is None else t0)
    times = distinct - origin
    later = times[times > 1e-9]
    if later.size < 2 + extra:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"This growth curve needs fish of {free} different ages{'' if t0 is None else ' above t0'}. "
            "Age fish over a wider range of sizes.",
        )
    means = MeansAtAge(times, totals / fish, fish, on_logs, t0 is not None)
    # At these, the curve slows by 1% over all the ages, and is within 0.005% of L∞ at the first age past the origin.
    lowest_k, highest_k = 0.01 / later[-1], 10 / later[0]
    return GrowthSample(
        ages, lengths, response, scaled, errors, readings.unit, t0, origin, means, lowest_k, highest_k, warnings
    )


def describe_fit(sample: GrowthSample, growth: Growth, expected: Floats, gradients: Floats) -> dict[str, Any]:
    """Return the fields of a `GrowthFit`.

    `gradients` are the derivatives of each expected length by L∞, K, t0 and any further parameters, of shape
    (fish, parameters).
    """
    on_logs, weights, parameters = sample.means.on_logs, sample.weights, gradients.shape[1]
    if on_logs and not (expected > 0).all():
        raise AssessmentError(Cause.NOT_CONVERGED, "The curve leaves some fish with no length. Use normal errors.")
    residuals = sample.response - (np.log(expected) if on_logs else expected)
    if sample.t0 is not None:
        gradients = gradients[:, [i for i in range(parameters) if i != 2]]
    if on_logs:
        gradients = gradients / expected[:, None]
    free = gradients.shape[1]
    rss = float(residuals @ (residuals if weights is None else weights * residuals))
    variance = rss / (expected.size - free)
    if weights is None:
        covariance, degrees_of_freedom = variance * _unscaled_covariance(gradients), expected.size - free
    else:
        covariance = sandwich_covariance(gradients, residuals, weights)
        degrees_of_freedom = max(round(effective_fish(weights)) - free, 1)
    if free < parameters:
        estimated = np.eye(parameters)[[i for i in range(parameters) if i != 2]]
        covariance = estimated.T @ covariance @ estimated
    linf_se, k_se, t0_se = np.sqrt(covariance.diagonal()[:3]).tolist()

    largest = float(sample.lengths.max())
    fault = _fault(growth, k_se, largest, sample.lowest_k, sample.highest_k)
    doubts = (fault,) if fault else _cautions(growth, k_se, largest, is_t0_free=sample.t0 is None)
    return {
        "linf": growth.linf,
        "k": growth.k,
        "t0": growth.t0,
        "linf_se": linf_se,
        "k_se": k_se,
        "t0_se": t0_se,
        "covariance": covariance,
        "sigma": math.sqrt(variance),
        "rss": rss,
        "fish": expected.size,
        "degrees_of_freedom": degrees_of_freedom,
        "errors": sample.errors,
        "ages": sample.ages,
        "lengths": sample.lengths,
        "residuals": residuals,
        "weights": weights,
        "unit": sample.unit,
        "converged": fault is None,
        "warnings": doubts + sample.warnings,
    }


def effective_fish(weights: Floats) -> float:
    """Return the size of an unweighted sample whose mean would be as precise: (Σw)² / Σw² (Kish 1965)."""
    return float(weights.sum() ** 2 / (weights @ weights))


def _one_each(weights: ArrayLike, fish: int) -> Floats:
    checked = observed("weights", weights)
    if checked.size != fish:
        raise InputError(f"{fish} fish have {checked.size} weights. Give one for each fish.")
    return checked


def _scaled(weights: Floats, free: int) -> Floats:
    if (counted := np.count_nonzero(weights)) <= free:
        raise AssessmentError(
            Cause.TOO_FEW_FISH, f"{counted} fish have any weight, and this growth curve needs at least {free + 1}."
        )
    return weights / weights.mean()


def _check(ages: Floats, lengths: Floats, t0: float | None, on_logs: bool, free: int) -> None:
    if t0 is not None and not (isinstance(t0, Real) and math.isfinite(t0)):
        raise InputError(f"t0 is {t0}. Give a finite age, or None to estimate it.")
    if ages.size <= free:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"{ages.size} fish have an age and a length, and this growth curve needs at least {free + 1}.",
        )
    if t0 is not None and (t0 >= ages.min() if on_logs else t0 > ages.min()):
        raise InputError(f"t0 is {t0:g}, which leaves fish of age {ages.min():g} with no length. Give a lower t0.")
    if on_logs and not lengths.all():
        raise InputError("A fish has a length of 0, which has no logarithm. Remove it, or use normal errors.")


def _unscaled_covariance(gradients: Floats) -> Floats:
    """Return (JᵀJ)⁻¹. L∞ and K can be almost collinear, so JᵀJ itself is never formed."""
    fish, parameters = gradients.shape
    rows = np.concatenate([gradients.T, np.eye(parameters)], axis=1, out=np.empty((parameters, fish + parameters)))
    if not _make_orthonormal(rows, fish):
        raise AssessmentError(
            Cause.NOT_CONVERGED,
            "These ages cannot tell the curve's parameters apart. Age fish over a wider range, or fix t0.",
        )
    root = rows[:, fish:]  # what was done to Jᵀ, so that root JᵀJ rootᵀ = I
    return root.T @ root


@kernel(allocates=False, light=True)
def _make_orthonormal(rows: Floats, size: int) -> bool:
    """Combine rows until their first `size` columns are orthonormal, by modified Gram-Schmidt, if they can be."""
    for row in range(len(rows)):
        at_first = _dot(rows, row, row, size)
        for earlier in range(row):
            along = _dot(rows, row, earlier, size)
            for i in range(rows.shape[1]):
                rows[row, i] -= along * rows[earlier, i]
        left = _dot(rows, row, row, size)
        if not left > _COLLINEAR**2 * at_first:
            return False
        for i in range(rows.shape[1]):
            rows[row, i] /= math.sqrt(left)
    return True


@kernel(allocates=False, light=True)
def _dot(rows: Floats, one: int, other: int, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += rows[one, i] * rows[other, i]
    return total


def sandwich_covariance(gradients: Floats, residuals: Floats, weights: Floats) -> Floats:
    """Return the covariance under sampling weights, with each residual raised for its leverage (HC3).

    A heavy fish stands for many but is no more exact than another, so (JᵀWJ)⁻¹ alone would claim too much.
    """
    pulls = weights[:, None] * gradients @ _unscaled_covariance(np.sqrt(weights)[:, None] * gradients)
    leverage = np.minimum((pulls * gradients).sum(axis=1), 0.99)
    shifts = pulls * (residuals / (1 - leverage))[:, None]
    return shifts.T @ shifts


def _fault(growth: Growth, k_se: float, largest: float, lowest_k: float, highest_k: float) -> str | None:
    """Say why the estimates cannot be used, if they cannot."""
    if growth.k < 1.01 * lowest_k or growth.linf > RUNAWAY_LINF * largest:
        return (
            f"Growth hardly slows over these ages, so L∞ runs away ({growth.linf:.4g}, with no fish above "
            f"{largest:.4g}) and K towards 0. Add older fish."
        )
    if growth.k > 0.99 * highest_k:
        return "Growth is over by the youngest ages sampled, so K has no upper limit. Add younger fish."
    if growth.k < k_se:
        return f"K ({growth.k:.3g}) is below its standard error ({k_se:.3g}). Age more fish, young and old, or fix t0."
    return None


def _cautions(growth: Growth, k_se: float, largest: float, *, is_t0_free: bool) -> tuple[str, ...]:
    """Say what is doubtful about estimates that can be used."""
    doubts = []
    if growth.linf > DOUBTFUL_LINF * largest:
        doubts.append(f"L∞ ({growth.linf:.4g}) is far above the largest fish ({largest:.4g}). Add older fish.")
    if growth.k < 2 * k_se:
        doubts.append("K is less than twice its standard error, so the curve's shape is poorly known.")
    if is_t0_free and -growth.k * growth.t0 > math.log(4 / 3):
        doubts.append(
            f"With t0 at {growth.t0:.3g}, fish are over a quarter of L∞ at age 0. Small fish may be missing from the "
            "sample, which makes K too low. Add some, or fix t0."
        )
    return tuple(doubts)
