"""The gradient of the log likelihood, and Fisher's information."""

import numpy as np

from midas.compiled import kernel
from midas.estimators.status.integrated.data import Design, Tables
from midas.estimators.status.integrated.likelihood import (
    STRAY,
    TINY,
    Prediction,
    catch_residuals,
    centred,
    predict,
    total_of,
)
from midas.estimators.status.integrated.model import Expected, Schedule, project, schedule_of
from midas.estimators.status.integrated.parameters import OF_SCHEDULE, STRUCTURAL

_STEP = 1e-5


def score_and_information(
    values: np.ndarray, expected: Expected, at: Prediction, tables: Tables, *, catch_sd: float, held: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Return the gradient of the log likelihood, and Fisher's information. Both are 0 for the first `held` parameters.

    The shared parameters are moved one at a time. A cohort's own touch no other cohort, so all are moved at once.
    """
    design, schedule = tables.design, expected.schedule
    slopes = Prediction._make(np.zeros((STRUCTURAL, *part.shape)) for part in at)
    _set_shared_slopes(values, design, schedule, at, held, slopes)
    cohorts = (values.size - STRUCTURAL) // 2
    larger = project(np.concatenate([values[:-cohorts], values[-cohorts:] + _STEP]), design, schedule)

    score, information = np.zeros(values.size), np.zeros((values.size, values.size))
    years, of_strata = np.arange(design.effort.size), design.strata[:, 0]
    for fish, shares, shared, of_year, numbers, moved in (
        (tables.ages, at.ages, slopes.ages, years, expected.for_ages.sum(axis=2), larger.for_ages.sum(axis=2)),
        (tables.lengths, at.lengths, slopes.lengths, years, expected.for_lengths, larger.for_lengths),
        (tables.stratified, at.stratified, slopes.stratified, of_strata, expected.stratified, larger.stratified),
    ):
        numbers, sized = np.atleast_3d(numbers, (moved - numbers) / _STEP)
        _add_samples(score, information, fish, shares, shared, of_year.copy(), numbers, sized)

    # Only the cells of length at age that hold a fish are predicted, so their information sums squared scores.
    weighted = slopes.otoliths * (tables.otoliths / at.otoliths**2)
    score[:STRUCTURAL] += weighted @ at.otoliths
    information[:STRUCTURAL, :STRUCTURAL] += weighted @ slopes.otoliths.T
    of_size = (predict(larger, design).otoliths - at.otoliths) / _STEP
    size_at = values.size - years.size + design.otolith_cells[:, 0] - design.otolith_cells[:, 1]
    _add_otoliths(score, information, tables.otoliths, at.otoliths, slopes.otoliths, of_size, size_at)

    year, age = np.indices(expected.catch.shape)
    of_catch = np.zeros((values.size, years.size))
    of_catch[:STRUCTURAL] = slopes.log_catch
    size_at, total = values.size - years.size + year - age, np.exp(at.log_catch)[:, None]
    of_catch[size_at - cohorts, year] = expected.catch / total
    of_catch[size_at, year] = (larger.catch - expected.catch) / _STEP / total
    weighted = centred(of_catch[:, tables.catch > 0]) / catch_sd
    return score + weighted @ catch_residuals(at, tables) / catch_sd, information + weighted @ weighted.T


@kernel()
def _set_shared_slopes(
    values: np.ndarray, design: Design, schedule: Schedule, at: Prediction, held: int, slopes: Prediction
) -> None:
    """Fill in the derivative of each part of a prediction, with the parameter as its first axis."""
    moved = values.copy()
    for i in range(held, STRUCTURAL):
        moved[i] += _STEP
        near = predict(project(moved, design, schedule_of(moved, design) if i < OF_SCHEDULE else schedule), design)
        moved[i] = values[i]
        _difference(near.ages.ravel(), at.ages.ravel(), slopes.ages[i].ravel())
        _difference(near.lengths.ravel(), at.lengths.ravel(), slopes.lengths[i].ravel())
        _difference(near.stratified.ravel(), at.stratified.ravel(), slopes.stratified[i].ravel())
        _difference(near.otoliths, at.otoliths, slopes.otoliths[i])
        _difference(near.log_catch, at.log_catch, slopes.log_catch[i])


@kernel(fastmath=True, allocates=False)
def _difference(near: np.ndarray, at: np.ndarray, slopes: np.ndarray) -> None:
    for i in range(at.size):
        slopes[i] = (near[i] - at[i]) / _STEP


@kernel(fastmath=True)
def _add_samples(
    score: np.ndarray,
    information: np.ndarray,
    fish: np.ndarray,
    shares: np.ndarray,
    shared: np.ndarray,
    years: np.ndarray,
    numbers: np.ndarray,
    sized: np.ndarray,
) -> None:
    """Add multinomial samples, one to a row of `fish`, `shares` and `years`.

    `shared` holds the derivatives of the shares by the shared parameters. `numbers` are those of each age in each cell,
    and `sized` their derivatives by the cohort's size. Both are (samples, ages, cells), or (samples, ages, 1) where the
    cells are the ages.
    """
    ages, cells, cohorts = numbers.shape[1], fish.shape[1], (score.size - STRUCTURAL) // 2
    size = STRUCTURAL + 2 * ages
    slopes, weighted, curvature = np.empty((size, cells)), np.empty((size, cells)), np.empty((size, size))
    places, inverse = np.empty(size, np.int64), np.empty(cells)
    for row in range(len(fish)):
        sample, total = total_of(fish[row]), total_of(numbers[row].ravel()) + TINY
        if not sample:
            continue
        for i in range(STRUCTURAL):
            places[i] = i
            for c in range(cells):
                slopes[i, c] = shared[i, row, c]
        for kind in range(2):
            change = sized if kind else numbers
            for age in range(ages):
                i, gain = STRUCTURAL + (kind + 1) * ages - 1 - age, total_of(change[row, age]) / total
                places[i] = STRUCTURAL + kind * cohorts + years[row] + ages - 1 - age
                for c in range(cells):
                    slopes[i, c] = -gain * (shares[row, c] - STRAY)
                if numbers.shape[2] == 1:
                    slopes[i, age] += gain
                else:
                    for c in range(cells):
                        slopes[i, c] += change[row, age, c] / total
        for c in range(cells):
            inverse[c] = 1 / shares[row, c]
        for i in range(size):
            gradient = 0.0
            for c in range(cells):
                gradient += slopes[i, c] * inverse[c] * fish[row, c]
                weighted[i, c] = slopes[i, c] * inverse[c] * sample
            score[places[i]] += gradient
        np.dot(weighted, slopes.T, curvature)
        for i in range(size):
            for j in range(size):
                information[places[i], places[j]] += curvature[i, j]


@kernel(fastmath=True, allocates=False)
def _add_otoliths(
    score: np.ndarray,
    information: np.ndarray,
    fish: np.ndarray,
    shares: np.ndarray,
    shared: np.ndarray,
    of_size: np.ndarray,
    size_at: np.ndarray,
) -> None:
    """Add the terms of lengths at age in which a cohort's size takes part."""
    for cell in range(size_at.size):
        place, weighted = size_at[cell], fish[cell] * of_size[cell] / shares[cell] ** 2
        score[place] += weighted * shares[cell]
        information[place, place] += weighted * of_size[cell]
        for i in range(STRUCTURAL):
            information[place, i] += weighted * shared[i, cell]
            information[i, place] = information[place, i]
