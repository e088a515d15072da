"""How well parameters explain the data.

Four kinds of count are multinomial: the ages of the random otoliths, their lengths at each age, the length samples, and
the ages at each length of the stratified otoliths. The catch is lognormal, around a scale that is solved for.
"""

import math
from typing import NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.estimators.status.integrated.data import Design, Tables
from midas.estimators.status.integrated.model import Expected

STRAY = 1e-6  # added to every share, so that one misread fish cannot bend the fit
TINY = 1e-200


class Prediction(NamedTuple):
    """Expected shares, each shaped as its counts in `Tables`, and the log of each year's catch."""

    ages: np.ndarray
    lengths: np.ndarray
    stratified: np.ndarray
    otoliths: np.ndarray
    log_catch: np.ndarray


@kernel(fastmath=True)
def predict(expected: Expected, design: Design) -> Prediction:
    """Turn numbers at age and length into what each sample should hold."""
    for_ages, for_lengths = expected.for_ages, expected.for_lengths
    years, ages, classes = for_ages.shape
    at_age, at_length = np.empty((years, ages)), np.zeros((years, classes))
    for year in range(years):
        for age in range(ages):
            total = TINY
            for c in range(classes):
                total += for_ages[year, age, c]
                at_length[year, c] += for_lengths[year, age, c]
            at_age[year, age] = total
    otoliths = np.empty(len(design.otolith_cells))
    for i in range(otoliths.size):
        year, age, c = design.otolith_cells[i, 0], design.otolith_cells[i, 1], design.otolith_cells[i, 2]
        otoliths[i] = for_ages[year, age, c] / at_age[year, age] + STRAY
    log_catch = np.empty(years)
    for year in range(years):
        log_catch[year] = math.log(total_of(expected.catch[year]) + TINY)
    return Prediction(_shares(at_age), _shares(at_length), _shares(expected.stratified), otoliths, log_catch)


@kernel(fastmath=True)
def _shares(table: np.ndarray) -> np.ndarray:
    shares = np.empty(table.shape)
    for row in range(len(table)):
        total = total_of(table[row]) + TINY
        for c in range(table.shape[1]):
            shares[row, c] = table[row, c] / total + STRAY
    return shares


@kernel(fastmath=True, allocates=False)
def total_of(numbers: np.ndarray) -> float:
    """Add up a row. numba is slow to compile `sum`."""
    total = 0.0
    for i in range(numbers.size):
        total += numbers[i]
    return total


def catch_residuals(prediction: Prediction, tables: Tables) -> np.ndarray:
    """Return ln(reported / expected) for the years with a catch, less its mean."""
    fished = tables.catch > 0
    return centred(np.log(tables.catch[fished]) - prediction.log_catch[fished])


def negative_log_likelihood(prediction: Prediction, tables: Tables, catch_sd: float) -> float:
    """Return the negative log likelihood, but for a constant."""
    counts = tables.ages, tables.lengths, tables.stratified, tables.otoliths
    of_counts = sum(np.vdot(fish, np.log(shares)) for fish, shares in zip(counts, prediction, strict=False))
    return float(np.square(catch_residuals(prediction, tables) / catch_sd).sum() / 2 - of_counts)


def centred(values: np.ndarray) -> np.ndarray:
    """Subtract the mean along the last axis, which may be empty."""
    return values - values.sum(axis=-1, keepdims=True) / max(values.shape[-1], 1)
