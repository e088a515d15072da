"""Yield and spawner biomass per recruit, month by month (Grandcourt et al. 2008)."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.biology.growth_types import SCORES, SHARES, log_sd
from midas.biology.ogives import Ogive
from midas.data.arrays import Floats, observed
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_growth, check_ogive, check_positive
from midas.estimators.numerical.ogive_means import mean_between
from midas.estimators.per_recruit.cohort import Cohort, PerRecruitCurves
from midas.estimators.per_recruit.yield_per_recruit import check_fishery
from midas.estimators.result import Result, Summary, summarise

MONTHS = 12
HIGHEST_WEIGHT_B = 10
OLDEST = 300


@dataclass(frozen=True, eq=False)
class MonthlyPerRecruit(PerRecruitCurves, Result):
    """One recruit at age 0, followed at any F. `per_recruit_model` makes it, and describes the fields.

    F is per year, on fully selected fish. Weights are in the unit of `weight_a`. `cv_linf` is 0 but in the
    equilibrium catch model, where L∞ is lognormal around that of `growth`.
    """

    growth: Growth
    natural_mortality: float
    selectivity: Ogive
    maturity: Ogive
    weight_a: float
    weight_b: float
    max_age: float
    monthly_effort: Floats = field(repr=False)
    cv_linf: float = 0.0

    def with_selectivity_l50(self, l50: float) -> "MonthlyPerRecruit":
        """Return the same stock with the selection ogive moved, at the same width, to another length."""
        selectivity = Ogive(l50, l50 + (self.selectivity.l75 - self.selectivity.l50))
        return _checked(replace(self, selectivity=selectivity))

    @cached_property
    def _cohort(self) -> Cohort:
        """Months, of which the last 12 are a year in the plus group, whose fish stay as they were in its first."""
        last = round(MONTHS * self.max_age)
        half_months = np.arange(-1, 2 * last + 3) / (2 * MONTHS)
        scores, shares = (SCORES, SHARES) if self.cv_linf else (np.zeros(1), np.ones(1))
        lengths = np.outer(np.exp(log_sd(self.cv_linf) * scores), np.maximum(self.growth.length_at(half_months), 0))
        starts, middles = lengths[:, 1::2], lengths[:, ::2]
        weights = self.weight_a * lengths**self.weight_b
        months = np.arange(last + MONTHS)
        held = np.minimum(months, last)
        return Cohort(
            self.natural_mortality,
            shares,
            np.full(months.size, 1 / MONTHS),
            plus_group=MONTHS,
            spawns_at_start=True,
            exposure=mean_between(self.selectivity, starts).take(held, 1) * self.monthly_effort[months % MONTHS],
            spawning=(mean_between(self.maturity, middles) * weights[:, 1:-1:2]).take(held, 1),
            weight=weights[:, 2::2].take(held, 1),
            immature=1 - mean_between(self.maturity, starts).take(held, 1),
        )

    def _summary(self) -> Summary:
        return summarise(self, show="natural_mortality max_age", values={"f01": self.f01(), "fmax": self.fmax()})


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
