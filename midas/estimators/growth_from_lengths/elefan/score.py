"""The ELEFAN score of given growth curves, and its surface over L∞ and K."""

from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import observed
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.growth_from_lengths.elefan.restructure import restructure
from midas.estimators.growth_from_lengths.elefan.steps import Steps, best_anchors, explained, tabulate
from midas.estimators.growth_from_lengths.elefan.sweep import sweep
from midas.estimators.growth_from_lengths.modes.ranges import checked_curves, grid_curves
from midas.estimators.growth_from_lengths.modes.samples import sample_times
from midas.estimators.growth_from_lengths.modes.search import Scorer
from midas.estimators.plausibility import check_lengths
from midas.estimators.result import Result, Summary, summarise

# With the lowest K allowed, this keeps ages within what the search's whole numbers can hold.
HIGHEST_MAX_AGE = 3000


@dataclass(frozen=True, eq=False)
class ElefanScore(Result):
    """The explained sum of peaks (ESP), a number or an array with one for each curve, and the available sum (ASP)."""

    esp: Any
    asp: float

    @property
    def rn(self) -> Any:
        """The goodness of fit, Rn = 10^(ESP / ASP) / 10, which is 1 for a curve that hits every peak and no trough."""
        return 10 ** (self.esp / self.asp) / 10

    def _summary(self) -> Summary:
        if not np.ndim(self.esp):
            return summarise(self, show="rn esp asp")
        return summarise(self, show="asp", table={"rn": self.rn.ravel(), "esp": self.esp.ravel()})


def elefan_score(
    lengths: LengthFrequency,
    *,
    linf: ArrayLike,
    k: ArrayLike,
    t_anchor: ArrayLike,
    c: ArrayLike = 0.0,
    ts: ArrayLike = 0.0,
    window: int = 5,
    damp_sparse: bool = False,
    max_age: float | None = None,
) -> ElefanScore:
    """Score growth curves against length samples. The five parameters are numbers, or arrays that broadcast.

    A cohort starts from length 0 each year at `t_anchor`. In each sample, a trough adds its score for every cohort in
    it. A peak adds the score of the class hit if it holds one cohort, and its highest score if it holds more. The
    other options are those of `elefan`.
    """
    steps = steps_of(lengths, window=window, damp_sparse=damp_sparse, max_age=max_age)
    try:
        arrays = np.broadcast_arrays(linf, k, c, ts, t_anchor)
    except ValueError:
        raise InputError("linf, k, t_anchor, c and ts must be numbers, or arrays whose shapes broadcast.") from None
    anchors = observed("t_anchor", arrays[4].ravel(), signed=True) % 1
    curves = checked_curves(*arrays[:4])
    _check_linf(lengths, curves[0])
    esp = explained(steps, curves, anchors).reshape(arrays[0].shape)
    return ElefanScore(esp if esp.ndim else float(esp), steps.asp)


def elefan_surface(
    lengths: LengthFrequency,
    *,
    linf: ArrayLike,
    k: ArrayLike,
    c: float = 0.0,
    ts: float = 0.0,
    window: int = 5,
    damp_sparse: bool = False,
    max_age: float | None = None,
) -> ElefanScore:
    """Score every pair of the given values of L∞ and K, each at its best t_anchor, found exactly.

    `esp` and `rn` have the shape (values of L∞, values of K). The other options are those of `elefan`.
    """
    steps = steps_of(lengths, window=window, damp_sparse=damp_sparse, max_age=max_age)
    curves = grid_curves(linf, k, c, ts)
    _check_linf(lengths, curves[0])
    esp = np.empty(curves.shape[1:])
    for row in range(len(esp)):  # a row at a time, since each curve needs room for all its steps
        esp[row], _ = best_anchors(steps, curves[:, row])
    return ElefanScore(esp, steps.asp)


def _check_linf(lengths: LengthFrequency, linf: np.ndarray) -> None:
    if linf.size:
        check_lengths(lengths, linf=(linf.min(), linf.max()))


def scorer_of(steps: Steps) -> Scorer:
    """Return ESP in the form that the search takes."""
    return Scorer(partial(sweep, steps), partial(best_anchors, steps))


def steps_of(lengths: LengthFrequency, *, window: int, damp_sparse: bool, max_age: float | None) -> Steps:
    """Check the samples and options, and prepare them for scoring."""
    if max_age is not None and not (isinstance(max_age, Real) and 0 < max_age <= HIGHEST_MAX_AGE):
        raise InputError(f"max_age is {max_age!r}. Give a number of years above 0, up to {HIGHEST_MAX_AGE}, or none.")
    times = sample_times(lengths, "ELEFAN")
    scores = restructure(lengths, window=window, damp_sparse=damp_sparse)
    if not lengths.counts.any():
        raise AssessmentError(Cause.TOO_FEW_FISH, "The length samples hold no fish.")
    if scores.max() <= 0:
        raise AssessmentError(
            Cause.NO_GROWTH_SIGNAL,
            "No length sample has a peak for ELEFAN to follow. Measure more fish, or use narrower length classes.",
        )
    return tabulate(scores, lengths.edges, times, float(max_age or 0))
