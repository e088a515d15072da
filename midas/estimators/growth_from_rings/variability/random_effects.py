"""The non-linear random-effects fit, by Lindstrom and Bates's (1990) alternation.

Each round finds every fish's most probable curve, linearises the model there, and fits that linear mixed model by
maximum likelihood. Alone, that makes K too high where lengths are few or noisy, so the centre is corrected for the
curves' bend. Lengths are scaled so that the largest is 1, which makes the search the same in any unit.
"""

import math

import numpy as np

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.growth_fit import RUNAWAY_LINF, Errors
from midas.estimators.growth_from_rings.variability.histories import Histories, Spread, length_at
from midas.estimators.growth_from_rings.variability.mixed_model import Linearised, covariance_se, maximise, solve, times

MOST_ROUNDS = 60
# Lengths without error would send the likelihood to infinity.
_LEAST_SIGMA = 1e-4
_LEAST_LENGTH = 1e-4
# The search ends once no estimate moves by more than this share of its standard error.
_SETTLED = 0.01
# It gives up after this many rounds with an L∞ that has run away, or with a variance of a logarithm above 1.
_MOST_ASTRAY = 8


def fit_random_effects(data: Histories, choices: tuple[Errors, ...], linf: float | None) -> Spread:
    """Fit with each kind of error among `choices`, and return the more likely fit of those that settle."""
    largest = data.lengths.max()
    scaled = data._replace(lengths=data.lengths / largest)
    held = None if linf is None else linf / largest
    start, fits = _pooled_curve(scaled, held), []
    for errors in choices:
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                fits.append(_alternate(scaled, start, errors, held))
        except (np.linalg.LinAlgError, FloatingPointError):
            continue
    if not fits:
        raise AssessmentError(
            Cause.NOT_CONVERGED,
            "These lengths cannot tell the growth parameters apart. Check that each fish grows and then slows, and add "
            "older fish.",
        )
    _, best = min(fits, key=lambda fit: (not fit[1].settled, fit[0]))
    shift, stretch = np.array([math.log(largest), 0, 0]), np.array([1, 1, largest])
    both = np.outer(stretch, stretch)
    return best._replace(
        centre=shift + stretch * best.centre,
        individuals=shift + stretch * best.individuals,
        covariance=both * best.covariance,
        centre_covariance=both * best.centre_covariance,
        covariance_se=both * best.covariance_se,
        sigma=best.sigma * (float(largest) if best.errors == "normal" else 1),
    )


def _pooled_curve(data: Histories, linf: float | None) -> Floats:
    """Return a rough curve through all the fish, with a K that bends it within their ages."""
    curves = []
    for k in np.geomspace(0.7 if linf is None else 0.05, 12, 24) / data.ages.max():
        grown = -np.expm1(-k * data.ages)
        gain = ((grown - grown.mean()) * data.lengths).mean() / max(grown.var(), 1e-12)
        if gain > 1e-6 and linf is not None:
            gain = (linf - data.lengths.mean()) / max(1 - grown.mean(), 1e-12)
        if gain > 1e-6:
            l0 = data.lengths.mean() - gain * grown.mean()
            curves.append((((data.lengths - l0 - gain * grown) ** 2).sum(), math.log(gain), math.log(k), l0))
    if not curves:
        raise AssessmentError(
            Cause.NO_GROWTH_SIGNAL, "Length does not rise with age. Check that the columns are right."
        )
    return np.array(min(curves)[1:])


def _alternate(data: Histories, centre: Floats, errors: Errors, linf: float | None) -> tuple[float, Spread]:
    """Return the deviance of the lengths, and the fit."""
    on_logs = errors == "lognormal"
    root, sigma = np.diag([0.2, 0.3, 0.05]), 0.04 if on_logs else 0.02
    scores, stride, last_move, astray = np.zeros((data.names.size, 3)), 1.0, np.zeros(12), 0
    is_near = False
    for _ in range(MOST_ROUNDS):
        model = _linearise(data, _most_probable(data, centre, root, sigma, scores, on_logs), on_logs)
        if linf is not None:  # L∞ = exp(centre[0]) + centre[2], linearised
            gain = math.exp(centre[0])
            model = model._replace(held=(np.array([gain, 0, 1]), linf + gain * (centre[0] - 1)))
        new_root, new_sigma = maximise(model, root, sigma, _LEAST_SIGMA)
        covariance, before = new_root @ new_root.T, root @ root.T
        found = solve(model, covariance, new_sigma)
        best, centre_covariance, se = found.centre, found.centre_covariance, covariance_se(model, found, new_sigma)
        if is_near:  # The correction is local, and would throw a distant search further off.
            best = best + centre_covariance @ _skew(data, model, covariance, new_sigma, on_logs)
        move = np.append((best - centre) / np.sqrt(centre_covariance.diagonal()), (covariance - before) / se)
        settled = bool(is_near and np.abs(move).max() < _SETTLED and abs(new_sigma / sigma - 1) < _SETTLED)
        is_astray = (linf is None and best[0] > math.log(RUNAWAY_LINF)) or covariance.diagonal()[:2].max() > 1
        astray, is_near = astray + is_astray, not is_astray and (is_near or np.abs(move).max() < 1)
        if settled or astray == _MOST_ASTRAY:
            break
        # The alternation can swing between two answers, so a move that undoes the last one shortens the stride.
        stride = max(stride / 2, 0.1) if move @ last_move < -0.5 * (last_move @ last_move) else min(1.2 * stride, 1)
        share = min(stride, 0.5 / max(np.abs(best - centre).max(), 1e-9))
        centre, sigma, last_move = centre + share * (best - centre), sigma + share * (new_sigma - sigma), move
        root = np.linalg.cholesky(before + share * (covariance - before) + 1e-14 * np.eye(3))
        scores = found.scores @ np.linalg.solve(root, covariance).T
    deviance = found.deviance + (2 * np.log(data.lengths).sum() if on_logs else 0)
    everyone = np.arange(data.names.size)
    return deviance, Spread(best, covariance, centre_covariance, se, new_sigma, errors, everyone, model.own, settled)


def _residuals(data: Histories, own: Floats, on_logs: bool) -> tuple[Floats, Floats]:
    """Return each row's residual, and the derivative of its length by its response."""
    expected = length_at(own[data.owner], data.ages)
    if not on_logs:
        return data.lengths - expected, np.ones(expected.size)
    floored = np.maximum(expected, _LEAST_LENGTH)  # below which the logarithm is carried on as a straight line
    return np.log(data.lengths / floored) + (floored - expected) / floored, floored


def _derivatives(data: Histories, own: Floats, divisor: Floats) -> tuple[Floats, Floats]:
    """Return the slopes of each row's response by the three parameters, and K times its age."""
    gain, k = np.exp(own[:, :2])[data.owner].T
    left = gain * np.exp(-k * data.ages)
    return np.column_stack([gain - left, left * k * data.ages, np.ones(left.size)]) / divisor[:, None], k * data.ages


def _linearise(data: Histories, own: Floats, on_logs: bool) -> Linearised:
    residuals, divisor = _residuals(data, own, on_logs)
    slopes, _ = _derivatives(data, own, divisor)
    gram, pull = data.totals(slopes[:, :, None] * slopes[:, None, :]), data.totals(slopes * residuals[:, None])
    return Linearised(own, gram, pull, data.totals(residuals**2), data.counts)


def _skew(data: Histories, model: Linearised, covariance: Floats, sigma: float, on_logs: bool) -> Floats:
    """Return what the curves' bend adds to the score of the centre, to second order.

    The exact score needs each fish's expected parameters, and the linear model has its most probable ones. With J and F
    a row's first and second derivatives, and S the fish's posterior covariance, the first exceed the second by
    -S Σ (J tr(F S) / 2 + F S J) / σ², summed over its rows.
    """
    slopes, elapsed = _derivatives(data, model.own, _residuals(data, model.own, on_logs)[1])
    bends = np.zeros((elapsed.size, 3, 3))
    bends[:, 0, :2], bends[:, 1, 0], bends[:, 1, 1] = slopes[:, :2], slopes[:, 1], slopes[:, 1] * (1 - elapsed)
    if on_logs:
        bends -= slopes[:, :, None] * slopes[:, None, :]
    inverse = np.linalg.inv(sigma**2 * np.eye(3) + model.gram @ covariance)
    products = bends @ (sigma**2 * covariance @ inverse)[data.owner]
    rows = slopes * np.einsum("rii->r", products)[:, None] / 2 + times(products, slopes)
    return -times(inverse, data.totals(rows)).sum(axis=0)


def _most_probable(data: Histories, centre: Floats, root: Floats, sigma: float, guess: Floats, on_logs: bool) -> Floats:
    """Return each fish's parameters, centre + root u, by Gauss-Newton steps in its standard normal scores u."""

    def penalty(scores: Floats) -> Floats:
        own = np.clip(centre + scores @ root.T, -30, 30)
        return data.totals(_residuals(data, own, on_logs)[0] ** 2) / sigma**2 + (scores**2).sum(axis=1)

    scores = np.where((penalty(guess) < penalty(0 * guess))[:, None], guess, 0)
    least, reach = penalty(scores), np.ones((len(scores), 1))
    for _ in range(30):
        model = _linearise(data, centre + scores @ root.T, on_logs)
        downhill = model.pull @ root / sigma**2 - scores
        steps = times(np.linalg.inv(root.T @ model.gram @ root / sigma**2 + np.eye(3)), downhill)
        if (reach * steps * downhill).sum(axis=1).max() < 1e-5:
            break
        trial = penalty(scores + reach * steps)
        better = (trial < least)[:, None]
        scores, least = np.where(better, scores + reach * steps, scores), np.minimum(trial, least)
        reach = np.where(better, np.minimum(2 * reach, 1), reach / 4)
    return centre + scores @ root.T
