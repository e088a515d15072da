"""A procedure's estimates of growth and natural mortality, made at the start and perhaps again."""

import math
from collections.abc import Callable
from typing import Generic, TypeVar

from midas.biology.growth import Growth
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from midas.estimators.growth_from_lengths.elefan import elefan
from midas.estimators.growth_from_lengths.projmat import projmat
from midas.estimators.growth_from_lengths.slca import slca
from midas.estimators.mortality_rates import natural_mortality as formulas
from midas.management.calendar import Calendar, newest
from midas.management.interface import Observations
from midas.scenario.procedures import EstimatesGrowth, EstimatesMortality

Known = TypeVar("Known")

_FROM_LENGTHS: dict[str, Callable] = {"elefan": elefan, "slca": slca, "projmat": projmat}


class Groundwork(Generic[Known]):
    """Keeps what `derive` makes of a growth curve, and knows when to make it afresh.

    A first estimate that fails is tried again at each decision. A later one that fails leaves the last in force.
    """

    def __init__(
        self, settings: EstimatesGrowth, calendar: Calendar, derive: Callable[[Growth, Observations], Known]
    ) -> None:
        self._settings, self._calendar, self._derive = settings, calendar, derive
        every = settings.reestimate_every
        self._every = every and math.ceil(every / calendar.interval) * calendar.interval
        self._known: Known | None = None
        # Each source that an estimate reads, with how many years of it.
        self.reads: dict[str, int] = {}
        if settings.growth == "otoliths":
            self.reads["growth_sample"] = 1
        elif isinstance(settings.growth, str):
            self.reads["lengths"] = calendar.monitoring.history

    def sources(self, year: int) -> list[str]:
        """Name the samples of a year that some estimate will read."""
        is_overdue = self._known is None and year > 0
        return [
            source
            for source, years in self.reads.items()
            if is_overdue or self._calendar.is_read(source, year, every=self._every, years=years)
        ]

    def current(self, seen: Observations) -> Known:
        """Return the estimates in force, making them first if they are due."""
        if self._known is None or (self._every and (seen.year - 1) % self._every == 0):
            growth = self._growth(seen)
            seen.estimates.update(linf=growth.linf, k=growth.k)
            self._known = self._derive(growth, seen)
        return self._known

    def _growth(self, seen: Observations) -> Growth:
        method, search = self._settings.growth, self._settings.growth_search
        if not isinstance(method, str):
            return method.curve
        if method == "otoliths":
            fit = fit_von_bertalanffy(newest(seen.growth_sample)[1], decimal_ages=True)
            if not fit.converged:
                raise AssessmentError(Cause.NOT_CONVERGED, " ".join(fit.warnings))
            return fit.growth
        last, _ = newest(seen.lengths)
        recent = LengthFrequency.join(
            [own for year, own in seen.lengths.items() if last - year < self.reads["lengths"]]
        )
        return _FROM_LENGTHS[method](recent, linf=search.linf, k=search.k, widen=True, effort="quick").growth


def source_for_m(settings: EstimatesMortality) -> str | None:
    """Name the sample that a formula for M reads, besides the growth curve."""
    return {"hoenig": "ages", "then_age": "ages", "ursin": "lengths"}.get(str(settings.natural_mortality))


def natural_mortality(settings: EstimatesMortality, growth: Growth, seen: Observations) -> float:
    """Return M by a procedure's formula. The oldest fish is that of all the otoliths in hand."""
    choice = settings.natural_mortality
    if not isinstance(choice, str):
        return choice
    if choice in ("hoenig", "then_age"):
        samples = [*seen.ages.values(), *seen.growth_sample.values(), *seen.age_length_key.values()]
        if not (oldest := max((sample.ages.max(initial=0) for sample in samples), default=0)):
            raise AssessmentError(Cause.TOO_FEW_FISH, "No fish of a year or more has been aged.")
        return formulas.hoenig_m(oldest) if choice == "hoenig" else formulas.then_age_m(oldest)
    if choice == "ursin":
        _, lengths = newest(seen.lengths)
        if not lengths.fish:
            raise AssessmentError(Cause.TOO_FEW_FISH, "No fish has been measured.")
        return formulas.ursin_m(1000 * (seen.weight.at(lengths.mid_lengths) @ lengths.pooled) / lengths.fish)
    if choice == "pauly":
        return formulas.pauly_m(growth, temperature=seen.temperature)
    return formulas.ralston_m(growth) if choice == "ralston" else formulas.then_growth_m(growth)
