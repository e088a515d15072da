"""One stock's living fish, in each branch of a batch of replicates."""

import copy
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from midas.operating_model.changes import changes_by_year
from midas.operating_model.deviations import recruitment_deviations
from midas.operating_model.individuals import random_rotations
from midas.operating_model.layout import Conditions, Fish, Fishing, Record, aligned_copy
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.stock import StockModel, changed
from midas.operating_model.totals import KG_PER_TONNE, Totals, tally_columns
from midas.streams import Streams


class CohortDraws(NamedTuple):
    """Each year's multiplier of recruitment, and from `first_year` on the rotation that gives a cohort its own fish."""

    deviations: dict[int, float]
    first_year: int
    rotations: np.ndarray


def draw_cohorts(stock: StockModel, streams: Streams, years: range) -> CohortDraws:
    """Draw the cohorts of a span of years that includes year 0, and any year whose deviation is given."""
    normals = np.array([streams.of("cohort", stock.name, year).standard_normal(10) for year in years])
    deviations = recruitment_deviations(
        stock.settings.recruitment, dict(zip(years, normals[:, 0].tolist(), strict=True))
    )
    return CohortDraws(deviations, years.start, random_rotations(normals[:, 1:].reshape(-1, 3, 3)))


class LivingFish:
    """One replicate's fish of one stock. A new cohort takes the slot of the one that it outlives."""

    def __init__(self, model: OperatingModel, index: int, streams: Streams, *, unfished: bool) -> None:
        """Stand on 1 January of the first year, at equilibrium but for the recruitment deviations."""
        self._fishery, self._streams = model.fishery, streams
        self.stock = stock = model.fishery.stocks[index]
        self._curve = model.equilibria.curves[index]
        self._whole = model.case.simulation.mortality == "whole"
        self.start, last_year = (model.unfished_start if unfished else model.start)[index], model.first_year - 1
        years = range(model.first_year, model.case.years + 1)
        self._changes = changes_by_year(stock.settings.changes, years, self._fishery.steps, streams)
        self._draws = draw_cohorts(stock, streams, range(years.start - stock.lifespan, years.stop))
        self.first_recruits = [
            self.start.recruits * self._draws.deviations[last_year - age] for age in stock.whole_ages.tolist()
        ]

        self.fish = stock.empty_fish(stock.lifespan, whole=self._whole)
        for age in range(stock.lifespan - 1):
            self._add_fish(last_year - age, self.start.conditions)
        slots, ages, fishing = model.lives_before_start[index]
        if unfished:
            fishing = fishing._replace(effort=0 * fishing.effort)
        self._fishery.live(stock, self.fish, slots, ages, self.start.conditions, fishing, tallies=np.zeros((1, 0, 0)))

    def branch(self, branches: int) -> Self:
        """Return a copy in which this one branch has become several."""
        copied, (length, linf, k, number, hazard_left, cause_draw) = copy.copy(self), self.fish
        number, hazard_left = (aligned_copy(array, (branches, *array.shape[1:])) for array in (number, hazard_left))
        copied.fish = Fish(
            aligned_copy(length), aligned_copy(linf), aligned_copy(k), number, hazard_left, aligned_copy(cause_draw)
        )
        return copied

    def recruit(self, year: int, conditions: Conditions, last_ssb: list[float]) -> list[float]:
        """Begin a year, with a new cohort in place of the oldest. Return each branch's recruits."""
        change, deviation = self._changes.get(year), self._draws.deviations[year]
        self.conditions, self._slots = changed(conditions, change), self.stock.slots[year % self.stock.lifespan]
        self._add_fish(year, self.conditions)
        deviation *= change.recruitment if change else 1
        return [self._curve.recruits(ssb) * deviation for ssb in last_ssb]

    @property
    def most_natural_hazard(self) -> float:
        """The most that any fish meets in a step of the year that has begun."""
        return float(self.conditions.natural.max()) * float(self.stock.settings.m_multiplier(np.zeros(())))

    def live(self, fishing: Fishing, record: Record | None, tallies: np.ndarray) -> None:
        """Grow and die through the year that has begun."""
        stock = self.stock
        self._fishery.live(
            stock, self.fish, self._slots, stock.whole_ages, self.conditions, fishing, record, tallies=tallies
        )

    def try_year(self, branches: list[int], fishing: Fishing, *, for_moments: bool) -> np.ndarray:
        """Return the tallies that some branches would have as weighted fish, and leave the fish as they are."""
        fish, stock, spare = self.fish, self.stock, self.stock.spare_fish(len(branches))
        spare.length[:], spare.hazard_left[:] = fish.length, 0
        for row, branch in enumerate(branches):
            spare.number[row] = fish.number[branch]
        copied = Fish(spare.length, fish.linf, fish.k, *spare[3:])
        return self._fishery.live(
            stock, copied, self._slots, stock.whole_ages, self.conditions, fishing, trial=for_moments
        )

    def _add_fish(self, year: int, conditions: Conditions) -> None:
        deaths = self._streams.of("deaths", self.stock.name, year) if self._whole else None
        rotation = self._draws.rotations[year - self._draws.first_year]
        self.stock.add_cohort(self.fish, year % self.stock.lifespan, conditions, rotation, deaths)


class Cohorts:
    """The sizes and the totals of all the replicates' cohorts, as arrays whose first axes are replicate and branch.

    Attributes:
        living: Each replicate's fish.
        recruits: Each cohort's size at birth, youngest first, up to the longest of the replicates' lifespans.
        last_tallies: Those of the last year that ended, summed over cohorts.
    """

    def __init__(
        self, models: Sequence[OperatingModel], index: int, streams: Sequence[Streams], *, unfished: bool
    ) -> None:
        self.living = [
            LivingFish(model, index, of_replicate, unfished=unfished)
            for model, of_replicate in zip(models, streams, strict=True)
        ]
        self._fleets, ages = len(models[0].case.fleets), max(living.stock.lifespan for living in self.living)
        self.recruits = np.zeros((len(models), 1, ages))
        self._tallies = np.zeros(
            (*self.recruits.shape, tally_columns(self._fleets, self.living[0].stock.gradients.size))
        )
        for row, living in enumerate(self.living):
            self.recruits[row, 0, : living.stock.lifespan] = living.first_recruits
            self._tallies[row, 0, : living.stock.lifespan] = living.start.tallies
        self.end_year()

    @property
    def last_totals(self) -> Totals:
        """The last year's totals, each as an array."""
        return Totals(self.last_tallies, self._fleets)

    def branch(self, branches: int) -> Self:
        """Return a copy in which each replicate's one branch has become several."""
        copied = copy.copy(self)
        copied.living = [living.branch(branches) for living in self.living]
        copied.recruits, copied.last_tallies, copied._tallies = (
            array.repeat(branches, axis=1) for array in (self.recruits, self.last_tallies, self._tallies)
        )
        return copied

    def recruit(self, year: int, conditions: list[Conditions]) -> None:
        """Begin a year: drop the oldest cohort, and add the one that last year's spawning biomass gives."""
        last, self.recruits = self.recruits, np.empty_like(self.recruits)
        self.recruits[:, :, 1:] = last[:, :, :-1]
        self.recruits[:, :, 0] = [
            living.recruit(year, of_replicate, ssb)
            for living, of_replicate, ssb in zip(self.living, conditions, self.last_totals.ssb.tolist(), strict=True)
        ]

    def live(self, row: int, fishing: Fishing, record: Record | None) -> None:
        """Take one replicate's fish through the year."""
        self.living[row].live(fishing, record, self._tallies[row])

    def end_year(self) -> None:
        """Add up the year, once every replicate has lived it."""
        self.last_tallies = _over_cohorts(self.recruits, self._tallies)
        self._tallies[:] = 0

    def expected_catch(self, row: int, branch: int, fishing: Fishing) -> list[float]:
        """Return what each fleet would land on average in one branch."""
        [tallies] = self.living[row].try_year([branch], fishing, for_moments=False)
        return Totals(_over_cohorts(self.recruits[row, branch, : len(tallies)], tallies), self._fleets).catch_by_fleet

    def catch_moments(self, row: int, branches: list[int], fishing: Fishing) -> list[list[float]]:
        """Return the kernel's catch moments for some of a replicate's branches, in tonnes."""
        tallies = self.living[row].try_year(branches, fishing, for_moments=True)
        return (_over_cohorts(self.recruits[row, branches, : tallies.shape[1]], tallies) / KG_PER_TONNE).tolist()


def _over_cohorts(recruits: np.ndarray, tallies: np.ndarray) -> np.ndarray:
    # A matrix product might round one branch's sum differently for the others' being there.
    return np.add.reduce(recruits[..., None] * tallies, -2)
