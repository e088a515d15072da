"""What surrounds any management procedure: its lags, its years of decision, its fallback and what it controls."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from midas.errors import AssessmentError, Cause
from midas.management.calendar import Calendar, newest
from midas.management.interface import Advice, Observations
from midas.management.settings import Context, GivesMultiplier, ProcedureSettings, ReadsData, Truth


class Decision(NamedTuple):
    """A year's advice, the estimates behind it and the year that they describe, any failure, and the fits' warnings."""

    advice: Advice
    estimates: dict[str, float]
    data_year: int
    failure: Cause | None
    fit_warnings: dict[str, Sequence[str]]


class Manager:
    """The manager of one of the `stocks` of a replicate. It adds to `observations` the data that it receives."""

    def __init__(
        self,
        settings: ProcedureSettings,
        observations: Observations,
        stocks: int = 1,
        truth: Truth | None = None,
        users_class: type | None = None,
    ) -> None:
        self._settings, self._observations, self._sets_tac = settings, observations, settings.sets_tac
        self._calendar = Calendar(observations.monitoring, settings.interval, settings.lag)
        self._procedure = settings.start(Context(self._calendar, truth, users_class))
        self._tac: float | None = None
        follows_several = settings.stock is None and stocks > 1
        self._shares_effort = follows_several and isinstance(settings, GivesMultiplier) and not self._sets_tac
        self._has_closed = False
        self._on_the_way: list[tuple[int, str, int, Any]] = []
        self._sources: tuple[int, Collection[str]] | None = None

    def sources(self, year: int) -> Collection[str]:
        """Name the data to collect in a year."""
        if self._sources is None or self._sources[0] != year:
            wanted = [*self._procedure.sources(year), *["catch"] * self._sets_tac]
            self._sources = year, dict.fromkeys(wanted if year > -self._calendar.monitoring.history else ())
        return self._sources[1]

    def receive(self, source: str, year: int, data: Any) -> None:
        """Take in one source's data of a year. The procedure sees them only when their lag is over."""
        self._on_the_way.append((self._calendar.arrival(source, year), source, year, data))

    def decide(self, year: int) -> Decision:
        """Assess and decide on 1 January of a year."""
        if not self._calendar.decides_in(year):
            return Decision(Advice(), {}, year - 1, None, {})
        observations, settings = self._observations, self._settings
        sent, self._on_the_way = self._on_the_way, []
        for arrival, source, data_year, data in sent:
            if arrival <= year:
                getattr(observations, source)[data_year] = data
            else:
                self._on_the_way.append((arrival, source, data_year, data))
        observations.year, observations.data_year = year, year - 1
        observations.estimates, observations.fit_warnings = {}, {}
        try:
            advice, failure = self._as_control(self._procedure.advise(observations)), None
        except AssessmentError as error:
            fallback = settings.fallback if isinstance(settings, ReadsData) else 1
            can_act = fallback != 1 and (observations.catch or not self._sets_tac)
            advice, failure = self._as_control(Advice(effort_change=fallback)) if can_act else Advice(), error.cause
        if self._shares_effort:
            advice = self._leave_open(advice)
        if year == 1:
            for name in "size_limit", "max_size_limit", "closed_season", "closed_area":
                if (standing := getattr(settings, name)) is not None and getattr(advice, name) is None:
                    advice = replace(advice, **{name: standing})
        observations.advice[year] = advice
        return Decision(advice, observations.estimates, int(observations.data_year), failure, observations.fit_warnings)

    def _leave_open(self, advice: Advice) -> Advice:
        """Make "no change" mean the effort before a closure that another stock's advice brought about.

        A closed fishery gives no samples. If their lack held effort at 0, the other stock could never reopen it.
        """
        change = advice.effort_change
        if change is None:
            return advice if self._has_closed else self._as_control(Advice(effort_change=1.0))
        self._has_closed = not any(change.values() if isinstance(change, Mapping) else [change])
        return advice

    def _as_control(self, advice: Advice) -> Advice:
        """Turn a multiplier of all effort into one of the TAC, or of some fleets' effort, if the settings ask."""
        change, settings = advice.effort_change, self._settings
        if not isinstance(change, float | int):
            return advice
        if self._sets_tac:
            last = self._tac or newest(self._observations.catch)[1]
            self._tac = last * change or last  # a closure does not erase the level to reopen at
            return Advice(catch=last * change)
        if isinstance(settings, GivesMultiplier) and settings.fleets:
            return Advice(effort_change=dict.fromkeys(settings.fleets, change))
        return advice
