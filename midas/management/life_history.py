"""A procedure's estimates of growth and natural mortality, made at the start and perhaps again, and their keys."""

import math
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import model_validator

from midas.biology.growth import Growth
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.declaration import choices
from midas.management.calendar import Calendar, newest
from midas.management.interface import Observations
from midas.schema.curves import GrowthCurve
from midas.schema.section import KeyProblem, Section, key
from midas.schema.values import AS_NUMBER, AS_TABLE, AS_TEXT, Positive, PositiveRange, Switch, Whole, one_of

Derived = TypeVar("Derived")

GROWTH, NATURAL_MORTALITY = choices("growth"), choices("natural_mortality")
_GrowthMethod: Any = Literal[*GROWTH]
_Formula: Any = Literal[*NATURAL_MORTALITY]


class GrowthSearch(Section):
    """How growth is searched for in lengths."""

    linf: PositiveRange | None = key(None, "L∞, cm. From 0.7 to 1.5 times the largest fish if not given.")
    k: PositiveRange | None = key(None, "K, per year. From 0.03 to 3 if not given.")
    widen: Switch = key(True, "Search on past an edge on which the best curve lies. If false, the ranges are limits.")
    window: Whole = key(5, "ELEFAN only: length classes in the moving average, an odd number.", ge=3, le=999)
    max_age: Positive | None = key(
        None, "ELEFAN only: years for which a cohort is followed. Until it reaches 95% of L∞, if not given.", le=3000
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.k and not 0.001 <= self.k[0] < self.k[1] <= 20:
            raise KeyProblem("k", f"is {list(self.k)}, and must lie from 0.001 to 20.")
        if self.window % 2 == 0:
            raise KeyProblem("window", f"is {self.window}, which has no middle class. Give an odd number.")
        return self


class EstimatesGrowth(Section):
    """The keys of a procedure that needs a growth curve."""

    growth: Annotated[
        Annotated[_GrowthMethod, AS_TEXT] | Annotated[GrowthCurve, AS_TABLE],
        one_of("a method's name, or a table of linf, k and t0"),
    ] = key("otoliths", "The curve itself, or how it is estimated.")
    growth_search: GrowthSearch = key(GrowthSearch, "How growth is searched for in lengths.")
    reestimate_every: Whole | None = key(None, "Years between fresh estimates. Never, if not given.", ge=1, le=1000)

    def growth_in_words(self) -> str:
        """Say where the curve comes from."""
        if not isinstance(self.growth, str):
            return "a given growth curve"
        method, search, is_elefan = GROWTH[self.growth], self.growth_search, self.growth == "elefan"
        unusual = {
            f"a window of {search.window} classes": is_elefan and search.window != GrowthSearch().window,
            f"cohorts up to age {search.max_age or 0:g}": is_elefan and search.max_age,
            "hard limits": "lengths" in method.sources and not search.widen,
        }
        settings = " and ".join(words for words, applies in unusual.items() if applies)
        return f"{method.phrase} with {settings}" if settings else method.phrase


class EstimatesMortality(EstimatesGrowth):
    """The keys of a procedure that needs M."""

    natural_mortality: Annotated[
        Annotated[_Formula, AS_TEXT] | Annotated[Positive, AS_NUMBER], one_of("a formula's name or a number")
    ] = key("pauly", "M, or its formula.")

    def m_in_words(self) -> str:
        """Say where M comes from."""
        choice = self.natural_mortality
        return NATURAL_MORTALITY[choice].phrase if isinstance(choice, str) else f"M = {choice:g}"

    @property
    def m_sources(self) -> tuple[str, ...]:
        """The samples that the formula for M reads."""
        return NATURAL_MORTALITY[self.natural_mortality].sources if isinstance(self.natural_mortality, str) else ()

    def estimate_m(self, growth: Growth, observations: Observations) -> float:
        """Return M, as given or by its formula."""
        if not isinstance(self.natural_mortality, str):
            return self.natural_mortality
        aged = observations.ages, observations.growth_sample, observations.age_length_key
        return NATURAL_MORTALITY[self.natural_mortality].estimate(
            growth=growth,
            temperature=observations.temperature,
            weight_at=observations.weight.at,
            otoliths=[sample for by_year in aged for sample in by_year.values()],
            lengths=newest(observations.lengths)[1] if "lengths" in self.m_sources else None,
        )


class LifeHistoryEstimator(Generic[Derived]):
    """Estimates growth when that is due, and keeps what `derive` makes of the curve and of the samples `also_reads`.

    A first estimate that fails is tried again at each decision. A later one that fails leaves the last in force.

    Attributes:
        years_read: How many years of each source an estimate reads.
    """

    def __init__(
        self,
        settings: EstimatesGrowth,
        calendar: Calendar,
        derive: Callable[[Growth, Observations], Derived],
        also_reads: Iterable[str] = (),
    ) -> None:
        self._settings, self._calendar, self._derive = settings, calendar, derive
        every = settings.reestimate_every
        self._every = every and math.ceil(every / calendar.interval) * calendar.interval
        self._in_force: tuple[Growth, Derived] | None = None
        for_growth = GROWTH[settings.growth].sources if isinstance(settings.growth, str) else ()
        self.years_read = dict.fromkeys([*for_growth, *also_reads], 1)
        if "lengths" in for_growth:
            self.years_read["lengths"] = calendar.monitoring.history

    def sources(self, year: int) -> list[str]:
        """Name the samples of a year that some estimate will read."""
        if year > 0 and self._in_force and not self._every:  # no estimate is still to come
            return []
        is_overdue = self._in_force is None and year > 0
        return [
            source
            for source, years in self.years_read.items()
            if is_overdue or self._calendar.is_read(source, year, every=self._every, years=years)
        ]

    def current(self, observations: Observations) -> tuple[Growth, Derived]:
        """Return the estimates in force, making them first if they are due. L∞ and K go into those that are stored."""
        kept = None if self._every and (observations.year - 1) % self._every == 0 else self._in_force
        growth = kept[0] if kept else self._growth(observations)
        observations.estimates["linf"], observations.estimates["k"] = growth.linf, growth.k
        self._in_force = kept or (growth, self._derive(growth, observations))
        return self._in_force

    def _growth(self, observations: Observations) -> Growth:
        method, search = self._settings.growth, self._settings.growth_search
        if not isinstance(method, str):
            return method.curve
        [source] = GROWTH[method].sources
        by_year = getattr(observations, source)
        needs_new_sample = self._in_force is not None and source != "lengths"  # the last would give the same curve
        last, sample = self._calendar.newest_due(source, observations) if needs_new_sample else newest(by_year)
        if source == "lengths":
            sample = LengthFrequency.join([by_year[year] for year in by_year if last - year < self.years_read[source]])
        fit = GROWTH[method].estimate(sample, **dict(search))
        observations.fit_warnings["growth"] = fit.warnings
        return fit.growth


def check_fish_mature(growth: Growth, observations: Observations) -> None:
    """Fail the assessment if fish on an estimated curve would never mature, and so have no SPR."""
    if observations.maturity.l50 >= growth.linf:
        raise AssessmentError(Cause.BEYOND_LINF, "The estimated L∞ is below the length at maturity.")
