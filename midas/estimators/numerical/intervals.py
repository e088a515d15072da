"""The 95% intervals that the estimators share."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.estimators.checks import Range

# The reach of a 95% interval, in standard errors, where those are taken as known.
NORMAL_95 = 1.959963984540054


def interval(estimate: float, se: float, degrees_of_freedom: float) -> Range:
    """Return the 95% interval by Student's t."""
    from scipy.special import stdtrit

    reach = float(stdtrit(degrees_of_freedom, 0.975)) * se
    return estimate - reach, estimate + reach


def normal_interval(estimate: Any, se: Any) -> tuple[Any, Any]:
    """Return Wald's interval, for a number or an array whose standard error is taken as known."""
    return estimate - NORMAL_95 * se, estimate + NORMAL_95 * se


def interval_from_zero(estimate: float, se: float, degrees_of_freedom: float, *, highest: float = math.inf) -> Range:
    """Return Student's interval, cut off at 0 and at `highest`."""
    low, high = interval(estimate, se, degrees_of_freedom)
    return max(low, 0.0), min(high, highest)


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
