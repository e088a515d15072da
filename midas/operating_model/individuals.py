"""How the fish of a cohort differ: in growth, birth date and home.

Independent draws would give each cohort a chance mean size, which a real cohort of millions does not have. The fish are
instead spread evenly over their distribution, on a lattice, and each cohort turns that lattice by its own random
rotation. Every cohort then has its own fish, with exactly the right mean and covariance.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.operating_model.layout import Conditions, Fish
from midas.operating_model.vector_math import LN2, ONE, exp, log2
from midas.scenario.growth import Variability
from midas.scenario.recruitment import BirthPeak
from midas.schema.curves import GrowthCurve

SMALLEST_L0 = np.float32(0.1)  # cm
_NO_GAP = np.float32(1e-12)
_NEXT_COHORT_FROM = 0.75
_Parameters = tuple[np.ndarray, np.ndarray, np.float32, bool]  # the covariance's root, the mean, t0, and if L0 is drawn


class Lattice(NamedTuple):
    """Evenly spread points, in the order of their birth."""

    scores: np.ndarray  # (3, fish): standard normal
    home: np.ndarray  # (fish,): uniform, the place on the ground


@functools.lru_cache(maxsize=8)
def lattice(fish: int) -> Lattice:
    """Return the points for cohorts of this size."""
    # Multiples of an irrational number fill an interval evenly. Those of these two, powers of the plastic number, fill
    # a square, and so give each shell of the normal cloud evenly spread directions.
    pair, side = np.divmod(np.arange(fish), 2)
    z, angle = 2 * ((0.5 + pair * 0.7548776662466927) % 1) - 1, 2 * np.pi * pair * 0.5698402909980532
    direction = np.array([z, np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle)])
    radius = _radius_beyond((np.arange(fish) + 0.5) / fish)
    scores = radius * direction * (1 - 2 * side)  # in opposite pairs, which leaves the cloud no skew
    birth_order = np.argsort(np.arange(fish) * math.sqrt(2) % 1)
    home = (np.argsort(np.argsort(np.arange(fish) * math.sqrt(3) % 1)) + 0.5) / fish
    scores, home = scores[:, birth_order], home[birth_order]
    if fish >= 8:
        scores -= scores.mean(axis=1, keepdims=True)
        scores = np.linalg.solve(np.linalg.cholesky(scores @ scores.T / fish), scores)
    return Lattice(np.ascontiguousarray(scores, np.float32), home)


def _radius_beyond(share: np.ndarray) -> np.ndarray:
    """Return the radius outside which a share of a normal cloud lies: a quantile of χ with 3 degrees of freedom."""

    def beyond(radius: np.ndarray) -> np.ndarray:
        return 2 * _normal_below(-radius) + math.sqrt(2 / math.pi) * radius * np.exp(-(radius**2) / 2)

    table = np.linspace(7, 0, 1401)
    radius = np.interp(share, beyond(table), table)
    for _ in range(4):  # Newton's method, which from there reaches the last digits
        radius += (beyond(radius) - share) / (math.sqrt(2 / math.pi) * radius**2 * np.exp(-(radius**2) / 2))
    return radius


def _normal_below(scores: np.ndarray) -> np.ndarray:
    """Return the normal distribution function. Importing SciPy's would take longer than a short job."""
    return np.reshape([math.erfc(score) for score in (scores.ravel() / -math.sqrt(2)).tolist()], scores.shape) / 2


def random_rotations(normals: np.ndarray) -> np.ndarray:
    """Turn 3 × 3 matrices of normal draws into uniformly random orthogonal ones, by Gram-Schmidt."""
    rows = normals.copy()
    for row in range(3):
        for earlier in range(row + 1):
            x, y, z = (rows[:, row] * rows[:, earlier]).T
            product = (x + y + z)[:, None]
            if earlier < row:
                rows[:, row] -= product * rows[:, earlier]
            else:
                rows[:, row] /= np.sqrt(product)
    return rows


class GrowthSpread:
    """The distribution of growth parameters around one curve."""

    def __init__(self, centre: GrowthCurve, variability: Variability) -> None:
        if l0_is_drawn := variability.covariance is not None:
            l0 = max(float(centre.curve.length_at(0)), float(SMALLEST_L0))
            mean = [math.log(centre.linf - l0), math.log(centre.k), l0]
        else:
            mean = [math.log(centre.linf), math.log(centre.k), 0]
        self.parameters = _covariance_root(variability), np.array(mean, np.float32), np.float32(centre.t0), l0_is_drawn

    def draw(self, scores: np.ndarray, rotation: np.ndarray, linf: np.ndarray, k: np.ndarray, l0: np.ndarray) -> None:
        """Fill in each fish's L∞, K and length at age 0, from standard normal scores and a rotation of them."""
        _draw(scores, self.parameters, rotation, linf, k, l0)


@functools.lru_cache(maxsize=64)
def _covariance_root(variability: Variability) -> np.ndarray:
    """Return the symmetric root, which exists for singular matrices too, and moves smoothly through a sweep."""
    if variability.covariance is not None:
        covariance = np.array(variability.covariance)
    else:
        sd = np.sqrt(np.log1p(np.square([variability.cv_linf or 0, variability.cv_k or 0, 0])))
        covariance = np.diag(sd**2)
        covariance[0, 1] = covariance[1, 0] = (variability.correlation or 0) * sd[0] * sd[1]
    variances, axes = np.linalg.eigh(covariance)
    return np.ascontiguousarray(axes * np.sqrt(np.maximum(variances, 0)) @ axes.T)


@kernel(fastmath=True, allocates=False)
def _draw(
    scores: np.ndarray, spread: _Parameters, rotation: np.ndarray, linf: np.ndarray, k: np.ndarray, l0: np.ndarray
) -> None:
    root, mean, t0, l0_is_drawn = spread
    for row, values in enumerate((linf, k, l0)):
        for i in range(scores.shape[1]):
            values[i] = mean[row]
        for axis in range(3):
            loading = np.float32(
                root[row, 0] * rotation[0, axis] + root[row, 1] * rotation[1, axis] + root[row, 2] * rotation[2, axis]
            )
            for i in range(scores.shape[1]):
                values[i] += loading * scores[axis, i]
    for i in range(scores.shape[1]):
        size, k[i] = exp(linf[i]), exp(k[i])
        l0[i] = max(l0[i] if l0_is_drawn else size * (ONE - exp(k[i] * t0)), SMALLEST_L0)
        linf[i] = size + l0[i] if l0_is_drawn else size


@kernel(fastmath=True, allocates=False)
def enter(
    fish: Fish,
    slot: int,
    sex: int,
    scores: np.ndarray,
    spread: _Parameters,
    rotation: np.ndarray,
    conditions: Conditions,
    time: np.ndarray,
    number: np.ndarray,
) -> None:
    """Put new fish in a slot, each a `time` after its birth. Density dependence scales L∞ and K, and leaves t0."""
    length, linf, k = fish.length[slot, sex], fish.linf[slot, sex], fish.k[slot, sex]
    _draw(scores, spread, rotation, linf, k, length)
    linf_factor, k_factor = conditions.linf_factor[0], conditions.k_factor[0]
    for i in range(time.size):
        k_t0 = LN2 * log2(max(ONE - length[i] / linf[i], _NO_GAP))
        length[i] = max(linf_factor * linf[i] * (ONE - exp(k_factor * (k_t0 - k[i] * time[i]))), SMALLEST_L0)
    for branch in range(len(fish.number)):
        for i in range(time.size):
            fish.number[branch, slot, sex, i] = number[sex, i]


@functools.lru_cache(maxsize=64)
def birth_times(peaks: tuple[BirthPeak, ...], fish: int) -> np.ndarray:
    """Return evenly spaced quantiles of the birth date, in years from 1 January of the cohort's year."""
    if not peaks:
        return np.zeros(fish)
    centres = np.array([peak.time - (peak.time >= _NEXT_COHORT_FROM) for peak in peaks])
    sds = np.array([max(peak.sd, 1e-12) for peak in peaks])
    shares = np.array([peak.share for peak in peaks]) / sum(peak.share for peak in peaks)
    times = np.unique(centres[:, None] + sds[:, None] * np.linspace(-6, 6, 1201))
    born = _normal_below((times[:, None] - centres) / sds) @ shares
    return np.interp((np.arange(fish) + 0.5) / fish, born, times)
