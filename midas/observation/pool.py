"""The fish that a sample is drawn from, and the ways of picking them."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.operating_model.layout import VECTOR

_HALVINGS = VECTOR.bit_length() - 1


class Pool(NamedTuple):
    """Simulated fish, each standing for `number` × its row's `scale` real ones. A pick is an index into `length.flat`.

    Attributes:
        length: Of shape (rows, fish). A row is one cohort and sex in one time step.
        number: Of the same shape.
        scale: Of shape (rows,).
        whole: For fish that die whole, how much each row's fish count towards those available. Otherwise None.
    """

    length: np.ndarray
    number: np.ndarray
    scale: np.ndarray
    whole: np.ndarray | None

    def random(self, fish: int, rng: np.random.Generator) -> np.ndarray:
        """Pick fish independently, or as many as there are."""
        ends = np.empty(self.number.size // VECTOR)
        uniforms = rng.random(self._available(fish, _add_up_blocks(self.number, self.scale, VECTOR, ends)))
        uniforms.sort()
        picks = np.empty(uniforms.size, np.int64)
        _locate(self.number, self.scale, ends, uniforms, picks)
        return picks

    def by_trip(self, fish: int, trips: int, correlation: float, rng: np.random.Generator) -> np.ndarray:
        """Pick fish whose ranks in length are correlated within a trip. Each is still a fair draw from the pool."""
        from scipy.special import ndtr

        order = np.argsort(self.length, axis=None, kind="stable")
        ends = np.cumsum((self.number * self.scale[:, None]).ravel()[order])
        fish = self._available(fish, ends[-1])
        trip_scores = rng.standard_normal(trips)[np.arange(fish) % trips]
        scores = math.sqrt(correlation) * trip_scores + math.sqrt(1 - correlation) * rng.standard_normal(fish)
        return order[np.searchsorted(ends, np.maximum(ndtr(scores), 1e-300) * ends[-1])]

    def classes(self, lowest: float, highest: float | None, width: float) -> "LengthClasses":
        """Cut the pool into length classes, up to the largest fish if `highest` is None."""
        top = highest or float(self.length.max()) + width
        count = max(math.ceil((top - lowest) / width - 1e-9), 1)
        index = _class_of(self.length, float(lowest), top, width, count)
        totals = _class_totals(index, self.number, self.scale, count)
        available = totals
        if self.whole is not None:
            available = np.minimum(totals, _class_totals(index, np.sign(self.number), self.whole, count))
        return LengthClasses(self, index, totals, np.minimum(available + 1e-9, 2**53).astype(np.int64))

    def _available(self, wanted: int, real_fish: float) -> int:
        if self.whole is not None:
            real_fish = min(real_fish, np.count_nonzero(self.number, axis=1) @ self.whole + 1e-9)
        return int(min(wanted, real_fish))


@dataclass(frozen=True)
class LengthClasses:
    """A pool cut into length classes. `available` is the number of fish that each class can give."""

    pool: Pool
    index: np.ndarray
    totals: np.ndarray
    available: np.ndarray

    def up_to(self, per_class: int, rng: np.random.Generator) -> np.ndarray:
        """Pick up to a number of fish from each class."""
        return self._pick(np.minimum(self.available, per_class), rng)

    def evenly(self, fish: int, rng: np.random.Generator) -> np.ndarray:
        """Spread a number of fish as evenly over the classes as their numbers allow. Odd ones go to the fullest."""
        taken = np.zeros_like(self.available)
        for done, index in enumerate(np.argsort(self.available, kind="stable")):
            taken[index] = min(self.available[index], (fish - taken.sum()) // (taken.size - done))
        return self._pick(taken, rng)

    def _pick(self, taken: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        classes = np.repeat(np.arange(taken.size), taken)
        targets = rng.random(classes.size) * self.totals[classes]
        targets = targets[np.lexsort((targets, classes))]
        return _locate_in_classes(self.index, self.pool.number, self.pool.scale, targets, np.cumsum(taken), taken)


@kernel(fastmath=True, allocates=False)
def _add_up_blocks(number: np.ndarray, scale: np.ndarray, size: int, ends: np.ndarray) -> float:
    """Fill `ends` with the running total after each block of fish, and return the last.

    Summing by blocks vectorises, and a running total does not. The blocks' `size` is an argument because the compiler
    would unroll a constant one into scalar additions.
    """
    blocks = number.shape[1] // size
    total = 0.0
    for row in range(len(number)):
        for block in range(blocks):
            total += _sum(number, row, block * size, size) * scale[row]
            ends[row * blocks + block] = total
    return total


@kernel(fastmath=True, inline=True, allocates=False)
def _sum(number: np.ndarray, row: Any, first: Any, count: int) -> np.float32:
    total = np.float32(0)
    for i in range(count):
        total += number[np.uintp(row), np.uintp(first + i)]
    return total


@kernel(fastmath=True, allocates=False)
def _locate(number: np.ndarray, scale: np.ndarray, ends: np.ndarray, uniforms: np.ndarray, picks: np.ndarray) -> None:
    """Find the fish at each of some rising shares of the total: first its block, then its half of that, and so on."""
    blocks, block = np.uint32(number.shape[1] // VECTOR), 0
    for draw in range(uniforms.size):
        target = uniforms[draw] * ends[-1]
        while ends[block] <= target and block < ends.size - 1:
            block += 1
        row = np.int64(np.uint32(block) // blocks)
        first = (block - row * blocks) * VECTOR
        left = np.float32((target - (ends[block - 1] if block else 0.0)) / scale[row])
        for halving in range(1, _HALVINGS + 1):
            half = VECTOR >> halving
            lower = _sum(number, row, first, half)
            goes_up = left >= lower
            first, left = first + half * goes_up, left - lower * np.float32(goes_up)
        while number[row, first] == 0 and first > 0:  # rounding can lead past the block's last fish
            first -= 1
        picks[draw] = row * number.shape[1] + first


@kernel()
def _class_of(length: np.ndarray, lowest: float, top: float, width: float, count: int) -> np.ndarray:
    """Return each fish's class, or `count` for one outside them all."""
    index = np.empty(length.shape, np.int32)
    for row in range(length.shape[0]):
        for i in range(length.shape[1]):
            inside = (length[row, i] >= lowest) & (length[row, i] < top)
            index[row, i] = min(int((length[row, i] - lowest) / width), count - 1) if inside else count
    return index


@kernel()
def _class_totals(index: np.ndarray, number: np.ndarray, scale: np.ndarray, count: int) -> np.ndarray:
    totals = np.zeros(count + 1)
    for row in range(index.shape[0]):
        for i in range(index.shape[1]):
            totals[index[row, i]] += number[row, i] * scale[row]
    return totals[:count]


@kernel()
def _locate_in_classes(
    index: np.ndarray, number: np.ndarray, scale: np.ndarray, targets: np.ndarray, stops: np.ndarray, taken: np.ndarray
) -> np.ndarray:
    """Walk the pool once, picking a fish whenever its class's running total passes that class's next target."""
    picks = np.empty(targets.size, np.int64)
    totals, due = np.zeros(taken.size), stops - taken
    for row in range(index.shape[0]):
        for i in range(index.shape[1]):
            size_class = index[row, i]
            if size_class < taken.size:
                totals[size_class] += number[row, i] * scale[row]
                while due[size_class] < stops[size_class] and targets[due[size_class]] < totals[size_class]:
                    picks[due[size_class]] = row * index.shape[1] + i
                    due[size_class] += 1
    return picks
