"""Plain summaries of a length sample, which need no growth curve."""

from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause


def mean_length(lengths: LengthFrequency, *, above: float = 0.0) -> float:
    """Return the mean length of the classes whose middle is above a length."""
    mid_lengths = lengths.mid_lengths
    counts = lengths.pooled * (mid_lengths > above)
    if not (fish := counts.sum()):
        raise AssessmentError(Cause.TOO_FEW_FISH, f"No fish above {above:g} was measured.")
    return float(counts @ mid_lengths / fish)


def length_at_first_capture(lengths: LengthFrequency) -> float:
    """Return the lower bound of the first class with at least half the modal count, as ICES takes Lc."""
    counts = lengths.pooled
    if not (most := counts.item(counts.argmax())):
        raise AssessmentError(Cause.TOO_FEW_FISH, "No fish was measured.")
    return float(lengths.edges[(counts >= most / 2).argmax()])
