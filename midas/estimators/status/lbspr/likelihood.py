"""LBSPR's multinomial likelihood, its maximum within bounds, and the errors there."""

import math
from typing import NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.estimators.numerical.minimise import Limits, compilable, minimise
from midas.estimators.status.lbspr.model import Groups, composition

LEAST_SHARE = 1e-6
"""Added to each expected share, as in the R package, so that one stray fish cannot take over the fit."""

TOLERANCE = 1e-5
"""The gain in log-likelihood that the last step of a search may promise, for a thousand fish."""

_BETA_SCALE = math.gamma(5.01) / (math.gamma(5) * math.gamma(0.01))


class Problem(NamedTuple):
    """What is fitted.

    Attributes:
        counts: The fish in each of the groups' classes.
        lowest, highest: The bounds of the parameters.
        penalised: Whether to use the R package's penalty on an SL50 near L∞.
    """

    groups: Groups
    counts: Floats
    lowest: Floats
    highest: Floats
    penalised: bool


@kernel()
def negative_log_likelihood(problem: Problem, parameters: Floats) -> tuple[float, Floats, Floats]:
    """Return Σ count × ln(observed share / expected share), its gradient, and the expected information."""
    shares, fish = composition(problem.groups, parameters), problem.counts.sum()
    value, gradient, information = 0.0, np.zeros(3), np.zeros((3, 3))
    for i, count in enumerate(problem.counts):
        share = shares[0, i] + LEAST_SHARE
        if count > 0:
            value += count * math.log(count / (fish * share))
        for row in range(3):
            slope = shares[row + 1, i] / share
            gradient[row] -= count * slope
            for column in range(3):
                information[row, column] += fish * slope * shares[column + 1, i]
    if problem.penalised:
        # The package multiplies by 1 plus the Beta(5, 0.01) density at SL50 / L∞.
        linf = problem.groups.linfs[problem.groups.linfs.size // 2]
        x = parameters[0] / linf
        density = _BETA_SCALE * x**4 * (1 - x) ** -0.99
        for row in range(3):
            gradient[row] *= 1 + density
        gradient[0] += value * density * (4 / x + 0.99 / (1 - x)) / linf
        value *= 1 + density
    return value, gradient, information


@kernel()
def maximise(problem: Problem, start: Floats) -> tuple[Floats, float, bool]:
    """Return the parameters of a local maximum, their `negative_log_likelihood`, and whether the search converged.

    SL95 - SL50 moves on logs and by short steps, since a knife edge has no slope to come back by.
    """
    limits = Limits(_logged(problem.lowest), _logged(problem.highest), np.array([math.inf, 1.2, math.inf]))
    best = minimise(_objective, problem, _logged(start), limits, TOLERANCE * problem.counts.sum() / 1000, 1e-2)
    parameters = best.point
    low, high = parameters[1] == limits.low[1], parameters[1] == limits.high[1]
    parameters[1] = problem.lowest[1] if low else problem.highest[1] if high else math.exp(parameters[1])
    return parameters, best.evaluation[0], best.converged


@compilable
def _logged(parameters: Floats) -> Floats:
    return np.array([parameters[0], math.log(parameters[1]), parameters[2]])


@compilable
def _objective(point: Floats, problem: Problem) -> tuple[float, Floats, Floats]:
    spread = math.exp(point[1])
    value, gradient, information = negative_log_likelihood(problem, np.array([point[0], spread, point[2]]))
    gradient[1] *= spread
    for i in range(3):
        information[1, i] *= spread
        information[i, 1] *= spread
    return value, gradient, information


def covariance(problem: Problem, parameters: Floats) -> Floats:
    """Return the parameters' covariance: the inverse of the observed information, or on a bound of the expected.

    The expected information is given a little more, so that a parameter of which the data say nothing has an error as
    wide as its bounds, not an infinite one.
    """
    observed, expected = _curvature(problem, parameters)
    is_inside = ((parameters > problem.lowest) & (parameters < problem.highest)).all()
    vague = (problem.highest - problem.lowest) ** -2
    for information in ([observed] if is_inside else []) + [expected + np.diag(vague)]:
        sizes, axes = np.linalg.eigh(information / np.sqrt(np.outer(vague, vague)))
        if sizes[0] > 1:
            break
    return (axes / np.maximum(sizes, 1)) @ axes.T / np.sqrt(np.outer(vague, vague))


@kernel()
def _curvature(problem: Problem, parameters: Floats) -> tuple[Floats, Floats]:
    """Return the observed information, by differences of the exact gradient, and the expected."""
    _, gradient, expected = negative_log_likelihood(problem, parameters)
    observed = np.empty((3, 3))
    for i in range(3):
        moved, step = parameters.copy(), 1e-6 * (parameters[1] if i < 2 else 1.0)
        moved[i] += step
        changed = negative_log_likelihood(problem, moved)[1]
        for j in range(3):
            observed[i, j] = (changed[j] - gradient[j]) / step
    return observed, expected
