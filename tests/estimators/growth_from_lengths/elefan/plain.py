"""ELEFAN's score, restated cohort by cohort with no thought for speed."""

import bisect
import itertools
import math


def restructure(counts, window=5, damp_sparse=False):
    occupied = [i for i, count in enumerate(counts) if count]
    if not occupied:
        return [0.0] * len(counts)
    kept = list(counts[occupied[0] : occupied[-1] + 1])
    padded = [0] * (window // 2) + kept + [0] * (window // 2)
    windows = [padded[i : i + window] for i in range(len(kept))]
    quotients = [count / (sum(near) / window) if count else 0 for count, near in zip(kept, windows, strict=True)]
    scores = [round(quotient / (sum(quotients) / len(kept)) - 1, 13) for quotient in quotients]
    scores = [score / 2 ** near.count(0) if score > 0 else score for score, near in zip(scores, windows, strict=True)]
    scores[-1] = max(scores[-1], 0)
    if len(scores) > 1 and scores[-2] < 0:
        scores[-2] /= 2
    positive, negative = sum(s for s in scores if s > 0), -sum(s for s in scores if s < 0)
    scores = [0 if s == -1 else s * positive / negative if s < 0 else s for s in scores]
    if damp_sparse:
        scores = [s / math.sqrt(1 + 2 / count) if s > 0 else s for s, count in zip(scores, kept, strict=True)]
    return [0.0] * occupied[0] + scores + [0.0] * (len(counts) - 1 - occupied[-1])


def score(lengths, linf, k, t_anchor, c=0.0, ts=0.0, window=5, damp_sparse=False, max_age=None):
    """Return ESP and ASP."""

    def season(time):
        return c * k * math.sin(2 * math.pi * (time - ts)) / (2 * math.pi)

    oldest = max_age or math.ceil(-math.log(0.05) / k)
    esp = asp = 0.0
    for counts, time in zip(lengths.counts.tolist(), lengths.times, strict=True):
        scores = restructure(counts, window, damp_sparse)
        hits = []
        for year in range(math.floor(time - oldest) - 1, math.floor(time) + 1):
            start = year + t_anchor
            if 0 < time - start <= oldest:
                length = linf * (1 - math.exp(-(k * (time - start) + season(time) - season(start))))
                hits.append(bisect.bisect_right(lengths.edges, min(length, linf * (1 - 1e-15))) - 1)
        for is_peak, run in itertools.groupby(range(len(scores)), key=lambda i, scores=scores: scores[i] > 0):
            classes = list(run)
            earned = [scores[i] for i in hits if i in classes]
            top = max(scores[i] for i in classes)
            asp += top if is_peak else 0
            esp += top if is_peak and len(earned) > 1 else sum(earned)
    return esp, asp
