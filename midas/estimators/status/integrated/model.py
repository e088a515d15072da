"""The population model: from parameters to the samples and catches that they lead one to expect.

Its kernels are plain loops, since numba takes several times as long to compile array expressions.
"""

import math
from typing import NamedTuple

import numpy as np

from midas.biology.growth_types import SHARES, TYPES
from midas.compiled import kernel
from midas.estimators.status.integrated.data import Design
from midas.estimators.status.integrated.growth_types import (
    LOGISTIC_SD,
    cohort_strengths,
    gear,
    logistic,
    share_past,
    type_changes,
    type_lengths,
)
from midas.estimators.status.integrated.parameters import CREEP, PAST, M, Q

# Selectivity is applied to this many parts of each class. Taken at the middle of a whole class, it biases M low.
_PARTS = 4


class Schedule(NamedTuple):
    """What follows from growth and selectivity alone. The time of sampling cuts a year into early and late."""

    early: np.ndarray  # (ages, types): mean selectivity × time
    late: np.ndarray
    early_weight: np.ndarray  # (ages, types): of a fish caught, in any unit
    late_weight: np.ndarray
    in_class: np.ndarray  # (2, ages, types, classes): shares at the time of sampling, and those times selectivity


class Expected(NamedTuple):
    """Numbers and weights, on the scale of a median recruitment of 1."""

    for_ages: np.ndarray  # (years, ages, classes): the fish from which otoliths are drawn at random
    for_lengths: np.ndarray
    stratified: np.ndarray  # (strata, ages)
    catch: np.ndarray  # (years, ages)
    schedule: Schedule


@kernel()
def fishing_mortality(values: np.ndarray, effort: np.ndarray) -> np.ndarray:
    """Return each year's F on a fully selected fish: catchability × effort."""
    f = np.empty(effort.size)
    for year in range(effort.size):
        f[year] = effort[year] * math.exp(values[Q] + values[CREEP] * year)
    return f


@kernel()
def schedule_of(values: np.ndarray, design: Design) -> Schedule:
    """Work out each type's lengths and exposure to fishing, at each age."""
    grid, when = design.grid, design.sample_time
    early, early_weight = _exposure(values, design, 0.0, when)
    late, late_weight = _exposure(values, design, when, 1.0)
    lengths, sds = type_lengths(values, grid, _ages_at(design.ages, when), design.season_length)
    l50, scale = gear(values)
    selectivity = np.empty((grid.classes - 1) * _PARTS + 1)
    for part in range(selectivity.size):
        selectivity[part] = logistic(grid.class_width * (part + 0.5) / _PARTS, l50, scale)
    in_class = np.zeros((2, design.ages, TYPES, grid.classes))
    _spread_over_classes(lengths, sds, grid.class_width / _PARTS, selectivity, in_class)
    return Schedule(early, late, early_weight, late_weight, in_class)


@kernel(fastmath=True)
def project(values: np.ndarray, design: Design, schedule: Schedule) -> Expected:
    """Follow every type of every cohort through the years. Before the first, F was constant.

    In each part of a year, Z = M + F × the type's mean selectivity, and the catch is Baranov's.
    """
    years, ages, classes, when = design.effort.size, design.ages, design.grid.classes, design.sample_time
    m, f = math.exp(values[M]), fishing_mortality(values, design.effort)
    past_f, strengths, changes = f[0] * math.exp(values[PAST]), cohort_strengths(values), type_changes(values, 1.0)
    early, late, early_weight, late_weight, in_class = schedule

    one_source = design.ages_from_catch == design.lengths_from_catch and design.exact_ages == ages
    for_ages, stratified = np.empty((years, ages, classes)), np.zeros((len(design.strata), ages))
    for_lengths = for_ages if one_source else np.empty((years, ages, classes))
    catch, sampled = np.empty((years, ages)), np.empty((years, TYPES))
    alive = np.empty((years + 1, TYPES))  # per recruit, on 1 January at the age in hand
    left, at_length = np.empty((years + 1, TYPES)), np.empty((years, classes))  # the first is `alive` a year later
    for year in range(years + 1):
        for g in range(TYPES):
            alive[year, g] = SHARES[g]
    for age in range(ages):
        for g in range(TYPES):
            left[0, g] = alive[0, g] * _survival(m + past_f * (early[age, g] + late[age, g]))
        for year in range(years):
            cohort, caught = year - age + ages - 1, 0.0
            for g in range(TYPES):
                fished_early, fished_late = f[year] * early[age, g], f[year] * late[age, g]
                z_early, z_late = m * when + fished_early + 1e-12, m * (1 - when) + fished_late + 1e-12
                between = alive[year, g] * _survival(z_early)
                at_end = between * _survival(z_late)
                caught += strengths[cohort, g] * (
                    (alive[year, g] - between) * fished_early / z_early * early_weight[age, g]
                    + (between - at_end) * fished_late / z_late * late_weight[age, g]
                )
                sampled[year, g], left[year + 1, g] = strengths[cohort, g] * between, at_end
            catch[year, age] = caught
        is_read = 1.0 if age < design.exact_ages else 0.0  # otoliths of a plus group are left out
        np.dot(sampled, in_class[int(design.ages_from_catch), age], at_length)
        _set_age(for_ages, age, is_read, at_length)
        if not one_source:
            np.dot(sampled, in_class[int(design.lengths_from_catch), age], at_length)
            _set_age(for_lengths, age, 1.0, at_length)
        for i in range(len(stratified) if is_read else 0):
            year, c = design.strata[i, 0], design.strata[i, 1]
            for g in range(TYPES):
                stratified[i, age] += sampled[year, g] * in_class[int(design.stratified_from_catch), age, g, c]
        np.dot(left, changes, alive)
    return Expected(for_ages, for_lengths, stratified, catch, schedule)


@kernel(fastmath=True, allocates=False)
def _set_age(numbers: np.ndarray, age: int, share: float, at_length: np.ndarray) -> None:
    for year in range(at_length.shape[0]):
        for c in range(at_length.shape[1]):
            numbers[year, age, c] = share * at_length[year, c]


@kernel(fastmath=True, inline=True)
def _survival(z: float) -> float:
    """Return exp(-z), within 1e-5 of it up to z = 2, in a form that the compiler can vectorise."""
    x = z / 16
    return 1 / (1 + x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4)))) ** 16


@kernel()
def _exposure(values: np.ndarray, design: Design, start: float, end: float) -> tuple[np.ndarray, np.ndarray]:
    """Return selectivity × time in a part of the year, and the relative weight of a fish caught, by age and type."""
    lengths, sds = type_lengths(values, design.grid, _ages_at(design.ages, (start + end) / 2), end - start)
    l50, scale = gear(values)
    selected, caught_length = share_past(l50, scale, lengths, sds)
    weight = np.empty(selected.shape)
    for age in range(design.ages):
        for g in range(TYPES):
            selected[age, g] *= end - start
            weight[age, g] = (caught_length[age, g] / l50) ** design.weight_b
    return selected, weight


@kernel()
def _ages_at(count: int, time: float) -> np.ndarray:
    """Return the age of each cohort at a time of the year."""
    ages = np.empty(count)
    for age in range(count):
        ages[age] = age + time
    return ages


@kernel(fastmath=True, allocates=False)
def _spread_over_classes(
    lengths: np.ndarray, sds: np.ndarray, width: float, selectivity: np.ndarray, in_class: np.ndarray
) -> None:
    """Fill in `Schedule.in_class`. The scatter is logistic, so its odds fall by one factor every `width` cm."""
    last = selectivity.size - 1
    for age in range(len(lengths)):
        for g in range(TYPES):
            length = lengths[age, g]
            scale = max(sds[age, g] / LOGISTIC_SD, length / 600)
            part = min(max(int((length - 16 * scale) / width), 0), last)  # the tails hold next to none
            odds, factor, below = math.exp((length - part * width) / scale), math.exp(-width / scale), 0.0
            while below < 1:
                odds *= factor
                through = 1 / (1 + odds) if part < last and odds > 1e-7 else 1.0
                in_class[0, age, g, part // _PARTS] += through - below
                in_class[1, age, g, part // _PARTS] += (through - below) * selectivity[part]
                below, part = through, part + 1
