"""ICES's three risks that spawning biomass is below the limit."""

import numpy as np

from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import measure

ORDER = 30


@measure("Risk", better="lower", kind="risk")
def risk_1(runs: CaseRuns) -> np.ndarray:
    """ICES risk 1: the mean yearly probability of being below the limit."""
    return runs.below_limit.mean(axis=2)


@measure("Risk at least once", phrase="risk in at least one year", better="lower", kind="risk")
def risk_2(runs: CaseRuns) -> np.ndarray:
    """ICES risk 2: the probability of being below the limit at least once."""
    return runs.below_limit.max(axis=2)


@measure("Risk in the worst year", better="lower", kind="risk")
def risk_3(runs: CaseRuns) -> np.ndarray:
    """ICES risk 3: the largest yearly probability of being below the limit. Few replicates make it run high."""
    return np.take_along_axis(runs.below_limit, runs.worst_year, axis=2)[:, :, 0]
