"""Solve x = update(x), where each update costs a run of the kernel."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Update = Callable[[np.ndarray], np.ndarray]

# The kernel works in float32, so its sums carry noise of about a tenth of this.
TOLERANCE = 2e-6
_WORST_ACCEPTED = 1e-3
_LEAST_DOUBT = 0.02  # slopes that were right along one step may be less so along the next
_NUDGE = 0.015  # wide enough to smooth over single fish
_MOST_STEPS = 25


class Estimate(NamedTuple):
    """What is known of a fixed point.

    Attributes:
        x: Entries of about 1 in size, and never negative.
        slopes: Of all that the update returns, against x.
        doubt: The share of a step that those slopes may get wrong.
    """

    x: np.ndarray
    slopes: np.ndarray | None = None
    doubt: float = 1.0


def solve(update: Update, start: Estimate, tolerance: float = TOLERANCE) -> tuple[Estimate, np.ndarray]:
    """Find the x that `update` leaves unchanged, by Broyden's method.

    `update` returns the next x, followed by any other values, and those at the fixed point are returned too. The last
    step is short enough to take along the slopes, with no further update.
    """
    x, slopes, doubt = start
    size, values = x.size, update(x)
    slopes = np.zeros((values.size, size)) if slopes is None else slopes
    identity, gap = np.eye(size), np.abs(values[:size] - x).max()
    for _ in range(_MOST_STEPS):
        try:
            step = np.linalg.solve(identity - slopes[:size], values[:size] - x)
        except np.linalg.LinAlgError:
            break
        length = max(np.abs(step).max(), gap)
        if length * doubt <= tolerance:
            return Estimate(np.maximum(x + step, 0), slopes, doubt), (values + slopes @ step)[size:]
        step = np.maximum(step / max(length, 1), -x)
        if not step.any():
            break
        moved = update(x + step)
        error = moved - values - slopes @ step
        slopes = slopes + error[:, None] * (step / (step @ step))
        doubt = min(max(np.abs(error[:size]).max() / np.abs(step).max(), _LEAST_DOUBT), 1)
        if (new_gap := np.abs(moved[:size] - x - step).max()) < gap:
            x, values, gap = x + step, moved, new_gap
    x, values = _damped(update, x, values, tolerance)
    return Estimate(x), values[size:]


def slopes_at(update: Update, x: np.ndarray) -> np.ndarray:
    """Return the slopes of an update, by differences."""
    nudged = np.array([update(x + nudge) for nudge in _NUDGE * np.eye(x.size)])
    return (nudged - update(x)).T / _NUDGE


def _damped(update: Update, x: np.ndarray, values: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Broyden's method can stall at a kink, such as the edge of collapse. Damped iteration is slow but sure."""
    damping, change = np.full(x.size, 0.5), values[: x.size] - x
    for _ in range(2000):
        if np.abs(change).max() <= tolerance or damping.max() < 1e-9:
            break
        x, last = x + damping * change, change
        values = update(x)
        change = values[: x.size] - x
        damping = np.where(change * last < 0, damping / 2, np.minimum(damping * 1.2, 1))
    if np.abs(change).max() > max(_WORST_ACCEPTED, tolerance):
        raise ArithmeticError("no fixed point was found")
    return x, values
