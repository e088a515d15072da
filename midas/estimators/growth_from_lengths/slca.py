"""Growth from length samples by Shepherd's length composition analysis, SLCA (Shepherd 1987)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.estimators.checks import Range
from midas.estimators.growth_from_lengths.modes.fit import ModalFit, ModalMethod, check_search_options, fit_modes
from midas.estimators.growth_from_lengths.modes.ranges import grid_curves, starting_region
from midas.estimators.growth_from_lengths.modes.samples import (
    date_cautions,
    filled_classes,
    from_one_season,
    largest_fish,
    sample_times,
)
from midas.estimators.growth_from_lengths.modes.search import Best, Effort, Scorer

Waves = NDArray[np.complex128]

EFFORTS = {
    "quick": Effort.smooth((32, 64), (96, 64, 48, 32, 16, 16)),
    "thorough": Effort.smooth((192, 384), (2000, 1000, 500, *[250] * 7)),
}

# The Taylor series of sin(πx) / x and cos(πx) in x², highest power first. They hold to 1e-12 for x within ±1/2.
_SINE = tuple((-1) ** n * math.pi ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(8, -1, -1))
_COSINE = tuple((-1) ** n * math.pi ** (2 * n) / math.factorial(2 * n) for n in range(8, -1, -1))


@dataclass(frozen=True, kw_only=True)
class SlcaFit(ModalFit):
    """The growth curve whose yearly wave best matches length samples.

    Attributes:
        score: Shepherd's S at the best t_anchor. It grows as the square root of the number of fish.
    """

    score: float


def slca(
    lengths: LengthFrequency,
    *,
    linf: Range | None = None,
    k: Range | None = None,
    widen: bool = False,
    effort: str = "thorough",
    bootstrap: int = 0,
    seed: int = 0,
) -> SlcaFit:
    """Find the von Bertalanffy curve whose test function, +1 at its modes and -1 between, best matches the samples.

    S = Σ √count × sin(πQ) / (πQ) × cos 2π(a - date + t_anchor), over classes and samples (Shepherd 1987). Q is the time
    to grow through the class and a the mean of the ages at its edges. A class that reaches L∞ scores 0. S is a sine
    wave in t_anchor, so its highest value needs no search.

    It assumes one cohort a year, modes that can be told apart, and growth without seasons. The options are those of
    `elefan`.

    Raises:
        AssessmentError: If there are too few fish, or they fill fewer than three classes.
    """
    check_search_options(effort, bootstrap, seed)
    region = starting_region(largest_fish(lengths), linf=linf, k=k)
    method = ModalMethod(slca_scorer, EFFORTS, _cautions, no_score="No curve in the range has modes among the fish.")
    fit, score = fit_modes(lengths, method, region, widen=widen, effort=effort, bootstrap=bootstrap, seed=seed)
    return SlcaFit(**vars(fit), score=score)


def slca_surface(lengths: LengthFrequency, *, linf: ArrayLike, k: ArrayLike) -> Floats:
    """Return S for every pair of L∞ and K at its best t_anchor, in the shape (values of L∞, values of K)."""
    curves = grid_curves(linf, k)
    return slca_scorer(lengths).rank(curves.reshape(4, -1), 1).reshape(curves.shape[1:])


def slca_scorer(lengths: LengthFrequency) -> Scorer:
    """Prepare samples for scoring. They add up to one complex weight for each class, whose angle is the date."""
    times = sample_times(lengths, "SLCA")
    edges, counts = filled_classes(lengths, "SLCA")
    weights = np.exp(-2j * np.pi * (times % 1)) @ np.sqrt(counts)

    def exact(curves: Floats) -> tuple[Floats, Floats]:
        waves = _waves(edges, weights, curves[0], curves[1])
        return np.abs(waves), (1 - np.angle(waves) / (2 * np.pi)) % 1

    return Scorer(lambda curves, _: np.abs(_waves(edges, weights, curves[0], curves[1])), exact)


def _cautions(lengths: LengthFrequency, best: Best) -> list[str]:
    cautions = date_cautions(lengths)
    if from_one_season(lengths):
        cautions.append(
            "The fish were measured at one time of year, so SLCA can take the whole catch for one fast-growing "
            "cohort. Check k against other evidence, and if it is too high, end its range lower."
        )
    return cautions


@kernel(fastmath=True)
def _waves(edges: Floats, weights: Waves, linf: Floats, k: Floats) -> Waves:
    """Return each curve's w, for which S is the real part of w exp(2πi t_anchor).

    A class's test function is the mean of exp(2πi age) over its ages: the rise in that between its edges, over 2πi Q.
    """
    waves = np.empty(linf.size, dtype=np.complex128)
    growth, sines, cosines = np.empty(edges.size), np.empty(edges.size), np.empty(edges.size)
    real, imaginary = np.empty(edges.size), np.empty(edges.size)
    reached = 0
    for curve in range(linf.size):
        if curve == 0 or linf[curve] != linf[curve - 1]:
            reached = 0
            while reached < edges.size and edges[reached] < linf[curve]:
                growth[reached] = -math.log1p(-edges[reached] / linf[curve])  # K times the age
                reached += 1
            for i in range(reached - 1):
                weight = weights[i] / (growth[i + 1] - growth[i])
                real[i], imaginary[i] = weight.real, weight.imag
        scale = 1 / k[curve]
        for i in range(reached):
            sines[i], cosines[i] = _turn(growth[i] * scale)
        x = y = 0.0
        for i in range(reached - 1):
            across, up = cosines[i + 1] - cosines[i], sines[i + 1] - sines[i]
            x += real[i] * across - imaginary[i] * up
            y += real[i] * up + imaginary[i] * across
        waves[curve] = complex(y, -x) * (k[curve] / (2 * math.pi))
    return waves


@kernel(fastmath=True, inline=True, allocates=False)
def _turn(turns: float) -> tuple[float, float]:
    """Return the sine and cosine of 2π turns, from those of half the angle. The library's cannot be vectorised."""
    x = turns - np.rint(turns)
    sine = cosine = 0.0
    for power in range(len(_SINE)):
        sine, cosine = sine * (x * x) + _SINE[power], cosine * (x * x) + _COSINE[power]
    return 2 * x * sine * cosine, 2 * cosine * cosine - 1
