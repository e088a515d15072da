"""The procedures of Pilling et al. (1999), chapter 8: growth, M, Lc50 and a target at the start, then Z each year."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.declaration import choices
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_from_lengths.length_indicators import length_at_first_capture
from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity
from midas.estimators.per_recruit.monthly_per_recruit import MonthlyPerRecruit, monthly_per_recruit
from midas.estimators.per_recruit.yield_per_recruit import beverton_holt_reference_points
from midas.management.calendar import Calendar, newest
from midas.management.interface import Advice, Observations, Procedure
from midas.management.life_history import EstimatesMortality, LifeHistoryEstimator, check_fish_mature
from midas.management.rules import PerRecruit
from midas.management.settings import Context, Outline
from midas.management.targets import HarvestControl, TargetsF
from midas.schema.section import KeyProblem, key
from midas.schema.values import Positive

TOTAL_MORTALITY = choices("total_mortality")
_ZMethod: Any = Literal[*TOTAL_MORTALITY]


class AssessmentSettings(EstimatesMortality, TargetsF):
    """Estimate growth, M and a target at the start, and Z each year (Pilling et al. 1999, chapter 8)."""

    kind: Literal["assessment"] = key("assessment", "The kind of procedure.")
    total_mortality: _ZMethod = key("length_catch_curve", "How Z is estimated.")
    catch_curve: Literal["regression", "poisson"] = key("regression", "How a catch curve is fitted.")
    lc50: Positive | None = key(None, "The length at capture, cm. Estimated from the lengths if not given.")

    def check(self, outline: Outline) -> None:
        super().check(outline)
        if "age_length_key" not in TOTAL_MORTALITY[self.total_mortality].sources:
            return
        # Pooling the key's classes would bias it, since its otoliths are drawn at random only within each.
        width, key_width = outline.monitoring.lengths.bin_width, outline.monitoring.age_length_key.bin_width
        classes = max(round(key_width / width), 1)
        if not math.isclose(key_width, classes * width):
            raise KeyProblem(
                "total_mortality",
                f'is "{self.total_mortality}", so each class of the key must hold whole classes of the length sample. '
                f"Make monitoring.age_length_key.bin_width ({key_width:g}) a multiple of monitoring.lengths.bin_width "
                f"({width:g}), such as {classes * width:.12g}.",
            )

    def start(self, context: Context) -> Procedure:
        return AssessmentProcedure(self, context.calendar)

    def in_words(self) -> str:
        z_from = TOTAL_MORTALITY[self.total_mortality].phrase
        return f"uses {self.growth_in_words()}, Z from {z_from} and {self.m_in_words()}"


@dataclass(frozen=True)
class LifeHistory:
    """What follows from one estimate of growth."""

    lc50: float
    per_recruit: PerRecruit
    target: float


class AssessmentProcedure:
    """Move F = Z - M towards a target."""

    def __init__(self, settings: AssessmentSettings, calendar: Calendar) -> None:
        self._settings, self._calendar, self._control = settings, calendar, HarvestControl(settings.rule)
        self._z_method = TOTAL_MORTALITY[settings.total_mortality]
        self._life_history = LifeHistoryEstimator(settings, calendar, self._derive, settings.m_sources)
        self._lengths_only_for_lc50 = not settings.lc50 and "lengths" not in self._life_history.years_read
        if self._lengths_only_for_lc50:
            self._life_history.years_read["lengths"] = 1
        lengths, history = calendar.monitoring.lengths, calendar.monitoring.history
        self._first_lengths_by = -math.inf if settings.lc50 else lengths.every - history
        self._key_width = calendar.monitoring.age_length_key.bin_width
        self._tried_first_lengths = False
        self._last_assessed: int | None = None

    def sources(self, year: int) -> list[str]:
        """Ask for what the assessments will read, and no more."""
        wanted = self._calendar.read_at_decisions(year, *self._z_method.sources)
        if year <= self._first_lengths_by:
            wanted.append("lengths")
        for_life_history = self._life_history.sources(year)
        if self._lengths_only_for_lc50 and year <= 0:  # the first Lc50 reads the first lengths alone
            for_life_history = [source for source in for_life_history if source != "lengths"]
        return wanted + for_life_history

    def advise(self, observations: Observations) -> Advice:
        """Assess the newest sample, and apply the harvest control rule. With no new sample, change nothing."""
        if reopening := self._control.reopen():
            return reopening
        growth, stock = self._life_history.current(observations)
        estimates, m = observations.estimates, stock.per_recruit.m
        estimates["m"], estimates["lc50"], estimates["target"] = m, stock.lc50, stock.target
        first, *others = self._z_method.sources
        year, sample = self._calendar.newest_due(first, observations)
        beside = [self._calendar.newest_due(source, observations)[1] for source in others] if others else ()
        if year == self._last_assessed:
            return Advice()
        observations.data_year = self._last_assessed = year
        fit = self._z_method.estimate(
            sample,
            *beside,
            growth=growth,
            lc50=stock.lc50,
            method=self._settings.catch_curve,
            key_width=self._key_width,
        )
        estimates["z"], observations.fit_warnings["mortality"] = fit.z, fit.warnings
        return self._control.advise(observations, stock.per_recruit, f=fit.z - m, target=stock.target)

    def _derive(self, growth: Growth, observations: Observations) -> LifeHistory:
        observations.estimates["m"] = m = self._settings.estimate_m(growth, observations)
        selectivity, warnings = self._selectivity(growth, observations.lengths)
        if (limit := self._size_limit(observations.fleets)) > selectivity.l50 and not self._settings.lc50:
            selectivity, warnings = Ogive(limit, limit), ()
        observations.estimates["lc50"] = selectivity.l50
        points = beverton_holt_reference_points(growth, natural_mortality=m, selectivity_l50=selectivity.l50)
        # The warnings of yield per recruit are about Fmax, and say nothing against another target.
        observations.fit_warnings["target"] = warnings + (points.warnings if self._settings.target == "fmax" else ())

        @functools.cache
        def monthly() -> MonthlyPerRecruit:
            check_fish_mature(growth, observations)
            ogives: dict[str, Any] = {"selectivity": selectivity, "maturity": observations.maturity}
            return monthly_per_recruit(growth, natural_mortality=m, weight_b=observations.weight.b, **ogives)

        curves = PerRecruit(m, points.f01, points.fmax, lambda f: monthly().spr(f), lambda spr: monthly().f_at_spr(spr))
        return LifeHistory(selectivity.l50, curves, self._settings.target_f(curves))

    def _size_limit(self, fleets: tuple[str, ...]) -> float:
        """Return the length below which the procedure lets no fleet land fish. The samples so far do not show it."""
        limit = self._settings.size_limit or 0.0
        return min(limit.get(fleet, 0.0) for fleet in fleets) if isinstance(limit, Mapping) else limit

    def _selectivity(self, growth: Growth, by_year: Mapping[int, LengthFrequency]) -> tuple[Ogive, tuple[str, ...]]:
        """Return the selection ogive, and the warnings of its fit."""
        if not (l50 := self._settings.lc50):
            _, lengths = newest(by_year)
            if not self._tried_first_lengths:  # the earliest lengths are the least bent by a change in fishing
                lengths, self._tried_first_lengths = by_year[min(by_year)], True
            try:
                fit = catch_curve_selectivity(length_catch_curve(lengths, growth))
                return Ogive(fit.l50, fit.l75), fit.warnings
            except AssessmentError as error:
                if error.cause is not Cause.NO_ASCENDING_LIMB:
                    raise
            l50 = length_at_first_capture(lengths)  # a size limit or knife-edged gear leaves no limb to regress
        if not 0 < l50 < growth.linf:
            raise AssessmentError(Cause.BEYOND_LINF, "The length at capture is not below the estimated L∞.")
        return Ogive(l50, l50), ()
