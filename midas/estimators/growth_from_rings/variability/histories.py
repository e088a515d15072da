"""Each fish's lengths at several ages, and the curve that a fish follows."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midas.data.arrays import Floats
from midas.errors import InputError
from midas.estimators.columns import Indices, check_same_size, labelled, measured
from midas.estimators.growth_from_ages.growth_fit import Errors


class Histories(NamedTuple):
    """Rows in order of fish and then of age. `owner` is each row's place in `names`, and `starts` each fish's first."""

    names: NDArray[np.str_]
    owner: Indices
    starts: Indices
    ages: Floats
    lengths: Floats

    @property
    def counts(self) -> Indices:
        """The number of lengths of each fish."""
        return np.bincount(self.owner)

    def totals(self, values: Floats) -> Floats:
        """Sum the rows of each fish."""
        return np.add.reduceat(values, self.starts)


class Spread(NamedTuple):
    """What either method finds, over ln(L∞ - L0), ln K and L0.

    Attributes:
        centre_covariance, covariance_se: The errors in `centre`, and in each entry of `covariance`.
        fitted, individuals: The places in `Histories.names` of the fish fitted, and their own parameters.
    """

    centre: Floats
    covariance: Floats
    centre_covariance: Floats
    covariance_se: Floats
    sigma: float
    errors: Errors
    fitted: Indices
    individuals: Floats
    settled: bool = True


def histories(fish: ArrayLike, ages: ArrayLike, lengths: ArrayLike) -> Histories:
    """Check and sort the rows."""
    names, owner = labelled("fish", fish)
    years, sizes = measured("ages", ages, or_zero=True), measured("lengths", lengths)
    check_same_size(fish=owner, ages=years, lengths=sizes)
    order = np.lexsort((years, owner))
    owner, years = owner[order], years[order]
    if (twice := np.flatnonzero((np.diff(owner) == 0) & (np.diff(years) == 0))).size:
        raise InputError(
            f"Fish {names[owner[twice[0]]]} has two lengths at age {years[twice[0]]:g}. Give each fish a name of its "
            "own, and each length the age at which the fish had it."
        )
    return Histories(names, owner, np.searchsorted(owner, np.arange(names.size)), years, sizes[order])


def length_at(parameters: Floats, ages: Any) -> Floats:
    """Return L0 + (L∞ - L0) (1 - exp(-K age)). The last axis of `parameters` is ln(L∞ - L0), ln K and L0."""
    return parameters[..., 2] - np.exp(parameters[..., 0]) * np.expm1(-np.exp(parameters[..., 1]) * ages)
