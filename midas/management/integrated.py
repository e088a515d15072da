"""The integrated procedure: fit every year's data at once, and set the effort that gives the model's own target F."""

from midas.errors import AssessmentError, Cause
from midas.estimators.status.integrated import FisheryData, IntegratedFit, integrated_assessment
from midas.management.calendar import Calendar
from midas.management.interface import Advice, Observations
from midas.management.rules import Helm, PerRecruit, choose_target
from midas.scenario.procedures import IntegratedProcedure


class Integrated:
    """Steer catchability × the effort now in force towards a target."""

    def __init__(self, settings: IntegratedProcedure, calendar: Calendar) -> None:
        self._settings, self._calendar, self._helm = settings, calendar, Helm(settings)
        self._fit: IntegratedFit | None = None

    def sources(self, year: int) -> list[str]:
        """Ask for lengths, otoliths and the catch of every year, and for one growth sample."""
        return ["lengths", "ages", "catch"] + ["growth_sample"] * self._calendar.is_read(
            "growth_sample", year, every=None
        )

    def advise(self, seen: Observations) -> Advice:
        """Refit the model, and apply the rule to the F that the present effort would give."""
        if reopening := self._helm.reopen():
            return reopening
        start, self._fit = self._fit, None  # after a failure, the next search starts afresh
        self._fit = fit = integrated_assessment(fishery_data(seen), start=start)
        curves = fit.per_recruit
        stock = PerRecruit(fit.m, curves.f_at_slope(0.1), curves.f_at_slope(0), curves.spr, curves.f_at_spr)
        seen.data_year = max(fit.f)
        f = fit.f[seen.data_year]
        estimates = {"f": f, "z": f + fit.m, "m": fit.m, "spr": curves.spr(f), "lc50": fit.selectivity.l50}
        seen.estimates.update(estimates, linf=fit.growth.linf, k=fit.growth.k)
        seen.estimates["target"] = target = choose_target(self._settings, stock)
        advice = self._helm.steer(seen, stock, f=fit.catchability * effort_in_force(seen), target=target)
        seen.estimates.update(estimates)  # the rule wrote those of the present effort, not of the data's year
        return advice


def effort_in_force(seen: Observations) -> float:
    """Return the effort that the next change multiplies: the last reported above 0, times the changes advised since."""
    last = max(year for year, effort in seen.effort.items() if effort)
    effort = seen.effort[last]
    for year, advice in seen.advice.items():
        change = advice.effort_change
        if year > max(seen.effort) and change is not None:
            # The fleets' shares of effort are not reported, so they count alike.
            by_fleet = [change] if isinstance(change, float | int) else [change.get(name, 1) for name in seen.fleets]
            effort *= sum(by_fleet) / len(by_fleet) or 1
    return effort


def fishery_data(seen: Observations) -> FisheryData:
    """Gather what the assessment reads. Of the programme, it is told only the season and where fish are sampled."""
    if not seen.ages:
        raise AssessmentError(Cause.NO_DATA, "No otoliths have reached the manager yet.")
    design = seen.monitoring
    return FisheryData(
        effort=seen.effort,
        ages=seen.ages,
        lengths=seen.lengths,
        stratified_ages=seen.growth_sample,
        catch=seen.catch,
        weight_b=seen.weight.b,
        maturity=seen.maturity,
        season=design.season,
        ages_from_catch=design.ages.source == "catch",
        lengths_from_catch=design.lengths.source == "catch",
        stratified_from_catch=design.growth_sample.source == "catch",
    )
