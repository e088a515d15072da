"""When a procedure decides, and which samples reach it in time."""

from collections.abc import Mapping
from typing import Any, TypeVar

from midas.errors import AssessmentError, Cause
from midas.management.interface import Observations
from midas.schema.monitoring import SOURCES, Monitoring

Sample = TypeVar("Sample")


class Calendar:
    """A procedure's own programme, its years between decisions, and its extra lag. The first decision is for year 1."""

    def __init__(self, monitoring: Monitoring, interval: int, lag: int) -> None:
        self.monitoring, self.interval = monitoring, interval
        designs = {source: getattr(monitoring, source) for source in SOURCES}
        self._delay = {source: 1 + lag + design.lag for source, design in designs.items()} | {"effort": 1 + lag}
        self._taken_every = {source: getattr(design, "every", 1) for source, design in designs.items()}

    def decides_in(self, year: int) -> bool:
        """Whether there is a decision on 1 January of a year."""
        return (year - 1) % self.interval == 0

    def arrival(self, source: str, year: int) -> int:
        """Return the year by whose 1 January a year's data are in hand."""
        return year + self._delay[source]

    def is_read(self, source: str, year: int, *, every: int | None, years: int = 1) -> bool:
        """Whether a year's sample is among the newest `years` when read in year 1, or `every` so many years after."""
        arrival = year + self._delay[source]
        if arrival > 1 and every is None:
            return False
        reading = 1 if arrival <= 1 or every is None else arrival + (1 - arrival) % every
        return reading - arrival < max(years, self._taken_every[source])

    def read_at_decisions(self, year: int, *sources: str) -> list[str]:
        """Return those sources whose sample of a year will be the newest at some decision."""
        if self.interval == 1 and year > 0:  # the usual case, which needs no arithmetic
            return list(sources)
        return [source for source in sources if self.is_read(source, year, every=self.interval)]

    def years_due(self, source: str, year: int, count: int) -> range:
        """Return the last few years whose data should be in hand on 1 January of a year, earliest first."""
        every, last = self._taken_every[source], self._last_due(source, year)
        return range(last - every * (count - 1), last + 1, every)

    def newest_due(self, source: str, observations: Observations) -> tuple[int, Any]:
        """Return a source's latest year and data. Fail at the first decision that should have had newer ones."""
        latest, year = newest(getattr(observations, source)), observations.year
        due = self._last_due(source, year)
        if latest[0] < due and (year == 1 or due > self._last_due(source, year - self.interval)):
            raise AssessmentError(Cause.NO_DATA, f"No {source} were collected in year {due}.")
        return latest

    def _last_due(self, source: str, year: int) -> int:
        last = year - self._delay[source]
        return last - last % self._taken_every[source]


def newest(samples: Mapping[int, Sample]) -> tuple[int, Sample]:
    """Return the latest year of some data, and its data."""
    if not samples:
        raise AssessmentError(Cause.NO_DATA, "No sample has reached the manager yet.")
    year = max(samples)
    return year, samples[year]
