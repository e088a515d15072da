"""The linear mixed model that stands in for the growth curves near each fish's own parameters.

A fish's residuals are J (θ - own) + ε, with θ ~ N(centre, Σ) and ε ~ N(0, σ² I). Their covariance is
V = J Σ Jᵀ + σ² I. Everything about V follows from the 3 × 3 matrix B = σ² I + JᵀJ Σ, which needs no inverse of Σ, and
so holds where a parameter does not vary.
"""

import math
from typing import NamedTuple

import numpy as np

from midas.data.arrays import Floats
from midas.estimators.columns import Indices

_LOWER = np.tril_indices(3)


class Linearised(NamedTuple):
    """For each fish: its parameters, JᵀJ, Jᵀr and rᵀr at them, and its number of lengths.

    `held` is None, or a vector and the value that its product with the centre must have.
    """

    individuals: Floats
    gram: Floats
    pull: Floats
    squares: Floats
    counts: Indices
    held: tuple[Floats, float] | None = None


class Solution(NamedTuple):
    """The model at one Σ and σ, with the best centre for them.

    Attributes:
        deviance: -2 ln(likelihood), less a constant.
        by_covariance, by_log_sigma: Its derivatives.
        scores: Jᵀ V⁻¹ r of each fish. Σ times this is the fish's expected departure from the centre.
        inverse, precision: B⁻¹ and Jᵀ V⁻¹ J of each fish.
    """

    deviance: float
    centre: Floats
    centre_covariance: Floats
    by_covariance: Floats
    by_log_sigma: float
    scores: Floats
    inverse: np.ndarray
    precision: Floats


def times(matrices: np.ndarray, vectors: Floats) -> Floats:
    """Multiply each fish's vector by its matrix."""
    return np.einsum("fij,fj->fi", matrices, vectors)


def solve(model: Linearised, covariance: Floats, sigma: float) -> Solution:
    """Find the centre by generalised least squares, and the deviance there."""
    variance, rows = sigma**2, model.counts.sum()
    blend = variance * np.eye(3) + model.gram @ covariance
    inverse = np.linalg.inv(blend)
    precision, pull = inverse @ model.gram, times(inverse, model.pull)
    information = precision.sum(axis=0)
    centre_covariance = np.linalg.inv(information)
    centre = centre_covariance @ (pull + times(precision, model.individuals)).sum(axis=0)
    if model.held:
        vector, value = model.held
        give = centre_covariance @ vector
        centre = centre + give * (value - vector @ centre) / (vector @ give)
        centre_covariance = centre_covariance - np.outer(give, give) / (vector @ give)
    scores = pull + times(precision, model.individuals - centre)
    departures = scores @ covariance
    gaps = model.individuals - centre - departures
    squares = model.squares.sum() + (gaps * (2 * model.pull + times(model.gram, gaps))).sum()
    log_determinant = (rows - 3 * model.counts.size) * math.log(variance) + np.linalg.slogdet(blend)[1].sum()
    return Solution(
        float(log_determinant + squares / variance + (scores * departures).sum()),
        centre,
        centre_covariance,
        information - scores.T @ scores,
        float(2 * (rows - (information * covariance).sum() - squares / variance)),
        scores,
        inverse,
        precision,
    )


def maximise(model: Linearised, root: Floats, sigma: float, least_sigma: float) -> tuple[Floats, float]:
    """Return the most likely Cholesky root of Σ, and σ, starting from these."""
    from scipy.optimize import minimize

    fish = model.counts.size
    # The search moves in units of the present spread, where the likelihood is about as steep in every direction.
    scale = np.linalg.cholesky(root @ root.T + 0.05 * np.diag((root**2).sum(axis=1)) + 1e-6 * np.eye(3))

    def unpack(point: Floats) -> tuple[Floats, float]:
        relative = np.zeros((3, 3))
        relative[_LOWER] = point[:6]
        return scale @ relative, least_sigma + math.exp(min(point[6], 5))

    def objective(point: Floats) -> tuple[float, Floats]:
        trial, noise = unpack(point)
        solution = solve(model, trial @ trial.T, noise)
        slopes = (2 * scale.T @ solution.by_covariance @ trial)[_LOWER]
        return solution.deviance / fish, np.append(slopes, solution.by_log_sigma * (1 - least_sigma / noise)) / fish

    start = np.linalg.solve(scale, root)
    # A column of zeros has no slope, so a variance that once reached 0 could never leave it.
    start[np.diag_indices(3)] = np.copysign(np.maximum(np.abs(start.diagonal()), 0.05), start.diagonal())
    first = np.append(start[_LOWER], math.log(max(sigma - least_sigma, 1e-3 * sigma)))
    # L-BFGS-B would wake BLAS's threads, which triples the CPU time and gains nothing on seven parameters.
    best = minimize(objective, first, jac=True, method="BFGS", options={"gtol": 1e-4, "maxiter": 40})
    return unpack(best.x)


def covariance_se(model: Linearised, solution: Solution, sigma: float) -> Floats:
    """Return the standard error of each entry of Σ, from the expected information on Σ and σ² together."""
    units = np.zeros((6, 3, 3))
    units[np.arange(6), *_LOWER] = units[np.arange(6), *_LOWER[::-1]] = 1
    turned = solution.precision[:, None] @ units
    information = np.empty((7, 7))
    information[:6, :6] = np.einsum("faij,fbji->ab", turned, turned)
    information[6, :6] = information[:6, 6] = np.einsum("fij,aij->a", solution.inverse @ solution.precision, units)
    information[6, 6] = (model.counts - 3).sum() / sigma**4 + np.einsum("fij,fji->", solution.inverse, solution.inverse)
    scale = np.sqrt(np.abs(information.diagonal()))
    variances = 2 * np.linalg.inv(information / np.outer(scale, scale)).diagonal() / scale**2
    if not (variances > 0).all():
        raise np.linalg.LinAlgError("the information is singular")
    return np.einsum("a,aij->ij", np.sqrt(variances[:6]), units)
