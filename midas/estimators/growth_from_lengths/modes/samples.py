"""What the methods that follow modes ask of their samples."""

import numpy as np

from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError

FEWEST_FISH = 10

ONE_SEASON = 0.9
"""The mean resultant length above which dates count as one time of year: that of an even spread over three months."""


def largest_fish(lengths: LengthFrequency) -> float:
    """Return the middle of the highest class with fish, or 0 if there are none."""
    filled = lengths.pooled.nonzero()[0]
    return float(lengths.mid_lengths[filled[-1]]) if filled.size else 0.0


def sample_times(lengths: LengthFrequency, method: str, *, can_pool: bool = True) -> Floats:
    """Return the samples' dates. A lone undated sample is put on 1 January, and several are refused."""
    if lengths.times is not None:
        return lengths.times
    if len(lengths.counts) > 1:
        raise InputError(
            f"{method} follows modes through time, and these {len(lengths.counts)} samples have no dates. "
            f"Give each its date{', or pool them into one sample' * can_pool}."
        )
    return np.zeros(1)


def require_fish(lengths: LengthFrequency, method: str) -> None:
    """Fail unless there are enough fish to show a mode."""
    if lengths.fish < FEWEST_FISH:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"The length samples hold {lengths.fish:g} fish, and {method} needs at least {FEWEST_FISH}. "
            "If the counts are proportions, multiply them by the number measured.",
        )


def filled_classes(lengths: LengthFrequency, method: str) -> tuple[Floats, Floats]:
    """Return the edges and counts from the first class with fish to the last. Fewer than three classes fail."""
    require_fish(lengths, method)
    filled = lengths.pooled.nonzero()[0]
    if filled.size < 3:
        raise AssessmentError(
            Cause.NO_GROWTH_SIGNAL,
            f"The fish fill only {filled.size} of the length classes, which shows {method} no growth. "
            "Use narrower classes.",
        )
    return lengths.edges[filled[0] : filled[-1] + 2].copy(), lengths.counts[:, filled[0] : filled[-1] + 1]


def date_cautions(lengths: LengthFrequency) -> list[str]:
    """Say what a lone or undated sample cannot show."""
    cautions = []
    if lengths.times is None:
        cautions.append("The sample has no date, so t_anchor and ts are counted from the day on which it was taken.")
    if np.count_nonzero(lengths.counts.any(axis=1)) == 1:
        cautions.append("One sample shows no modes moving. The fit assumes that its peaks are a year apart.")
    return cautions


def from_one_season(lengths: LengthFrequency) -> bool:
    """Tell whether nearly all the fish were measured at the same time of year."""
    if lengths.times is None:
        return True
    return abs(lengths.counts.sum(axis=1) @ np.exp(2j * np.pi * lengths.times)) > ONE_SEASON * lengths.fish
