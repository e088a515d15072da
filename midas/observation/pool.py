"""The fish that a sample is drawn from, and the picking of a random sample."""

from typing import Any

import numpy as np

from midas.compiled import kernel
from midas.operating_model.layout import VECTOR
from midas.streams import SharedStream

HALVINGS = VECTOR.bit_length() - 1
ZERO_OR_ONE = np.array([0, 1], np.float32)  # the compiler would turn a product with a comparison into a jump


class Pool:
    """Simulated fish, each standing for `number` × its row's `scale` real ones. A pick is an index into `length`.

    Attributes:
        length: Of shape (rows × fish,). A row is one cohort and sex in one time step, in whole blocks of VECTOR fish.
        number: Of the same shape.
        scale: Of shape (rows,).
        whole: For fish that die whole, how much each row's fish count towards those available. Otherwise None.
    """

    def __init__(self, length: np.ndarray, number: np.ndarray, scale: np.ndarray, whole: np.ndarray | None) -> None:
        self.length, self.number, self.scale, self.whole = length, number, scale, whole
        self._ends: np.ndarray | None = None
        self._total = 0.0

    def random(self, fish: int, stream: SharedStream) -> np.ndarray:
        """Pick fish independently, or as many as there are."""
        if self._ends is None:
            self._ends = np.empty(self.number.size // VECTOR)
            self._total = _add_up_blocks(self.number, self.scale, VECTOR, self._ends)
        uniforms = stream.take(_rising_uniforms, self.available(fish, self._total))
        picks = np.empty(len(uniforms), np.int64)
        _locate(self.number, self.scale, self._ends, uniforms, picks)
        return picks

    def available(self, wanted: int, real_fish: float) -> int:
        """Return how many of the fish that are wanted can be had, when the pool stands for `real_fish`."""
        if self.whole is not None:
            alive = np.count_nonzero(self.number.reshape(len(self.whole), -1), axis=1)
            real_fish = min(real_fish, alive @ self.whole + 1e-9)
        return wanted if wanted <= real_fish else int(real_fish)


def _rising_uniforms(rng: np.random.Generator, count: int) -> np.ndarray:
    uniforms = rng.random(count)
    uniforms.sort()
    return uniforms


@kernel(fastmath=True, allocates=False)
def _add_up_blocks(number: np.ndarray, scale: np.ndarray, size: int, ends: np.ndarray) -> float:
    """Fill `ends` with the running total after each block of fish, and return the last.

    Summing by blocks vectorises, and a running total does not. The blocks' `size` is an argument because the compiler
    would unroll a constant one into scalar additions.
    """
    blocks = len(ends) // len(scale)
    total = 0.0
    for row in range(len(scale)):
        for block in range(row * blocks, (row + 1) * blocks):
            total += _sum(number, block * size, size) * scale[row]
            ends[np.uintp(block)] = total
    return total


@kernel(fastmath=True, inline=True, allocates=False)
def _sum(number: np.ndarray, first: Any, count: int) -> np.float32:
    total = np.float32(0)
    for i in range(count):
        total += number[np.uintp(first + i)]
    return total


@kernel(fastmath=True, allocates=False)
def _locate(number: np.ndarray, scale: np.ndarray, ends: np.ndarray, uniforms: np.ndarray, picks: np.ndarray) -> None:
    """Find the fish at each of some rising shares of the total: first its block, then its half of that, and so on.

    Only the search for blocks has jumps that cannot be predicted. Apart from it, the processor overlaps several draws.
    """
    per_row, block, total = np.uint32(len(ends) // len(scale)), 0, ends[-1]
    for draw in range(len(picks)):
        while ends[np.uintp(block)] <= uniforms[draw] * total and block < len(ends) - 1:
            block += 1
        picks[draw] = block
    for draw in range(len(picks)):
        block = picks[draw]
        first, below = block * VECTOR, ends[np.uintp(block - 1)] if block else 0.0
        left = np.float32((uniforms[draw] * total - below) / scale[np.uint32(block) // per_row])
        for halving in range(1, HALVINGS + 1):
            half = VECTOR >> halving
            lower = _sum(number, first, half)
            goes_up = np.intp(left >= lower)
            first, left = first + half * goes_up, left - lower * ZERO_OR_ONE[goes_up]
        while number[np.uintp(first)] == 0 and first > 0:  # rounding can lead past the block's last fish
            first -= 1
        picks[draw] = first
