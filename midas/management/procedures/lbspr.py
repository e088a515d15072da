"""The LBSPR procedure: set effort by the spawning potential ratio (SPR) of the newest lengths (Hordyk et al. 2015)."""

from typing import Literal

from midas.biology.growth import Growth
from midas.estimators.status.lbspr.fit import lbspr
from midas.management.calendar import Calendar
from midas.management.interface import Advice, Observations, Procedure
from midas.management.life_history import EstimatesMortality, LifeHistoryEstimator, check_fish_mature
from midas.management.settings import Context, GivesMultiplier, Spr
from midas.schema.section import REQUIRED, key
from midas.schema.values import Positive, Share


class LbsprSettings(EstimatesMortality, GivesMultiplier):
    """With r = SPR / target - 1, change effort by 0.3 r³ + 0.05 r."""

    kind: Literal["lbspr"] = key(REQUIRED, "The kind of procedure.")
    m_over_k: Positive | None = key(None, "M / K, in place of `natural_mortality`.")
    target_spr: Spr = key(0.4, "The target SPR.")
    max_change: Share = key(0.3, "The largest change in one step.")

    def start(self, context: Context) -> Procedure:
        return LbsprProcedure(self, context.calendar)

    def in_words(self) -> str:
        return f"aims at an SPR of {100 * self.target_spr:g}% by LBSPR, with {self.growth_in_words()}"

    def multiplier(self, spr: float) -> float:
        """Return the multiplier for an estimate of SPR."""
        r = spr / self.target_spr - 1
        return 1 + min(max(0.3 * r**3 + 0.05 * r, -self.max_change), self.max_change)


class LbsprProcedure:
    """Fit LBSPR to each new length sample."""

    def __init__(self, settings: LbsprSettings, calendar: Calendar) -> None:
        self._settings, self._calendar = settings, calendar
        m_sources = () if settings.m_over_k else settings.m_sources
        self._life_history = LifeHistoryEstimator(settings, calendar, self._natural_mortality, m_sources)
        self._last_assessed: int | None = None

    def sources(self, year: int) -> list[str]:
        """Ask for the lengths before each decision, and what growth and M need."""
        return self._calendar.read_at_decisions(year, "lengths") + self._life_history.sources(year)

    def advise(self, observations: Observations) -> Advice:
        """Assess the newest sample, and apply the harvest control rule. With no new sample, change nothing."""
        growth, m = self._life_history.current(observations)
        observations.estimates["m"] = m
        year, lengths = self._calendar.newest_due("lengths", observations)
        if year == self._last_assessed:
            return Advice()
        observations.data_year = self._last_assessed = year
        fit = lbspr(lengths, linf=growth.linf, m_over_k=m / growth.k, maturity=observations.maturity)
        observations.estimates.update(spr=fit.spr, lc50=fit.sl50, f=fit.f_over_m * m, z=(1 + fit.f_over_m) * m)
        observations.fit_warnings["mortality"] = fit.warnings
        return Advice(effort_change=self._settings.multiplier(fit.spr))

    def _natural_mortality(self, growth: Growth, observations: Observations) -> float:
        check_fish_mature(growth, observations)
        ratio = self._settings.m_over_k
        return ratio * growth.k if ratio else self._settings.estimate_m(growth, observations)
