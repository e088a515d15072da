"""One monitoring programme at work: from a year of the true fishery to the data that are collected."""

from typing import Any, NamedTuple

from numpy.random import Generator

from midas.observation.fish_samples import FishSampler
from midas.observation.survey import Survey
from midas.operating_model.layout import CATCH, CATCH_AND_POPULATION, NOTHING, Record
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.year import Year
from midas.schema.monitoring import FISH_SOURCES, SOURCES, Missed, Monitoring
from midas.streams import Streams


class Collected(NamedTuple):
    """One source's data for one year. `short` is how many fewer fish there were than the programme asks for."""

    data: Any
    fish: int = 0
    short: int = 0


class Sampler:
    """Draws any source of a monitoring programme from one stock's record of the year just lived.

    Attributes:
        needs: What must be recorded of a year's fish for each source.
    """

    def __init__(self, monitoring: Monitoring, model: OperatingModel, index: int, record: Record) -> None:
        fishery = model.fishery
        self._monitoring, self._index, self._stock_name = monitoring, index, fishery.stocks[index].name
        self._designs = {source: getattr(monitoring, source) for source in SOURCES}
        self._every = {source: vars(design).get("every", 1) for source, design in self._designs.items()}
        self.needs = dict.fromkeys(SOURCES, NOTHING) | dict.fromkeys(FISH_SOURCES, CATCH)
        for source in *FISH_SOURCES, "index":
            if self._designs[source].source == "population":
                self.needs[source] = CATCH_AND_POPULATION

        self._fish = FishSampler(monitoring, fishery, index, record)
        self._survey = Survey(monitoring, fishery.stocks[index], record, fishery.steps) if self.needs["index"] else None
        self._last: dict[str, tuple[Year, Collected]] = {}

        # Effort is relative. In the model's own units, CPUE would give away the true biomass.
        self._effort_unit = float(model.year_0_effort.sum()) or 1
        fleet = monitoring.index.fleet
        self._index_fleets = [i for i, name in enumerate(fishery.case.fleets) if fleet in (None, name)]
        self._index_effort_unit = float(model.year_0_effort[self._index_fleets].sum()) or 1

    def collect(self, source: str, year: Year, streams: Streams) -> Collected | None:
        """Return a source's data for a year, or None if there are none."""
        design = self._designs[source]
        if year.year % self._every[source] or (design.missed and _is_missed(design.missed, source, year, streams)):
            return None
        if source == "catch":
            return self._reported_catch(year, streams)
        if source == "index":
            return self._abundance_index(year, streams)
        last = self._last.get(source)
        if last is None or last[0] is not year:  # procedures with one programme share the samples of their common past
            stream = streams.shared(source, self._stock_name, year.year)
            data, fish = (
                self._fish.lengths(year, stream) if source == "lengths" else self._fish.otoliths(design, year, stream)
            )
            short = 0 if source == "growth_sample" else design.fish - fish
            last = self._last[source] = year, Collected(data, fish, short)
        return last[1]

    def reported_effort(self, year: Year, streams: Streams) -> float:
        """Return all fleets' effort as it is reported, in units of year 0's. It is the same for every stock."""
        design, effort = self._monitoring.effort, sum(year.effort.tolist()) / self._effort_unit
        if year.year > 0:  # a bias in every year would only change the unit
            effort *= 1 + design.bias
        return effort * streams.noise("effort", "", year.year, design.cv)

    def _reported_catch(self, year: Year, streams: Streams) -> Collected:
        design = self._monitoring.catch
        catch = year.stocks[self._index].totals.catch * (1 + design.bias)
        return Collected(catch * streams.noise("catch", self._stock_name, year.year, design.cv))

    def _abundance_index(self, year: Year, streams: Streams) -> Collected | None:
        design, stock = self._monitoring.index, year.stocks[self._index]
        if self._survey:
            rate = self._survey.index(year.branch, stock.recruits, streams)
        elif effort := sum([year.effort.item(fleet) for fleet in self._index_fleets]) / self._index_effort_unit:
            rate = sum([stock.totals.catch_by_fleet[fleet] for fleet in self._index_fleets]) / effort
        else:
            return None
        noise = streams.noise("index", self._stock_name, year.year, design.cv)
        return Collected(float(rate**design.hyperstability) * noise)


def _is_missed(missed: Missed, source: str, year: Year, streams: Streams) -> bool:
    """Whether a source's year is missed, as it then is for every stock and procedure."""
    chance = streams.shared("missed", source, year.year).take(Generator.random)
    return year.year in missed.years or chance < missed.probability
