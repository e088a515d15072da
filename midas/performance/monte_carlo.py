"""Summaries over replicates, with their Monte Carlo errors."""

import math

import numpy as np


def standard_error(values: np.ndarray) -> float:
    """Return the standard error of the mean of independent values. One value has none, which is NaN."""
    return float(values.std(ddof=1)) / math.sqrt(values.size) if values.size > 1 else math.nan


def describe(values: np.ndarray) -> dict[str, float]:
    """Summarise values of shape (cases, replicates). Cases share random numbers, so a replicate counts once."""
    p05, p50, p95 = np.quantile(values, [0.05, 0.5, 0.95]).tolist()
    error = standard_error(values.mean(axis=0))
    return {"mean": float(values.mean()), "standard_error": error, "p05": p05, "p50": p50, "p95": p95}
