"""The ranges of growth parameters to search: their defaults, their checks, and how they widen."""

import math

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats, observed
from midas.errors import InputError
from midas.estimators.checks import Range
from midas.estimators.growth_from_lengths.modes.search import Best, Effort, Region, Scorer, search

LOWEST_K = 0.001

DEFAULT_LINF = (0.7, 1.5)
"""As multiples of the largest fish."""
DEFAULT_K = (0.03, 3.0)

# The score is jagged, so a curve that presses against an end of its range seldom lies right on it. An edge is the
# outer 2.5% of a range in logarithms, or 2% of the value if that is more, but never over a quarter of the range.
EDGE_SHARE = 0.025
EDGE_DISTANCE = 0.02

WIDENING = {"linf": 1.5, "k": 2.0}
"""The factor by which an end moves each time."""

# The upper limits are those of Pilling et al. (1999), table 4.8. Their lower limits of 0 make no growth curve.
WIDEST_LINF = 150.0
WIDEST_K = (0.01, 1.0)
SMALLEST_LINF = 0.5
"""As a multiple of the largest fish."""


def starting_region(
    largest: float,
    *,
    linf: Range | None,
    k: Range | None,
    seasonal: bool = False,
    c: Range | None = None,
    ts: Range | None = None,
) -> Region:
    """Check the ranges that were given, and fill in the others from the length of the largest fish."""
    if not seasonal and (c is not None or ts is not None):
        raise InputError("c and ts describe seasonal growth. Set seasonal as well, or leave them out.")
    season = (0.0, 1.0 if seasonal else 0.0)
    return Region(
        _checked("linf", linf, (DEFAULT_LINF[0] * largest, DEFAULT_LINF[1] * largest), 1e-6, math.inf),
        _checked("k", k, DEFAULT_K, LOWEST_K, math.inf),
        _checked("c", c, season, 0.0, 1.0),
        _checked("ts", ts, season, -1.0, 2.0),
    )


def _checked(name: str, given: Range | None, default: Range, lowest: float, highest: float) -> Range:
    if given is None:
        return default
    try:
        low, high = (float(end) for end in given)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {given!r}, and must be a range: two numbers, the lower first.") from None
    if not -math.inf < low <= high < math.inf:
        raise InputError(f"{name} runs from {low:g} to {high:g}. Give two finite numbers, the lower first.")
    if low < lowest:
        raise InputError(f"{name} starts at {low:g}. Start it at {lowest:g} or above.")
    if high > highest:
        raise InputError(f"{name} ends at {high:g}. End it at {highest:g} or below.")
    return low, high


def checked_curves(linf: ArrayLike, k: ArrayLike, c: ArrayLike, ts: ArrayLike) -> Floats:
    """Stack parameters of one shape as the rows L∞, K, C and ts, refusing values that make no growth curve."""
    named = {"linf": linf, "k": k, "c": c, "ts": ts}
    curves = np.array([observed(name, np.ravel(values), signed=name == "ts") for name, values in named.items()])
    if (curves[0] == 0).any():
        raise InputError("linf holds 0, and must be above it.")
    if (curves[1] < LOWEST_K).any():
        raise InputError(f"k holds {curves[1].min():g}, and must be at least {LOWEST_K} per year.")
    if (curves[2] > 1).any():
        raise InputError(f"c holds {curves[2].max():g}. Above 1 fish would shrink each winter: give 0 to 1.")
    return curves


def grid_curves(linf: ArrayLike, k: ArrayLike, c: float = 0.0, ts: float = 0.0) -> Floats:
    """Return every pair of the given values of L∞ and K as checked curves, of shape (4, values of L∞, values of K)."""
    grid = np.broadcast_arrays(observed("linf", linf)[:, None], observed("k", k), c, ts)
    return checked_curves(*grid).reshape(4, *grid[0].shape)


def edges_reached(best: Best, region: Region) -> list[tuple[str, int]]:
    """List the parameters, of L∞ and K, that lie on an edge of their range, each with 0 for its low end or 1."""
    reached = []
    for name, value, (low, high) in ("linf", best.linf, region.linf), ("k", best.k, region.k):
        if high > low:
            span = math.log(high / low)
            share, edge = math.log(value / low) / span, min(max(EDGE_SHARE, EDGE_DISTANCE / span), 0.25)
            if not edge < share < 1 - edge:
                reached.append((name, round(share)))
    return reached


def search_widening(scorer: Scorer, region: Region, effort: Effort, largest: float) -> tuple[Best, Region]:
    """Search a region, and then the strip beyond any edge on which the best curve lies, until none does or can move."""
    limits = {"linf": (SMALLEST_LINF * largest, WIDEST_LINF), "k": WIDEST_K}
    best = search(scorer, region, effort)
    while True:
        for name, end in edges_reached(best, region):
            low, high = getattr(region, name)
            floor, ceiling = limits[name]
            strip = (high, min(high * WIDENING[name], ceiling)) if end else (max(low / WIDENING[name], floor), low)
            if strip[0] < strip[1]:
                break
        else:
            return best, region
        beyond = search(scorer, region._replace(**{name: strip}), effort)
        region = region._replace(**{name: (min(low, strip[0]), max(high, strip[1]))})
        if beyond.score > best.score + 1e-9:
            best = beyond
