"""A cohort as a few types of fish, from slow growers to fast, and what the gear takes of each.

Fishing thins the fast growers first. Fish differ in K as well as in L∞, so some overtake others: a few change type each
year, at a rate that is estimated.
"""

import math

import numpy as np

import midas.estimators.status.integrated.parameters as at
from midas.biology.growth_types import SCORES, SHARES, TYPES
from midas.compiled import kernel
from midas.estimators.status.integrated.data import Grid
from midas.estimators.status.integrated.parameters import by_cohort

LOGISTIC_SD = math.pi / math.sqrt(3)
_SPACING = SCORES[1] - SCORES[0]
_SCATTER = 0.55 * _SPACING  # of the sd of length at age. With less, the types would show as separate modes.

# A random walk between neighbouring types that keeps SHARES as they are, made symmetric and split into its modes.
_NEIGHBOURS = (np.eye(TYPES, k=1) + np.eye(TYPES, k=-1)) / _SPACING**2
_ROOTS = np.sqrt(SHARES)
_DECAYS, _MODES = np.linalg.eigh(_NEIGHBOURS - np.diag(_NEIGHBOURS @ _ROOTS / _ROOTS))
_INTO_MODES, _FROM_MODES = np.ascontiguousarray(_MODES / _ROOTS[:, None]), np.ascontiguousarray(_MODES.T * _ROOTS)


@kernel()
def cohort_strengths(values: np.ndarray) -> np.ndarray:
    """Return each cohort's recruits of each type, over those of the median cohort, of shape (cohorts, types)."""
    log_recruits, sizes = by_cohort(values)
    strengths = np.empty((sizes.size, TYPES))
    for c in range(sizes.size):
        tilt, factor, total = 1.0, math.exp(sizes[c] * _SPACING), 0.0  # tilting a normal curve shifts it
        for g in range(TYPES):
            strengths[c, g], total, tilt = tilt, total + tilt * SHARES[g], tilt * factor
        scale = math.exp(log_recruits[c]) / total
        for g in range(TYPES):
            strengths[c, g] *= scale
    return strengths


@kernel()
def type_changes(values: np.ndarray, years: float) -> np.ndarray:
    """Return the chance of going from each type to each other. A score's correlation falls as exp(-rate × years)."""
    faded, rate = np.empty((TYPES, TYPES)), math.exp(values[at.MIXING])
    for mode in range(TYPES):
        left = math.exp(_DECAYS[mode] * rate * years)
        for g in range(TYPES):
            faded[g, mode] = _INTO_MODES[g, mode] * left
    changes = np.empty((TYPES, TYPES))
    np.dot(faded, _FROM_MODES, changes)
    for g in range(TYPES):
        for h in range(TYPES):
            changes[g, h] = max(changes[g, h], 0.0)
    return changes


@kernel(fastmath=True)
def type_lengths(values: np.ndarray, grid: Grid, ages: np.ndarray, window: float) -> tuple[np.ndarray, np.ndarray]:
    """Return each type's mean length and the sd around it, in cm, both of shape (ages, types).

    With μ the median curve, c the CV between types and z a type's normal score, ln(L / μ) = c z (1 - b / 2 + b² / 3),
    where b = (1 - skew) c z. That is the series of Box and Cox's transformation, cut where it always rises with z.
    The sd includes the growth in a `window` of years around each age.
    """
    young, k = math.exp(values[at.YOUNG_LENGTH]), math.exp(values[at.K])
    to_come = -math.exp(values[at.LENGTH_GAIN]) / math.expm1(-k * (grid.old_age - grid.young_age))
    lengths, sds = np.empty((ages.size, TYPES)), np.empty((ages.size, TYPES))
    for i, age in enumerate(ages):
        left = to_come * math.exp(-k * (age - grid.young_age))
        median = max(young + to_come - left, 0.02 * young)
        stage = 1 - 2 * math.exp(-k * age)
        cv = min(math.exp(values[at.CV] + values[at.CV_SLOPE] * stage + values[at.CV_BEND] * stage**2), 1.0)
        for g in range(TYPES):
            apart = cv * math.sqrt(1 - _SCATTER**2) * SCORES[g]
            bent = (1 - values[at.SKEW]) * apart
            size = math.exp(apart * (1 - bent / 2 + bent**2 / 3))
            scatter = median * size * cv * _SCATTER * (1 - bent + bent**2)
            lengths[i, g] = median * size
            sds[i, g] = math.sqrt(scatter**2 + (size * k * min(left, young + to_come) * window) ** 2 / 12)
    return lengths, sds


@kernel()
def share_past(l50: float, scale: float, lengths: np.ndarray, sds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean of a logistic ogive over each type's scatter, and the mean length of the fish that it counts.

    The scatter widens the ogive by adding to its variance. The mean length follows from Stein's lemma.
    """
    shares, means = np.empty(lengths.shape), np.empty(lengths.shape)
    for i in range(lengths.shape[0]):
        for j in range(lengths.shape[1]):
            widened = math.sqrt(scale**2 + (sds[i, j] / LOGISTIC_SD) ** 2)
            shares[i, j] = logistic(lengths[i, j], l50, widened)
            means[i, j] = lengths[i, j] + sds[i, j] ** 2 * (1 - shares[i, j]) / widened
    return shares, means


@kernel(inline=True)
def logistic(length: float, l50: float, scale: float) -> float:
    """Return a logistic ogive at one length."""
    return 1 / (1 + math.exp(min((l50 - length) / scale, 50.0)))


@kernel()
def gear(values: np.ndarray) -> tuple[float, float]:
    """Return the L50 and scale, in cm, of the selectivity 1 / (1 + exp((L50 - L) / scale))."""
    return math.exp(values[at.L50]), math.exp(values[at.L50] + values[at.WIDTH])
