"""How much catch and effort change from year to year."""

import numpy as np

from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import measure

ORDER = 50


@measure("Yearly change in catch", better="lower", kind="percentage")
def catch_variation(runs: CaseRuns) -> np.ndarray:
    """The summed absolute change in catch from each year before, over the summed catch. With no catch it is 0."""
    return _variation(runs.read("catch"), runs)


@measure("Yearly change in effort", better="lower", kind="percentage")
def effort_variation(runs: CaseRuns) -> np.ndarray:
    """The same as `catch_variation`, for the effort of all fleets together."""
    return _variation(runs.read("effort").sum(axis=3, keepdims=True), runs) * np.ones_like(runs.read("ssb0"))


def _variation(values: np.ndarray, runs: CaseRuns) -> np.ndarray:
    change = np.abs(np.diff(values[:, :, max(runs.first - 1, 0) : runs.last + 1], axis=2)).sum(axis=2)
    total = values[:, :, runs.first : runs.last + 1].sum(axis=2)
    return np.divide(change, total, out=np.zeros_like(total), where=total > 0)
