"""Yield and spawner biomass per recruit, month by month (Grandcourt et al. 2008)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.compiled import kernel
from midas.data.arrays import Floats, observed
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_growth, check_ogive, check_positive
from midas.estimators.numerical.ogive_means import mean_between
from midas.estimators.per_recruit.yield_per_recruit import check_fishery

MONTHS = 12
HIGHEST_F = 20.0
HIGHEST_WEIGHT_B = 10
OLDEST = 300


@dataclass(frozen=True, eq=False)
class MonthlyPerRecruit:
    """One recruit at age 0, followed at any F. `monthly_per_recruit` makes it, and describes the fields.

    F is per year, on fully selected fish. Weights are in the unit of `weight_a`.
    """

    growth: Growth
    natural_mortality: float
    selectivity: Ogive
    maturity: Ogive
    weight_a: float
    weight_b: float
    max_age: float
    monthly_effort: Floats = field(repr=False)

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
        _, _, caught, immature = self._follow(f)
        return immature / caught

    def f_at_spr(self, spr: float) -> float:
        """Return the F that leaves this SPR: 0.4 gives F40%. It fails by name if no F up to 20 a year would."""
        from scipy.optimize import brentq

        check_positive("spr", spr)
        if spr > 1:
            raise InputError(f"spr is {spr:g}. Give a share from 0 to 1, such as 0.4 for F40%.")
        if (least := self.spr(HIGHEST_F)) >= spr:
            raise AssessmentError(
                Cause.NO_TARGET,
                f"No F brings SPR down to {spr:.0%}: {least:.0%} is left at F = {HIGHEST_F:g}, since fish spawn before "
                "they are caught. Check the lengths at capture and at maturity.",
            )
        return brentq(lambda f: self.spr(f) - spr, 0, HIGHEST_F)

    def f01(self) -> float | None:
        """Return the F at which the slope of yield is a tenth of that at F = 0, or None if that is above 20."""
        return self._f_at_slope(0.1)

    def fmax(self) -> float | None:
        """Return the F of the first peak in yield, or None if yield is still rising at F = 20."""
        return self._f_at_slope(0.0)

    def with_selectivity_l50(self, l50: float) -> "MonthlyPerRecruit":
        """Return the same stock with the selection ogive moved, at the same width, to another length."""
        selectivity = Ogive(l50, l50 + (self.selectivity.l75 - self.selectivity.l50))
        return _checked(replace(self, selectivity=selectivity))

    def _f_at_slope(self, share: float) -> float | None:
        wanted = share * self._follow(0)[1]
        return _first_fall(
            lambda f: (self.yield_at(1.00001 * f) - self.yield_at(0.99999 * f)) / (0.00002 * f) - wanted,
            0.01 * min(self.natural_mortality, 1),
        )

    def _follow(self, f: float) -> tuple[float, float, float, float]:
        check_positive("f", f, or_zero=True)
        return _follow_cohort(float(f), self.natural_mortality / MONTHS, *self._schedule)

    @cached_property
    def _unfished(self) -> float:
        return self.spawner_biomass(0)

    @cached_property
    def _schedule(self) -> tuple[Floats, Floats, Floats, Floats]:
        """For each month: its share of F, the mature weight at its start, the weight at its middle, and immaturity.

        The last 12 are a year in the plus group, whose fish stay as they were in its first month.
        """
        last = round(MONTHS * self.max_age)
        half_months = np.arange(-1, 2 * last + 3) / (2 * MONTHS)
        lengths = np.maximum(self.growth.length_at(half_months), 0)
        starts, middles = lengths[1::2], lengths[::2]
        weights = self.weight_a * lengths**self.weight_b
        months = np.arange(last + MONTHS)
        held = np.minimum(months, last)
        return (
            mean_between(self.selectivity, starts)[held] * self.monthly_effort[months % MONTHS],
            (mean_between(self.maturity, middles) * weights[1:-1:2])[held],
            weights[2::2][held],
            1 - mean_between(self.maturity, starts)[held],
        )


def monthly_per_recruit(
    growth: Growth,
    *,
    natural_mortality: float,
    selectivity: Ogive,
    maturity: Ogive,
    weight_a: float = 1.0,
    weight_b: float = 3.0,
    max_age: float | None = None,
    monthly_effort: ArrayLike | None = None,
) -> MonthlyPerRecruit:
    """Set up the per-recruit model of a stock at equilibrium, whose fish all grow alike.

    Each month, N falls by exp(-(F S + M)) at monthly rates. Yield is Σ N W F S (1 - exp(-(F S + M))) / (F S + M), with
    W at mid-month, and spawner biomass is Σ N W G / 12 at the start of each month. Each ogive is averaged over a
    month's growth, so that results do not jump as a knife edge passes from one month to the next.

    Args:
        selectivity, maturity: S and G, in length. `Ogive(length, length)` is a knife edge.
        weight_a, weight_b: W = a L^b. No ratio or reference point depends on `weight_a`.
        max_age: The age of the plus group, in which fish stop growing. By default it is the whole age by which they
            are within 0.1% of L∞, or by which M alone leaves one in a million, whichever is younger.
        monthly_effort: Twelve numbers in proportion to each month's F, from the birthday on. By default they are equal.
    """
    check_growth(growth)
    for name, value in ("natural_mortality", natural_mortality), ("weight_a", weight_a), ("weight_b", weight_b):
        check_positive(name, value)
    if weight_b > HIGHEST_WEIGHT_B:
        raise InputError(f"weight_b is {weight_b:g}. Give the power in W = a L^b, which is near 3.")
    if max_age is None:
        grown, gone = growth.age_at(0.999 * growth.linf), math.log(1e6) / natural_mortality
        max_age = min(max(math.ceil(min(grown, gone)), 1), OLDEST)
    check_positive("max_age", max_age)
    if max_age > OLDEST:
        raise InputError(f"max_age is {max_age:g}. Give an age in years, of {OLDEST} or less.")
    effort = observed("monthly_effort", np.ones(MONTHS) if monthly_effort is None else monthly_effort)
    if effort.size != MONTHS or not effort.any():
        raise InputError(f"monthly_effort is {effort.tolist()}. Give {MONTHS} numbers, not all 0.")
    m, shares = float(natural_mortality), effort / effort.sum()
    model = _checked(MonthlyPerRecruit(growth, m, selectivity, maturity, weight_a, weight_b, float(max_age), shares))
    if m * growth.age_at(maturity.l50) > 500:  # exp(-500) is near the least that a float holds
        raise InputError(f"natural_mortality is {m:g}, and no fish lives to mature. Check it, and the growth curve.")
    return model


def _checked(model: MonthlyPerRecruit) -> MonthlyPerRecruit:
    check_ogive("selectivity", model.selectivity)
    check_ogive("maturity", model.maturity)
    check_fishery(model.growth, model.natural_mortality, model.selectivity.l50)
    largest = model.growth.length_at(model.max_age)
    for name, ogive in ("capture", model.selectivity), ("maturity", model.maturity):
        if ogive.l50 >= largest:
            raise AssessmentError(
                Cause.BEYOND_LINF,
                f"The length at {name}, {ogive.l50:.4g}, is never reached: fish are {largest:.4g} long at the last "
                f"age, {model.max_age:g}. Check the growth curve and max_age, and that all are in the same unit.",
            )
    return model


def _first_fall(function: Callable[[float], float], start: float) -> float | None:
    """Return the lowest F at which a function that is positive at `start` falls through 0."""
    from scipy.optimize import brentq

    low = start
    while low < HIGHEST_F:
        high = min(2 * low, HIGHEST_F)
        if function(high) < 0:
            return brentq(function, low, high, rtol=1e-8)
        low = high
    return None


@kernel(allocates=False)
def _follow_cohort(
    f: float, m: float, exposure: Floats, spawning: Floats, weight: Floats, immature: Floats
) -> tuple[float, float, float, float]:
    """Return spawner biomass, then the catch in weight, in number and of immature fish. The catches are over F."""
    plus_group = exposure.size - MONTHS
    alive, spawners, catch_weight, caught, caught_immature = 1.0, 0.0, 0.0, 0.0, 0.0
    for i in range(exposure.size):
        if i == plus_group:  # its year repeats for ever, as a geometric series
            alive /= -math.expm1(-f * exposure[plus_group:].sum() - MONTHS * m)
        z = f * exposure[i] + m
        dying = -math.expm1(-z)
        catch = alive * exposure[i] * dying / z
        spawners += alive * spawning[i]
        catch_weight += catch * weight[i]
        caught += catch
        caught_immature += catch * immature[i]
        alive *= 1 - dying
    return spawners / MONTHS, catch_weight, caught, caught_immature
