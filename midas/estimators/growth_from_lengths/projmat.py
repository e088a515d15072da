"""Growth from length samples by the projection matrix method, PROJMAT (Rosenberg, Beddington and Basson 1986)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range
from midas.estimators.growth_from_lengths.modes.fit import ModalFit, ModalMethod, check_search_options, fit_modes
from midas.estimators.growth_from_lengths.modes.ranges import grid_curves, starting_region
from midas.estimators.growth_from_lengths.modes.samples import (
    filled_classes,
    from_one_season,
    largest_fish,
    sample_times,
)
from midas.estimators.growth_from_lengths.modes.search import Best, Effort, Scorer
from midas.estimators.growth_from_lengths.slca import slca_scorer

EFFORTS = {
    "quick": Effort.smooth((16, 32), (24, 24, 16, 16, 12, 8, 8)),
    "thorough": Effort.smooth((96, 192), (400, 200, *[100] * 9)),
}

FEW_FISH = 50
"""Pilling et al. (1999), section 4.3.2.1, set aside isolated samples smaller than this."""


@dataclass(frozen=True, kw_only=True)
class ProjmatFit(ModalFit):
    """The growth curve that best turns each length sample into the next.

    Attributes:
        score: The share, from 0 to 1, of the later samples' sum of squares that the projections explain.
    """

    score: float


def projmat(
    lengths: LengthFrequency,
    *,
    linf: Range | None = None,
    k: Range | None = None,
    widen: bool = False,
    effort: str = "thorough",
    bootstrap: int = 0,
    seed: int = 0,
) -> ProjmatFit:
    """Find the von Bertalanffy curve that best projects each sample on to the next, by unweighted least squares.

    Fish are spread evenly through their class, and over Δt grow from L to L∞ - (L∞ - L) exp(-K Δt). Those above L∞ stay
    as they are. With each sample as shares, the fit minimises Σ (observed - b × projected)² over classes and pairs of
    successive dates. Each pair's b is fitted too. It takes up mortality, and the share of the later sample that is
    recruits, which no projection can explain.

    It assumes that mortality and selectivity are the same at all lengths, and growth without seasons, but not one
    cohort a year. Projections say nothing of age, so t_anchor is SLCA's for the curve found. Samples of one date are
    pooled. The options are those of `elefan`.

    Raises:
        AssessmentError: If there are too few fish, or fish on only one date or in fewer than three classes.
    """
    check_search_options(effort, bootstrap, seed)
    region = starting_region(largest_fish(lengths), linf=linf, k=k)
    method = ModalMethod(
        projmat_scorer, EFFORTS, _cautions, no_score="No curve in the range carries a sample on to the next."
    )
    fit, score = fit_modes(lengths, method, region, widen=widen, effort=effort, bootstrap=bootstrap, seed=seed)
    return ProjmatFit(**vars(fit), score=score)


def projmat_surface(lengths: LengthFrequency, *, linf: ArrayLike, k: ArrayLike) -> Floats:
    """Return the score of every pair of L∞ and K, in the shape (values of L∞, values of K)."""
    curves = grid_curves(linf, k)
    return projmat_scorer(lengths).rank(curves.reshape(4, -1), 1).reshape(curves.shape[1:])


def _by_date(lengths: LengthFrequency) -> tuple[Floats, Floats, Floats]:
    """Return the edges of the classes that the fish span, the dates with fish in order, and the counts on each."""
    times = sample_times(lengths, "PROJMAT", can_pool=False)
    edges, counts = filled_classes(lengths, "PROJMAT")
    dates = np.unique(times[counts.any(axis=1)])
    if dates.size < 2:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            "PROJMAT projects one sample on to the next, and these have fish on only one date. Use ELEFAN or SLCA.",
        )
    return edges, dates, (dates[:, None] == times) @ counts


def projmat_scorer(lengths: LengthFrequency) -> Scorer:
    """Prepare samples for scoring."""
    edges, dates, counts = _by_date(lengths)
    # Empty classes above the largest fish, so that a projection past it is marked down like any other miss.
    beyond = edges[-1] + (edges[-1] - edges[-2]) * np.arange(1, edges.size)
    shares = np.hstack([counts / counts.sum(axis=1, keepdims=True), np.zeros((dates.size, beyond.size + 1))])
    edges = np.concatenate([edges, beyond, [np.inf]])
    densities, intervals, total = shares / np.diff(edges), np.diff(dates), (shares[1:] ** 2).sum()
    below = shares.cumsum(axis=1) - shares
    anchors = slca_scorer(lengths).exact

    def rank(curves: Floats, _: int = 1) -> Floats:
        return _explained(edges, shares, below, densities, intervals, curves[0], curves[1]) / total

    return Scorer(rank, lambda curves: (rank(curves), anchors(curves)[1]))


def _cautions(lengths: LengthFrequency, best: Best) -> list[str]:
    cautions = []
    fish = _by_date(lengths)[2].sum(axis=1)
    if small := np.count_nonzero(fish < FEW_FISH):
        cautions.append(
            f"{small} of {fish.size} dates have fewer than {FEW_FISH} fish. PROJMAT gives every date the same weight, "
            "so pool them with their neighbours or leave them out."
        )
    if from_one_season(lengths):
        cautions.append(
            "The fish were measured at one time of year. A steady stock then looks the same in every sample, which "
            "draws PROJMAT to no growth at all. Check k against other evidence."
        )
    return cautions


@kernel()
def _explained(
    edges: Floats, shares: Floats, below: Floats, densities: Floats, intervals: Floats, linf: Floats, k: Floats
) -> Floats:
    """Return each curve's explained sum of squares, which for one pair is (observed · projected)² / |projected|².

    The matrix is never formed. The share projected to below an edge is the share that lay below the length from which
    a fish just reaches that edge.
    """
    explained = np.zeros(linf.size)
    for pair in range(intervals.size):
        end = np.flatnonzero(shares[pair])[-1] + 1
        for curve in range(linf.size):
            stretch = math.exp(k[curve] * intervals[pair])
            source, passed, product, squares = 0, 0.0, 0.0, 0.0
            for target in range(edges.size - 1):
                edge = edges[target + 1]
                origin = linf[curve] - (linf[curve] - edge) * stretch if edge < linf[curve] else edge
                if origin <= edges[0]:
                    continue
                if origin >= edges[end]:
                    reached = 1.0
                else:
                    while edges[source + 1] < origin:
                        source += 1
                    reached = below[pair, source] + densities[pair, source] * (origin - edges[source])
                product += (reached - passed) * shares[pair + 1, target]
                squares += (reached - passed) ** 2
                passed = reached
                if origin >= edges[end]:
                    break
            explained[curve] += product**2 / squares
    return explained
