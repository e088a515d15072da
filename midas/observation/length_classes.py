"""Picking fish by their length: for samples that are stratified, and for those clustered by trip."""

import math
from typing import Any, Self

import numpy as np

from midas.compiled import kernel
from midas.observation.pool import HALVINGS, ZERO_OR_ONE, Pool
from midas.operating_model.layout import VECTOR
from midas.streams import SharedStream

_LANES = 4  # separate running totals, so that a fish need not wait for the last one of its class to be added
_NEARLY_ONE = 1 - 2**-52
_LONGEST = 1e30  # cm, since the kernels assume that nothing is infinite
# These reach 1.6 L∞, and the last is open. Ranking by class lowers a correlation by the share width² / (12 × the
# variance of length), which is 0.13% where the standard deviation is a tenth of L∞.
_RANKED_CLASSES = 128
_NO_POOL = Pool(np.empty(0), np.empty(0), np.empty(0), None)


class LengthClasses:
    """A pool cut into classes of one width. One object serves year after year, since fresh memory is slow to touch."""

    def __init__(self) -> None:
        self._index, self._ends = np.empty(0, np.int32), np.empty((0, 0))
        self._pool = _NO_POOL

    def cut(self, pool: Pool, lowest: float, highest: float | None, width: float) -> Self:
        """Cut a pool from `lowest` up to `highest`, or to the largest fish if that is None."""
        top = min(highest or math.inf, float(pool.length.max()) + width)
        return self._cut(pool, lowest, top, width, max(math.ceil((top - lowest) / width - 1e-9), 1))

    def rank(self, pool: Pool, linf: float) -> Self:
        """Cut a whole pool into classes that are narrow enough to rank its fish by, unless it is so already."""
        if pool is self._pool:
            return self
        return self._cut(pool, 0, _LONGEST, 1.6 * linf / _RANKED_CLASSES, _RANKED_CLASSES)

    def up_to(self, per_class: int, stream: SharedStream) -> np.ndarray:
        """Pick up to a number of fish from each class."""
        return self._stratified([min(fish, per_class) for fish in self._available()], stream)

    def evenly(self, fish: int, stream: SharedStream) -> np.ndarray:
        """Spread a number of fish as evenly over the classes as their numbers allow. Odd ones go to the fullest."""
        available, taken = self._available(), [0] * self._count
        for done, index in enumerate(sorted(range(self._count), key=available.__getitem__)):
            taken[index] = min(available[index], fish // (self._count - done))
            fish -= taken[index]
        return self._stratified(taken, stream)

    def by_trip(self, fish: int, trips: int, correlation: float, stream: SharedStream) -> np.ndarray:
        """Pick fish whose ranks in length are correlated within a trip. Each is still a fair draw from the pool."""
        cumulative = self._totals.cumsum()
        ranks = stream.take(_ranks_by_trip, self._pool.available(fish, cumulative[-1]), trips, correlation)
        classes, shares = np.empty(len(ranks), np.int64), np.empty(len(ranks))
        _place_ranks(cumulative, ranks, classes, shares)
        return self._pick(classes, shares)

    def _cut(self, pool: Pool, lowest: float, top: float, width: float, count: int) -> Self:
        self._pool, self._count = pool, count
        self._stride = 4 + count // 64  # blocks between stored totals, so that those never take much room
        shape = 1 + math.ceil(len(pool.length) / (VECTOR * self._stride)), count
        if self._ends.shape != shape or self._index.shape != pool.length.shape:
            self._index, self._ends = np.empty(len(pool.length), np.int32), np.empty(shape)
        _classify(pool.length, float(lowest), float(top), 1 / width, count, self._index)
        self._totals = self._add_up(pool.number, pool.scale, self._ends)
        return self

    def _available(self) -> list[int]:
        pool, fish = self._pool, self._totals
        if pool.whole is not None:
            fish = np.minimum(fish, self._add_up(np.sign(pool.number), pool.whole, np.empty_like(self._ends)))
        return [int(in_class + 1e-9) for in_class in fish.tolist()]

    def _add_up(self, number: np.ndarray, scale: np.ndarray, ends: np.ndarray) -> np.ndarray:
        _add_up_classes(self._index, number, scale, self._stride, np.zeros((_LANES, self._count + 1)), ends)
        return ends[-1]

    def _stratified(self, taken: list[int], stream: SharedStream) -> np.ndarray:
        return self._pick(*stream.take(_shares_by_class, tuple(taken)))

    def _pick(self, classes: np.ndarray, shares: np.ndarray) -> np.ndarray:
        pool, rests, picks = self._pool, np.empty(len(classes)), np.empty(len(classes), np.int64)
        _locate(self._index, pool.number, pool.scale, self._stride, self._ends, classes, shares, rests, picks)
        return picks


def _shares_by_class(rng: np.random.Generator, taken: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    classes = np.repeat(np.arange(len(taken)), taken)
    shares = rng.random(classes.size)
    return classes, shares[np.lexsort((shares, classes))]


def _ranks_by_trip(rng: np.random.Generator, fish: int, trips: int, correlation: float) -> np.ndarray:
    """Return rising ranks from 0 to 1, whose normal scores are correlated within each trip."""
    ranks = np.empty(fish)
    _correlate(rng.standard_normal(fish + min(trips, fish)), correlation, ranks)
    ranks.sort()
    return ranks


@kernel(allocates=False)
def _correlate(normals: np.ndarray, correlation: float, ranks: np.ndarray) -> None:
    """`normals` has one for each fish, and then one for each trip."""
    fish, trips = len(ranks), len(normals) - len(ranks)
    for i in range(fish):
        score = math.sqrt(correlation) * normals[fish + i % trips] + math.sqrt(1 - correlation) * normals[i]
        ranks[i] = 0.5 * math.erfc(-score / math.sqrt(2.0))


@kernel(allocates=False)
def _place_ranks(cumulative: np.ndarray, ranks: np.ndarray, classes: np.ndarray, shares: np.ndarray) -> None:
    """Turn rising ranks among all the fish into a class, and a rank within it."""
    size_class, below, total = 0, 0.0, cumulative[-1]
    for draw in range(len(ranks)):
        target = ranks[draw] * total
        while cumulative[size_class] <= target and cumulative[size_class] < total:
            below = cumulative[size_class]
            size_class += 1
        classes[draw], shares[draw] = size_class, (target - below) / (cumulative[size_class] - below)


@kernel(fastmath=True, allocates=False)
def _classify(length: np.ndarray, lowest: float, top: float, per_cm: float, count: int, index: np.ndarray) -> None:
    """Give each fish its class, or `count` if it is outside them all. The last class reaches to `top`."""
    last, outside = float(count - 1), float(count)
    for fish in range(len(length)):
        cm = np.float64(length[fish])
        place: Any = (cm - lowest) * per_cm
        place = place if place < last else last
        index[fish] = np.int32(place if (cm >= lowest) & (cm < top) else outside)


@kernel(allocates=False)
def _add_up_classes(
    index: np.ndarray, number: np.ndarray, scale: np.ndarray, stride: int, lanes: np.ndarray, ends: np.ndarray
) -> None:
    """Fill the rows of `ends` with each class's running total: at the start, every `stride` blocks, and at the end."""
    blocks, block = len(number) // VECTOR, 0
    per_row = np.uint32(blocks // len(scale))
    for stop in range(len(ends)):
        while block < stop * stride and block < blocks:
            factor = scale[np.uint32(block) // per_row]
            for group in range(VECTOR // _LANES):
                for lane in range(_LANES):
                    fish = np.uintp(block * VECTOR + group * _LANES + lane)
                    lanes[lane, np.uint32(index[fish])] += number[fish] * factor
            block += 1
        for size_class in range(ends.shape[1]):
            total = 0.0
            for lane in range(_LANES):
                total += lanes[lane, size_class]
            ends[stop, size_class] = total


@kernel(fastmath=True, inline=True, allocates=False)
def _sum_in_class(index: np.ndarray, number: np.ndarray, size_class: Any, first: Any, count: int) -> float:
    total = 0.0
    for i in range(count):
        fish = np.uintp(first + i)
        total += number[fish] * np.float32(index[fish] == size_class)
    return total


@kernel(fastmath=True, allocates=False)
def _locate(
    index: np.ndarray,
    number: np.ndarray,
    scale: np.ndarray,
    stride: int,
    ends: np.ndarray,
    classes: np.ndarray,
    shares: np.ndarray,
    rests: np.ndarray,
    picks: np.ndarray,
) -> None:
    """Find the fish at a share of each of some classes: first its stored total, then its block, then by halves.

    Each stage goes through all the draws, so that the processor can overlap them. `rests` is working space.
    """
    for draw in range(len(picks)):
        picks[draw], rests[draw] = 0, min(shares[draw], _NEARLY_ONE) * ends[-1, classes[draw]]
    span = len(ends) - 1
    while span > 1:
        half = span >> 1
        for draw in range(len(picks)):
            picks[draw] += half * np.intp(ends[np.uintp(picks[draw] + half), np.uintp(classes[draw])] <= rests[draw])
        span -= half

    blocks = len(number) // VECTOR
    per_row = np.uint32(blocks // len(scale))
    for draw in range(len(picks)):
        size_class, stop = np.int32(classes[draw]), picks[draw]
        beyond = rests[draw] - ends[stop, size_class]
        for block in range(stop * stride, min(stop * stride + stride, blocks)):
            factor = scale[np.uint32(block) // per_row]
            fish = _sum_in_class(index, number, size_class, block * VECTOR, VECTOR) * factor
            if fish > 0:  # the last block with any, should rounding lead past them all
                picks[draw], rests[draw] = block * VECTOR, beyond / factor
            beyond -= fish
            if beyond < 0:
                break

    for draw in range(len(picks)):
        size_class, first, left = np.int32(classes[draw]), picks[draw], rests[draw]
        for halving in range(1, HALVINGS + 1):
            half = VECTOR >> halving
            lower = _sum_in_class(index, number, size_class, first, half)
            goes_up = np.intp(left >= lower)
            first, left = first + half * goes_up, left - lower * ZERO_OR_ONE[goes_up]
        while (index[np.uintp(first)] != size_class or number[np.uintp(first)] == 0) and first > 0:
            first -= 1  # rounding led past the block's last fish of the class
        picks[draw] = first
