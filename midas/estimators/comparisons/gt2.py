"""Hochberg's (1974) GT-2 comparison of several means, with Gabriel's (1978) intervals to draw it."""

import functools
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.columns import Indices, varies

PAIR_COLUMNS = "first second difference lower upper gt2_p_value"  # of a `MeanDifference` in a table


class MeanDifference(NamedTuple):
    """The second group's mean less the first's. The 95% interval and p-value hold for all the pairs at once."""

    first: str
    second: str
    difference: float
    lower: float
    upper: float
    p_value: float


@dataclass(frozen=True, eq=False)
class ComparedMeans:
    """Each group's mean, and the difference of every pair.

    Attributes:
        names, counts, means, sds: Of each group.
        comparison_intervals: Gabriel's, of shape (2, groups). Two means differ at 5% where theirs do not overlap.
            They are not confidence intervals, and with very unequal samples they find differences that `pairs` do not.
    """

    names: tuple[str, ...]
    counts: Indices
    means: Floats
    sds: Floats
    comparison_intervals: Floats
    pairs: tuple[MeanDifference, ...]


def compare_means(groups: Mapping[str, Floats]) -> ComparedMeans:
    """Compare two or more groups, each of two fish or more, by their pooled variance."""
    names, samples = tuple(groups), list(groups.values())
    if not any(map(varies, samples)):
        raise AssessmentError(Cause.OTHER, "No group varies, so there is nothing to judge their differences by.")
    counts = np.array([sample.size for sample in samples])
    means, sds = np.array([[sample.mean(), sample.std(ddof=1)] for sample in samples]).T
    freedom, comparisons = int((counts - 1).sum()), math.comb(len(names), 2)
    pooled, critical = math.sqrt((counts - 1) @ sds**2 / freedom), critical_modulus(comparisons, freedom)
    pairs = []
    for i, j in itertools.combinations(range(len(names)), 2):
        gap, se = float(means[j] - means[i]), pooled * math.sqrt(1 / counts[i] + 1 / counts[j])
        p_value = modulus_tail(abs(gap) / se, comparisons, freedom)
        pairs.append(MeanDifference(names[i], names[j], gap, gap - critical * se, gap + critical * se, p_value))
    reach = critical * pooled / np.sqrt(2 * counts)
    return ComparedMeans(names, counts, means, sds, np.array([means - reach, means + reach]), tuple(pairs))


def modulus_tail(value: float, comparisons: int, freedom: int) -> float:
    """Return the chance that the studentised maximum modulus, the largest of several |z| over one s, passes a value."""
    from scipy.special import chdtri, erfc

    # The integrand is smooth and dies away in ln s, so an even grid is all but exact.
    highest, lowest = chdtri(freedom, [1e-15, 1 - 1e-15])
    logs = np.linspace(0.5 * math.log(lowest / freedom), 0.5 * math.log(highest / freedom), 600)
    density = np.exp(freedom * (logs - np.expm1(2 * logs) / 2))
    one = np.minimum(erfc(value * np.exp(logs) / math.sqrt(2)), 1 - 1e-16)
    return min(float(-np.expm1(comparisons * np.log1p(-one)) @ density / density.sum()), 1.0)


@functools.lru_cache(maxsize=256)
def critical_modulus(comparisons: int, freedom: int) -> float:
    """Return the upper 5% point of the studentised maximum modulus."""
    from scipy.optimize import brentq

    return float(brentq(lambda value: modulus_tail(value, comparisons, freedom) - 0.05, 1, 100))
