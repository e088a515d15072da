"""The non-linear random-effects fit, by Lindstrom and Bates's (1990) alternation.

Each round finds every fish's most probable curve, linearises the model there, and fits that linear mixed model by
maximum likelihood. Alone, that makes K too high where lengths are few or noisy, so the centre is corrected for the
curves' bend. Lengths are scaled so that the largest is 1, which makes the search the same in any unit.
"""

import math

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.growth_fit import RUNAWAY_LINF, Errors
from midas.estimators.growth_from_rings.variability.histories import Histories, Spread
from midas.estimators.growth_from_rings.variability.mixed_model import Linearised, covariance_se, maximise, solve, times
from midas.estimators.numerical.minimise import compilable, minimise, no_limits

MOST_ROUNDS = 60
# Lengths without error would send the likelihood to infinity.
_LEAST_SIGMA = 1e-4
_LEAST_LENGTH = 1e-4
# The search ends once no estimate moves by more than this share of its standard error.
_SETTLED = 0.01
# It gives up after this many rounds with an L∞ that has run away, or with a variance of a logarithm above 1.
_MOST_ASTRAY = 8

# The centre, the Cholesky root of the covariance, σ, and whether the errors are on logs.
Population = tuple[Floats, Floats, float, bool]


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
    is_near, ends = False, np.append(data.starts, data.ages.size)
    for _ in range(MOST_ROUNDS):
        population = centre, root, sigma, on_logs
        individuals, residuals, slopes, fish_converged = _most_probable(
            ends, data.ages, data.lengths, population, scores
        )
        gram, pull = data.totals(slopes[:, :, None] * slopes[:, None, :]), data.totals(slopes * residuals[:, None])
        model = Linearised(individuals, gram, pull, data.totals(residuals**2), data.counts)
        if linf is not None:  # L∞ = exp(centre[0]) + centre[2], linearised
            gain = math.exp(centre[0])
            model = model._replace(held=(np.array([gain, 0, 1]), linf + gain * (centre[0] - 1)))
        new_root, new_sigma = maximise(model, root, sigma, _LEAST_SIGMA)
        covariance, before = new_root @ new_root.T, root @ root.T
        solution = solve(model, covariance, new_sigma)
        best, centre_covariance = solution.centre, solution.centre_covariance
        se = covariance_se(model, solution, new_sigma)
        if is_near:  # The correction is local, and would throw a distant search further off.
            best = best + centre_covariance @ _skew(data, model, slopes, covariance, new_sigma, on_logs)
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
        scores = solution.scores @ np.linalg.solve(root, covariance).T
    deviance = solution.deviance + (2 * np.log(data.lengths).sum() if on_logs else 0)
    everyone, settled = np.arange(data.names.size), settled and fish_converged
    return deviance, Spread(
        best, covariance, centre_covariance, se, new_sigma, errors, everyone, model.individuals, settled
    )


def _skew(
    data: Histories, model: Linearised, slopes: Floats, covariance: Floats, sigma: float, on_logs: bool
) -> Floats:
    """Return what the curves' bend adds to the score of the centre, to second order.

    The exact score needs each fish's expected parameters, and the linear model has its most probable ones. With J and F
    a row's first and second derivatives, and S the fish's posterior covariance, the first exceed the second by
    -S Σ (J tr(F S) / 2 + F S J) / σ², summed over its rows.
    """
    elapsed = np.exp(model.individuals[data.owner, 1]) * data.ages
    bends = np.zeros((elapsed.size, 3, 3))
    bends[:, 0, :2], bends[:, 1, 0], bends[:, 1, 1] = slopes[:, :2], slopes[:, 1], slopes[:, 1] * (1 - elapsed)
    if on_logs:
        bends -= slopes[:, :, None] * slopes[:, None, :]
    inverse = np.linalg.inv(sigma**2 * np.eye(3) + model.gram @ covariance)
    products = bends @ (sigma**2 * covariance @ inverse)[data.owner]
    rows = slopes * np.einsum("rii->r", products)[:, None] / 2 + times(products, slopes)
    return -times(inverse, data.totals(rows)).sum(axis=0)


@kernel()
def _most_probable(
    ends: np.ndarray, ages: Floats, lengths: Floats, population: Population, guess: Floats
) -> tuple[Floats, Floats, Floats, bool]:
    """Return each fish's parameters, each row's residual and slopes there, and whether every search converged."""
    individuals, residuals, slopes = np.empty(guess.shape), np.empty(ages.size), np.empty((ages.size, 3))
    converged = True
    for i in range(len(guess)):
        rows = slice(ends[i], ends[i + 1])
        fish = ages[rows], lengths[rows], population, individuals[i], residuals[rows], slopes[rows]
        start = np.zeros(3)
        if _negative_log_posterior(guess[i].copy(), fish)[0] < _negative_log_posterior(start, fish)[0]:
            start = guess[i].copy()
        best = minimise(_negative_log_posterior, fish, start, no_limits(3), 1e-4)
        _negative_log_posterior(best.point, fish)  # the last trial may not have been taken
        converged &= best.converged
    return individuals, residuals, slopes, converged


@compilable
def _negative_log_posterior(scores: Floats, fish: tuple) -> tuple[float, Floats, Floats]:
    """Return that of one fish's standard normal scores u, and fill in its parameters, residuals and slopes.

    The parameters are centre + root u, and the slopes are those of each row's response by the parameters.
    """
    ages, lengths, (centre, root, sigma, on_logs), parameters, residuals, slopes = fish
    value, gradient, information, by_score = 0.0, scores.copy(), np.eye(3), np.empty(3)
    for i in range(3):
        value += scores[i] ** 2 / 2
        parameters[i] = min(max(centre[i] + _dot(root[i], scores), -30), 30)
    gain, k = math.exp(parameters[0]), math.exp(parameters[1])
    for row, age in enumerate(ages):
        grown = -gain * math.expm1(-k * age)
        expected = parameters[2] + grown
        scale = max(expected, _LEAST_LENGTH) if on_logs else 1.0  # below that, the logarithm goes on as a straight line
        residuals[row] = math.log(lengths[row] / scale) + 1 - expected / scale if on_logs else lengths[row] - expected
        slopes[row, 0], slopes[row, 1], slopes[row, 2] = grown / scale, (gain - grown) * k * age / scale, 1 / scale
        value += (residuals[row] / sigma) ** 2 / 2
        for i in range(3):
            by_score[i] = _dot(root[:, i], slopes[row]) / sigma
            gradient[i] -= by_score[i] * residuals[row] / sigma
            for j in range(i + 1):
                information[i, j] += by_score[i] * by_score[j]
    return value, gradient, information


@compilable
def _dot(a: Floats, b: Floats) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
