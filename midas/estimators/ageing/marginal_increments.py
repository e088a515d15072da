"""The width of the otolith's growing margin through the year, which shows when and how often a ring forms."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.estimators.ageing.ring_cycle import CYCLE_MEANINGS, calendar_months, find_cycle
from midas.estimators.columns import Indices, check_same_size, measured
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True, eq=False)
class MarginalIncrements(Result):
    """The mean margin in each month that has fish.

    Attributes:
        cycles_per_year, p_value: 1 or 2 for the wave that fits better, or 0 if its p-value is 0.05 or more.
        lowest_month: The month with the narrowest mean margin, just after the ring forms.
        months, month_fish, means, means_se: For each month. One with under 5 fish takes the pooled spread within
            months, if that is wider than its own.
        relative: Whether each margin was divided by the mean at its fish's age.
    """

    cycles_per_year: int
    p_value: float
    lowest_month: int
    fish: int
    months: Indices = field(repr=False)
    month_fish: Indices = field(repr=False)
    means: Floats = field(repr=False)
    means_se: Floats = field(repr=False)
    relative: bool
    warnings: tuple[str, ...]
    converged: bool = True

    def _summary(self) -> Summary:
        return summarise(
            self,
            show="cycles_per_year p_value lowest_month relative fish",
            meanings={
                **CYCLE_MEANINGS,
                "lowest_month": "month of the narrowest margin",
                "relative": "over the mean at each age",
            },
            table={"month": self.months, "month_fish": self.month_fish, "mean": self.means, "mean_se": self.means_se},
        )


def marginal_increments(
    months: ArrayLike, increments: ArrayLike, *, ages: ArrayLike | None = None
) -> MarginalIncrements:
    """Summarise marginal increments by month, and test for a yearly cycle.

    A ring that forms once a year gives one fall and one rise. That validates only the ages sampled.

    Args:
        months: Of capture, from 1 to 12.
        increments: The distance from the last ring to the edge, in any unit, or that over the ring before.
        ages: Older fish have narrower margins. With ages, each margin is divided by the mean at its whole age, so that
            a month of old fish does not pass for a new ring.
    """
    caught, widths = calendar_months(months), measured("increments", increments, or_zero=True)
    years = None if ages is None else measured("ages", ages, or_zero=True)
    check_same_size(months=caught, increments=widths, ages=years)
    warnings = []
    if years is not None:
        _, age, at_age = np.unique(np.floor(years), return_inverse=True, return_counts=True)
        usual = (np.bincount(age, widths) / at_age)[age]
        widths = np.divide(widths, usual, out=np.ones(widths.size), where=usual > 0)
        if (alone := np.count_nonzero(at_age[age] < 5)) > 0.1 * widths.size:
            warnings.append(f"{alone} of the fish are of ages with under 5 fish, which flattens the cycle.")
    cycle = find_cycle(caught, widths)
    sampled, month, counts = np.unique(caught.astype(np.intp), return_inverse=True, return_counts=True)
    means = np.bincount(month, widths) / counts
    squares = np.bincount(month, (widths - means[month]) ** 2)
    pooled = squares.sum() / (widths.size - sampled.size) if widths.size > sampled.size else widths.var(ddof=1)
    variances = np.maximum(squares / np.maximum(counts - 1, 1), np.where(counts < 5, pooled, 0))
    return MarginalIncrements(
        cycles_per_year=cycle.per_year,
        p_value=cycle.p_value,
        lowest_month=int(sampled[means.argmin()]),
        fish=widths.size,
        months=sampled,
        month_fish=counts,
        means=means,
        means_se=np.sqrt(variances / counts),
        relative=years is not None,
        warnings=(*cycle.warnings, *warnings),
    )
