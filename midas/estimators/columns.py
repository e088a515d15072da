"""The checks on columns of measurements, which hold one value for each fish."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midas.data.ages import AgeReadings
from midas.data.arrays import Floats, observed
from midas.errors import AssessmentError, Cause, InputError

Indices = NDArray[np.intp]

MOST_GROUPS = 30

# Far beyond any fish in any unit, and near enough to 1 that squares and products stay within a float.
_SMALLEST, _LARGEST = 1e-12, 1e12


def measured(name: str, values: ArrayLike, *, or_zero: bool = False) -> Floats:
    """Return finite numbers above 0, or from 0 up."""
    column = observed(name, values)
    if not (or_zero or column.all()):
        raise InputError(f"{name} holds 0, and must be above 0. Remove that fish, or correct it.")
    if (absurd := (column > _LARGEST) | ((column > 0) & (column < _SMALLEST))).any():
        raise InputError(f"{name} holds {column[absurd][0]:g}, which no fish could have. Correct it.")
    return column


def labelled(name: str, values: ArrayLike) -> tuple[NDArray[np.str_], Indices]:
    """Return the different labels in a column, in sorted order, and the place of each row's label among them."""
    column = np.atleast_1d(np.asarray(values))
    if column.ndim != 1:
        raise InputError(f"{name} has {column.ndim} dimensions, and needs 1.")
    labels, index = np.unique(column.astype(str), return_inverse=True)
    if np.isin(labels, ["", "nan", "None", "<NA>"]).any():
        raise InputError(f"{name} holds a missing value. Remove it, or fill it in.")
    return labels, index


def females(sexes: ArrayLike) -> NDArray[np.bool_]:
    """Return whether each fish is female, from "F" and "M"."""
    labels, index = labelled("sexes", sexes)
    if (other := labels[~np.isin(labels, ["F", "M"])]).size:
        raise InputError(f"sexes holds {other[0]}. Give F or M for each fish, and leave out those that were not sexed.")
    return (labels == "F")[index]


def check_same_size(**columns: Any) -> None:
    """Refuse columns of different sizes. A column that is None was not given."""
    (first, size), *others = ((name, len(column)) for name, column in columns.items() if column is not None)
    for name, other in others:
        if other != size:
            raise InputError(f"{first} has {size} values, and {name} has {other}. Give one of each for every row.")


def check_fish(fish: int, fewest: int, method: str) -> None:
    """Refuse a sample that is too small for a method."""
    if fish < fewest:
        raise AssessmentError(Cause.TOO_FEW_FISH, f"There are {fish} fish, and {method} needs at least {fewest}.")


def varies(values: Floats) -> bool:
    """Whether values differ by more than rounding."""
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def check_varies(name: str, values: Floats) -> None:
    """Refuse a column that holds a single value, against which nothing can be regressed."""
    if not varies(values):
        raise AssessmentError(Cause.TOO_FEW_POINTS, f"The {name} are all the same. Sample a wider range of fish.")


def check_groups(groups: Mapping[str, Any]) -> None:
    """Refuse what is not a few groups, by name."""
    if not isinstance(groups, Mapping):
        raise InputError('groups must map each name to its fish, as in {"north": ..., "south": ...}.')
    if len(groups) < 2:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS, f"A comparison needs two groups of fish or more, and has {len(groups)}."
        )
    if len(groups) > MOST_GROUPS:
        raise InputError(f"There are {len(groups)} groups, and a comparison takes {MOST_GROUPS}. Join or drop some.")


def common_unit(groups: Mapping[str, AgeReadings]) -> str | None:
    """Return the unit of length that the groups share."""
    units = {readings.unit for readings in groups.values()}
    if len(units) > 1:
        raise InputError(f"The groups' units of length differ: {', '.join(sorted(map(str, units)))}. Use one for all.")
    return units.pop()


def spread_warnings(sds: Mapping[str, float]) -> list[str]:
    """Say if groups differ in spread too much for a test that pools their variances."""
    narrow, wide = min(sds, key=sds.__getitem__), max(sds, key=sds.__getitem__)
    if sds[wide] <= 1.5 * sds[narrow]:
        return []
    return [
        f"The standard deviation is {sds[wide]:.3g} in {wide} and {sds[narrow]:.3g} in {narrow}, and the tests take "
        "them to be equal. The p-values are too small if the wider group has fewer fish."
    ]
