"""One stock's living fish, in one or more branches."""

import copy
from typing import NamedTuple, Self

import numpy as np

from midas.operating_model.changes import changes_by_year
from midas.operating_model.deviations import recruitment_deviations
from midas.operating_model.individuals import random_rotation
from midas.operating_model.layout import Conditions, Fish, Fishing, Record, aligned_copy, aligned_zeros
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.stock import StockModel
from midas.operating_model.totals import Totals
from midas.streams import Streams


class CohortDraw(NamedTuple):
    """One cohort's multiplier of recruitment, and the rotation that gives it its own fish."""

    deviation: float
    rotation: np.ndarray


def draw_cohorts(stock: StockModel, streams: Streams, years: range) -> dict[int, CohortDraw]:
    """Draw the cohorts of a span of years that includes year 0, and any year whose deviation is given."""
    normals = {year: streams.of("cohort", stock.name, year).standard_normal(10) for year in years}
    deviations = recruitment_deviations(stock.settings.recruitment, {year: normals[year][0] for year in years})
    return {year: CohortDraw(deviations[year], random_rotation(normals[year][1:].reshape(3, 3))) for year in years}


class Cohorts:
    """A new cohort takes the slot of the one that it outlives.

    Attributes:
        recruits: Of shape (branches, ages), each cohort's size at birth, youngest first.
        last_totals: Each branch's last year.
    """

    def __init__(self, model: OperatingModel, index: int, streams: Streams, *, unfished: bool = False) -> None:
        """Stand on 1 January of the first year, at equilibrium but for the recruitment deviations."""
        self._fishery, self._streams = model.fishery, streams
        self._stock = stock = model.fishery.stocks[index]
        self._curve = model.equilibria.curves[index]
        self._whole = model.case.simulation.mortality == "whole"
        self._ages = ages = np.arange(stock.lifespan)
        self._slots = list((ages[:, None] - ages) % ages.size)  # by the year's own slot, then by age
        start, last_year = (model.unfished_start if unfished else model.start)[index], model.first_year - 1
        years = range(model.first_year, model.case.years + 1)
        self.changes = changes_by_year(stock.settings.changes, years, self._fishery.steps, streams)
        self._draws = draw_cohorts(stock, streams, range(last_year - stock.lifespan + 1, model.case.years + 1))

        self.fish = stock.empty_fish(stock.lifespan, whole=self._whole)
        deviations = [self._draws[last_year - age].deviation for age in range(ages.size)]
        self.recruits = start.recruits * np.array([deviations])
        self.last_totals = [Totals(self.recruits[0] @ start.tallies, len(self._fishery.fleets))]
        for age in range(stock.lifespan - 1):
            self._add_fish(last_year - age, start.conditions)
        age_now, age_then = np.tril_indices(stock.lifespan - 1)
        gear = self._fishery.gears(self._fishery.unregulated)[index]
        fishing = gear.fishing(gear.f(self._fishery.past_effort(last_year) * (not unfished), last_year))
        slots = (last_year - age_now) % stock.lifespan
        self._fishery.live(stock, self.fish, slots, age_then.copy(), start.conditions, fishing, tallied=False)

    def branch(self, branches: int) -> Self:
        """Return a copy in which this one branch has become several."""
        copied, (length, linf, k, number, hazard_left, cause_draw) = copy.copy(self), self.fish
        number, hazard_left = (aligned_copy(array, (branches, *array.shape[1:])) for array in (number, hazard_left))
        copied.fish = Fish(
            aligned_copy(length), aligned_copy(linf), aligned_copy(k), number, hazard_left, aligned_copy(cause_draw)
        )
        copied.recruits, copied.last_totals = self.recruits.repeat(branches, axis=0), self.last_totals * branches
        return copied

    def recruit(self, year: int, conditions: Conditions) -> None:
        """Drop the oldest cohort, and add the one that last year's spawning biomass gives."""
        deviation = self._draws[year].deviation * (self.changes[year].recruitment if self.changes else 1)
        born = [[self._curve.recruits(totals.ssb) * deviation] for totals in self.last_totals]
        self.recruits = np.concatenate((born, self.recruits[:, :-1]), axis=1)
        self._add_fish(year, conditions)

    def live(self, year: int, conditions: Conditions, fishing: Fishing, record: Record | None) -> None:
        """Grow and die for a year."""
        self.last_totals = self._totals(self.fish, self.recruits, year, conditions, fishing, record)

    def expected_catch(self, branch: int, year: int, conditions: Conditions, fishing: Fishing) -> list[float]:
        """Return what each fleet would land on average in one branch, and leave the fish as they are."""
        fish, only, unused = self.fish, slice(branch, branch + 1), aligned_zeros(0, 0, 0)
        copied = Fish(
            aligned_copy(fish.length), fish.linf, fish.k, aligned_copy(fish.number[only]), unused[None], unused
        )
        return self._totals(copied, self.recruits[only], year, conditions, fishing, None)[0].catch_by_fleet

    def _add_fish(self, year: int, conditions: Conditions) -> None:
        deaths = self._streams.of("deaths", self._stock.name, year) if self._whole else None
        self._stock.add_cohort(self.fish, year % self._ages.size, conditions, self._draws[year].rotation, deaths)

    def _totals(
        self,
        fish: Fish,
        recruits: np.ndarray,
        year: int,
        conditions: Conditions,
        fishing: Fishing,
        record: Record | None,
    ) -> list[Totals]:
        slots, fleets = self._slots[year % len(self._slots)], len(self._fishery.fleets)
        tallies = self._fishery.live(self._stock, fish, slots, self._ages, conditions, fishing, record)
        # A matrix product might round one branch's sum differently for the others' being there.
        return [Totals(tally, fleets) for tally in np.add.reduce(recruits[:, :, None] * tallies, 1)]
