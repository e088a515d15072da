"""Where the methods that work from mean length take the gear to select every fish."""

from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause


def past_the_mode(lengths: LengthFrequency) -> float:
    """Return the upper edge of the class with the most fish for its width, with the samples pooled.

    Selection is still rising at the mode, and the modal class is partly chosen by luck, so it is left out.
    """
    counts, edges = lengths.pooled, lengths.edges
    if not counts.any():
        raise AssessmentError(Cause.TOO_FEW_FISH, "The length samples hold no fish.")
    return float(edges[1 + (counts / (edges[1:] - edges[:-1])).round(9).argmax()])
