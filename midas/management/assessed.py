"""The procedures of Pilling et al. (1999), chapter 8: growth, M, Lc50 and a target at the start, then Z each year."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.age_length_key import age_length_key
from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_from_lengths.length_indicators import length_at_first_capture
from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity
from midas.estimators.per_recruit.monthly_per_recruit import MonthlyPerRecruit, monthly_per_recruit
from midas.estimators.per_recruit.yield_per_recruit import beverton_holt_reference_points
from midas.management.calendar import Calendar, newest
from midas.management.interface import Advice, Observations
from midas.management.life_history import Groundwork, natural_mortality, source_for_m
from midas.management.rules import Helm, PerRecruit, choose_target
from midas.scenario.procedures import AssessmentProcedure

# The samples that each estimate of Z reads. The first one dates it.
_Z_SOURCES = {
    "beverton_holt": ("lengths",),
    "length_catch_curve": ("lengths",),
    "age_catch_curve": ("ages",),
    "chapman_robson": ("ages",),
    "age_length_key": ("lengths", "age_length_key"),
    "otolith_weights": ("otolith_weights",),
}


@dataclass(frozen=True)
class Known:
    """What follows from one estimate of growth."""

    growth: Growth
    lc50: float
    per_recruit: PerRecruit
    target: float


class Assessed:
    """Steer F = Z - M towards a target."""

    def __init__(self, settings: AssessmentProcedure, calendar: Calendar) -> None:
        self._settings, self._calendar, self._helm = settings, calendar, Helm(settings)
        self._z_sources = _Z_SOURCES[settings.total_mortality]
        self._groundwork = Groundwork(settings, calendar, self._derive)
        if source := source_for_m(settings):
            self._groundwork.reads.setdefault(source, 1)
        self._lengths_only_for_lc50 = not settings.lc50 and "lengths" not in self._groundwork.reads
        if self._lengths_only_for_lc50:
            self._groundwork.reads["lengths"] = 1
        self._tried_first_lengths = False
        self._last_assessed: int | None = None

    def sources(self, year: int) -> list[str]:
        """Ask for what the assessments will read, and no more."""
        calendar = self._calendar
        wanted = [source for source in self._z_sources if calendar.is_read(source, year, every=calendar.interval)]
        if not self._settings.lc50 and year <= calendar.monitoring.lengths.every - calendar.monitoring.history:
            wanted.append("lengths")
        groundwork = self._groundwork.sources(year)
        if self._lengths_only_for_lc50 and year <= 0:  # the first Lc50 reads the first lengths alone
            groundwork = [source for source in groundwork if source != "lengths"]
        return wanted + groundwork

    def advise(self, seen: Observations) -> Advice:
        """Assess the newest sample, and apply the rule. With no new sample, change nothing."""
        if reopening := self._helm.reopen():
            return reopening
        known = self._groundwork.current(seen)
        m = known.per_recruit.m
        seen.estimates.update(linf=known.growth.linf, k=known.growth.k, m=m, lc50=known.lc50, target=known.target)
        year, _ = newest(getattr(seen, self._z_sources[0]))
        if year == self._last_assessed:
            return Advice()
        seen.data_year = self._last_assessed = year
        seen.estimates["z"] = z = self._total_mortality(seen, year, known)
        return self._helm.steer(seen, known.per_recruit, f=z - m, target=known.target)

    def _derive(self, growth: Growth, seen: Observations) -> Known:
        seen.estimates["m"] = m = natural_mortality(self._settings, growth, seen)
        selectivity = self._selectivity(growth, seen)
        if (limit := self._size_limit(seen)) > selectivity.l50 and not self._settings.lc50:
            selectivity = Ogive(limit, limit)
        seen.estimates["lc50"] = selectivity.l50
        points = beverton_holt_reference_points(growth, natural_mortality=m, selectivity_l50=selectivity.l50)

        @functools.cache
        def monthly() -> MonthlyPerRecruit:
            if seen.maturity.l50 >= growth.linf:
                raise AssessmentError(Cause.BEYOND_LINF, "The estimated L∞ is below the length at maturity.")
            known = {"selectivity": selectivity, "maturity": seen.maturity}
            return monthly_per_recruit(growth, natural_mortality=m, weight_b=seen.weight.b, **known)  # type: ignore[arg-type]

        stock = PerRecruit(m, points.f01, points.fmax, lambda f: monthly().spr(f), lambda spr: monthly().f_at_spr(spr))
        return Known(growth, selectivity.l50, stock, choose_target(self._settings, stock))

    def _size_limit(self, seen: Observations) -> float:
        """Return the length below which the procedure lets no fleet land fish. The samples so far do not show it."""
        limit = self._settings.size_limit or 0.0
        return min(limit.get(fleet, 0.0) for fleet in seen.fleets) if isinstance(limit, Mapping) else limit

    def _selectivity(self, growth: Growth, seen: Observations) -> Ogive:
        if not (l50 := self._settings.lc50):
            _, lengths = newest(seen.lengths)
            if not self._tried_first_lengths:  # the earliest lengths are the least bent by a change in fishing
                lengths, self._tried_first_lengths = seen.lengths[min(seen.lengths)], True
            try:
                fit = catch_curve_selectivity(length_catch_curve(lengths, growth))
                return Ogive(fit.l50, fit.l75)
            except AssessmentError as error:
                if error.cause is not Cause.NO_ASCENDING_LIMB:
                    raise
            l50 = length_at_first_capture(lengths)  # a size limit or knife-edged gear leaves no limb to regress
        if not 0 < l50 < growth.linf:
            raise AssessmentError(Cause.BEYOND_LINF, "The length at capture is not below the estimated L∞.")
        return Ogive(l50, l50)

    def _total_mortality(self, seen: Observations, year: int, known: Known) -> float:
        choice, method = self._settings.total_mortality, self._settings.catch_curve
        sample = getattr(seen, self._z_sources[0])[year]
        if choice == "beverton_holt":
            return beverton_holt_z(sample, known.growth, from_length=known.lc50).z
        if choice == "length_catch_curve":
            return length_catch_curve(sample, known.growth, method=method).z
        if choice == "age_length_key":
            width = self._calendar.monitoring.age_length_key.bin_width
            keyed = age_length_key(newest(seen.age_length_key)[1], sample, bin_width=width)
            return age_catch_curve(keyed.frequency, method=method).z
        if choice == "chapman_robson":
            return chapman_robson(sample.frequency()).z
        return age_catch_curve(sample.frequency(), method=method).z
