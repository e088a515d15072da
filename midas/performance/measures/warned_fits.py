"""The shares of a procedure's fits that came with a warning, and were used all the same."""

from collections.abc import Callable

import numpy as np

from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import MeasureFunction, declaring
from midas.simulation.variables import FIT_OUTCOMES

ORDER = 15


def fits_and_warned(outcomes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Count each run's fits, and those that warned, over the years."""
    return (outcomes > 0).sum(axis=2), (outcomes == FIT_OUTCOMES.index("warned")).sum(axis=2)


def _share(runs: CaseRuns, fit: str, first: int) -> np.ndarray:
    fits, warned = fits_and_warned(runs.read(f"{fit}_fit")[:, :, first : runs.last + 1])
    return warned / np.maximum(fits, 1)


def _declare(fit: str) -> Callable[[MeasureFunction], MeasureFunction]:
    label, phrase = f"Warned {fit} fits", f"share of {fit} fits that warned"
    return declaring(label, phrase, better="lower", kind="share", needs=f"{fit}_fit")


# A curve or a target stays in force, so those fitted before the years that are judged count too.
@_declare("growth")
def warned_growth_fits(runs: CaseRuns) -> np.ndarray:
    """The share of the growth fits, from the first on, that warned. With no such fit it is 0."""
    return _share(runs, "growth", 0)


@_declare("target")
def warned_target_fits(runs: CaseRuns) -> np.ndarray:
    """The same for the fits behind the target F: of Lc50, and of Fmax where that is the target."""
    return _share(runs, "target", 0)


@_declare("mortality")
def warned_mortality_fits(runs: CaseRuns) -> np.ndarray:
    """The same for the fits of Z, F or SPR, over the years of `assessment_failures`."""
    return _share(runs, "mortality", max(runs.first - 1, 0))
