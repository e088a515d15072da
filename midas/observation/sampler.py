"""One monitoring programme at work: from a year of the true fishery to the data that are collected."""

import functools
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from midas.biology.seasons import mid_steps, step_overlap
from midas.data.ages import NO_FISH, AgeReadings
from midas.data.arrays import unchecked
from midas.data.lengths import LengthFrequency, class_index
from midas.observation.errors import measure, read_otoliths, weigh_otoliths
from midas.observation.pool import Pool
from midas.observation.survey import Survey
from midas.operating_model.layout import CATCH, CATCH_AND_POPULATION, NOTHING, Record
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Year
from midas.schema.monitoring import (
    FISH_SOURCES,
    SOURCES,
    FishSample,
    GrowthSample,
    KeySample,
    Missed,
    Monitoring,
    OtolithWeightSample,
)
from midas.streams import Streams, lognormal_factor


class Collected(NamedTuple):
    """One source's data for one year. `short` is how many fewer fish there were than the programme asks for."""

    data: Any
    fish: int = 0
    short: int = 0


@functools.lru_cache(maxsize=256)
def _edges(bin_width: float, classes: int) -> np.ndarray:
    return bin_width * np.arange(classes + 1.0)


def _is_missed(missed: Missed, source: str, year: Year, streams: Streams) -> bool:
    """Whether a source's year is missed, as it then is for every stock and procedure."""
    return year.year in missed.years or streams.of("missed", source, year.year).random() < missed.probability


class Sampler:
    """Draws any source of a monitoring programme from one stock's record of the year just lived.

    Attributes:
        needs: What must be recorded of a year's fish for each source.
    """

    def __init__(self, monitoring: Monitoring, model: OperatingModel, index: int, record: Record) -> None:
        fishery = model.fishery
        self._monitoring, self._record, self._index = monitoring, record, index
        self._stock = fishery.stocks[index]
        self._fleets = list(fishery.case.fleets)
        self._year_0_effort = model.year_0_effort
        self._effort_unit = float(model.year_0_effort.sum()) or 1
        self._whole = fishery.case.simulation.mortality == "whole"
        self.needs = dict.fromkeys(SOURCES, NOTHING) | dict.fromkeys(FISH_SOURCES, CATCH)
        for source in *FISH_SOURCES, "index":
            if getattr(monitoring, source).source == "population":
                self.needs[source] = CATCH_AND_POPULATION
        self._survey = Survey(monitoring, self._stock, record, fishery.steps) if self.needs["index"] else None

        recorded = slice(record.first_step, record.first_step + len(record.length))
        bounds = np.linspace(*monitoring.season, monitoring.samples_per_year + 1)
        self._dates = (bounds[:-1] + bounds[1:]) / 2
        step, self._row_age, self._row_sex = np.indices(record.length.shape[:3]).reshape(3, -1)
        self._row_time = mid_steps(fishery.steps)[recorded][step]
        # The share of each row's step that falls in each sample, and in the whole season.
        self._windows = [step_overlap(window, fishery.steps)[recorded][step] for window in pairwise(bounds)]
        self._season = np.sum(self._windows, axis=0)
        self._length = record.length.reshape(step.size, -1)
        self._number = record.number.reshape(*record.number.shape[:2], step.size, -1)
        self._last: dict[str, tuple[Year, Collected]] = {}

    def collect(self, source: str, year: Year, streams: Streams) -> Collected | None:
        """Return a source's data for a year, or None if there are none."""
        design = getattr(self._monitoring, source)
        if year.year % getattr(design, "every", 1) or (
            design.missed and _is_missed(design.missed, source, year, streams)
        ):
            return None
        if source == "catch":
            return self._reported_catch(year, streams)
        if source == "index":
            return self._abundance_index(year, streams)
        last = self._last.get(source)
        if last is None or last[0] is not year:  # procedures with one programme share the samples of their common past
            rng = streams.of(source, self._stock.name, year.year)
            collected = self._lengths(year, rng) if source == "lengths" else self._otoliths(source, year, rng)
            last = self._last[source] = year, collected
        return last[1]

    def reported_effort(self, year: Year, streams: Streams) -> float:
        """Return all fleets' effort as it is reported, in units of year 0's. It is the same for every stock."""
        design, effort = self._monitoring.effort, sum(year.effort.tolist()) / self._effort_unit
        if year.year > 0:  # a bias in every year would only change the unit
            effort *= 1 + design.bias
        if design.cv:
            effort *= lognormal_factor(design.cv, streams.of("effort", "", year.year).standard_normal())
        return effort

    def _reported_catch(self, year: Year, streams: Streams) -> Collected:
        design = self._monitoring.catch
        catch = year.stocks[self._index].totals.catch * (1 + design.bias)
        return Collected(catch * self._noise("catch", design.cv, year, streams))

    def _abundance_index(self, year: Year, streams: Streams) -> Collected | None:
        design = self._monitoring.index
        if survey := self._survey:
            biomass = survey.biomass(survey.selected_weight(), year.branch, year.stocks[self._index].recruits)
            rate: float | None = survey.catchability(streams) * biomass
        else:
            rate = self._cpue(year)
        if rate is None:
            return None
        return Collected(float(rate**design.hyperstability) * self._noise("index", design.cv, year, streams))

    def _cpue(self, year: Year) -> float | None:
        design = self._monitoring.index
        fleets = slice(None) if design.fleet is None else [self._fleets.index(design.fleet)]
        # Effort is relative. In the model's own units, CPUE would give away the true biomass.
        effort = year.effort[fleets].sum() / (self._year_0_effort[fleets].sum() or 1)
        if not effort:
            return None
        return np.array(year.stocks[self._index].totals.catch_by_fleet)[fleets].sum() / effort

    def _noise(self, source: str, cv: float, year: Year, streams: Streams) -> float:
        return lognormal_factor(cv, streams.of(source, self._stock.name, year.year).standard_normal()) if cv else 1.0

    def _lengths(self, year: Year, rng: np.random.Generator) -> Collected:
        design = self._monitoring.lengths
        samples = self._random(design, design.fish, year, rng)
        binned = [np.bincount(class_index(self._measured(picks, rng), design.bin_width)) for picks in samples]
        classes, fish = max(*map(len, binned), 1), sum(map(len, samples))
        counts = np.zeros((len(samples), classes))
        for index, sample in enumerate(binned):
            counts[index, : sample.size] = sample
        edges = _edges(design.bin_width, classes)
        data = unchecked(LengthFrequency, edges=edges, counts=counts, times=year.year + self._dates, unit="cm")
        return Collected(data, fish, design.fish - fish)

    def _otoliths(self, source: str, year: Year, rng: np.random.Generator) -> Collected:
        design = getattr(self._monitoring, source)
        if isinstance(design, GrowthSample):
            lowest, highest = design.range or (0, None)
            classes = self._pool(design, self._season, year).classes(lowest, highest, design.bin_width)
            picks = classes.up_to(design.per_bin, rng)
        elif isinstance(design, KeySample):
            picks = self._pool(design, self._season, year).classes(0, None, design.bin_width).evenly(design.fish, rng)
        else:
            samples = self._random(design, design.fish, year, rng)
            picks = samples[0] if len(samples) == 1 else np.concatenate(samples)

        rows = picks // self._stock.width
        times, sexes = self._row_time[rows], self._sexes(picks, rows, rng)
        read: np.ndarray | slice
        if isinstance(design, OtolithWeightSample):
            bias = self._monitoring.ageing_error.bias
            ages, read = weigh_otoliths(self._row_age[rows], times, design.cv, bias, rng), slice(None)
        else:
            ages, read = read_otoliths(self._row_age[rows], self._monitoring.ageing_error, rng)
        lengths = self._measured(picks, rng)
        data = unchecked(
            AgeReadings,
            ages=ages[read].astype(float),
            lengths=lengths[read],
            times=year.year + times[read],
            sexes=None if sexes is None else sexes[read],
            unit="cm",
            unaged_lengths=NO_FISH,
            unmeasured_ages=NO_FISH,
        )
        return Collected(data, picks.size, getattr(design, "fish", picks.size) - picks.size)

    def _random(self, design: FishSample, fish: int, year: Year, rng: np.random.Generator) -> list[np.ndarray]:
        """Pick each of the year's samples."""
        clustering, samples = self._monitoring.clustering, []
        for index, window in enumerate(self._windows):
            pool, share = self._pool(design, window, year), len(range(index, fish, len(self._windows)))
            if clustering:
                samples.append(pool.by_trip(share, clustering.trips, clustering.correlation, rng))
            else:
                samples.append(pool.random(share, rng))
        return samples

    def _pool(self, design: FishSample, window: np.ndarray, year: Year) -> Pool:
        if design.source == "population":
            number = self._number[year.branch, 0]
            window = window * (window.size / len(self._record.length) / window.sum())
        elif design.fleet or len(self._fleets) == 1:
            number = self._number[year.branch, 1 + (self._fleets.index(design.fleet) if design.fleet else 0)]
        else:
            number = self._number[year.branch, 1:].sum(axis=0)
        scale = window * year.stocks[self._index].recruits[self._row_age]
        return Pool(self._length, number, scale, window if self._whole else None)

    def _measured(self, picks: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return measure(self._record.length.take(picks).astype(float), self._monitoring.length_error, rng)

    def _sexes(self, picks: np.ndarray, rows: np.ndarray, rng: np.random.Generator) -> np.ndarray | None:
        settings = self._stock.settings
        if settings.sex_change:
            is_male = rng.random(picks.size) < settings.sex_change.ogive.at(self._record.length.take(picks))
            return np.where(is_male, "M", "F")
        return np.where(self._row_sex[rows], "M", "F") if settings.males else None
