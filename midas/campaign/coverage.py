"""Which replicates of which cases: as a mask of shape (case, replicate), and cut into batches and shards."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from midas.errors import InputError
from midas.scenario.scenario import Scenario

# Enough batches to keep every worker busy to the end, and none so long that losing it hurts.
_BATCHES_WANTED = 32
_BATCHES_PER_WORKER = 16
# The loop gains by taking replicates together, so a batch is cut smaller only to give each worker a few.
_FEWEST_REPLICATES, _FEWEST_PER_WORKER = 8, 4
MOST_REPLICATES = 200
_MOST_RUN_YEARS = 100_000


@dataclass(frozen=True)
class Batch:
    """Consecutive replicates of one case, under every procedure."""

    case: int
    replicates: range

    @property
    def place(self) -> tuple[int, slice]:
        """Where it lies in a mask."""
        return self.case, slice(self.replicates.start, self.replicates.stop)

    def __str__(self) -> str:
        first, last = self.replicates[0], self.replicates[-1]
        return f"case {self.case}, " + (f"replicate {first}" if first == last else f"replicates {first} to {last}")


@dataclass(frozen=True)
class Shard:
    """The `index`th of `count` equal shares of some work, counted from 1."""

    index: int
    count: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read I/N."""
        match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", str(text))
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise InputError(f"the shard is {text}. Write I/N with I from 1 to N, such as 1/8.")
        return cls(int(match[1]), int(match[2]))

    def among(self, total: int) -> slice:
        """Return this shard's place among some replicates, taken case by case."""
        return slice((self.index - 1) * total // self.count, self.index * total // self.count)

    def of(self, work: list[Batch]) -> list[Batch]:
        """Return this shard's share. It keeps to as few cases as it can, since each case has a cost to set up."""
        place = self.among(sum(len(stretch.replicates) for stretch in work))
        start, stop = place.start, place.stop
        share = []
        for stretch in work:
            if replicates := stretch.replicates[max(start, 0) : max(stop, 0)]:
                share.append(Batch(stretch.case, replicates))
            start, stop = start - len(stretch.replicates), stop - len(stretch.replicates)
        return share

    def __str__(self) -> str:
        return f"{self.index}/{self.count}"


def mask_of(scenario: Scenario, batches: Iterable[Batch]) -> np.ndarray:
    """Return whether each replicate of each case is in any of the batches."""
    mask = np.zeros((len(scenario.cases), scenario.base.replicates), bool)
    for batch in batches:
        mask[batch.place] = True
    return mask


def stretches(mask: np.ndarray) -> list[Batch]:
    """Return the unbroken stretches of a mask, case by case."""
    cases, edges = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    return [
        Batch(case, range(start, stop))
        for case, (start, stop) in zip(cases[::2].tolist(), edges.reshape(-1, 2).tolist(), strict=True)
    ]


def block_size(scenario: Scenario) -> int:
    """Return the replicates that are stored and read together. Raising `replicates` does not change it."""
    base = scenario.base
    run_years = len(base.procedures) * (base.years + 1) * len(base.stocks) * len(base.fleets)
    return max(min(MOST_REPLICATES, _MOST_RUN_YEARS // run_years), 1)


def within_blocks(work: Iterable[Batch], block: int) -> Iterator[Batch]:
    """Cut stretches wherever a block ends."""
    for stretch in work:
        start, stop = stretch.replicates.start, stretch.replicates.stop
        for first in range(start - start % block, stop, block):
            yield Batch(stretch.case, range(max(first, start), min(first + block, stop)))


def plan_batches(scenario: Scenario, work: list[Batch], workers: int) -> list[Batch]:
    """Cut work into batches, early replicates first, so that an unfinished campaign has some of every case."""
    total = sum(len(stretch.replicates) for stretch in work)
    most = math.ceil(total / max(_BATCHES_WANTED, _BATCHES_PER_WORKER * workers))
    most = max(most, min(_FEWEST_REPLICATES, math.ceil(total / (_FEWEST_PER_WORKER * workers))))
    batches = []
    for piece in within_blocks(work, block_size(scenario)):
        count = len(piece.replicates)
        size = math.ceil(count / math.ceil(count / most))
        batches += [Batch(piece.case, piece.replicates[first : first + size]) for first in range(0, count, size)]
    return sorted(batches, key=lambda batch: batch.replicates.start)


def as_ranges(numbers: Iterable[int]) -> str:
    """Write whole numbers as people and Slurm both read them: 1-3,7."""
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)
