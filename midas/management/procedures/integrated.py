"""The integrated procedure: fit every year's data at once, and set the effort that gives the model's own target F."""

from typing import Literal

from midas.errors import AssessmentError, Cause
from midas.estimators.status.integrated.data import SAMPLES, FisheryData
from midas.estimators.status.integrated.fit import IntegratedFit, integrated_assessment
from midas.management.calendar import Calendar
from midas.management.interface import Advice, Observations, Procedure
from midas.management.rules import PerRecruit
from midas.management.settings import Context
from midas.management.targets import HarvestControl, TargetsF
from midas.schema.section import REQUIRED, key


class IntegratedSettings(TargetsF):
    """Fit growth, selectivity, M and catchability to all the years' ages, lengths and catches, and set the effort."""

    kind: Literal["integrated"] = key(REQUIRED, "The kind of procedure.")

    def start(self, context: Context) -> Procedure:
        return IntegratedProcedure(self, context.calendar)

    def in_words(self) -> str:
        return "fits one model to all the years' ages, lengths and catches"


class IntegratedProcedure:
    """Move catchability × the effort now in force towards a target."""

    def __init__(self, settings: IntegratedSettings, calendar: Calendar) -> None:
        self._settings, self._calendar, self._control = settings, calendar, HarvestControl(settings.rule)
        self._fit: IntegratedFit | None = None

    def sources(self, year: int) -> list[str]:
        """Ask for lengths, otoliths and the catch of every year, and for one growth sample."""
        is_read = self._calendar.is_read("growth_sample", year, every=None)
        return ["lengths", "ages", "catch"] + ["growth_sample"] * is_read

    def advise(self, observations: Observations) -> Advice:
        """Refit the model, and apply the harvest control rule to the F that the present effort would give."""
        if reopening := self._control.reopen():
            return reopening
        start, self._fit = self._fit, None  # after a failure, the next search starts afresh
        self._fit = fit = integrated_assessment(fishery_data(observations), start=start)
        observations.fit_warnings["mortality"] = fit.warnings
        curves = fit.per_recruit
        fmax = curves.fmax() if self._settings.target == "fmax" else None  # it costs a search of its own
        stock = PerRecruit(fit.m, curves.f01(), fmax, curves.spr, curves.f_at_spr)
        observations.data_year = max(fit.f)
        f = fit.f[observations.data_year]
        estimates = {"f": f, "z": f + fit.m, "m": fit.m, "spr": curves.spr(f), "lc50": fit.selectivity.l50}
        observations.estimates.update(estimates, linf=fit.growth.linf, k=fit.growth.k)
        observations.estimates["target"] = target = self._settings.target_f(stock)
        present_f = fit.catchability * effort_in_force(observations)
        advice = self._control.advise(observations, stock, f=present_f, target=target)
        observations.estimates.update(estimates)  # the rule wrote those of the present effort, not of the data's year
        return advice


def effort_in_force(observations: Observations) -> float:
    """Return the effort that the next change multiplies: the last reported above 0, times the changes advised since."""
    last = max(year for year, effort in observations.effort.items() if effort)
    effort = observations.effort[last]
    for year, advice in observations.advice.items():
        change = advice.effort_change
        if year > max(observations.effort) and change is not None:
            # The fleets' shares of effort are not reported, so they count alike.
            fleets = observations.fleets
            by_fleet = [change] if isinstance(change, float | int) else [change.get(name, 1) for name in fleets]
            effort *= sum(by_fleet) / len(by_fleet) or 1
    return effort


def fishery_data(observations: Observations) -> FisheryData:
    """Gather what the assessment reads. Of the programme, it is told only the season and where fish are sampled."""
    if not observations.ages:
        raise AssessmentError(Cause.NO_DATA, "No otoliths have reached the manager yet.")
    design = observations.monitoring
    return FisheryData(
        effort=observations.effort,
        ages=observations.ages,
        lengths=observations.lengths,
        growth_sample=observations.growth_sample,
        catch=observations.catch,
        weight_b=observations.weight.b,
        maturity=observations.maturity,
        season=design.season,
        surveys=[name for name in SAMPLES if getattr(design, name).source != "catch"],
    )
