"""The choice of fully selected ages, which the estimators of Z from ages share."""

import math
from typing import Literal, NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.data.ages import AgeFrequency
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import RANGE_SLACK, Range, check_choice, range_bounds
from midas.estimators.plus_group import left_out_warnings

Start = Literal["mode", "after_mode"]

MOST_EMPTY_AGES = 2


class ChosenAges(NamedTuple):
    """Every age that holds fish, with its count, and the slice of them to fit.

    Attributes:
        last_age: The oldest that could have been fitted, had it held fish. It is infinite without a plus group.
        is_censored: The last age fitted is a plus group.
    """

    ages: Floats
    counts: Floats
    fitted: slice
    fit_range: Range
    fish: float
    warnings: list[str]
    last_age: float
    is_censored: bool


def choose_ages(
    frequency: AgeFrequency,
    *,
    fit_range: Range | None,
    start: Start,
    fewest: int,
    to_oldest: bool = False,
    censors: bool = False,
) -> ChosenAges:
    """Choose at least `fewest` ages that hold fish.

    Without a `fit_range`, they start at the modal age (the youngest, in a tie) or at the next age with fish. They stop
    before the first run of more than two empty ages past the mode (Heupel et al. 2010), unless `to_oldest`.
    A plus group is left out, unless the method `censors`: it can take those fish as being at least so old.
    """
    check_choice("start", start, ("mode", "after_mode"))
    bounds = None if fit_range is None else range_bounds(fit_range, "ages")
    plus_group, table = frequency.plus_group, np.empty((2, frequency.ages.size))
    filled, exact, mode, end_of_run = _ages_with_fish(frequency.ages, frequency.counts, plus_group or math.inf, table)
    kept, last_age, warnings = filled if censors else exact, math.inf, []
    if plus_group is not None:
        last_age, warnings = plus_group - (not censors), left_out_warnings(table[1, kept:filled].sum(), plus_group)
    if not exact:
        raise AssessmentError(Cause.TOO_FEW_FISH, f"The age sample holds no fish{' of exact age' * bool(filled)}.")
    ages, counts = table[0, :kept], table[1, :kept]
    if bounds:
        first, stop = ages.searchsorted(bounds).tolist()
    else:
        first, stop = mode + (start == "after_mode"), kept if to_oldest else min(end_of_run, kept)
    if stop - first < fewest:
        where = "in fit_range" if bounds else f"on the descending limb, from the mode at age {ages[mode]:g}"
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"{stop - first} ages with fish can be fitted {where}, and Z needs {fewest}. "
            "Age more fish, or give another range.",
        )
    if first < mode:
        warnings.append(f"The range starts before the modal age, {ages[mode]:g}, so Z may be too low.")
    chosen = ages.item(first), ages.item(stop - 1)
    return ChosenAges(
        ages, counts, slice(first, stop), chosen, sum(counts[first:stop].tolist()), warnings, last_age, stop > exact
    )


def count_by_year(ages: Floats, counts: Floats, method: str) -> Floats:
    """Return the count at each year from the first of these ages to the last, with zeros where there are no fish."""
    by_year = np.zeros(round(ages.item(-1) - ages.item(0)) + 1)
    if not _spread_by_year(ages, counts, by_year):
        raise InputError(f"{method} needs ages that are whole years apart. Count the fish by whole age.")
    return by_year


@kernel(allocates=False, light=True)
def _spread_by_year(ages: Floats, counts: Floats, by_year: Floats) -> bool:
    """Add each count to its year, and return whether the ages were whole years apart."""
    for i in range(ages.size):
        year = round(ages[i] - ages[0])
        if abs(ages[i] - ages[0] - year) > 1e-6 or (i == 1 and not year):
            return False
        by_year[year] += counts[i]
    return True


def with_empty_ages(chosen: ChosenAges, bounds: Range, method: str) -> tuple[Floats, Floats]:
    """Return every age within the bounds, and its count.

    That no older fish were found is evidence too, so the ages run on past the oldest fish for as long again, or to a
    plus group.
    """
    first = chosen.fit_range[0]
    counts = count_by_year(chosen.ages[chosen.fitted], chosen.counts[chosen.fitted], method)
    before = math.floor(first - bounds[0] + RANGE_SLACK)
    after = max(math.floor(min(min(bounds[1], chosen.last_age) - chosen.fit_range[1] + RANGE_SLACK, counts.size)), 0)
    counts = np.concatenate([np.zeros(before), counts, np.zeros(after)])
    return first + np.arange(-before, counts.size - before, dtype=float), counts


@kernel(allocates=False, light=True)
def _ages_with_fish(ages: Floats, counts: Floats, plus_group: float, table: Floats) -> tuple[int, int, int, int]:
    """Give `table` a column for each age that holds fish: the age, and its count.

    Return how many there are, how many of them are exact, the index of the exact ages' mode, and that of the first age
    past the mode that follows too many empty ones, or else the number of ages.
    """
    filled = exact = mode = 0
    for i in range(ages.size):
        if counts[i] > 0:
            table[0, filled], table[1, filled] = ages[i], counts[i]
            if ages[i] < plus_group:
                exact += 1
                if counts[i] > table[1, mode]:
                    mode = filled
            filled += 1
    for i in range(mode + 1, filled):
        if table[0, i] - table[0, i - 1] > MOST_EMPTY_AGES + 1 + RANGE_SLACK:
            return filled, exact, mode, i
    return filled, exact, mode, filled
