"""The choice of fully selected ages, which the estimators of Z from ages share."""

import math
from typing import Literal, NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.data.ages import AgeFrequency, is_exact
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
    filled = frequency.counts.nonzero()[0]
    ages, counts, plus_group = frequency.ages[filled], frequency.counts[filled], frequency.plus_group
    exact, last_age, warnings = ages.size, math.inf, []
    if plus_group is not None:
        exact, last_age = int(is_exact(ages, plus_group).sum()), plus_group - (not censors)
        if not censors:
            warnings = left_out_warnings(counts[exact:].sum(), plus_group)
            ages, counts = ages[:exact], counts[:exact]
    if not exact:
        raise AssessmentError(Cause.TOO_FEW_FISH, f"The age sample holds no fish{' of exact age' * bool(filled.size)}.")
    mode = int(counts[:exact].argmax())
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
    if first < mode:
        warnings.append(f"The range starts before the modal age, {ages[mode]:g}, so Z may be too low.")
    chosen = ages.item(first), ages.item(stop - 1)
    return ChosenAges(
        ages, counts, slice(first, stop), chosen, sum(counts[first:stop].tolist()), warnings, last_age, stop > exact
    )


def count_by_year(ages: Floats, counts: Floats, method: str) -> Floats:
    """Return the count at each year from the first of these ages to the last, with zeros where there are no fish."""
    years = ages - ages[0]
    whole_years = np.rint(years)
    if abs(years - whole_years).max() > 1e-6 or not whole_years[1]:
        raise InputError(f"{method} needs ages that are whole years apart. Count the fish by whole age.")
    return np.bincount(whole_years.astype(np.intp), counts).astype(float, copy=False)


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


@kernel()
def _end_of_run(ages: Floats, mode: int) -> int:
    """Return the index of the first age past the mode that follows too many empty ones, or else the number of ages."""
    for i in range(mode + 1, ages.size):
        if ages[i] - ages[i - 1] > MOST_EMPTY_AGES + 1 + RANGE_SLACK:
            return i
    return ages.size
