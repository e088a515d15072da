"""Total mortality from mean length (Beverton and Holt 1956)."""

import math
from dataclasses import dataclass

from midas.biology.growth import Growth
from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import check_growth, check_positive
from midas.estimators.numerical.intervals import Interval
from midas.estimators.plausibility import check_lengths
from midas.estimators.result import Result, Summary, make_result, summarise

FEWEST_FISH = 5
FEW_FISH = 50


@dataclass(frozen=True)
class MeanLengthMortality(Result):
    """Z from the mean length of fully selected fish.

    Attributes:
        z, z_se: Per year. The standard error takes growth as known, and each count as fish drawn one by one: raised
            counts, or fish that were sampled in clusters, make it too small.
        mean_length, mean_length_se, fish: Of the fish from `from_length` up.
    """

    z: float
    z_se: float
    mean_length: float
    mean_length_se: float
    from_length: float
    fish: float
    warnings: tuple[str, ...]
    converged: bool = True

    z_interval = Interval(lambda fit: fit.fish - 1)

    def _summary(self) -> Summary:
        return summarise(self, show="z mean_length from_length fish")


def beverton_holt_z(lengths: LengthFrequency, growth: Growth, *, from_length: float) -> MeanLengthMortality:
    """Estimate total mortality from the mean length of fully selected fish, with the samples pooled.

    Z = K (L∞ - mean) / (mean - from_length), after Beverton and Holt (1956). It assumes a stock at equilibrium, and
    runs low where individuals differ in growth.

    Fish are taken to be spread evenly through their class. So a class that `from_length` cuts gives the share of its
    fish that lie above the cut, at the middle of that part, and Z does not jump as `from_length` crosses an edge.
    """
    check_growth(growth)
    check_positive("from_length", from_length, or_zero=True)
    warnings = check_lengths(lengths, linf=growth.linf, from_length=from_length)
    if from_length >= growth.linf:
        raise _beyond_linf(f"The length of full selection, {from_length:.4g},", growth)
    fish, mean, variance, classes, smallest = _moments(lengths.edges, lengths.pooled, float(from_length))
    if fish < FEWEST_FISH:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"{fish:.3g} fish are at least {from_length:.4g} long, and a mean length needs {FEWEST_FISH} or more.",
        )
    if classes < 2 or mean <= from_length:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"All the fish from {from_length:.4g} up are in one class, so their mean is not known. "
            "Use narrower classes.",
        )
    if mean >= growth.linf:
        raise _beyond_linf(f"The mean length, {mean:.4g},", growth)

    if fish < FEW_FISH:
        warnings.append(f"Z rests on only {fish:.0f} fish.")
    if smallest - from_length > 0.1 * (mean - from_length):
        warnings.append(
            f"No fish lie between {from_length:.4g} and {smallest:.4g}. If the gear misses them, Z is too low."
        )
    z = growth.k * (growth.linf - mean) / (mean - from_length)
    mean_se = math.sqrt(variance / (fish - 1))
    z_se = mean_se * (z + growth.k) / (mean - from_length)  # by the delta method
    return make_result(
        MeanLengthMortality,
        z=z,
        z_se=z_se,
        mean_length=mean,
        mean_length_se=mean_se,
        from_length=from_length,
        fish=fish,
        warnings=tuple(warnings),
        converged=True,
    )


def _beyond_linf(what: str, growth: Growth) -> AssessmentError:
    return AssessmentError(
        Cause.BEYOND_LINF,
        f"{what} is not below L∞ ({growth.linf:.4g}). Check the growth curve, and that both are in the same unit.",
    )


@kernel(allocates=False)
def _moments(edges: Floats, counts: Floats, from_length: float) -> tuple[float, float, float, int, float]:
    """Describe the fish from a length up: number, mean, variance, classes that hold any, and where those begin."""
    fish = total = squares = 0.0
    classes, smallest = 0, math.inf
    for i in range(counts.size):
        low, high = max(edges[i], from_length), edges[i + 1]
        if high > low and counts[i] > 0:
            part = counts[i] * (high - low) / (high - edges[i])
            excess = 0.5 * (low + high) - from_length
            fish += part
            total += part * excess
            squares += part * excess**2
            classes, smallest = classes + 1, min(smallest, low)
    mean_excess = total / fish
    return fish, from_length + mean_excess, max(squares / fish - mean_excess**2, 0.0), classes, smallest
