"""Samples of lengths and of otoliths, from the record of a year's fish."""

import functools
from itertools import pairwise

import numpy as np

from midas.biology.seasons import mid_steps, step_overlap, step_span
from midas.compiled import kernel
from midas.data.ages import NO_FISH, AgeReadings
from midas.data.arrays import unchecked
from midas.data.lengths import LengthFrequency, class_index
from midas.observation.errors import measure, read_otoliths, weigh_otoliths
from midas.observation.length_classes import LengthClasses
from midas.observation.pool import Pool
from midas.operating_model.fishery import Fishery
from midas.operating_model.layout import Record
from midas.operating_model.year import Year
from midas.schema.monitoring import (
    AgeSample,
    FishSample,
    GrowthSample,
    KeySample,
    LengthSample,
    Monitoring,
    OtolithWeightSample,
)
from midas.streams import SharedStream


class FishSampler:
    """Draws one stock's fish for one monitoring programme."""

    def __init__(self, monitoring: Monitoring, fishery: Fishery, index: int, record: Record) -> None:
        self._monitoring, self._index, self._stock = monitoring, index, fishery.stocks[index]
        self._fleets, self._whole = list(fishery.case.fleets), fishery.case.simulation.mortality == "whole"
        self._linf = max(sex.growth.linf for sex in self._stock.sexes)
        self._stratified, self._ranked = LengthClasses(), LengthClasses()

        steps, recorded = (step_span(monitoring.season, fishery.steps, first) for first in (0, record.first_step))
        length = record.length[recorded]
        step, self._row_age, self._row_sex = np.indices(length.shape[:3]).reshape(3, -1)
        self._row_time = mid_steps(fishery.steps)[steps][step]
        self._length = length.ravel()
        self._numbers = [[kept[recorded].ravel() for kept in branch] for branch in record.number]

        bounds = np.linspace(*monitoring.season, monitoring.samples_per_year + 1)
        self._dates = (bounds[:-1] + bounds[1:]) / 2
        # The share of each row's step that falls in each sample, and last in the whole season.
        windows = [step_overlap(window, fishery.steps)[steps][step] for window in pairwise(bounds)]
        windows.append(np.sum(windows, axis=0))
        # Catches add up over the steps, and numbers alive are averaged.
        averaged = [window * (window.size / len(length) / window.sum()) for window in windows]
        self._windows = {"catch": windows, "population": averaged}

        self._last_pool: tuple[Year, tuple[str, str | None, int], Pool] | None = None

    def lengths(self, year: Year, stream: SharedStream) -> tuple[LengthFrequency, int]:
        """Return the year's length frequencies, and the number of fish in them."""
        design, error = self._monitoring.lengths, self._monitoring.length_error
        samples = [
            measure(self._look_up(picks, year)[0], error, stream) for picks in self._random(design, year, stream)
        ]
        classes = 1 + max([_highest_class(lengths, design.bin_width) for lengths in samples])
        counts, fish = np.zeros((len(samples), classes)), 0
        for row, lengths in enumerate(samples):
            _count(lengths, design.bin_width, counts, row)
            fish += len(lengths)
        edges = _edges(design.bin_width, classes)
        return unchecked(LengthFrequency, edges=edges, counts=counts, times=year.year + self._dates, unit="cm"), fish

    def otoliths(self, design: AgeSample | GrowthSample, year: Year, stream: SharedStream) -> tuple[AgeReadings, int]:
        """Return the year's readings, and the number of fish that were taken for them."""
        error = self._monitoring.ageing_error
        if isinstance(design, GrowthSample):
            lowest, highest = design.range or (0, None)
            classes = self._stratified.cut(self._pool(design, -1, year), lowest, highest, design.bin_width)
            picks = classes.up_to(design.per_bin, stream)
        elif isinstance(design, KeySample):
            classes = self._stratified.cut(self._pool(design, -1, year), 0, None, design.bin_width)
            picks = classes.evenly(design.fish, stream)
        else:
            samples = self._random(design, year, stream)
            picks = samples[0] if len(samples) == 1 else np.concatenate(samples)

        lengths, ages, times = self._look_up(picks, year)
        sexes, readable = self._sexes(picks, stream), None
        if isinstance(design, OtolithWeightSample):
            ages = weigh_otoliths(ages, self._row_time[picks // self._stock.width], design.cv, error.bias, stream)
        else:
            ages, readable = read_otoliths(ages, error, stream)
        lengths = measure(lengths, self._monitoring.length_error, stream)
        if readable is not None:
            ages, lengths, times = ages[readable], lengths[readable], times[readable]
            sexes = None if sexes is None else sexes[readable]
        readings = unchecked(
            AgeReadings,
            ages=ages,
            lengths=lengths,
            times=times,
            sexes=sexes,
            unit="cm",
            unaged_lengths=NO_FISH,
            unmeasured_ages=NO_FISH,
        )
        return readings, len(picks)

    def _random(self, design: AgeSample | LengthSample, year: Year, stream: SharedStream) -> list[np.ndarray]:
        """Pick each of the year's samples."""
        clustering, count, samples = self._monitoring.clustering, len(self._dates), []
        for sample in range(count):
            pool, fish = self._pool(design, sample, year), len(range(sample, design.fish, count))
            if clustering:
                ranked = self._ranked.rank(pool, self._linf)
                samples.append(ranked.by_trip(fish, clustering.trips, clustering.correlation, stream))
            else:
                samples.append(pool.random(fish, stream))
        return samples

    def _pool(self, design: FishSample, sample: int, year: Year) -> Pool:
        """Return the fish of one of the year's samples, or with -1 of the whole season.

        Lengths and otoliths mostly come from one pool, and so share the work of adding it up.
        """
        key, last = (design.source, design.fleet, sample), self._last_pool
        if last and last[0] is year and last[1] == key:
            return last[2]
        numbers, window = self._numbers[year.branch], self._windows[design.source][sample]
        if design.source == "population":
            number = numbers[0]
        elif design.fleet:
            number = numbers[1 + self._fleets.index(design.fleet)]
        else:
            number = sum(numbers[2:], start=numbers[1])
        scale = window * year.stocks[self._index].recruits.take(self._row_age)
        pool = Pool(self._length, number, scale, window if self._whole else None)
        self._last_pool = year, key, pool
        return pool

    def _look_up(self, picks: np.ndarray, year: Year) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the true length, the age and the date of each pick."""
        lengths, ages, times = np.empty(len(picks)), np.empty(len(picks)), np.empty(len(picks))
        _look_up(picks, self._length, self._row_age, self._row_time, year.year, lengths, ages, times)
        return lengths, ages, times

    def _sexes(self, picks: np.ndarray, stream: SharedStream) -> np.ndarray | None:
        settings = self._stock.settings
        if settings.sex_change:
            male_share = settings.sex_change.ogive.at(self._length.take(picks))
            return np.where(stream.take(np.random.Generator.random, picks.size) < male_share, "M", "F")
        return np.where(self._row_sex[picks // self._stock.width], "M", "F") if settings.males else None


@functools.lru_cache(maxsize=256)
def _edges(bin_width: float, classes: int) -> np.ndarray:
    return bin_width * np.arange(classes + 1.0)


@kernel(allocates=False)
def _look_up(
    picks: np.ndarray,
    length: np.ndarray,
    row_age: np.ndarray,
    row_time: np.ndarray,
    year: int,
    lengths: np.ndarray,
    ages: np.ndarray,
    times: np.ndarray,
) -> None:
    width = np.uint32(len(length) // len(row_age))
    for i in range(len(picks)):
        row = np.uint32(picks[i]) // width
        lengths[i], ages[i], times[i] = length[picks[i]], row_age[row], year + row_time[row]


_class_index = kernel(inline=True, allocates=False)(class_index)


@kernel(allocates=False)
def _highest_class(lengths: np.ndarray, bin_width: float) -> int:
    longest = 0.0
    for i in range(len(lengths)):
        longest = lengths[i] if lengths[i] > longest else longest
    return _class_index(longest, bin_width)


@kernel(allocates=False)
def _count(lengths: np.ndarray, bin_width: float, counts: np.ndarray, row: int) -> None:
    for i in range(len(lengths)):
        counts[row, _class_index(lengths[i], bin_width)] += 1
