"""Statistics over replicates: means, their Monte Carlo errors and intervals, paired differences and quantiles."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from midas.estimators.numerical.quantiles import beta_quantile, student_quantile


def standard_error(values: np.ndarray) -> float:
    """Return the standard error of the mean of independent values. One value has none, which is NaN."""
    return float(values.std(ddof=1)) / math.sqrt(values.size) if values.size > 1 else math.nan


def mean_and_error(values: np.ndarray) -> tuple[float, float]:
    """Return the mean of independent values, and its standard error."""
    return float(values.mean()), standard_error(values)


def quantiles(values: np.ndarray, axis: int | None = None) -> np.ndarray:
    """Return the 5%, 25%, 50%, 75% and 95% quantiles."""
    return np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95], axis=axis)


def describe(values: np.ndarray) -> dict[str, float]:
    """Summarise values of shape (cases, replicates). Cases share random numbers, so a replicate counts once."""
    p05, _, p50, _, p95 = quantiles(values).tolist()
    error = standard_error(values.mean(axis=0))
    return {"mean": float(values.mean()), "standard_error": error, "p05": p05, "p50": p50, "p95": p95}


def running_mean(values: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the mean of the first so many values, for each count, and the ends of a band of two standard errors."""
    means, errors = np.transpose([mean_and_error(values[:count]) for count in counts])
    return means, means - 2 * errors, means + 2 * errors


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
        mean, error = mean_and_error(values)
        reach = error * student_quantile(values.size - 1, (1 + confidence) / 2) if values.size > 1 else math.inf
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
        return cls(*mean_and_error(values), low, high)

    def excludes(self, value: float) -> bool:
        """Return whether the mean surely differs from a value."""
        return not self.lower <= value <= self.upper


def paired_difference(first: np.ndarray, second: np.ndarray, confidence: float) -> Mean:
    """Return the mean of `first` less `second`, whose values come from the same replicates in the same order."""
    return Mean.of(first - second, confidence)


def _beta_quantile(values: np.ndarray, probability: float) -> float:
    mean, variance = float(values.mean()), float(values.var()) / (values.size + 1)
    if not variance >= 1e-24:
        return mean
    size = mean * (1 - mean) / variance - 1
    return beta_quantile(mean * size, (1 - mean) * size, probability)


def jackknife(formula: Callable[..., np.ndarray], *tables: Mapping[str, np.ndarray]) -> tuple[float, float]:
    """Return a function of some means over the same replicates, and its standard error by leaving out each in turn."""
    size = next(iter(tables[0].values())).size
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(formula(*({name: x.mean() for name, x in table.items()} for table in tables)))
        if size == 1:
            return value, math.nan
        others = formula(*({name: (x.sum() - x) / (size - 1) for name, x in table.items()} for table in tables))
        return value, math.sqrt((size - 1) * np.var(others))
