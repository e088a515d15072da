"""Bias and CV of each estimate that a procedure makes, against the truth."""

import math
from collections.abc import Iterator

import numpy as np

from midas.performance.measures import CaseRuns
from midas.performance.monte_carlo import standard_error


def paired_with_truth(runs: CaseRuns) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Yield each estimate's name, its values and the true ones, as (procedure, replicate, year, stock).

    F and Z are those of the year that each estimate describes. The others are those in force at the end of each year.
    """
    shape = runs.yearly("f").shape
    for name in "linf", "k", "m", "lc50":
        yield name, runs.yearly(f"assessed_{name}"), np.broadcast_to(runs.read(f"true_{name}")[:, None], shape)
    yield "z", runs.yearly("z_estimate"), runs.yearly("f") + runs.read("true_m")[:, None]
    yield "f", runs.yearly("f_estimate"), runs.yearly("f")
    yield "target", runs.yearly("assessed_target"), np.broadcast_to(runs.read("true_target")[:, :, None], shape)


def accuracy(estimates: np.ndarray, truths: np.ndarray) -> dict[str, float] | None:
    """Summarise arrays of (replicate, year), or return None if there is no estimate with a truth above 0.

    Bias is the mean of estimate / truth - 1, and the CV is that of the same ratio. `replicates` counts those that gave
    an estimate: the rest failed.
    """
    made = np.isfinite(estimates) & (truths > 0)
    if not made.any():
        return None
    ratios = np.divide(estimates, truths, out=np.zeros(estimates.shape), where=made)
    pooled, counts = ratios[made], made.sum(axis=1)
    # A replicate's years are not independent, so the error is that of a ratio of two means over replicates.
    residuals = (ratios.sum(axis=1) - pooled.mean() * counts)[counts > 0] / counts[counts > 0].mean()
    return {
        "truth": float(truths[made].mean()),
        "mean": float(estimates[made].mean()),
        "bias": float(pooled.mean() - 1),
        "bias_se": standard_error(residuals),
        "median_bias": float(np.median(pooled) - 1),
        "cv": float(pooled.std(ddof=1) / abs(pooled.mean())) if pooled.size > 1 and pooled.mean() else math.nan,
        "replicates": int(np.count_nonzero(counts)),
    }
