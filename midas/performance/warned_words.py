"""Sentences on how many of each procedure's fits warned."""

from collections.abc import Mapping

from midas.management.interface import FITS

WARNED_MEASURES = {fit: f"warned_{fit}_fits" for fit in FITS}
UNKNOWN = "the warnings of fits were not recorded in these runs, so any may have warned. Run them again to count."
HOW_TO_READ = (
    "To read what such warnings say, write a replicate's samples with midas simulate SCENARIO --procedure NAME, "
    "and give them to midas fit."
)

# By procedure and then by what was fitted: the fits that warned, and all the fits.
WarnedCounts = dict[str, dict[str, tuple[int, int]]]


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
