"""Least squares for growth curves that add two parameters to von Bertalanffy's three."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from midas.biology.growth import Growth
from midas.data.arrays import Floats
from midas.estimators.checks import Range
from midas.estimators.growth_from_ages.growth_fit import GrowthSample, describe_fit

# Length, from the ages, L∞, K, t0 and the two further parameters.
Curve = Callable[[Floats, float, float, float, float, float], Floats]

_TINY = 1e-12


def residuals(sample: GrowthSample, curve: Curve, parameters: Iterable[float]) -> Floats:
    """Return how far the curve is from the mean at each age, scaled so that their squares sum as the fish's do."""
    data = sample.means
    with np.errstate(over="ignore"):  # a trial step that overflows is rejected by its cost
        expected = np.clip(curve(sample.origin + data.times, *parameters), -1e30, 1e30)
    return np.sqrt(data.fish) * (data.means - (np.log(np.maximum(expected, _TINY)) if data.on_logs else expected))


def search(
    sample: GrowthSample,
    curve: Curve,
    plain: Growth,
    starts: Iterable[tuple[float, float]],
    bounds: tuple[Range, Range],
) -> tuple[list[float], bool]:
    """Return the best five parameters found from the plain curve and each start, and whether that search settled."""
    from scipy.optimize import least_squares

    free = [0, 1, 2, 3, 4] if sample.t0 is None else [0, 1, 3, 4]
    low, high = np.array([(_TINY, np.inf), (sample.lowest_k, sample.highest_k), (-np.inf, np.inf), *bounds]).T
    parameters = np.array([plain.linf, plain.k, plain.t0, 0, 0])

    def cost(values: Floats) -> Floats:
        parameters[free] = values
        return residuals(sample, curve, parameters)

    trials = [
        least_squares(
            cost,
            np.clip([plain.linf, plain.k, plain.t0, *start], low, high)[free],
            bounds=(low[free], high[free]),
            x_scale="jac",
            ftol=1e-11,
            xtol=1e-11,
            max_nfev=200,
        )
        for start in starts
    ]
    best = min(trials, key=lambda trial: trial.cost)
    parameters[free] = best.x
    return parameters.tolist(), best.success


def describe_search(sample: GrowthSample, curve: Curve, parameters: list[float], *, settled: bool) -> dict[str, Any]:
    """Return the fields of a `GrowthFit`. The gradients are central differences."""
    linf, k = parameters[:2]
    steps = 1e-5 * np.array([linf, k, 1, 1, 1])
    rises = [curve(sample.ages, *(parameters + d)) - curve(sample.ages, *(parameters - d)) for d in np.diag(steps)]
    expected = curve(sample.ages, *parameters)
    fields = describe_fit(sample, Growth(*parameters[:3]), expected, np.transpose(rises) / (2 * steps))
    if fields["converged"] and not settled:
        fields.update(converged=False, warnings=("The search did not settle. Fit the plain curve, or fix t0.",))
    return fields
