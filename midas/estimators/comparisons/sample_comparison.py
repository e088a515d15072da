"""Whether samples of lengths or ages differ between places, in their mean and in their shape."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.estimators.checks import check_choice
from midas.estimators.columns import check_fish, check_groups, measured, spread_warnings
from midas.estimators.comparisons.gt2 import PAIR_COLUMNS, ComparedMeans, compare_means
from midas.estimators.result import Result, Summary, summarise, table_columns

Measure = Literal["length", "age"]


class ShapeDifference(NamedTuple):
    """Kolmogorov and Smirnov's D, the widest gap between two cumulative shares, and its p-value by Holm's method."""

    first: str
    second: str
    distance: float
    p_value: float


@dataclass(frozen=True, eq=False)
class SampleComparison(ComparedMeans, Result):
    """`ComparedMeans` describes the means. `shapes` has the same pairs in the same order.

    Attributes:
        samples: Each group's values, sorted.
    """

    shapes: tuple[ShapeDifference, ...]
    samples: Mapping[str, Floats] = field(repr=False)
    measure: Measure
    unit: str | None
    warnings: tuple[str, ...]
    converged: bool = True

    def _summary(self) -> Summary:
        rows = [(*pair, shape.distance, shape.p_value) for pair, shape in zip(self.pairs, self.shapes, strict=True)]
        return summarise(
            self,
            values={"groups": list(self.names), "group_fish": self.counts, "mean": self.means},
            meanings={"group_fish": "fish in each", "mean": ", ".join(filter(None, [self.measure, self.unit]))},
            table=table_columns(f"{PAIR_COLUMNS} ks_distance ks_p_value", rows),
            details={"sd": self.sds, "comparison_intervals": self.comparison_intervals.T},
        )


def compare_samples(
    groups: Mapping[str, ArrayLike], *, measure: Measure = "length", unit: str | None = "cm"
) -> SampleComparison:
    """Compare every pair of groups: their means by GT-2, and their distributions by Kolmogorov-Smirnov.

    Both assume that fish were drawn one by one, by the same gear. Fish from one haul are alike, so samples of a few
    hauls give p-values that are far too small. Ties, as in whole ages, make those of Kolmogorov-Smirnov too large.

    Args:
        groups: Each fish's length or age, by the name of its place, sex or year.
        measure, unit: What the values are, for the figure.
    """
    from scipy.stats import ks_2samp

    check_choice("measure", measure, ("length", "age"))
    check_groups(groups)
    samples = {str(name): np.sort(measured(str(name), values, or_zero=True)) for name, values in groups.items()}
    for name, sample in samples.items():
        check_fish(sample.size, 2, f"the group {name}")
    means = compare_means(samples)
    tests = []
    for pair in means.pairs:
        first, second = samples[pair.first], samples[pair.second]
        # The exact sum overflows on large samples, and on equal ones that are as alike as they can be.
        is_small = first.size != second.size and first.size * second.size <= 10_000
        tests.append(ks_2samp(first, second, method="exact" if is_small else "asymp"))
    adjusted = _holm(np.array([test.pvalue for test in tests]))
    shapes = tuple(
        ShapeDifference(pair.first, pair.second, float(test.statistic), float(p_value))
        for pair, test, p_value in zip(means.pairs, tests, adjusted, strict=True)
    )
    warnings = spread_warnings(dict(zip(means.names, means.sds.tolist(), strict=True)))
    warnings += [f"{name} has only {sample.size} fish." for name, sample in samples.items() if sample.size < 10]
    return SampleComparison(
        **vars(means),
        shapes=shapes,
        samples=samples,
        measure=measure,
        unit=unit if measure == "length" else "years",
        warnings=tuple(warnings),
    )


def _holm(p_values: Floats) -> Floats:
    """Raise p-values so that their 5% holds for all the tests at once (Holm 1979)."""
    order = np.argsort(p_values)
    adjusted = np.empty(p_values.size)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(p_values.size, 0, -1))
    return np.minimum(adjusted, 1)
