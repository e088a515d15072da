"""Seasons on a year of equal time steps."""

import numpy as np


def step_overlap(season: tuple[float, float], steps: int) -> np.ndarray:
    """Return the share of each step that lies in a season. A season that ends before it starts wraps over New Year."""
    start, end = season
    if start > end:
        return step_overlap((start, 1.0), steps) + step_overlap((0.0, end), steps)
    # Rounding keeps 0.3 × 10 from reaching a hair into the next step.
    first, last = round(start * steps, 12), round(end * steps, 12)
    return np.diff(np.clip(np.arange(steps + 1), first, last))


def step_span(season: tuple[float, float], steps: int, counted_from: int = 0) -> slice:
    """Return the steps that a season touches, counted from one of them. It must not wrap over New Year."""
    touched = np.flatnonzero(step_overlap(season, steps)) - counted_from
    return slice(int(touched[0]), int(touched[-1]) + 1)


def mid_steps(steps: int) -> np.ndarray:
    """Return the time of year at the middle of each step."""
    return (np.arange(steps) + 0.5) / steps


def open_steps(closed_season: tuple[float, float] | None, steps: int) -> np.ndarray:
    """Return the share of each step that is open to fishing."""
    return np.ones(steps) if closed_season is None else 1 - step_overlap(closed_season, steps)
