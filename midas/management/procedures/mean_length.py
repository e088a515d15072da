"""Two procedures that watch the mean length of the catch, after Geromont and Butterworth (2015)."""

from collections.abc import Callable
from statistics import fmean
from typing import Literal

from midas.estimators.mortality_from_lengths.length_indicators import mean_length
from midas.management.calendar import Calendar
from midas.management.interface import Advice, Observations, Procedure
from midas.management.settings import Context, GivesMultiplier
from midas.schema.section import REQUIRED, key
from midas.schema.values import Number, Share

_YEARS_AVERAGED = 5
_LIMIT_RATIO = 0.9


class LengthTargetSettings(GivesMultiplier):
    """Move the mean length of five years towards a multiple of its historical value."""

    kind: Literal["length_target"] = key(REQUIRED, "The kind of procedure.")
    target_ratio: Number = key(1.05, "The target, over the historical mean length.", gt=_LIMIT_RATIO)
    max_change: Share = key(0.15, "The largest change in one step.")

    def start(self, context: Context) -> Procedure:
        return MeanLengthProcedure(self.multiplier, context.calendar)

    def in_words(self) -> str:
        return "moves the mean length towards a target"

    def multiplier(self, ratio: float) -> float:
        """Return the multiplier for a mean length that is `ratio` times the historical one."""
        if ratio < _LIMIT_RATIO:
            multiplier = 0.5 * (ratio / _LIMIT_RATIO) ** 2
        else:
            multiplier = 0.5 * (1 + (ratio - _LIMIT_RATIO) / (self.target_ratio - _LIMIT_RATIO))
        return min(max(multiplier, 1 - self.max_change), 1 + self.max_change)


class LengthStepSettings(GivesMultiplier):
    """Step by -10%, -5% or +5% as the mean length of five years leaves its historical value."""

    kind: Literal["length_step"] = key(REQUIRED, "The kind of procedure.")

    def start(self, context: Context) -> Procedure:
        return MeanLengthProcedure(self.multiplier, context.calendar)

    def in_words(self) -> str:
        return "takes fixed steps as the mean length changes"

    def multiplier(self, ratio: float) -> float:
        """Return the multiplier for a mean length that is `ratio` times the historical one."""
        return 0.9 if ratio < 0.96 else 0.95 if ratio < 0.98 else 1.05 if ratio > 1.05 else 1.0


class MeanLengthProcedure:
    """Compare the mean length of the last five years with that of the years before management."""

    def __init__(self, rule: Callable[[float], float], calendar: Calendar) -> None:
        self._rule, self._calendar = rule, calendar
        self._means: dict[int, float] = {}

    def sources(self, year: int) -> tuple[str, ...]:
        """Measure fish every year."""
        return ("lengths",)

    def advise(self, observations: Observations) -> Advice:
        """Apply the rule. An empty or missed newest sample is a failure, and earlier ones are passed over."""
        last, lengths = self._calendar.newest_due("lengths", observations)
        if last in self._means:
            return Advice()
        self._means[last] = mean_length(lengths)
        for year in observations.lengths.keys() - self._means.keys():
            if observations.lengths[year].fish:
                self._means[year] = mean_length(observations.lengths[year])
        history_ends = max(min(self._means), 0)
        historical = fmean(mean for year, mean in self._means.items() if year <= history_ends)
        recent = fmean(mean for year, mean in self._means.items() if last - year < _YEARS_AVERAGED)
        return Advice(effort_change=self._rule(recent / historical))
