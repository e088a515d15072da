"""Means over replicates, with the intervals that say whether a finding is beyond Monte Carlo error."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from midas.performance.monte_carlo import standard_error


@dataclass(frozen=True)
class Mean:
    """A mean over replicates and its confidence interval. One replicate has no `standard_error`, which is then NaN."""

    mean: float
    standard_error: float
    lower: float
    upper: float

    @classmethod
    def of(cls, values: np.ndarray, confidence: float) -> Self:
        """Return the mean with Student's interval."""
        mean, error = float(values.mean()), standard_error(values)
        reach = error * float(special.stdtrit(values.size - 1, (1 + confidence) / 2)) if values.size > 1 else math.inf
        return cls(mean, error, mean - reach, mean + reach)

    @classmethod
    def of_shares(cls, values: np.ndarray, confidence: float) -> Self:
        """Return the mean of values from 0 to 1, with an interval that allows for an outcome that was never seen.

        Student's interval would call a risk surely 0 after a few lucky replicates. Here each end adds one replicate
        at that extreme, and matches a beta distribution to the Bayesian bootstrap of the mean. For values that are
        all 0 or 1, that is exactly Clopper and Pearson's interval.
        """
        tail = (1 - confidence) / 2
        low, high = _beta_quantile(np.append(values, 0.0), tail), _beta_quantile(np.append(values, 1.0), 1 - tail)
        return cls(float(values.mean()), standard_error(values), low, high)

    def excludes(self, value: float) -> bool:
        """Return whether the mean surely differs from a value."""
        return not self.lower <= value <= self.upper


def _beta_quantile(values: np.ndarray, probability: float) -> float:
    mean, variance = float(values.mean()), float(values.var()) / (values.size + 1)
    if variance < 1e-24:
        return mean
    size = mean * (1 - mean) / variance - 1
    return float(special.betaincinv(mean * size, (1 - mean) * size, probability))


def jackknife(formula: Callable[..., np.ndarray], *tables: Mapping[str, np.ndarray]) -> tuple[float, float]:
    """Return a function of some means over the same replicates, and its standard error by leaving out each in turn."""
    size = next(iter(tables[0].values())).size
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(formula(*({name: own.mean() for name, own in table.items()} for table in tables)))
        if size == 1:
            return value, math.nan
        others = formula(*({name: (own.sum() - own) / (size - 1) for name, own in table.items()} for table in tables))
        return value, math.sqrt((size - 1) * np.var(others))
