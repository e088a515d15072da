"""The ICES rfb rule for stocks with an index of abundance and lengths (Fischer et al. 2020)."""

from collections.abc import Sequence
from statistics import fmean
from typing import Literal

from midas.errors import AssessmentError, Cause
from midas.estimators.mortality_from_lengths.length_indicators import length_at_first_capture, mean_length
from midas.management.calendar import Calendar
from midas.management.interface import Advice, Observations, Procedure
from midas.management.life_history import EstimatesGrowth, LifeHistoryEstimator
from midas.management.settings import Context, SetsTac
from midas.schema.section import REQUIRED, key
from midas.schema.values import Positive, Whole


class RfbSettings(EstimatesGrowth, SetsTac):
    """The ICES rfb rule: TAC × index trend × length ratio × safeguard × precaution."""

    kind: Literal["rfb"] = key(REQUIRED, "The kind of procedure.")
    interval: Whole = key(2, "Years between decisions.", ge=1, le=100)
    precaution: Positive | None = key(None, "The multiplier m. If not given, 0.95 for K below 0.2, and otherwise 0.9.")

    def start(self, context: Context) -> Procedure:
        return RfbProcedure(self, context.calendar)

    def in_words(self) -> str:
        return "sets the TAC by the ICES rfb rule"


def rfb_multiplier(
    index: Sequence[float | None], *, lowest: float, length: float, lc: float, linf: float, precaution: float
) -> float:
    """Return r f b m, held to -30% and +20% unless the safeguard b is at work.

    `index` covers five or more years, with None for any that is missing. Each mean of r is over the years that it has.
    """
    recent, earlier = ([value for value in years if value] for years in (index[-2:], index[-5:-2]))
    if not (recent and earlier):
        raise AssessmentError(Cause.NO_DATA, "The index is missing in the last two years, or in the three before.")
    r = fmean(recent) / fmean(earlier)
    f = length / (0.75 * lc + 0.25 * linf)
    b = min(1, recent[-1] / (1.4 * lowest))
    return min(max(r * f * precaution, 0.7), 1.2) if b == 1 else r * f * b * precaution


class RfbProcedure:
    """Multiply the last TAC, or at first the last catch. The lowest index is fixed at the first advice."""

    def __init__(self, settings: RfbSettings, calendar: Calendar) -> None:
        self._settings, self._calendar = settings, calendar
        self._life_history = LifeHistoryEstimator(settings, calendar, lambda *_: None)
        self._lowest: float | None = None

    def sources(self, year: int) -> list[str]:
        """Ask for the index every year, the lengths before each decision, and what growth needs."""
        return ["index", *self._calendar.read_at_decisions(year, "lengths"), *self._life_history.sources(year)]

    def advise(self, observations: Observations) -> Advice:
        """Apply the rule. The manager turns the multiplier into a TAC."""
        growth, _ = self._life_history.current(observations)
        index = [value for value in observations.index.values() if value > 0]
        if len(index) < 5:
            raise AssessmentError(Cause.TOO_FEW_POINTS, "The rule needs five years of the index.")
        observations.data_year, lengths = self._calendar.newest_due("lengths", observations)
        observations.estimates["lc50"] = lc = length_at_first_capture(lengths)
        self._lowest = self._lowest or min(index)
        multiplier = rfb_multiplier(
            [observations.index.get(year) for year in self._calendar.years_due("index", observations.year, 5)],
            lowest=self._lowest,
            length=mean_length(lengths, above=lc),
            lc=lc,
            linf=growth.linf,
            precaution=self._settings.precaution or (0.95 if growth.k < 0.2 else 0.9),
        )
        return Advice(effort_change=multiplier)
