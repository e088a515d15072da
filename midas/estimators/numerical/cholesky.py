"""A matrix inverse that is the same to the bit in every worker. LAPACK's depends on its number of threads."""

import math

import numpy as np

from midas.compiled import kernel


@kernel(fastmath=True)
def inverse_root(matrix: np.ndarray) -> np.ndarray:
    """Return the lower triangle R for which Rᵀ R is the inverse of a positive definite matrix, by Cholesky's method."""
    size = len(matrix)
    lower, root = np.zeros((size, size)), np.zeros((size, size))
    for i in range(size):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= lower[i, k] * lower[j, k]
            lower[i, j] = rest / lower[j, j] if j < i else math.sqrt(max(rest, 1e-12 * matrix[i, i]))
        row = root[i]
        row[i] = 1.0
        for j in range(i):
            factor, earlier = lower[i, j], root[j]
            for k in range(j + 1):
                row[k] -= factor * earlier[k]
        row /= lower[i, i]
    return root
