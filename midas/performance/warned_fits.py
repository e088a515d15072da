"""How many of each procedure's fits warned, over a whole campaign."""

from collections.abc import Mapping

import numpy as np

from midas.management.interface import FITS
from midas.performance.measures.warned_fits import fits_and_warned
from midas.performance.stored_runs import StoredRuns

WARNED_MEASURES = {fit: f"warned_{fit}_fits" for fit in FITS}
UNKNOWN = "the warnings of fits were not recorded in these runs, so any may have warned. Run them again to count."
HOW_TO_READ = (
    "To read what such warnings say, write a replicate's samples with midas simulate SCENARIO --procedure NAME, "
    "and give them to midas fit."
)

# By procedure and then by what was fitted: the fits that warned, and all the fits.
WarnedCounts = dict[str, dict[str, tuple[int, int]]]


def recorded_warned_measures(results: StoredRuns) -> list[str]:
    """Name the measures of warned fits. Runs of the first release have none."""
    first = results.shared_measures(results.cases[:1])
    return [name for name in WARNED_MEASURES.values() if name in first]


def warned_counts(results: StoredRuns) -> WarnedCounts | None:
    """Count over all cases and stocks, for the procedures that fit anything. Return None if nothing was recorded."""
    if not recorded_warned_measures(results):
        return None
    procedures = results.scenario.base.procedures
    totals = np.zeros((len(FITS), 2, len(procedures)), int)
    for case in results.cases:
        for runs in results.blocks(case):
            totals += np.sum([fits_and_warned(runs.read(f"{fit}_fit")) for fit in FITS], axis=(3, 4))
    return {
        name: {fit: (warned, fits) for fit, (fits, warned) in zip(FITS, counts, strict=True) if fits}
        for name, counts in zip(procedures, totals.transpose(2, 0, 1).tolist(), strict=True)
        if np.any(counts)
    }


def warned_in_words(counts: WarnedCounts | None) -> list[str]:
    """Return a sentence for each procedure that had a fit warn and one on how to read them, or say it is not known."""
    if counts is None:
        return [UNKNOWN]
    clauses = {
        name: [f"{warned:,} of {fits:,} for {fit}" for fit, (warned, fits) in by_fit.items() if warned]
        for name, by_fit in counts.items()
    }
    sentences = [f"{name} used fits that warned: {', '.join(parts)}." for name, parts in clauses.items() if parts]
    if sentences:
        sentences[-1] += f" {HOW_TO_READ}"
    return sentences


def shares_in_words(shares: Mapping[str, Mapping[str, float]]) -> str:
    """List the shares that are above 0, from each name's value of each of `WARNED_MEASURES`. It may be empty."""
    parts = []
    for name, means in shares.items():
        by_fit = {fit: means[measure] for fit, measure in WARNED_MEASURES.items() if means.get(measure, 0) > 0}
        if by_fit:
            parts.append(f"{name} {', '.join(f'{fit} {_percent(share)}' for fit, share in by_fit.items())}")
    return f"Fits that warned: {'; '.join(parts)}." if parts else ""


def _percent(share: float) -> str:
    return "under 1%" if share < 0.01 else f"{share:.0%}"
