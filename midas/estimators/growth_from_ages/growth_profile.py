"""The search for the best von Bertalanffy curve, along K alone.

With time counted from any origin, the curve is L = start + rate (1 - exp(-K time)) / K, where `start` and `rate` are
the length and the growth rate at the origin. Given K that is a straight line, whose best fit is known, and it stays
well behaved as K tends to 0 and L∞ to infinity. `time` may be any clock, such as the seasonal one.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.estimators.numerical.minimise import compilable, minimise, no_limits
from midas.estimators.numerical.regression import least_squares

_GRID_STEP = 0.25  # in ln K
_GOLDEN = (math.sqrt(5) - 1) / 2

OnLogs = Literal[True] | None
"""None stands for False, since numba then leaves out the fit on logs, which takes most of the time to compile."""


class MeansAtAge(NamedTuple):
    """Fish grouped by age, which is all that least squares needs of them.

    Attributes:
        times: Each age less the origin, rising.
        means, fish: The mean length at each, or the mean of ln(length) if `on_logs`, and the number of fish.
        from_zero: Whether length is held at 0 at the origin.
    """

    times: Floats
    means: Floats
    fish: Floats
    on_logs: bool
    from_zero: bool


def best_curve(data: MeansAtAge, lowest_k: float, highest_k: float) -> tuple[float, float, float]:
    """Return the K, start and rate with the least sum of squares. Every dip along a grid of ln K is searched."""
    steps = math.ceil(math.log(highest_k / lowest_k) / _GRID_STEP)
    return _search(
        data, data.on_logs or None, math.log(lowest_k), math.log(highest_k), steps, np.empty(data.times.size)
    )


@kernel(light=True)
def _search(
    data: MeansAtAge, on_logs: OnLogs, first: float, last: float, steps: int, x: Floats
) -> tuple[float, float, float]:
    """Walk a grid of ln K from `first` to `last`, and go to the bottom of each dip. `x` is room to work in."""
    step, best, least = (last - first) / steps, first, math.inf
    before, here = math.inf, _fit_at(data, on_logs, first, x)[0]
    for i in range(steps + 1):
        low, high = first + max(i - 1, 0) * step, first + (i + 1) * step if i + 1 < steps else last
        after = _fit_at(data, on_logs, high, x)[0]
        if (i == 0 or here < before) and here <= after:
            # Golden section. The ends swap so that `inner` is always the nearer to `high`.
            inner = low + _GOLDEN * (high - low)
            bottom = _fit_at(data, on_logs, inner, x)[0]
            while abs(high - low) > 1e-8:
                trial = high - _GOLDEN * (high - low)
                value = _fit_at(data, on_logs, trial, x)[0]
                if value < bottom:
                    high, inner, bottom = inner, trial, value
                else:
                    low, high = high, trial
            if bottom < least:
                best, least = inner, bottom
        before, here = here, after
    _, start, rate = _fit_at(data, on_logs, best, x)
    return math.exp(best), start, rate


@kernel(light=True)
def _fit_at(data: MeansAtAge, on_logs: OnLogs, log_k: float, x: Floats) -> tuple[float, float, float]:
    """Return the least sum of squares at one K, with its start and rate. A curve that would shrink is held level.

    `x` is room to work in.
    """
    k = math.exp(log_k)
    for i in range(x.size):
        x[i] = -math.expm1(-k * data.times[i]) / k
    if on_logs is not None:
        start, rate = _line_on_logs(data, x)
    elif data.from_zero:
        product = spread = 0.0
        for i in range(x.size):
            product, spread = product + data.fish[i] * x[i] * data.means[i], spread + data.fish[i] * x[i] * x[i]
        start, rate = 0.0, product / spread
    else:
        start, rate, _, _, _ = least_squares(x, data.means, data.fish)
    if not rate > 0:
        total = fish = 0.0
        for i in range(x.size):
            total, fish = total + data.fish[i] * data.means[i], fish + data.fish[i]
        start, rate = math.exp(total / fish) if data.on_logs else total / fish, 0.0
    return _squares(data, x, start, rate), start, rate


@kernel()
def _line_on_logs(data: MeansAtAge, x: Floats) -> tuple[float, float]:
    """Fit ln L = ln(start + rate x) by Gauss-Newton steps."""
    if data.from_zero:
        return 0.0, math.exp((data.fish * (data.means - np.log(x))).sum() / data.fish.sum())
    lengths = np.exp(data.means)
    start, rate = least_squares(x, lengths, data.fish / lengths**2)[:2]
    if _squares(data, x, start, rate) == math.inf:
        start, rate = lengths.mean(), 0.0
    best = minimise(_on_logs, (data, x), np.array([start, rate]), no_limits(2), 1e-12).point
    return best[0], best[1]


@compilable
def _on_logs(line: Floats, problem: tuple[MeansAtAge, Floats]) -> tuple[float, Floats, Floats]:
    """Return half the sum of squares on logs, with its gradient and information."""
    data, x = problem
    value, gradient, information = 0.0, np.zeros(2), np.zeros((2, 2))
    for i in range(x.size):
        expected = line[0] + line[1] * x[i]
        residual = data.means[i] - math.log(expected) if expected > 0 else math.inf
        value += data.fish[i] * residual**2 / 2
        slopes = 1 / expected, x[i] / expected
        for row in range(2):
            gradient[row] -= data.fish[i] * residual * slopes[row]
            for column in range(2):
                information[row, column] += data.fish[i] * slopes[row] * slopes[column]
    return value, gradient, information


@kernel(allocates=False, light=True)
def _squares(data: MeansAtAge, x: Floats, start: float, rate: float) -> float:
    total = 0.0
    for i in range(x.size):
        expected = start + rate * x[i]
        if data.on_logs:
            if not expected > 0:
                return math.inf
            expected = math.log(expected)
        residual = data.means[i] - expected
        total += data.fish[i] * (residual * residual)
    return total
