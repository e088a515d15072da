"""Plain summaries of a length sample, which need no growth curve."""

import numpy as np

from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause


def mean_length(lengths: LengthFrequency, *, above: float = 0.0) -> float:
    """Return the mean length of the classes whose middle is above a length."""
    counts = lengths.pooled * (lengths.mid_lengths > above)
    if not counts.any():
        raise AssessmentError(Cause.TOO_FEW_FISH, f"No fish above {above:g} was measured.")
    return float(counts @ lengths.mid_lengths / counts.sum())


def length_at_first_capture(lengths: LengthFrequency) -> float:
    """Return the lower bound of the first class with at least half the modal count, as ICES takes Lc."""
    counts = lengths.pooled
    if not counts.any():
        raise AssessmentError(Cause.TOO_FEW_FISH, "No fish was measured.")
    return float(lengths.edges[np.argmax(counts >= counts.max() / 2)])
