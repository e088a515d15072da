"""The LBSPR procedure: steer effort by the spawning potential ratio of the newest lengths (Hordyk et al. 2015)."""

from midas.biology.growth import Growth
from midas.errors import AssessmentError, Cause
from midas.estimators.status.lbspr import lbspr
from midas.management.calendar import Calendar, newest
from midas.management.interface import Advice, Observations
from midas.management.life_history import Groundwork, natural_mortality, source_for_m
from midas.scenario.procedures import LbsprProcedure


def spr_multiplier(spr: float, *, target: float, max_change: float) -> float:
    """Return 1 + 0.3 r³ + 0.05 r, where r = SPR / target - 1, within a limit."""
    r = spr / target - 1
    return 1 + min(max(0.3 * r**3 + 0.05 * r, -max_change), max_change)


class SprSteered:
    """Fit LBSPR to each new length sample."""

    def __init__(self, settings: LbsprProcedure, calendar: Calendar) -> None:
        self._settings, self._calendar = settings, calendar
        self._groundwork = Groundwork(settings, calendar, self._derive)
        if not settings.m_over_k and (source := source_for_m(settings)):
            self._groundwork.reads.setdefault(source, 1)
        self._last_assessed: int | None = None

    def sources(self, year: int) -> list[str]:
        """Ask for the lengths before each decision, and what growth and M need."""
        is_read = self._calendar.is_read("lengths", year, every=self._calendar.interval)
        return ["lengths"] * is_read + self._groundwork.sources(year)

    def advise(self, seen: Observations) -> Advice:
        """Assess the newest sample, and apply the rule. With no new sample, change nothing."""
        growth, m = self._groundwork.current(seen)
        seen.estimates.update(linf=growth.linf, k=growth.k, m=m)
        year, lengths = newest(seen.lengths)
        if year == self._last_assessed:
            return Advice()
        seen.data_year = self._last_assessed = year
        fit = lbspr(lengths, linf=growth.linf, m_over_k=m / growth.k, maturity=seen.maturity)
        seen.estimates.update(spr=fit.spr, lc50=fit.sl50, f=fit.f_over_m * m, z=(1 + fit.f_over_m) * m)
        settings = self._settings
        return Advice(effort_change=spr_multiplier(fit.spr, target=settings.target_spr, max_change=settings.max_change))

    def _derive(self, growth: Growth, seen: Observations) -> tuple[Growth, float]:
        if seen.maturity.l50 >= growth.linf:
            raise AssessmentError(Cause.BEYOND_LINF, "The estimated L∞ is below the length at maturity.")
        ratio = self._settings.m_over_k
        return growth, ratio * growth.k if ratio else natural_mortality(self._settings, growth, seen)
