"""The standard errors and 95% intervals that the estimators share."""

import math
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.estimators.checks import Range
from midas.estimators.numerical.quantiles import student_quantile

# The reach of a 95% interval, in standard errors, where those are taken as known.
NORMAL_95 = 1.959963984540054
_STEP = 1e-5


def with_errors(estimates: Callable[[Floats], Mapping[str, Any]], point: Floats, root: Floats) -> dict[str, Any]:
    """Return each estimate, and its `NAME_se` by the delta method. The point's covariance is rootᵀ root."""
    centre, moved = estimates(point), [estimates(point + step) for step in _STEP * np.eye(point.size)]
    fields = dict(centre)
    for name, value in centre.items():
        se = np.linalg.norm(root @ (np.array([near[name] for near in moved]) - value) / _STEP, axis=0)
        fields[f"{name}_se"] = se if se.ndim else float(se)
    return fields


def interval(estimate: float, se: float, degrees_of_freedom: float) -> Range:
    """Return the 95% interval by Student's t."""
    reach = student_quantile(float(degrees_of_freedom), 0.975) * se
    return estimate - reach, estimate + reach


def normal(_: Any) -> float:
    """The degrees of freedom of a standard error that is taken as known."""
    return math.inf


class Interval(property):
    """A result's `NAME_interval`: the 95% interval by Student's t, from its `NAME` and `NAME_se`.

    Args:
        freedom: Gives the degrees of freedom of the result.
        lowest, highest: Where the interval is cut off.
    """

    def __init__(
        self,
        freedom: Callable[[Any], float] = attrgetter("degrees_of_freedom"),
        *,
        lowest: float = -math.inf,
        highest: float = math.inf,
    ) -> None:
        def ends(result: Any) -> Range:
            low, high = interval(getattr(result, self._name), getattr(result, f"{self._name}_se"), freedom(result))
            return max(low, float(lowest)), min(high, float(highest))

        super().__init__(ends)
        self.__doc__ = "The 95% interval."

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name.removesuffix("_interval")


def normal_interval(estimate: Any, se: Any) -> tuple[Any, Any]:
    """Return Wald's interval, for a number or an array whose standard error is taken as known."""
    return estimate - NORMAL_95 * se, estimate + NORMAL_95 * se


def share_se(share: float, fish: float) -> float:
    """Return the binomial standard error of a share of fish that were drawn one by one."""
    return math.sqrt(share * (1 - share) / fish)


def share_interval(share: float, fish: float) -> Range:
    """Return the interval of Wilson (1927), which holds near 0 and 1."""
    pull = NORMAL_95**2 / fish
    centre, reach = share + pull / 2, math.hypot(NORMAL_95 * share_se(share, fish), pull / 2)
    low, high = float((centre - reach) / (1 + pull)), float((centre + reach) / (1 + pull))
    return low, 1.0 if share == 1 else high  # rounding must not leave the share outside its own interval


def bootstrap_interval(resampled: ArrayLike) -> Range:
    """Return the 2.5% and 97.5% points of some resampled estimates, with the ith of n placed at i / (n + 1)."""
    low, high = np.quantile(np.asarray(resampled), [0.025, 0.975], method="weibull").tolist()
    return low, high
