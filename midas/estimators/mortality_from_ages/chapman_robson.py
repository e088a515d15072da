"""Total mortality from the mean age of fully selected fish (Chapman and Robson 1960)."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from midas.data.ages import AgeFrequency
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range
from midas.estimators.mortality_from_ages.age_range import Start, choose_ages, count_by_year
from midas.estimators.numerical.intervals import Interval
from midas.estimators.plus_group import censored_survival, censored_warning, years_survived
from midas.estimators.result import Result, Summary, fitted_range, make_result, summarise

FEWEST_FISH = 5
FEW_FISH = 50


@dataclass(frozen=True, eq=False)
class ChapmanRobson(Result):
    """Yearly survival, and the Z that goes with it.

    Attributes:
        z, z_se: Per year, corrected for bias and for overdispersion.
        survival, survival_se: The share that survives a year. The standard error is for fish drawn one by one from
            cohorts of equal strength, without `dispersion`.
        dispersion: χ² over its degrees of freedom. Where it is above 1, the variance of Z was multiplied by it.
        fit_range: The first and last ages used. Passed back in, it gives the same estimate.
        fish: The number at the ages used.
        ages, counts: Each age that holds fish. `used` says which were used.
    """

    z: float
    z_se: float
    survival: float
    survival_se: float
    dispersion: float
    fit_range: Range
    fish: float
    ages: Floats = field(repr=False)
    counts: Floats = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True

    @property
    def used(self) -> NDArray[np.bool_]:
        """Whether each age was used."""
        return (self.ages >= self.fit_range[0]) & (self.ages <= self.fit_range[1])

    z_interval = Interval(lambda fit: round(fit.fit_range[1] - fit.fit_range[0]))

    def _summary(self) -> Summary:
        return summarise(self, show="z survival dispersion fish", values=fitted_range(self, "age"))


def chapman_robson(ages: AgeFrequency, *, fit_range: Range | None = None, start: Start = "after_mode") -> ChapmanRobson:
    """Estimate total mortality from the mean age of fully selected fish.

    With n fish whose years past the first age used sum to T, survival is S = T / (n + T - 1) (Chapman and Robson
    1960), and Z = -ln S - (n - 1)(n - 2) / (n (T + 1)(n + T - 1)) (Hoenig et al. 1983). The variance of Z is
    (1 - exp(-Z))² / (n exp(-Z)), times the dispersion if that is above 1 (Smith et al. 2012).

    The dispersion compares each count with the first one carried forward by S, as FSA does. Its degrees of freedom are
    the ages in the range less one, where FSA counts all the rows of its input.

    With m of the fish in a plus group, S = T / (n - m + T) and Z = -ln S, by maximum likelihood. The variances then
    have n - m, the deaths whose age is known, in place of n.

    It assumes steady recruitment and mortality, and that no fish are too old to be counted.

    Args:
        fit_range, start: As in `catch_curve`. Empty ages inside the range count as zeros.
    """
    chosen = choose_ages(ages, fit_range=fit_range, start=start, fewest=2, censors=True)
    by_year = count_by_year(chosen.ages[chosen.fitted], chosen.counts[chosen.fitted], "Chapman-Robson")
    counts = by_year.tolist()  # on a dozen numbers, Python is quicker than NumPy
    n, total = chosen.fish, years_survived(counts)
    if n < FEWEST_FISH or total < 1:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"The ages used hold {n:.3g} fish, and Chapman-Robson needs {FEWEST_FISH}, with one past the first age. "
            "Give counts rather than shares.",
        )
    # The formula gives a positive Z for any counts, even rising ones.
    exact = counts[: len(counts) - chosen.is_censored]
    deaths = sum(exact)
    if len(exact) > 1 and years_survived(exact) / deaths >= (len(exact) - 1) / 2:
        raise AssessmentError(
            Cause.NO_DECLINE,
            "The catch does not fall with age over the ages used, so it gives no Z. "
            "Check that the range holds only fish that the gear selects fully.",
        )

    if chosen.is_censored:
        survival = censored_survival(by_year)
        survival_se, z = (1 - survival) * math.sqrt(survival / deaths), -math.log(survival)
    else:
        survival = total / (n + total - 1)
        survival_se = math.sqrt(max(survival * (survival - (total - 1) / (n + total - 2)), 0))
        z = -math.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    # A very old stray must not divide by zero.
    expected = [max(counts[0] * survival**step, 1e-100) for step in range(len(counts))]
    if chosen.is_censored:
        expected[-1] /= 1 - survival
    dispersion = sum((seen - due) ** 2 / due for seen, due in zip(counts, expected, strict=True)) / (len(counts) - 1)
    z_se = -math.expm1(-z) * math.sqrt(max(dispersion, 1) / (deaths * math.exp(-z)))

    warnings = chosen.warnings
    if chosen.is_censored:
        warnings.append(censored_warning(counts[-1], chosen.last_age))
    if n < FEW_FISH:
        warnings.append(f"Z rests on only {n:.0f} fish.")
    # Leaving out the oldest 1% of a steady decline raises Z by about 5%.
    if (older := sum(chosen.counts[chosen.fitted.stop :].tolist())) > 0.01 * n:
        warnings.append(f"Fish older than {chosen.fit_range[1]:g} ({older:.4g}) were left out, so Z may be too high.")
    return make_result(
        ChapmanRobson,
        z=z,
        z_se=z_se,
        survival=survival,
        survival_se=survival_se,
        dispersion=dispersion,
        fit_range=chosen.fit_range,
        fish=n,
        ages=chosen.ages,
        counts=chosen.counts,
        warnings=tuple(warnings),
        converged=True,
    )
