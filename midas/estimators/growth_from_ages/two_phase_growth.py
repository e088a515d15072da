"""The two-phase growth curve (Soriano et al. 1990), fitted to ages and lengths by least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.errors import InputError
from midas.estimators.checks import Range, range_bounds
from midas.estimators.growth_from_ages.growth_fit import Errors, GrowthFit, GrowthSample, growth_sample
from midas.estimators.growth_from_ages.growth_search import describe_search, residuals, search
from midas.estimators.growth_from_ages.von_bertalanffy import best_growth
from midas.estimators.numerical.intervals import Interval

# In standard errors. It is above the usual 2 because th is free to pick the deepest of many chance dips.
_CHANCE_DEPTH = 3.5
_STARTS = 4


@dataclass(frozen=True, eq=False)
class TwoPhaseGrowthFit(GrowthFit):
    """L = L∞ (1 - exp(-K A (t - t0))), with A = 1 - h / ((t - th)² + 1).

    Attributes:
        h, h_se: The share by which K is lowered at the transition, from 0 to 1.
        th, th_se: The age of the transition, in years.
        th_range: The ages searched for it.
    """

    h: float
    th: float
    h_se: float
    th_se: float
    th_range: Range
    _further_parameters = "h th"

    def length_at(self, age: ArrayLike) -> Any:
        """Return the fitted length at an age in years."""
        return _curve(np.asarray(age), self.linf, self.k, self.t0, self.h, self.th)

    h_interval = Interval()
    th_interval = Interval()


def fit_two_phase_growth(
    readings: AgeReadings,
    *,
    t0: float | None = None,
    errors: Errors = "normal",
    decimal_ages: bool = False,
    weights: ArrayLike | None = None,
    th_range: Range | None = None,
) -> TwoPhaseGrowthFit:
    """Fit a growth curve that slows for a few years around one age, as at a change of diet or at maturity.

    The other options and the assumptions are those of `midas.fit.growth`.

    Args:
        th_range: The ages between which to look for the transition. By default, all those sampled.
    """
    sample = growth_sample(readings, t0=t0, errors=errors, weights=weights, decimal_ages=decimal_ages, extra=2)
    youngest, oldest = float(sample.ages.min()), float(sample.ages.max())
    low, high = youngest, oldest
    if th_range is not None:
        range_bounds(th_range, "ages", name="th_range")
        low, high = max(float(th_range[0]), youngest), min(float(th_range[1]), oldest)
        if low >= high:
            raise InputError(f"th_range is {th_range}. Give ages within those sampled, {youngest:g} to {oldest:g}.")
    plain = best_growth(sample)
    parameters, settled = search(sample, _curve, plain, _starts(sample, plain, low, high), ((1e-6, 1.0), (low, high)))
    fields = describe_search(sample, _curve, parameters, settled=settled)
    (h, th), (h_se, th_se) = parameters[3:], np.sqrt(fields["covariance"].diagonal()[3:]).tolist()
    if h < _CHANCE_DEPTH * h_se:
        fields["warnings"] += (f"The second phase may be chance: h is {h:.2f} ± {h_se:.2f}. Prefer the plain curve.",)
    if min(th - low, high - th) < 0.01 or h > 0.999:
        fields["warnings"] += (f"The fit is on a bound, with h at {h:.2f} and th at {th:.3g}.",)
    if (np.diff(_curve(np.linspace(youngest, oldest, 500), *parameters)) < 0).any():
        fields["warnings"] += (f"The fitted length falls before age {th:.3g}, as if fish shrank.",)
    return TwoPhaseGrowthFit(**fields, h=h, th=th, h_se=h_se, th_se=th_se, th_range=(low, high))


def _curve(ages: Floats, linf: float, k: float, t0: float, h: float, th: float) -> Floats:
    return -linf * np.expm1(-k * (1 - h / ((ages - th) ** 2 + 1)) * (ages - t0))


def _starts(sample: GrowthSample, plain: Growth, low: float, high: float) -> list[tuple[float, float]]:
    """Return starts for h and th, at the ages where a slight slowing best explains what the plain curve misses."""
    centre = np.array([plain.linf, plain.k, plain.t0, 0, 0])
    missed = residuals(sample, _curve, centre)

    def effect(change: list[float]) -> Floats:
        return missed - residuals(sample, _curve, centre + change)

    changes = [[1e-4 * plain.linf, 0, 0, 0, 0], [0, 1e-4 * plain.k, 0, 0, 0], [0, 0, 1e-4, 0, 0]]
    refits = np.linalg.qr(np.transpose([effect(change) for change in changes[: 3 if sample.t0 is None else 2]]))[0]
    ages = np.linspace(low, high, min(int(4 * (high - low)) + 2, 400))
    dips = np.transpose([effect([0, 0, 0, 1e-4, th]) for th in ages])
    dips -= refits @ (refits.T @ dips)  # what a change of L∞, K and t0 could do as well is no evidence
    gain = missed @ dips / np.maximum(np.linalg.norm(dips, axis=0), 1e-300)
    walled = np.pad(gain, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((gain >= walled[:-2]) & (gain >= walled[2:]))
    return [(0.1, ages.item(i)) for i in peaks[np.argsort(-gain[peaks])][:_STARTS]]
