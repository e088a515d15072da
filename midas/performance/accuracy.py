"""Bias and CV of each estimate that a procedure makes, against the truth."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from midas.performance.case_runs import CaseRuns
from midas.performance.monte_carlo import standard_error

ACCURACY_COLUMNS = ("truth", "mean", "bias", "bias_se", "median_bias", "cv", "replicates")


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


def ratios_to_truth(estimates: np.ndarray, truths: np.ndarray) -> np.ndarray:
    """Return each estimate over its true value, or NaN where there is no estimate or no truth above 0."""
    return np.divide(
        estimates, truths, out=np.full(estimates.shape, np.nan), where=np.isfinite(estimates) & (truths > 0)
    )


def accuracy(estimates: np.ndarray, truths: np.ndarray) -> dict[str, float] | None:
    """Summarise arrays of (replicate, year), or return None if there is no estimate with a truth above 0.

    Bias is the mean of estimate / truth - 1, and the CV is that of the same ratio. `replicates` counts those that gave
    an estimate: the rest failed.
    """
    ratios = ratios_to_truth(estimates, truths)
    if not (made := ~np.isnan(ratios)).any():
        return None
    pooled, counts = ratios[made], made.sum(axis=1)
    # A replicate's years are not independent, so the error is that of a ratio of two means over replicates.
    residuals = (np.nansum(ratios, axis=1) - pooled.mean() * counts)[counts > 0] / counts[counts > 0].mean()
    return {
        "truth": float(truths[made].mean()),
        "mean": float(estimates[made].mean()),
        "bias": float(pooled.mean() - 1),
        "bias_se": standard_error(residuals),
        "median_bias": float(np.median(pooled) - 1),
        "cv": float(pooled.std(ddof=1) / abs(pooled.mean())) if pooled.size > 1 and pooled.mean() else math.nan,
        "replicates": int(np.count_nonzero(counts)),
    }


def rank_by_bias(estimates: pd.DataFrame) -> tuple[list[str], bool]:
    """Rank the procedures in some rows of `Results.estimates` by their mean absolute bias, the least first.

    Returns:
        Their names, and whether the lead of the first over the second is beyond Monte Carlo error.
    """
    sizes = estimates.bias.abs().groupby(estimates.procedure, sort=False).mean().sort_values(kind="stable")
    # The error of a mean over cases is at most the mean of their errors, however the cases are correlated.
    errors = estimates.groupby("procedure").bias_se.mean()[sizes.index[:2]]
    return list(sizes.index), len(sizes) > 1 and bool(sizes.iloc[1] - sizes.iloc[0] > 2 * errors.sum(skipna=False))


def medians_by_truth(pairs: np.ndarray, most_groups: int) -> np.ndarray:
    """Part a row of true values and a row of estimates into equal groups by the truth, and return their medians."""
    # Where the truth hardly varies, as in a study of estimators, groups would differ only by chance.
    groups = 1 if np.ptp(pairs[0]) <= 0.02 * pairs[0].max() else min(most_groups, max(pairs.shape[1] // 5, 1))
    parts = np.array_split(pairs[:, np.argsort(pairs[0], kind="stable")], groups, axis=1)
    return np.transpose([np.median(part, axis=1) for part in parts])
