"""What goes wrong: collapse, the years spent rebuilding, and assessments that fail."""

import numpy as np

from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import measure

ORDER = 60
COLLAPSED = 0.05  # of unfished spawning biomass


@measure("Risk of collapse", better="lower", kind="risk")
def collapse(runs: CaseRuns) -> np.ndarray:
    """The probability that SSB is ever below 5% of unfished."""
    return (runs.ratio("ssb", "ssb0") < COLLAPSED).max(axis=2)


@measure("Years to rebuild", phrase="time to rebuild", unit="years", better="lower", decimals=1)
def years_to_rebuild(runs: CaseRuns) -> np.ndarray:
    """Years before SSB first reaches both the limit and its level at MSY, or all the years if it never does."""
    is_low = runs.below_limit | (runs.ratio("ssb", "ssb_msy") < 1)
    return np.logical_and.accumulate(is_low, axis=2).sum(axis=2)


@measure("Failed assessments", phrase="number of failed assessments", better="lower", summed=True, decimals=2)
def assessment_failures(runs: CaseRuns) -> np.ndarray:
    """Assessments that failed, from the one before the first year to the one after the last."""
    return (runs.read("failure")[:, :, max(runs.first - 1, 0) : runs.last + 1] > 0).sum(axis=2)
