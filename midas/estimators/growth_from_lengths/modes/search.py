"""Find the growth curve with the highest score: a dense grid, whose best cells are split again and again.

The scores have many local maxima, and ELEFAN's is a step function with no slope to climb. Nothing here is random.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from midas.data.arrays import Floats
from midas.estimators.checks import Range


class Scorer(NamedTuple):
    """A method's score of some samples. Curves come as the rows L∞, K, C and ts.

    Attributes:
        rank: Gives scores close enough to rank many curves by, each the best over a number of values of t_anchor.
        exact: Gives the scores of a few curves, and the anchors at which they are reached.
    """

    rank: Callable[[Floats, int], np.ndarray]
    exact: Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Effort:
    """How hard to search.

    Attributes:
        grid: The first grid's cells along L∞ and K, both evenly spaced in their logarithms.
        seasonal_grid: The same along L∞, K, C and ts, where the seasons are searched too.
        slots: The values of t_anchor tried in each cell of the first grid.
        rounds: For each round of refinement, the cells kept, and the values of t_anchor tried in their halves.
        finalists: The curves of each round that are scored exactly, over every t_anchor.
    """

    grid: tuple[int, int]
    seasonal_grid: tuple[int, int, int, int]
    slots: int
    rounds: tuple[tuple[int, int], ...]
    finalists: int

    @classmethod
    def smooth(cls, grid: tuple[int, int], kept: tuple[int, ...]) -> "Effort":
        """Return the effort for a score that has no seasons and needs no search over t_anchor."""
        return cls(grid, (*grid, 1, 1), 1, tuple((cells, 1) for cells in kept), 1)


class Region(NamedTuple):
    """The ranges to search. A range whose ends are equal holds its parameter fixed."""

    linf: Range
    k: Range
    c: Range
    ts: Range


class Best(NamedTuple):
    """The winner of a search. `anchor` is t_anchor on the seasonal clock."""

    linf: float
    k: float
    c: float
    ts: float
    anchor: float
    score: float


def search(scorer: Scorer, region: Region, effort: Effort) -> Best:
    """Return the best curve found in a region."""
    free = [high > low for low, high in region]
    shape = effort.seasonal_grid if free[2] or free[3] else (*effort.grid, 1, 1)
    cells = np.where(free, shape, 1)
    points = _centres(tuple(cells))
    halves = _centres(tuple(np.where(free, 2, 1))) - 0.5
    size = 1 / cells[:, None]

    # A cell's halves can all score below its centre, so every round sends its best to the final.
    finalists = []
    slots = effort.slots
    for kept, next_slots in (*effort.rounds, (effort.finalists, 0)):
        scores = scorer.rank(_curves(points, region), slots)
        leaders = _highest(scores, kept)
        finalists.append(points[:, leaders[_highest(scores[leaders], effort.finalists)]])
        if next_slots:
            points = (points[:, None, leaders] + (halves * size)[:, :, None]).reshape(4, -1)
            points = points.take(points[0].argsort(), axis=1)  # scoring is quickest in order of L∞
            size, slots = size / 2, next_slots
    return _winner(scorer, np.concatenate(finalists, axis=1), region)


@functools.lru_cache(maxsize=8)
def _centres(cells: tuple[int, ...]) -> Floats:
    """Return the centres of a grid's cells in the unit cube, of shape (4, cells), sorted by the first row."""
    return (np.indices(cells).reshape(4, -1) + 0.5) / np.array(cells)[:, None]


def _curves(points: Floats, region: Region) -> Floats:
    """Turn points of the unit cube into L∞, K, C and ts."""
    curves = np.empty(points.shape)
    for row, (low, high) in enumerate(region):
        if low == high:
            curves[row] = low
        elif row < 2:
            curves[row] = low * np.exp(np.log(high / low) * points[row])
        else:
            curves[row] = low + (high - low) * points[row]
    return curves


def _highest(scores: np.ndarray, count: int) -> np.ndarray:
    return scores.argpartition(-count)[-count:] if count < scores.size else np.arange(scores.size)


def _winner(scorer: Scorer, points: Floats, region: Region) -> Best:
    """Score the finalists exactly. Of those that tie for the best, take the one nearest their middle."""
    curves = _curves(points, region)
    scores, anchors = scorer.exact(curves)
    tied = np.flatnonzero(scores > scores.max() - 1e-9)
    spread = points[:, tied] - points[:, tied].mean(axis=1, keepdims=True)
    winner = tied[(spread**2).sum(axis=0).argmin()]
    linf, k, c, ts = curves[:, winner].tolist()
    return Best(linf, k, c, ts, float(anchors[winner]), float(scores[winner]))
