"""Turn counts into peaks and troughs: the first stage of ELEFAN (Pauly and David 1981; Brey et al. 1988)."""

import math
from numbers import Integral

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import InputError


def restructure(lengths: LengthFrequency, *, window: int = 5, damp_sparse: bool = False) -> Floats:
    """Score each class of each sample by how far its count stands above its neighbours'.

    The scores have the shape of `lengths.counts`. A run of positive scores is a peak. Classes outside a sample's
    smallest and largest fish score 0, and so does all of an empty sample.

    Args:
        window: The classes in the moving average, an odd number. It should span about one cohort.
        damp_sparse: Divide each positive score by sqrt(1 + 2 / count), so that peaks of few fish count for less.
    """
    if not isinstance(window, Integral) or window < 3 or window % 2 == 0:
        raise InputError(f"window is {window!r}, and must be an odd number of length classes, 3 or more. Try 5.")
    scores = np.zeros(lengths.counts.shape)
    _restructure(lengths.counts, int(window), bool(damp_sparse), scores)
    return scores


@kernel(allocates=False)
def _restructure(all_counts: Floats, window: int, damp_sparse: bool, all_scores: Floats) -> None:
    for sample in range(len(all_counts)):
        counts, scores = all_counts[sample], all_scores[sample]
        first, last = len(counts), -1
        for i in range(len(counts)):
            if counts[i] > 0:
                first, last = min(first, i), i

        # Each count over its moving average, which reads zeros beyond the ends.
        mean = 0.0
        for i in range(first, last + 1):
            if counts[i] > 0:
                total = 0.0
                for j in range(max(i - window // 2, first), min(i + window // 2, last) + 1):
                    total += counts[j]
                scores[i] = counts[i] * window / total
                mean += scores[i] / (last + 1 - first)

        positive = negative = 0.0
        for i in range(first, last + 1):
            scores[i] = scores[i] / mean - 1
            if abs(scores[i]) < 1e-12:  # rounding must not make a peak out of a flat stretch
                scores[i] = 0.0
            elif scores[i] > 0:
                # An isolated fish is no mode: halve once for each empty class in the window.
                scores[i] *= 0.5**window
                for j in range(max(i - window // 2, first), min(i + window // 2, last) + 1):
                    if counts[j] > 0:
                        scores[i] *= 2
                positive += scores[i]
            else:
                # Old cohorts crowd into the last two classes, so a trough there is forgiven, wholly or by half.
                if i >= last - 1:
                    scores[i] *= 0.0 if i == last else 0.5
                negative -= scores[i]

        for i in range(first, last + 1):
            if scores[i] == -1:
                scores[i] = 0.0
            elif scores[i] < 0:
                scores[i] *= positive / negative
            elif scores[i] > 0 and damp_sparse:
                scores[i] /= math.sqrt(1 + 2 / counts[i])
