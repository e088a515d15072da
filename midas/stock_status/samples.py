"""The samples of an assessment."""

from dataclasses import dataclass

import numpy as np

from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.lengths import LengthFrequency


@dataclass(frozen=True, eq=False)
class Samples:
    """The data. Any part may be missing.

    Attributes:
        lengths, ages, age_counts: Random samples of the catch. Ages come with lengths, or as counts alone.
        growth_sample: Otoliths chosen by length.
        length_plus_group, age_plus_group: The lower bound of a last class that is open.
    """

    lengths: LengthFrequency | None = None
    ages: AgeReadings | None = None
    age_counts: AgeFrequency | None = None
    growth_sample: AgeReadings | None = None
    length_plus_group: float | None = None
    age_plus_group: float | None = None

    @property
    def otoliths(self) -> list[AgeReadings]:
        """The samples of fish that were aged one by one."""
        return [part for part in (self.ages, self.growth_sample) if part]

    @property
    def unit(self) -> str | None:
        """That of every length."""
        return next((part.unit for part in (self.lengths, self.ages, self.growth_sample) if part), "cm")

    @property
    def age_frequency(self) -> AgeFrequency | None:
        """The catch at age, unless many fish were left unaged: the rest may then have been chosen by length."""
        if self.ages and self.ages.unaged_lengths.size < 0.25 * self.ages.fish:
            return self.ages.frequency()
        return self.age_counts

    @property
    def oldest(self) -> float | None:
        """The greatest age in any sample."""
        ages = [part.all_ages for part in self.otoliths]
        if self.age_counts:
            ages.append(self.age_counts.ages[self.age_counts.counts > 0])
        return float(np.concatenate(ages).max(initial=0)) or None if ages else None

    @property
    def years(self) -> tuple[int, ...]:
        """The calendar years of the dated samples of the catch."""
        times = [part.times for part in (self.lengths, self.ages) if part and part.times is not None]
        return tuple(np.unique(np.floor(np.concatenate([[], *times]))).astype(int).tolist())
