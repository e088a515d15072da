"""Find the growth curve with the highest score: a dense grid, whose best cells are split again and again.

The scores have many local maxima, and ELEFAN's is a step function with no slope to climb. Nothing here is random.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from midas.compiled import kernel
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
    grid = _first_grid(region, effort)
    points, curves = grid.points, grid.curves

    # A cell's halves can all score below its centre, so every round sends its best to the final.
    finalists = []
    slots, to_halves = effort.slots, grid.to_halves
    for kept, next_slots in (*effort.rounds, (effort.finalists, 0)):
        scores = scorer.rank(curves, slots)
        leaders = _highest(scores, kept)
        points = points.take(leaders, axis=1)
        finalists.append(points.take(_highest(scores[leaders], effort.finalists), axis=1))
        if next_slots:
            order = (to_halves[0, :, None] + points[0]).argsort(axis=None)  # scoring is quickest in order of L∞
            points = _halves(points, to_halves, order)
            curves, to_halves, slots = _curves(points, grid.ranges), to_halves / 2, next_slots
    return _winner(scorer, np.concatenate(finalists, axis=1), grid.ranges)


class _Grid(NamedTuple):
    """Cells in the unit cube: their centres and curves, the moves to the centres of their halves, and the region."""

    points: Floats
    curves: Floats
    to_halves: Floats
    ranges: Floats


@functools.lru_cache(maxsize=4)  # a simulation or a bootstrap searches the same few regions again and again
def _first_grid(region: Region, effort: Effort) -> _Grid:
    free = [high > low for low, high in region]
    shape = effort.seasonal_grid if free[2] or free[3] else (*effort.grid, 1, 1)
    cells = np.where(free, shape, 1)
    points, halves = _centres(tuple(cells)), _centres(tuple(np.where(free, 2, 1))) - 0.5
    ranges = np.array(region, dtype=float)
    return _Grid(points, _curves(points, ranges), halves * (1 / cells[:, None]), ranges)


@functools.lru_cache(maxsize=8)
def _centres(cells: tuple[int, ...]) -> Floats:
    """Return the centres of a grid's cells in the unit cube, of shape (4, cells), sorted by the first row."""
    return (np.indices(cells).reshape(4, -1) + 0.5) / np.array(cells)[:, None]


@kernel()
def _halves(points: Floats, to_halves: Floats, order: NDArray[np.intp]) -> Floats:
    """Return each point moved in each way. `order` numbers them move by move."""
    halves = np.empty((4, order.size))
    for i in range(order.size):
        move, point = divmod(np.uint32(order[i]), np.uint32(points.shape[1]))
        for row in range(4):
            halves[row, i] = points[row, point] + to_halves[row, move]
    return halves


@kernel()
def _curves(points: Floats, ranges: Floats) -> Floats:
    """Turn points of the unit cube into L∞ and K, evenly in their logarithms, and C and ts."""
    curves = np.empty((4, points.shape[1]))
    for row in range(4):
        low, high = ranges[row, 0], ranges[row, 1]
        span = math.log(high / low) if row < 2 else high - low
        point = value = math.nan
        for i in range(points.shape[1]):
            if points[row, i] != point:  # neighbours often agree
                point = points[row, i]
                value = low * math.exp(span * point) if row < 2 else low + span * point
            curves[row, i] = value
    return curves


def _highest(scores: np.ndarray, count: int) -> np.ndarray:
    return scores.argpartition(-count)[-count:] if count < scores.size else np.arange(scores.size)


def _winner(scorer: Scorer, points: Floats, ranges: Floats) -> Best:
    """Score the finalists exactly. Of those that tie for the best, take the one nearest their middle."""
    curves = _curves(points, ranges)
    scores, anchors = scorer.exact(curves)
    tied = (scores > scores.max() - 1e-9).nonzero()[0]
    spread = points[:, tied]
    spread -= spread.sum(axis=1, keepdims=True) / tied.size
    winner = tied[(spread**2).sum(axis=0).argmin()]
    linf, k, c, ts = curves[:, winner].tolist()
    return Best(linf, k, c, ts, float(anchors[winner]), float(scores[winner]))
