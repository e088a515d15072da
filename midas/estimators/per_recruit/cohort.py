"""Yield and spawner biomass per recruit, from a cohort that is followed by steps of age and by growth types.

The monthly model, the equilibrium catch model and the integrated model each lay out a `Cohort`, and share the rest.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

from midas.biology.reference_points import RootSearch
from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_positive

HIGHEST_F = 20.0


class Cohort(NamedTuple):
    """One recruit's life. The last four arrays have the shape (types, steps).

    Attributes:
        shares: Of the recruits, in each type.
        steps: The length of each, in years.
        plus_group: The number of steps, at the end, that repeat for ever.
        spawns_at_start: Whether spawners are counted at the start of a step, or as its mean.
        exposure: The step's fishing mortality when F is 1.
        spawning: The mature share, times its weight.
        weight, immature: Of the fish caught: the weight of one, and the share that is immature.
    """

    natural_mortality: float
    shares: Floats
    steps: Floats
    plus_group: int
    spawns_at_start: bool
    exposure: Floats
    spawning: Floats
    weight: Floats
    immature: Floats


class PerRecruitCurves(ABC):
    """The curves and reference points of a cohort. F is per year, on fully selected fish."""

    def spr(self, f: float) -> float:
        """Return the spawning potential ratio: spawner biomass per recruit, as a share of its unfished level."""
        return self.spawner_biomass(f) / self._unfished

    def spawner_biomass(self, f: float) -> float:
        """Return the spawner biomass, as a mean over the year, of a stock that gains one recruit a year."""
        return self._follow(f)[0]

    def yield_at(self, f: float) -> float:
        """Return the yield per recruit."""
        return f * self._follow(f)[1]

    def immature_share(self, f: float) -> float:
        """Return the share of the catch, by number, that is immature."""
        return self._follow(f)[3]

    def f_at_spr(self, spr: float) -> float:
        """Return the F that leaves this SPR: 0.4 gives F40%. It fails by name if no F up to 20 a year would."""
        check_positive("spr", spr)
        if spr > 1:
            raise InputError(f"spr is {spr:g}. Give a share from 0 to 1, such as 0.4 for F40%.")
        f = self._search.f_at_spr(self.spr, spr)
        if f is None and (least := self.spr(HIGHEST_F)) >= spr:
            raise AssessmentError(
                Cause.NO_TARGET,
                f"No F brings SPR down to {spr:.0%}: {least:.0%} is left at F = {HIGHEST_F:g}, since fish spawn before "
                "they are caught. Check the lengths at capture and at maturity.",
            )
        return f or 0.0

    def f01(self) -> float | None:
        """Return the F at which the slope of yield is a tenth of that at F = 0, or None if that is above 20."""
        return self._search.f01(lambda f: self._follow(f)[2])

    def fmax(self) -> float | None:
        """Return the F of the first peak in yield, or None if yield is still rising at F = 20."""
        return self._search.fmax(lambda f: self._follow(f)[2])

    @property
    @abstractmethod
    def _cohort(self) -> Cohort: ...

    @property
    def _search(self) -> RootSearch:
        return RootSearch(self._cohort.natural_mortality, HIGHEST_F)

    @cached_property
    def _unfished(self) -> float:
        return self.spawner_biomass(0)

    def _follow(self, f: float) -> tuple[float, float, float, float]:
        check_positive("f", f, or_zero=True)
        return _follow_cohort(float(f), *self._cohort)


@kernel(allocates=False)
def _follow_cohort(
    f: float,
    m: float,
    shares: Floats,
    steps: Floats,
    plus_group: int,
    spawns_at_start: bool,
    exposure: Floats,
    spawning: Floats,
    weight: Floats,
    immature: Floats,
) -> tuple[float, float, float, float]:
    """Return spawner biomass, yield over F, the derivative of yield by F, and the immature share of the catch."""
    spawners = catch_weight = slope = caught = caught_immature = 0.0
    for g in range(shares.size):
        alive, exposed = shares[g], 0.0  # `exposed` is minus the derivative of ln `alive` by F
        for i in range(steps.size):
            if i == steps.size - plus_group:  # a geometric series
                yearly = exposure[g, i:].sum()
                z = f * yearly + m * steps[i:].sum()
                alive, exposed = alive / -math.expm1(-z), exposed + yearly / math.expm1(z)
            z = f * exposure[g, i] + m * steps[i]
            dying = -math.expm1(-z)
            mean = alive * dying / z
            catch, left = mean * exposure[g, i], alive * (1 - dying)
            spawners += (alive if spawns_at_start else mean) * spawning[g, i] * steps[i]
            catch_weight += catch * weight[g, i]
            slope += (catch * (1 - f * exposed) + f * exposure[g, i] ** 2 * (left - mean) / z) * weight[g, i]
            caught += catch
            caught_immature += catch * immature[g, i]
            alive, exposed = left, exposed + exposure[g, i]
    return spawners, catch_weight, slope, caught_immature / caught
