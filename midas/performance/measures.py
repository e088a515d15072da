"""Performance measures. Each gives one value for every procedure, replicate and stock of a case."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from midas.errors import InputError
from midas.management.rules import LEAST_F
from midas.scenario.objectives import managed_years

SSB_LIMIT = 0.2
COLLAPSED = 0.05  # of unfished spawning biomass

Span = tuple[int, int]


@dataclass(frozen=True)
class Criteria:
    """The first and last year that are judged, and the share of unfished spawning biomass that is the limit."""

    years: Span
    limit: float

    @classmethod
    def within(cls, last_year: int, years: Span | None, limit: float) -> "Criteria":
        """Check a user's choice. The years are by default those under management, or year 0 if there are none."""
        if not 0 < limit <= 1:
            raise InputError(f"limit is {limit:g}. It is a share of unfished spawning biomass, such as 0.2.")
        first, last = years or managed_years(last_year)
        if not 0 <= first <= last <= last_year or first % 1 or last % 1:
            raise InputError(
                f"years are {first:g} to {last:g}. Give a rising span of whole years from 0 to {last_year}."
            )
        return cls((int(first), int(last)), limit)


class CaseRuns:
    """Some replicates of one case, read as they are needed. Yearly arrays are (procedure, replicate, year, stock)."""

    def __init__(
        self,
        read: Callable[[str], np.ndarray],
        criteria: Criteria,
        worst_year: Callable[[], np.ndarray] | None = None,
    ) -> None:
        """For a block of a case, `worst_year` gives the `riskiest_year` of the whole case."""
        self.read: Callable[[str], np.ndarray] = functools.cache(lambda name: read(name).astype(float))
        self._worst_year = worst_year
        self.first, self.last = criteria.years
        self.limit = criteria.limit

    def yearly(self, name: str) -> np.ndarray:
        """Return the years that are judged."""
        return self.read(name)[:, :, self.first : self.last + 1]

    def final(self, name: str) -> np.ndarray:
        """Return the last of those years."""
        return self.read(name)[:, :, self.last]

    def ratio(self, name: str, reference: str) -> np.ndarray:
        """Return the years that are judged, over a reference point."""
        return self.yearly(name) / np.maximum(self.read(reference), 1e-300)[:, None]

    @property
    def below_limit(self) -> np.ndarray:
        """Whether spawning biomass is below the limit in each year."""
        return self.ratio("ssb", "ssb0") < self.limit

    @property
    def worst_year(self) -> np.ndarray:
        """The place of the year with the most risk among those judged, as (procedure, 1, 1, stock)."""
        return self._worst_year() if self._worst_year else riskiest_year([self])


def riskiest_year(blocks: Iterable[CaseRuns]) -> np.ndarray:
    """Return the place of the year in which the most replicates of some blocks are below the limit."""
    return np.argmax(sum(runs.below_limit.sum(axis=1, keepdims=True) for runs in blocks), axis=2, keepdims=True)


def final_biomass_ratio(runs: CaseRuns) -> np.ndarray:
    """Exploitable biomass in the last year, over its unfished value."""
    return runs.final("exploitable_biomass") / runs.read("exploitable_biomass0")


def years_below_limit(runs: CaseRuns) -> np.ndarray:
    """Years with spawning biomass below the limit."""
    return runs.below_limit.sum(axis=2)


def final_f(runs: CaseRuns) -> np.ndarray:
    """True F in the last year."""
    return runs.final("f")


def mean_catch(runs: CaseRuns) -> np.ndarray:
    """Mean yearly catch, in tonnes."""
    return runs.yearly("catch").mean(axis=2)


def final_f_ratio(runs: CaseRuns) -> np.ndarray:
    """True F in the last year, over the true F0.1."""
    return runs.final("f") / runs.read("f01")


def final_f_miss(runs: CaseRuns) -> np.ndarray:
    """|ln(final F / true F0.1)|, with a closed fishery counted as an F of 0.0001."""
    return np.abs(np.log(np.maximum(runs.final("f"), LEAST_F) / runs.read("f01")))


def mean_catch_ratio(runs: CaseRuns) -> np.ndarray:
    """Mean yearly catch, over MSY."""
    return runs.ratio("catch", "msy").mean(axis=2)


def final_ssb_ratio(runs: CaseRuns) -> np.ndarray:
    """Spawning biomass in the last year, over its unfished value."""
    return runs.final("ssb") / runs.read("ssb0")


def risk_1(runs: CaseRuns) -> np.ndarray:
    """ICES risk 1: the mean yearly probability of being below the limit."""
    return runs.below_limit.mean(axis=2)


def risk_2(runs: CaseRuns) -> np.ndarray:
    """ICES risk 2: the probability of being below the limit at least once."""
    return runs.below_limit.max(axis=2)


def risk_3(runs: CaseRuns) -> np.ndarray:
    """ICES risk 3: the largest yearly probability of being below the limit. Few replicates make it run high."""
    return np.take_along_axis(runs.below_limit, runs.worst_year, axis=2)[:, :, 0]


def above_half_ssb_msy(runs: CaseRuns) -> np.ndarray:
    """The share of years with spawning biomass above half of its level at MSY."""
    return (runs.ratio("ssb", "ssb_msy") > 0.5).mean(axis=2)


def above_ssb_msy(runs: CaseRuns) -> np.ndarray:
    """The share of years with spawning biomass above its level at MSY."""
    return (runs.ratio("ssb", "ssb_msy") > 1).mean(axis=2)


def below_f_msy(runs: CaseRuns) -> np.ndarray:
    """The share of years with F below F_MSY."""
    return (runs.ratio("f", "f_msy") < 1).mean(axis=2)


def kobe_green(runs: CaseRuns) -> np.ndarray:
    """The share of years with both spawning biomass above its level at MSY and F below F_MSY."""
    return ((runs.ratio("ssb", "ssb_msy") > 1) & (runs.ratio("f", "f_msy") < 1)).mean(axis=2)


def catch_variation(runs: CaseRuns) -> np.ndarray:
    """The summed change in catch from each year before, over the summed catch."""
    return _variation(runs.read("catch"), runs)


def effort_variation(runs: CaseRuns) -> np.ndarray:
    """The summed change in all fleets' effort from each year before, over the summed effort."""
    return _variation(runs.read("effort").sum(axis=3, keepdims=True), runs) * np.ones_like(runs.read("ssb0"))


def collapse(runs: CaseRuns) -> np.ndarray:
    """The probability that spawning biomass is ever below 5% of unfished."""
    return (runs.ratio("ssb", "ssb0") < COLLAPSED).max(axis=2)


def years_to_rebuild(runs: CaseRuns) -> np.ndarray:
    """Years before spawning biomass first reaches both the limit and its level at MSY, or all the years if never."""
    is_low = runs.below_limit | (runs.ratio("ssb", "ssb_msy") < 1)
    return np.logical_and.accumulate(is_low, axis=2).sum(axis=2)


def assessment_failures(runs: CaseRuns) -> np.ndarray:
    """Assessments that failed, from the one before the first year to the one after the last."""
    return (runs.read("failure")[:, :, max(runs.first - 1, 0) : runs.last + 1] > 0).sum(axis=2)


def _variation(values: np.ndarray, runs: CaseRuns) -> np.ndarray:
    change = np.abs(np.diff(values[:, :, max(runs.first - 1, 0) : runs.last + 1], axis=2)).sum(axis=2)
    total = values[:, :, runs.first : runs.last + 1].sum(axis=2)
    return np.divide(change, total, out=np.zeros_like(total), where=total > 0)


MEASURES = {
    measure.__name__: measure
    for measure in (
        *(final_biomass_ratio, years_below_limit, final_f, mean_catch),
        *(final_f_ratio, final_f_miss, mean_catch_ratio, final_ssb_ratio, risk_1, risk_2, risk_3),
        *(above_half_ssb_msy, above_ssb_msy, below_f_msy, kobe_green),
        *(catch_variation, effort_variation, collapse, years_to_rebuild, assessment_failures),
    )
}
