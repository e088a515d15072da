"""LBSPR's multinomial likelihood, and its maximum by damped Fisher scoring within bounds.

The search is compiled whole, since a call from scipy's optimisers would cost more than the likelihood does.
"""

import math
from typing import NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.estimators.status.lbspr.model import Groups, composition

LEAST_SHARE = 1e-6
"""Added to each expected share, as in the R package, so that one stray fish cannot take over the fit."""

MOST_STEPS = 300
TOLERANCE = 1e-7
"""The gain in log-likelihood that a full step still promises when the search stops, for a thousand fish."""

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
def misfit(problem: Problem, parameters: Floats) -> tuple[float, Floats, Floats]:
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
    """Return the parameters of a local maximum of the likelihood, their misfit, and whether the search settled."""
    parameters, trial = np.empty(3), np.empty(3)
    for i in range(3):
        parameters[i] = min(max(start[i], problem.lowest[i]), problem.highest[i])
    value, gradient, information = misfit(problem, parameters)
    damping, tolerance = 1e-2, TOLERANCE * problem.counts.sum() / 1000
    for _ in range(MOST_STEPS):
        if _step(problem, parameters, gradient, information, 1e-9)[1] < tolerance:
            return parameters, value, True
        step, promised = _step(problem, parameters, gradient, information, damping)
        for i in range(3):
            trial[i] = min(max(parameters[i] + step[i], problem.lowest[i]), problem.highest[i])
        trial[1] = max(trial[1], 0.3 * parameters[1])  # a knife edge has no slope to come back by
        found = misfit(problem, trial)
        gain = value - found[0]
        damping = max(damping / 5, 1e-9) if gain > 0.5 * promised else damping if gain > 0.2 * promised else damping * 4
        if gain > 0:
            parameters, trial = trial, parameters
            value, gradient, information = found
        elif promised < tolerance:  # no step that is worth taking goes uphill
            return parameters, value, True
    return parameters, value, False


@kernel()
def _step(
    problem: Problem, parameters: Floats, gradient: Floats, information: Floats, damping: float
) -> tuple[Floats, float]:
    """Return Marquardt's step and about what it should gain. A parameter that presses on its bound is held."""
    system = np.zeros((3, 4))
    for i in range(3):
        held = parameters[i] <= problem.lowest[i] if gradient[i] > 0 else parameters[i] >= problem.highest[i]
        if held:
            system[i, i] = 1
        else:
            for j in range(3):
                system[i, j] = information[i, j]
            system[i, i] += damping * (information[i, i] + (problem.highest[i] - problem.lowest[i]) ** -2)
            system[i, 3] = -gradient[i]
    for pivot in range(3):
        for i in range(3):
            if i != pivot:
                factor = system[i, pivot] / system[pivot, pivot]
                for j in range(4):
                    system[i, j] -= factor * system[pivot, j]
    step, promised = np.empty(3), 0.0
    for i in range(3):
        step[i] = system[i, 3] / system[i, i]
        promised -= 0.5 * step[i] * gradient[i]
    return step, promised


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
    _, gradient, expected = misfit(problem, parameters)
    observed = np.empty((3, 3))
    for i in range(3):
        moved, step = parameters.copy(), 1e-6 * (parameters[1] if i < 2 else 1.0)
        moved[i] += step
        changed = misfit(problem, moved)[1]
        for j in range(3):
            observed[i, j] = (changed[j] - gradient[j]) / step
    return observed, expected
