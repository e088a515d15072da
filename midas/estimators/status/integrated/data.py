"""What the assessment reads, and the tables of counts that it makes of them."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from midas.biology.ogives import Ogive
from midas.compiled import kernel
from midas.data.ages import AgeReadings, is_exact, youngest_plus_group
from midas.data.lengths import LengthFrequency, class_index
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.plus_group import rough_survival

SAMPLES = ("ages", "lengths", "growth_sample")
FEWEST_OTOLITHS = 50
_CLASSES = 32  # more cost time in proportion


@dataclass(frozen=True, kw_only=True)
class FisheryData:
    """One stock's data, each keyed by its year. The function `integrated` describes them."""

    effort: Mapping[int, float]
    ages: Mapping[int, AgeReadings]
    weight_b: float
    maturity: Ogive
    lengths: Mapping[int, LengthFrequency] = field(default_factory=dict)
    growth_sample: Mapping[int, AgeReadings] = field(default_factory=dict)
    catch: Mapping[int, float] = field(default_factory=dict)
    season: tuple[float, float] = (0.0, 1.0)
    surveys: Collection[str] = ()

    def __post_init__(self) -> None:
        for name in "effort", "catch":
            for year, value in getattr(self, name).items():
                if not 0 <= value < math.inf:
                    raise InputError(f"The {name} of {year} is {value:g}. Give a number of 0 or more.")
        years = {*self.effort, *self.ages, *self.lengths, *self.growth_sample, *self.catch}
        if years and (missing := set(range(min(years), max(years) + 1)) - set(self.effort)):
            raise InputError(f"There is no effort for {min(missing)}. Give it for every year that the data span.")
        if not 0 <= self.season[0] <= self.season[1] <= 1:
            raise InputError(f"season is {self.season}. Give a start and an end, as rising fractions of a year.")
        if not 0 < self.weight_b < 10:
            raise InputError(f"weight_b is {self.weight_b:g}. It is the power of length in weight, near 3.")


class Grid(NamedTuple):
    """The length classes, of which the last is open, and the two ages whose lengths are parameters."""

    class_width: float
    classes: int
    young_age: float
    old_age: float

    @classmethod
    def to_suit(cls, data: FisheryData) -> "Grid":
        """Choose classes that are whole numbers of those of the length samples, and ages that span the otoliths."""
        ages, lengths = pooled_otoliths(data)
        young, old = np.quantile(ages, [0.1, 0.9]) + np.mean(data.season)
        if ages.min() == ages.max() or not lengths.std():
            raise AssessmentError(Cause.NO_GROWTH_SIGNAL, "The otoliths are all of one age or one length.")
        top = 1.15 * np.quantile(lengths, 0.998)
        unit = max((float(np.diff(sample.edges).max()) for sample in data.lengths.values()), default=top / _CLASSES)
        width = unit * max(round(top / _CLASSES / unit), 1)
        return cls(width, math.ceil(top / width) + 1, float(young), float(max(old, young + 1)))

    def class_of(self, lengths: np.ndarray) -> np.ndarray:
        """Return the class of each length."""
        return np.minimum(class_index(lengths, self.class_width), self.classes - 1)


class Design(NamedTuple):
    """What the model must know to predict the data. Years count from the first."""

    grid: Grid
    effort: np.ndarray  # (years,), over its first value above 0
    ages: int
    exact_ages: int  # fewer than `ages` if the otoliths have a plus group
    sample_time: float
    season_length: float
    weight_b: float
    ages_from_catch: bool
    lengths_from_catch: bool
    stratified_from_catch: bool
    otolith_cells: np.ndarray  # (cells, 3): each year, age and class that holds a random otolith
    strata: np.ndarray  # (strata, 2): each year and class that holds a stratified one


class Tables(NamedTuple):
    """The data as counts."""

    design: Design
    first_year: int
    effort_unit: float
    ages: np.ndarray  # (years, ages)
    lengths: np.ndarray  # (years, classes)
    otoliths: np.ndarray  # (cells,)
    stratified: np.ndarray  # (strata, ages)
    catch: np.ndarray  # (years,), and 0 where there is none to fit


def pooled_otoliths(data: FisheryData) -> tuple[np.ndarray, np.ndarray]:
    """Return the age and length of every otolith."""
    if (fish := sum(sample.fish for sample in data.ages.values())) < FEWEST_OTOLITHS:
        raise AssessmentError(Cause.TOO_FEW_FISH, f"{fish} random otoliths were read, of {FEWEST_OTOLITHS} needed.")
    samples = [*data.ages.values(), *data.growth_sample.values()]
    ages, lengths = (np.concatenate([getattr(sample, name) for sample in samples]) for name in ("ages", "lengths"))
    if not (exact := is_exact(ages, plus_group_of(data))).any():
        raise AssessmentError(Cause.TOO_FEW_FISH, "Every otolith is in the plus group.")
    return np.floor(ages[exact]), lengths[exact]


def plus_group_of(data: FisheryData) -> int | None:
    """Return the whole age from which no otolith is used, or None."""
    youngest = youngest_plus_group(*data.ages.values(), *data.growth_sample.values())
    return None if youngest is None else int(youngest)


def tabulate(data: FisheryData, grid: Grid) -> Tables:
    """Count the fish by year, age and length class."""
    first, years = min(data.effort), len(data.effort)
    effort = np.array([data.effort[first + year] for year in range(years)], float)
    if not effort.any():
        raise AssessmentError(Cause.NO_DATA, "There has been no fishing, so nothing tells of catchability.")
    unit = float(effort[effort > 0][0])
    # The model ends at the oldest fish seen. Were the absence of older ones to count, a limit to the lifespan would be
    # read as fishing.
    ages = int(max(sample.ages.max(initial=0) for sample in (*data.ages.values(), *data.growth_sample.values()))) + 1
    exact_ages = min(plus_group_of(data) or ages, ages)
    if exact_ages < ages:
        ages = max(ages, exact_ages + _years_in_plus_group(data, exact_ages))

    def count(samples: Mapping[int, AgeReadings]) -> np.ndarray:
        counts = np.zeros((years, ages, grid.classes))
        for year, sample in samples.items():
            _count(sample.ages, grid.class_of(sample.lengths), counts[year - first])
        counts[:, exact_ages:] = 0
        return counts

    random, stratified = count(data.ages), count(data.growth_sample).transpose(0, 2, 1)
    in_stratum, has_otolith = stratified.any(axis=2), random > 0
    lengths, bounds = np.zeros((years, grid.classes)), np.append(grid.class_width * np.arange(grid.classes), np.inf)
    for year, sample in data.lengths.items():
        # A class of the sample that straddles one of these bounds is shared between its two sides.
        lengths[year - first] = np.diff(np.interp(bounds, sample.edges, np.append(0, sample.pooled.cumsum())))
    start, end = data.season
    design = Design(
        grid,
        effort / unit,
        ages,
        exact_ages,
        (start + end) / 2,
        float(end - start),
        float(data.weight_b),
        "ages" not in data.surveys,
        "lengths" not in data.surveys,
        "growth_sample" not in data.surveys,
        np.ascontiguousarray(np.argwhere(has_otolith)),
        np.ascontiguousarray(np.argwhere(in_stratum)),
    )
    catch = np.array([data.catch.get(first + year, 0.0) for year in range(years)]) * (effort > 0)
    return Tables(design, first, unit, random.sum(axis=2), lengths, random[has_otolith], stratified[in_stratum], catch)


def _years_in_plus_group(data: FisheryData, plus_group: int) -> int:
    """Return how many ages its fish would have spanned. They are still among the lengths and in the catch."""
    ages = np.concatenate([sample.ages for sample in data.ages.values()]).astype(int)
    counts = np.bincount(ages.clip(max=plus_group), minlength=plus_group + 1)
    years = math.log1p(counts[-1]) / -math.log(rough_survival(counts.astype(float))) if counts[-1] else 0
    return 1 + math.ceil(min(years, 3 * plus_group))


@kernel(allocates=False)
def _count(ages: np.ndarray, classes: np.ndarray, counts: np.ndarray) -> None:
    for fish in range(ages.size):
        counts[int(ages[fish]), classes[fish]] += 1
