"""Doubts about growth that the dates of the samples raise, whichever method followed the modes."""

import numpy as np

from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError
from midas.estimators.growth_from_lengths.modes.ranges import DEFAULT_K, starting_region
from midas.estimators.growth_from_lengths.modes.samples import largest_fish
from midas.estimators.growth_from_lengths.modes.search import Best, Region, search

_DAYS = 365.25
_FEWEST_DAYS = 25
_LONGEST_GAP = 0.3  # years, beyond which a fast cohort has come and gone unseen
_FAST_K, _FASTEST_K = 2.5, 30.0
_TIMES_FASTER = 1.7
_NEAR_THE_TOP = 2 / 3  # of the default range of K


def timing_cautions(lengths: LengthFrequency, best: Best, region: Region) -> list[str]:
    """Say if the dates are too close to show growth, or if the fish outgrow the curve between them."""
    if lengths.times is None or (dates := np.unique(lengths.times[lengths.counts.any(axis=1)])).size < 2:
        return []
    if (days := round(_DAYS * np.ptp(dates))) < _FEWEST_DAYS:
        return [
            f"The samples span only {days} day{'s' * (days != 1)}, in which modes hardly move. They count as one "
            "sample, so k is not measured, however narrow its interval. Add samples from other months."
        ]
    if np.median(np.diff(dates)) < _LONGEST_GAP and (k := _projected_k(lengths)) > max(_FAST_K, _TIMES_FASTER * best.k):
        return [
            f"From each sample to the next, the fish grow as if k were near {k:.2g}, not {best.k:.2g}. If they live "
            f"for months, search higher, as with k from {k / 2:.2g} to {2 * k:.3g}. If there are several cohorts a "
            "year, use PROJMAT."
        ]
    if region.k == DEFAULT_K and best.k > _NEAR_THE_TOP * DEFAULT_K[1]:
        return [
            f"With k at {best.k:.2g}, the fish live for months, and the range searched ends at {DEFAULT_K[1]:g}. A "
            "better curve may lie above it: search higher, as with k from 1 to 12."
        ]
    return []


def _projected_k(lengths: LengthFrequency) -> float:
    """Return PROJMAT's K over a wide range, or 0. It assumes no yearly cohorts, so it can follow any life span."""
    from midas.estimators.growth_from_lengths.projmat import EFFORTS, projmat_scorer  # it imports this package

    region = starting_region(largest_fish(lengths), linf=None, k=(DEFAULT_K[0], _FASTEST_K))
    try:
        return search(projmat_scorer(lengths), region, EFFORTS["quick"]).k
    except AssessmentError:
        return 0.0
