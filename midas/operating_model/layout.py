"""The arrays that the kernel reads and writes. They are float32 unless said otherwise."""

import math
from typing import NamedTuple

import numpy as np

# Each cohort's arrays are padded with empty fish to a multiple of this, so that no loop has a scalar tail.
VECTOR = 64

# Columns of `Fishing.gear`. An ogive is its l50 and its slope in log2 odds per cm. A slope of 0 is a knife edge.
RISE_L50, RISE_SLOPE, FALL_L50, FALL_SLOPE, FALL_DEPTH = range(5)
SIZE_LIMIT, MAX_SIZE_LIMIT, RELEASE_MORTALITY, AREA_CLOSED, GEAR_COLUMNS = range(5, 10)
BY_LENGTH = -1  # in place of a share by age

# Columns of a year's tally for one cohort, per recruit. Masses are in kg. All but deaths are means over time.
BIOMASS, EXPLOITABLE, ADULT, SPAWNING, MATURE_FISH, MATURE_MALES, NATURAL_DEATHS = range(7)
# From here: the mass and the number that each fleet landed, the same pair for fish that died after release, and then
# the biomass from each size break up.
KILLED = 7

# How a year is lived. A trial is of weighted fish, and its tally is only the CATCH_MOMENTS that a TAC is solved on.
WEIGHTED, WHOLE, TRIAL = range(3)
CATCH_MOMENTS = 4

# What to record of a branch.
NOTHING, CATCH, CATCH_AND_POPULATION = range(3)


class Fish(NamedTuple):
    """The simulated fish of one stock, in one or more branches: copies of it under different management.

    They grow alike in all, and die as each is fished. Each array has the shape (cohorts, sexes, fish). `number` and
    `hazard_left` have the branches as an axis before those.
    """

    length: np.ndarray
    linf: np.ndarray
    k: np.ndarray
    number: np.ndarray  # the share of its cohort's recruits that the fish now stands for
    hazard_left: np.ndarray  # whole fish: the hazard that it can still survive. In a trial: that met from fishing
    cause_draw: np.ndarray  # whole fish only: a uniform number that picks the cause of its death


class Biology(NamedTuple):
    """What stays the same in a stock from year to year."""

    born: np.ndarray  # int (ages, steps): how many of a cohort's fish, in order of birth, have entered
    growth_time: np.ndarray  # (steps,): years on the seasonal clock
    weight: np.ndarray  # (sexes, 2): log2 a, and b
    maturity: np.ndarray  # (sexes, 2): an ogive
    mature_at_age: np.ndarray  # (sexes, ages, steps): a share, or BY_LENGTH
    aggregation: np.ndarray  # (steps,): the catchability of a mature fish, over an immature one's
    m_by_length: np.ndarray  # (3,): the power, which is 0 for none, log2 of the reference length, and the least length
    sex_change: np.ndarray  # (2,): an ogive, with an l50 of 0 for none
    spawning_share: np.ndarray  # (steps,): each step's share of the spawning season
    size_breaks: np.ndarray  # (classes - 1,)
    exploitable_from: np.float32
    males_spawn: bool
    seasonal: bool


class Conditions(NamedTuple):
    """Natural mortality and growth in one year."""

    natural: np.ndarray  # (sexes, ages, steps): M × the step's length
    linf_factor: np.ndarray  # (classes,)
    k_factor: np.ndarray  # (classes,)
    m_factor: np.float32 = np.float32(1)  # for the weeks between a fish's birth and its entry


class Fishing(NamedTuple):
    """The fleets on one stock in one year."""

    effort: np.ndarray  # float64 (branches, fleets)
    rate: np.ndarray  # float64 (branches, fleets, steps): the full F of a unit of that effort × the step's length
    gear: np.ndarray  # (branches, fleets, columns): no regulation changes selectivity, so all branches share that
    exposure: np.ndarray  # (branches, fleets, fish): read only where an area is closed
    selected_at_age: np.ndarray  # (branches, fleets, ages, steps): a share, or BY_LENGTH


class Record(NamedTuple):
    """Each fish in the steps that are sampled, per recruit. With no steps, nothing is recorded."""

    first_step: int
    wanted: np.ndarray  # int (branches,): NOTHING, CATCH or CATCH_AND_POPULATION
    length: np.ndarray  # (steps, ages, sexes, fish): at mid-step
    number: np.ndarray  # (branches, 1 + fleets, steps, ages, sexes, fish): its mean number, then each fleet's landings


class Scratch(NamedTuple):
    """Working values for one cohort in one step. All but the last two have the shape (fish,)."""

    linf: np.ndarray
    half_step: np.ndarray  # the share of the gap to L∞ that half a step closes
    mid: np.ndarray
    per_cm: np.ndarray  # 1 / the step's growth
    fished: np.ndarray  # the hazard from all fishing, where that has several causes
    natural: np.ndarray  # the natural hazard, where that follows length
    hazard: np.ndarray  # that and the hazard from fishing
    present: np.ndarray  # the mean number over the step
    mass: np.ndarray
    exploitable: np.ndarray  # its mass, as far as it is large enough to count
    mature: np.ndarray
    adult: np.ndarray  # its mass, as far as it is mature
    male: np.ndarray
    dead: np.ndarray  # whole fish only
    spare: np.ndarray
    selected: np.ndarray  # (fleets, fish)
    killed: np.ndarray  # (fleets + 1, fish): the hazard from each fleet, then that of death after release


def padded(fish: int) -> int:
    """Round a number of fish up to whole vectors."""
    return -(-fish // VECTOR) * VECTOR


def aligned_zeros(*shape: int) -> np.ndarray:
    """Return a float32 array that starts on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + 16, np.float32)
    start = -memory.ctypes.data % 64 // 4
    return memory[start : start + size].reshape(shape)


def aligned_copy(array: np.ndarray, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Return such a copy of an array, repeated to fill a shape if one is given."""
    copied = aligned_zeros(*(shape or array.shape))
    copied[...] = array
    return copied


def new_scratch(fleets: int, width: int) -> Scratch:
    """Return working arrays for cohorts of a padded width."""
    # The odd stride keeps the arrays from falling on the same sets of the processor's cache.
    rows = aligned_zeros(len(Scratch._fields) - 2, width + 48)
    by_fleet = aligned_zeros(fleets, width), aligned_zeros(fleets + 1, width)
    return Scratch._make([*(row[:width] for row in rows), *by_fleet])
