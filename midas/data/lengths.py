"""Counts of fish by length class and date."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats, observed
from midas.errors import InputError

_MOST_ADDED_CLASSES = 10_000
_Lengths = TypeVar("_Lengths", bound="LengthFrequency")


@dataclass(frozen=True, eq=False, init=False)
class LengthFrequency:
    """One or more length samples on a shared set of classes.

    Attributes:
        edges: The bounds of the classes, rising, of shape (classes + 1,). A class is closed on the left.
        counts: Fish, of shape (samples, classes). Raised counts need not be whole.
        times: Each sample's date as a decimal year, of shape (samples,), or None if the samples have no dates.
        unit: "cm", or None where the unit is not known.
    """

    edges: Floats
    counts: Floats
    times: Floats | None
    unit: str | None
    _is_binned = False  # from raw lengths, so that the classes end at the largest fish and not where a user ended them

    def __init__(
        self, edges: ArrayLike, counts: ArrayLike, *, times: ArrayLike | None = None, unit: str | None = "cm"
    ) -> None:
        object.__setattr__(self, "edges", observed("edges", edges))
        object.__setattr__(self, "counts", observed("counts", counts, dimensions=2))
        object.__setattr__(self, "times", None if times is None else observed("times", times, signed=True))
        object.__setattr__(self, "unit", unit)
        samples, classes = self.counts.shape
        if self.edges.size != classes + 1 or not classes:
            raise InputError(f"{classes} length classes have {self.edges.size} edges. Give one more edge than classes.")
        if np.count_nonzero(self.edges[1:] <= self.edges[:-1]):
            raise InputError("The edges of the length classes must rise.")
        if self.times is not None and self.times.size != samples:
            raise InputError(f"{samples} samples have {self.times.size} times. Give one for each.")

    @classmethod
    def from_lengths(
        cls, lengths: ArrayLike, *, bin_width: float = 1.0, time: float | None = None, unit: str | None = "cm"
    ) -> Self:
        """Bin one sample of raw lengths, in classes that run from zero to the largest fish."""
        if not bin_width > 0:
            raise InputError(f"bin_width is {bin_width:g}, and must be above 0.")
        counts = np.bincount(class_index(observed("lengths", lengths), bin_width), minlength=1)
        edges = bin_width * np.arange(counts.size + 1)
        return mark_binned(cls(edges, counts, times=None if time is None else [time], unit=unit))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Put together samples whose classes are the same as far as each reaches."""
        widest = max(parts, key=lambda part: part.edges.size)
        counts = np.zeros((sum(len(part.counts) for part in parts), widest.edges.size - 1))
        row = 0
        for part in parts:
            if np.count_nonzero(part.edges != widest.edges[: part.edges.size]) or part.unit != widest.unit:
                raise InputError("Samples with different length classes or units cannot be joined.")
            counts[row : row + len(part.counts), : part.edges.size - 1] = part.counts
            row += len(part.counts)
        times = [part.times for part in parts if part.times is not None]
        if 0 < len(times) < len(parts):
            raise InputError("Samples with dates cannot be joined to samples without.")
        return widest._on_same_classes(counts, np.concatenate(times) if times else None)

    @property
    def mid_lengths(self) -> Floats:
        """The middle of each class."""
        return 0.5 * (self.edges[:-1] + self.edges[1:])

    @property
    def pooled(self) -> Floats:
        """The count in each class, summed over the samples."""
        return self.counts[0].copy() if len(self.counts) == 1 else self.counts.sum(axis=0)  # a copy is far quicker

    @property
    def fish(self) -> float:
        """The number of fish in all the samples."""
        return float(self.counts.sum())

    @property
    def years(self) -> tuple[int, ...]:
        """The calendar years that have a sample, rising. Samples with no dates have none."""
        return () if self.times is None else tuple(np.unique(np.floor(self.times)).astype(int).tolist())

    def padded_to(self, length: float) -> Self:
        """Return the samples with empty classes, as wide as the last, added until they reach a length."""
        edges = padded_edges(self.edges, length)
        counts = np.pad(self.counts, ((0, 0), (0, edges.size - self.edges.size)))
        return type(self)(edges, counts, times=self.times, unit=self.unit)

    def in_year(self, year: int) -> Self:
        """Return the samples of one calendar year, on the same classes."""
        if self.times is None or year not in self.years:
            known = f"Choose from: {', '.join(map(str, self.years))}." if self.years else "The samples have no dates."
            raise InputError(f"There is no length sample in {year}. {known}")
        chosen = np.floor(self.times) == year
        return self._on_same_classes(self.counts[chosen], self.times[chosen])

    def by_year(self) -> dict[int, Self]:
        """Return each year's samples. With no dates, each sample counts as a year, numbered from 1."""
        if self.times is None:
            return {n + 1: self._on_same_classes(row, None) for n, row in enumerate(self.counts)}
        return {year: self.in_year(year) for year in self.years}

    def _on_same_classes(self, counts: Floats, times: Floats | None) -> Self:
        samples = type(self)(self.edges, counts, times=times, unit=self.unit)
        return mark_binned(samples) if self._is_binned else samples


def mark_binned(samples: _Lengths) -> _Lengths:
    """Note that midas made the classes of new samples, from raw lengths."""
    object.__setattr__(samples, "_is_binned", True)
    return samples


def padded_edges(edges: Floats, length: float) -> Floats:
    """Return the edges with further classes, as wide as the last, added until they reach a length."""
    top, width = edges.item(-1), edges.item(-1) - edges.item(-2)
    added = min(math.ceil((length - top) / width - 1e-9), _MOST_ADDED_CLASSES)
    return np.concatenate([edges, top + width * np.arange(1.0, added + 1)]) if added > 0 else edges


def class_index(lengths: Any, bin_width: float) -> Any:
    """Return each length's class, counted from zero. A length on an edge goes up, though 0.3 / 0.1 is below 3."""
    return np.intp(lengths / bin_width + 1e-9)  # in this form a kernel can take it too, for one length
