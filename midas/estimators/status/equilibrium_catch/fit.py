"""The most probable fishery, given the counts."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from midas.biology.growth import Growth
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.numerical.minimise import NOT_CONVERGED, Limits, Minimum, minimise
from midas.estimators.status.equilibrium_catch.counts import FEWEST_FISH, CatchCounts
from midas.estimators.status.equilibrium_catch.likelihood import SHARED, Expected, Likelihood
from midas.estimators.status.equilibrium_catch.model import Fishery

_MOST_STEPS, _MOST_ROUNDS = 80, 12
_TOLERANCE = 0.02  # in the log posterior, for each thousand fish or fewer


@dataclass(frozen=True, eq=False)
class EquilibriumCatchFit:
    """The fitted fishery.

    Attributes:
        fishery: The estimates, and the values that were held. F is negative if the catch falls off more slowly than M
            alone would have it.
        shares: Of the catch at each age and length, of shape (ages, classes).
        converged: False if the search did not settle, or ran to a limit that no real stock reaches.
        likelihood, mode: What was searched, and where the search ended.
    """

    fishery: Fishery
    counts: CatchCounts = field(repr=False)
    shares: Floats = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]
    likelihood: Likelihood = field(repr=False)
    mode: Minimum = field(repr=False)


def fit_equilibrium_catch(
    counts: CatchCounts,
    *,
    natural_mortality: Callable[[Growth], float],
    held: Mapping[str, float] | None = None,
    recruitment_cv: float = 0.6,
    start: Fishery | None = None,
) -> EquilibriumCatchFit:
    """Estimate growth, its spread, selectivity and F by multinomial likelihood.

    The likelihood is that of the catch's lengths, times that of the ages at each length. The second does not depend on
    how fish of each length were chosen, so it takes random and stratified otoliths alike. It assumes steady mortality,
    no trend in recruitment, one M at all ages, and gear that takes large fish fully.

    Args:
        natural_mortality: M, as a function of growth so that it can be a formula.
        held: Values to keep, by the names of `Fishery`. Without otoliths they must include `linf`, `k`, `t0` and
            `cv_linf`.
        recruitment_cv: With otoliths, each age has a strength of its own that varies this much, so that a strong cohort
            is not read as growth.
        start: A fit to like data, which saves most of the search.
    """
    if (fish := counts.lengths.sum()) < FEWEST_FISH:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"{fish:.4g} fish were measured, and the fit needs {FEWEST_FISH}. Give counts rather than shares.",
        )
    likelihood = Likelihood(counts, held or {}, recruitment_cv)
    guesses = [start] if start else _guesses(counts, likelihood.held, natural_mortality)
    likelihood.m = natural_mortality(guesses[0]._replace(**likelihood.held).growth)
    searches = [_search(likelihood, likelihood.point(guess)) for guess in guesses]
    best = min(searches, key=lambda search: search.evaluation[0])
    # A formula's M follows growth between fits. Within one, it would let the data bend K to get an M that they like.
    for _ in range(_MOST_ROUNDS):
        point, m = best.point, natural_mortality(likelihood.fishery(best.point).growth)
        if m_is_steady := abs(m / likelihood.m - 1) < 0.01:
            break
        point[SHARED - 1] += math.log(likelihood.m / m)
        likelihood.m = m
        best = _search(likelihood, point)
    faults = _faults(likelihood, point) + [NOT_CONVERGED] * (not (best.converged and m_is_steady))
    shares = likelihood.expect(point).catch.sum(axis=0)
    return EquilibriumCatchFit(likelihood.fishery(point), counts, shares, not faults, tuple(faults), likelihood, best)


def _bounds(likelihood: Likelihood) -> tuple[Floats, Floats]:
    largest, far = likelihood.counts.largest, np.full(likelihood.ages, 10.0)
    low = [*np.log([0.3 * largest, 0.01]), -1, *np.log([0.02, 0.05 * largest, likelihood.narrowest, 0.1]), *-far]
    high = [*np.log([3 * largest, 8]), 0.75, *np.log([0.5, largest, largest, 30]), *far]
    return np.array(low), np.array(high)


def _search(likelihood: Likelihood, start: Floats) -> Minimum:
    """Find the posterior mode by Fisher's scoring. Its `point` and `root` include the parameters that are held."""
    (low, high), free, counts = _bounds(likelihood), likelihood.free, likelihood.counts

    def whole(values: Floats) -> Floats:
        point = np.clip(start, low, high)
        point[free] = values
        return point

    def objective(values: Floats, _: None) -> tuple[float, Floats, Expected]:
        at = likelihood.expect(point := whole(values))
        return -likelihood.log_posterior(point, at), point, at

    def derivatives(_: Floats, evaluation: tuple[float, Floats, Expected]) -> tuple[float, Floats, Floats]:
        score, information = likelihood.score_and_information(*evaluation[1:])
        return evaluation[0], -score, information

    limits = Limits(low[free], high[free], np.where(np.arange(free.size) < SHARED, 0.5, math.inf)[free])
    tolerance = _TOLERANCE * max((counts.lengths.sum() + counts.aged.sum()) / 1000, 1)
    best = minimise(objective, None, start[free], limits, tolerance, 1e-4, _MOST_STEPS, derivatives)
    return best._replace(point=whole(best.point), root=best.root @ np.eye(free.size)[free])


def _faults(likelihood: Likelihood, point: Floats) -> list[str]:
    (low, high), fishery, faults = _bounds(likelihood), likelihood.fishery(point), []
    at_low, at_high = likelihood.free & (point < low + 0.01), likelihood.free & (point > high - 0.01)
    if (at_low | at_high)[:2].any():
        faults.append(
            f"These fish do not fix the growth curve: L∞ runs to {fishery.linf:.4g} and K to {fishery.k:.3g}. "
            "Age fish over a wider range of sizes, or give one of the two."
        )
    if at_high[4] or fishery.l50 >= fishery.linf:
        faults.append(
            f"The length at capture ({fishery.l50:.4g}) is not below both L∞ and the largest fish, so no fully "
            "selected fish show F. Check the growth curve, or give the gear's selectivity."
        )
    if at_high[SHARED - 1]:
        faults.append("F runs to 30 times M. Check that L∞ is not too large, and that the gear takes large fish.")
    return faults


def _guesses(counts: CatchCounts, held: Mapping[str, float], mortality: Callable[[Growth], float]) -> list[Fishery]:
    """Start from the sample's own sizes and ages, once for light fishing and once for heavy."""
    share_below = counts.lengths.cumsum() / counts.lengths.sum()
    small, large = np.interp([0.2, 0.99], share_below, counts.edges[1:])
    linf, k = held.get("linf", large), held.get("k")
    if k is None:
        at_age = counts.aged.sum(axis=(0, 2))
        mean_length = counts.aged.sum(axis=(0, 1)) @ counts.mid_lengths / at_age.sum()
        k = -math.log1p(-min(mean_length / linf, 0.9)) / (at_age @ np.arange(at_age.size) / at_age.sum() + 1)
    m = mortality(Growth(linf, k))
    return [Fishery(linf, k, 0.0, 0.12, shift * small, 0.2 * small, f * m, m) for f, shift in ((0.3, 1), (2.5, 1.15))]
