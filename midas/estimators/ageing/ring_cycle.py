"""Whether the edge of the otolith changes once a year, twice, or not with the seasons at all."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.columns import check_fish, measured, varies

FEWEST_MONTHS = 4
FEWEST_FISH = 12
CYCLE_MEANINGS = {"cycles_per_year": "1, 2, or 0 for none that is clear", "p_value": "of the test for no cycle"}


class Cycle(NamedTuple):
    """`per_year` is 1 or 2, or 0 if `p_value` is 0.05 or more."""

    per_year: int
    p_value: float
    warnings: list[str]


def calendar_months(months: ArrayLike) -> Floats:
    """Return months from 1 to 12."""
    column = measured("months", months, or_zero=True)
    if (wrong := column[~np.isin(column, np.arange(1, 13))]).size:
        raise InputError(f"months holds {wrong[0]:g}. Give whole months, from 1 to 12.")
    return column


def find_cycle(months: Floats, values: Floats) -> Cycle:
    """Test a yearly wave, or a half-yearly one if that explains twice as much. The choice doubles the p-value."""
    check_fish(values.size, FEWEST_FISH, "a test for a yearly cycle")
    sampled, counts = np.unique(months, return_counts=True)
    if sampled.size < FEWEST_MONTHS:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"The fish come from {sampled.size} of the months, and a cycle needs {FEWEST_MONTHS}. Sample all year.",
        )
    per_year, p_value = 0, 1.0
    if varies(values):
        (once, p_once), (twice, p_twice) = _wave(months, values), _wave(2 * months, values)
        # One brief peak a year has a half-yearly wave almost as strong as its yearly one.
        per_year, p_value = (2, 2 * p_twice) if twice > 2 * once else (1, 2 * p_once)
        per_year, p_value = per_year * (p_value < 0.05), min(p_value, 1.0)

    warnings = []
    if per_year != 1:
        finding = "Two cycles a year fit better than one" if per_year else "There is no clear cycle"
        warnings.append(f"{finding}, so these fish do not show that a ring is a year.")
    if (gap := np.diff(sampled, append=sampled[0] + 12).max() - 1) >= 3:
        warnings.append(f"{gap:.0f} months in a row have no fish, and a ring could form unseen in them.")
    if thin := np.count_nonzero(counts < 5):
        warnings.append(f"{thin} of the months have under 5 fish.")
    return Cycle(per_year, p_value, warnings)


def _wave(months: Floats, values: Floats) -> tuple[float, float]:
    """Return the share of the variance that a wave of twelve months explains, and the p-value of its F test."""
    from scipy.special import fdtrc

    angles = 2 * np.pi * months / 12
    design = np.column_stack([np.ones(angles.size), np.cos(angles), np.sin(angles)])
    wave, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-9)
    left = float(np.clip(np.var(values - design @ wave) / values.var(), 1e-12, 1))
    return 1 - left, float(fdtrc(rank - 1, values.size - rank, (1 / left - 1) * (values.size - rank) / (rank - 1)))
