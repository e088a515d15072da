"""Fish that have been aged, one by one and as counts."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from midas.compiled import kernel
from midas.data.arrays import Floats, observed, unchecked
from midas.errors import InputError

NO_FISH = np.empty(0)
NO_FISH.setflags(write=False)


@dataclass(frozen=True, eq=False, init=False)
class AgeFrequency:
    """The number of fish at each age, in years. The ages rise, and an age that is left out had no fish.

    Attributes:
        plus_group: An age whose count holds all older fish too, or None. Any older ages are added into it.
    """

    ages: Floats
    counts: Floats
    plus_group: float | None = None

    def __init__(self, ages: ArrayLike, counts: ArrayLike, *, plus_group: float | None = None) -> None:
        object.__setattr__(self, "ages", observed("ages", ages))
        object.__setattr__(self, "counts", observed("counts", counts))
        if self.ages.size != self.counts.size:
            raise InputError(f"{self.ages.size} ages have {self.counts.size} counts. Give one for each.")
        if (self.ages[1:] <= self.ages[:-1]).any():
            raise InputError("The ages must rise, with each given once.")
        object.__setattr__(self, "plus_group", _checked_plus_group(plus_group))
        if plus_group is not None and (self.ages > plus_group).any():
            pooled, index = np.unique(np.minimum(self.ages, plus_group), return_inverse=True)
            object.__setattr__(self, "ages", observed("ages", pooled))
            object.__setattr__(self, "counts", observed("counts", np.bincount(index, self.counts)))

    @property
    def fish(self) -> float:
        """The number of fish of all ages."""
        return float(self.counts.sum())


@dataclass(frozen=True, eq=False, init=False)
class AgeReadings:
    """The age and length of each fish in a sample. The first four arrays have the shape (fish,).

    Attributes:
        ages: As read, in years, with the birthday on 1 January.
        lengths: In `unit`.
        times: Dates of capture as decimal years, or None.
        sexes: "F", "M" or "" for unknown, or None if no fish was sexed.
        unit: "cm", or None where the unit is not known.
        unaged_lengths: Of further fish that were measured and not aged, for an age-length key.
        unmeasured_ages: Of further fish that were aged and not measured. They count in `frequency`.
        plus_group: Fish of this age or more are known only to be at least this old. None if every age is exact.
    """

    ages: Floats
    lengths: Floats
    times: Floats | None
    sexes: np.ndarray | None
    unit: str | None
    unaged_lengths: Floats
    unmeasured_ages: Floats
    plus_group: float | None = None

    def __init__(
        self,
        ages: ArrayLike,
        lengths: ArrayLike,
        *,
        times: ArrayLike | None = None,
        sexes: ArrayLike | None = None,
        unit: str | None = "cm",
        unaged_lengths: ArrayLike | None = None,
        unmeasured_ages: ArrayLike | None = None,
        plus_group: float | None = None,
    ) -> None:
        object.__setattr__(self, "ages", observed("ages", ages))
        object.__setattr__(self, "lengths", observed("lengths", lengths))
        object.__setattr__(self, "times", None if times is None else observed("times", times, signed=True))
        object.__setattr__(self, "sexes", None if sexes is None else np.array(sexes, dtype=str))
        if self.sexes is not None:
            self.sexes.setflags(write=False)
        object.__setattr__(self, "unit", unit)
        object.__setattr__(self, "plus_group", _checked_plus_group(plus_group))
        for name, apart in ("unaged_lengths", unaged_lengths), ("unmeasured_ages", unmeasured_ages):
            object.__setattr__(self, name, NO_FISH if apart is None else observed(name, apart))
        for name, values in ("lengths", self.lengths), ("times", self.times), ("sexes", self.sexes):
            if values is not None and values.shape != self.ages.shape:
                raise InputError(f"{self.ages.size} ages have {values.size} {name}. Give one for each fish.")

    @property
    def fish(self) -> int:
        """The number of fish that have both an age and a length."""
        return self.ages.size

    @property
    def all_ages(self) -> Floats:
        """The age of every aged fish, measured or not."""
        return np.concatenate([self.ages, self.unmeasured_ages]) if self.unmeasured_ages.size else self.ages

    @property
    def decimal_ages(self) -> Floats:
        """Each whole age plus the part of the year gone by at capture. Fractional or undated ages stay as read."""
        if self.times is None or np.count_nonzero(self.ages != np.floor(self.ages)):
            return self.ages
        return self.ages + (self.times - np.floor(self.times))

    def frequency(self) -> AgeFrequency:
        """Count the fish at each whole age, from 0 to the oldest or the plus group."""
        ages, counts = _count_by_age(self.all_ages)
        if self.plus_group is not None:
            return AgeFrequency(ages, counts, plus_group=math.floor(self.plus_group))
        return unchecked(AgeFrequency, ages=ages, counts=counts)


@kernel(light=True)
def _count_by_age(readings: Floats) -> tuple[Floats, Floats]:
    oldest = -1.0
    for age in readings:
        if age > oldest:
            oldest = age
    ages, counts = np.empty(int(oldest) + 1), np.empty(int(oldest) + 1)
    for i in range(ages.size):
        ages[i], counts[i] = i, 0
    for age in readings:
        counts[int(age)] += 1
    return ages, counts


def is_exact(ages: Floats, plus_group: float | None) -> np.ndarray:
    """Mark the ages that lie below a plus group, which is all of them if there is none."""
    return ages < (math.inf if plus_group is None else plus_group)


def youngest_plus_group(*samples: AgeReadings | AgeFrequency | None) -> float | None:
    """Return the plus group that holds for some samples taken together."""
    return min((sample.plus_group for sample in samples if sample and sample.plus_group is not None), default=None)


def age_labels(ages: Floats, plus_group: float | None) -> list[float | str]:
    """Return ages for a table that the readers read back, with the plus group written as 20+."""
    return [f"{plus_group:g}+" if age >= (plus_group or math.inf) else age for age in ages.tolist()]


def _checked_plus_group(age: float | None) -> float | None:
    if age is not None and not (isinstance(age, Real) and 1 <= age < math.inf):
        raise InputError(f"plus_group is {age!r}. Give an age of 1 year or more, or None.")
    return None if age is None else float(age)
