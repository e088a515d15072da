"""Solve x = update(x), where each update costs a run of the kernel."""

from collections.abc import Callable

import numpy as np

# The kernel works in float32, so its sums carry noise of about a tenth of this.
TOLERANCE = 2e-6
_WORST_ACCEPTED = 1e-3


def fixed_point(update: Callable[[np.ndarray], np.ndarray], start: np.ndarray) -> np.ndarray:
    """Return the x, with entries of about 1 in size, that `update` leaves unchanged."""
    from scipy.optimize import root

    computed: dict[bytes, np.ndarray] = {}

    def residual(x: np.ndarray) -> np.ndarray:
        if x.tobytes() not in computed:
            change = update(x) - x
            computed[x.tobytes()] = change * (np.abs(change).max() > TOLERANCE)  # an exact zero stops the solver
        return computed[x.tobytes()]

    # Shifting x away from 0 gives the solver's relative steps a floor above the noise.
    x = root(lambda shifted: residual(shifted - 1), start + 1, method="hybr", options={"eps": 1e-7, "xtol": 1e-9}).x - 1
    if np.abs(residual(x)).max() < 10 * TOLERANCE:
        return x

    # Newton's method can stall at a kink, such as the edge of collapse. Damped iteration is slow but sure.
    x, damping = start, np.full(start.size, 0.5)
    for _ in range(2000):
        change = residual(x)
        if not change.any() or damping.max() < 1e-9:
            break
        x = x + damping * change
        damping = np.where(change * residual(x) < 0, damping / 2, np.minimum(damping * 1.2, 1))
    if np.abs(residual(x)).max() > _WORST_ACCEPTED:
        raise ArithmeticError("no fixed point was found")
    return x
