"""The choice of fully selected ages, which the estimators of Z from ages share."""

import math
from typing import Literal, NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.data.ages import AgeFrequency
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import RANGE_SLACK, Range, check_choice, range_bounds

Start = Literal["mode", "after_mode"]

MOST_EMPTY_AGES = 2


class ChosenAges(NamedTuple):
    """Every age that holds fish, with its count, and the slice of them to fit."""

    ages: Floats
    counts: Floats
    fitted: slice
    fit_range: Range
    fish: float
    warnings: list[str]


def choose_ages(
    frequency: AgeFrequency, *, fit_range: Range | None, start: Start, fewest: int, to_oldest: bool = False
) -> ChosenAges:
    """Choose at least `fewest` ages that hold fish.

    Without a `fit_range`, they start at the modal age (the youngest, in a tie) or at the next age with fish. They stop
    before the first run of more than two empty ages past the mode (Heupel et al. 2010), unless `to_oldest`.
    """
    check_choice("start", start, ("mode", "after_mode"))
    bounds = None if fit_range is None else range_bounds(fit_range, "ages")
    filled = frequency.counts.nonzero()[0]
    if not filled.size:
        raise AssessmentError(Cause.TOO_FEW_FISH, "The age sample holds no fish.")
    ages, counts = frequency.ages[filled], frequency.counts[filled]
    mode = int(counts.argmax())
    if bounds:
        first, stop = ages.searchsorted(bounds).tolist()
    else:
        first, stop = mode + (start == "after_mode"), ages.size if to_oldest else _end_of_run(ages, mode)
    if stop - first < fewest:
        where = "in fit_range" if bounds else f"on the descending limb, from the mode at age {ages[mode]:g}"
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"{stop - first} ages with fish can be fitted {where}, and Z needs {fewest}. "
            "Age more fish, or give another range.",
        )
    warnings = []
    if first < mode:
        warnings.append(f"The range starts before the modal age, {ages[mode]:g}, so Z may be too low.")
    chosen = ages.item(first), ages.item(stop - 1)
    return ChosenAges(ages, counts, slice(first, stop), chosen, sum(counts[first:stop].tolist()), warnings)


def count_by_year(ages: Floats, counts: Floats, method: str) -> Floats:
    """Return the count at each year from the first of these ages to the last, with zeros where there are no fish."""
    years = ages - ages[0]
    whole_years = np.rint(years)
    if abs(years - whole_years).max() > 1e-6 or not whole_years[1]:
        raise InputError(f"{method} needs ages that are whole years apart. Count the fish by whole age.")
    return np.bincount(whole_years.astype(np.intp), counts).astype(float, copy=False)


def with_empty_ages(chosen: ChosenAges, bounds: Range, method: str) -> tuple[Floats, Floats]:
    """Return every age within the bounds, and its count.

    That no older fish were found is evidence too, so the ages run on past the oldest fish for as long again.
    """
    first = chosen.fit_range[0]
    counts = count_by_year(chosen.ages[chosen.fitted], chosen.counts[chosen.fitted], method)
    before = math.floor(first - bounds[0] + RANGE_SLACK)
    after = math.floor(min(bounds[1] - chosen.fit_range[1] + RANGE_SLACK, counts.size))
    counts = np.concatenate([np.zeros(before), counts, np.zeros(after)])
    return first + np.arange(-before, counts.size - before, dtype=float), counts


@kernel()
def _end_of_run(ages: Floats, mode: int) -> int:
    """Return the index of the first age past the mode that follows too many empty ones, or else the number of ages."""
    for i in range(mode + 1, ages.size):
        if ages[i] - ages[i - 1] > MOST_EMPTY_AGES + 1 + RANGE_SLACK:
            return i
    return ages.size
