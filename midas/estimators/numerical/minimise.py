"""Newton's method within bounds, for every estimator that knows its own gradient and information.

A step of scipy's optimisers costs more than most of these likelihoods do, and the closed loop fits them every year.
`minimise` runs as Python when Python calls it, and is compiled into any kernel that calls it.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from midas.compiled import Function, kernel
from midas.data.arrays import Floats
from midas.estimators.numerical.cholesky import inverse_root

NOT_CONVERGED = "The search for the best fit did not settle."
_MOST_HALVINGS = 12
_ROUNDING = 1e-14  # of the objective


class _Compilable:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._function(*arguments, **keywords)

    @functools.cached_property
    def _numba_type_(self) -> Any:
        """Where numba looks when a kernel names this function. Until then, numba is not imported."""
        from numba.core.registry import cpu_target
        from numba.extending import register_jitable

        register_jitable(error_model="numpy")(self._function)
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(self._function)


def compilable(function: Function) -> Function:
    """Let kernels call a Python function, or hand it to `minimise`. numba cannot cache one that hands over a kernel."""
    return cast(Function, _Compilable(function))


class Limits(NamedTuple):
    """Each parameter's bounds, and the most that it may move in one step. Any of them may be infinite."""

    low: Floats
    high: Floats
    longest_step: Floats


class Minimum(NamedTuple):
    """Where a search ended.

    Attributes:
        evaluation: What the objective returned at `point`. Its first item is the value.
        root: R, for which Rᵀ R is the inverse of the information before the last step. Of a negative log likelihood,
            that is the covariance. It is 0 for a parameter that presses on its bound.
        expected_gain: What a full step promised there. It is NaN if the objective or its derivatives were not finite.
        converged: Whether `expected_gain` was below the tolerance. Nothing else counts: a search that runs out of
            steps, or finds none that helps, has not converged.
    """

    point: Floats
    evaluation: Any
    root: Floats
    expected_gain: float
    converged: bool


@compilable
def no_limits(size: int, longest_step: float = math.inf) -> Limits:
    """Return the limits of parameters that have no bounds."""
    return Limits(np.full(size, -math.inf), np.full(size, math.inf), np.full(size, longest_step))


@compilable
def minimise(
    objective: Callable[[Floats, Any], Any],
    data: Any,
    start: Floats,
    limits: Limits,
    tolerance: float,
    damping: float = 0.0,
    most_steps: int = 300,
    derivatives: Callable[[Floats, Any], tuple[float, Floats, Floats]] | None = None,
) -> Minimum:
    """Go down to a local minimum. A step that does not help is halved, and the step that converges is still taken.

    Args:
        objective: From a point and `data` to the value, its gradient and the information, which is any positive
            definite stand-in for the second derivatives: Fisher's, or that of Gauss and Newton. Only its lower
            triangle is read.
        tolerance: In the objective's own unit.
        damping: The share of its diagonal that is first added to the information (Marquardt 1963). It falls while steps
            gain what they promise, and rises when they do not. It helps where the information can be nearly singular.
        derivatives: For derivatives that are too costly to find at every trial. `objective` then returns the value and
            anything else, and this turns a point and that evaluation into the value, gradient and information.
    """
    point = _moved(start, np.zeros(start.size), 0.0, limits)
    evaluation, caution = objective(point, data), 1.0
    root, expected_gain, converged = np.zeros((0, 0)), math.nan, False
    for _ in range(most_steps):
        if derivatives is None:
            value, gradient, information = evaluation
        else:
            value, gradient, information = derivatives(point, evaluation)
        step, root, expected_gain = _newton_step(point, value, gradient, information, limits, 0.0)
        if math.isnan(expected_gain):
            break
        rounding = _ROUNDING * abs(value)
        converged, helped, promised = expected_gain < max(tolerance, rounding), False, expected_gain
        for halvings in range(_MOST_HALVINGS):
            if damping > 0 and (halvings > 0 or not converged):
                step, _, promised = _newton_step(point, value, gradient, information, limits, damping * caution)
            trial = _moved(point, step, 0.5**halvings, limits)
            outcome = objective(trial, data)
            gain = value - outcome[0]
            if gain > (-rounding if converged else 0.0):
                point, evaluation, helped = trial, outcome, True
                caution *= 0.2 if gain > 0.5 * promised else 1.0 if gain > 0.2 * promised else 4.0
                break
            caution = max(4 * caution, 1.0)
        if converged or not helped:
            break
    return Minimum(point, evaluation, root, expected_gain, converged)


@kernel()
def _newton_step(
    point: Floats, value: float, gradient: Floats, information: Floats, limits: Limits, damping: float
) -> tuple[Floats, Floats, float]:
    """Return the step, the `inverse_root` behind it, and what it should gain. A parameter on its bound may be held."""
    size = point.size
    system, step, is_held = information.copy(), np.zeros(size), np.zeros(size)
    total = value
    for i in range(size):
        # So that a parameter of which the data say nothing has an error as wide as its bounds, not an infinite one.
        system[i, i] += damping * information[i, i] + (limits.high[i] - limits.low[i]) ** -2.0
        total += gradient[i] if system[i, i] > 0 else math.nan
        is_held[i] = point[i] <= limits.low[i] if gradient[i] > 0 else point[i] >= limits.high[i]
        for j in range(i + 1):
            total += information[i, j]
            if j < i and (is_held[i] or is_held[j]):
                system[i, j] = 0.0
    if not math.isfinite(total):
        return step, np.full((size, size), math.nan), math.nan
    root, gain = inverse_root(system), 0.0
    for i in range(size):
        if is_held[i]:
            root[i, i] = 0.0
        along = 0.0
        for j in range(i + 1):
            along += root[i, j] * gradient[j]
        gain += along**2 / 2
        for j in range(i + 1):
            step[j] -= along * root[i, j]
    return step, root, gain


@kernel()
def _moved(point: Floats, step: Floats, share: float, limits: Limits) -> Floats:
    """Shorten a step to the longest allowed, take a share of it, and stop at the bounds."""
    excess, moved = 1.0, np.empty(point.size)
    for i in range(point.size):
        excess = max(excess, abs(step[i]) / limits.longest_step[i])
    for i in range(point.size):
        moved[i] = min(max(point[i] + share * step[i] / excess, limits.low[i]), limits.high[i])
    return moved
