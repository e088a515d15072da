"""Aged fish matched to the classes of a length sample, for age-length keys and stratified weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency, class_index
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import RANGE_SLACK, Range, check_positive

MOST_UNCOVERED = 0.5


class Strata(NamedTuple):
    """Length strata, each of one or more of the length sample's classes.

    Attributes:
        of_class, of_fish: The stratum of each class, and of each aged fish (-1 if it lies outside them all).
        measured, aged: The fish of each sample in each stratum.
        uncovered, uncovered_fish: The strata with measured fish and no aged one, and the fish in them.
    """

    edges: Floats
    of_class: NDArray[np.intp]
    of_fish: NDArray[np.intp]
    measured: Floats
    aged: NDArray[np.intp]
    uncovered: tuple[Range, ...]
    uncovered_fish: float

    def uncovered_warning(self, outcome: str) -> str:
        """Say which lengths no aged fish covers, and what became of them."""
        listed = ", ".join(f"{low:g} to {high:g}" for low, high in self.uncovered[:6])
        more = f" and {len(self.uncovered) - 6} more classes" if len(self.uncovered) > 6 else ""
        share = self.uncovered_fish / self.measured.sum()
        return f"No aged fish covers lengths {listed}{more}, which hold {share:.1%} of the fish measured. {outcome}"


def match_strata(readings: AgeReadings, lengths: LengthFrequency, bin_width: float | None) -> Strata:
    """Sort both samples into the length sample's classes, or into wider ones with edges at multiples of `bin_width`."""
    if readings.unit != lengths.unit:
        raise InputError(
            f"The aged fish's unit of length is {readings.unit or 'not known'}, and the length sample's is "
            f"{lengths.unit or 'not known'}. State the unit of both."
        )
    if not readings.fish or not lengths.fish:
        raise AssessmentError(Cause.TOO_FEW_FISH, f"The {'length' if readings.fish else 'age'} sample holds no fish.")
    edges, of_class = _widen(lengths.edges, bin_width)
    of_fish = edges.searchsorted(readings.lengths + RANGE_SLACK, "right") - 1
    of_fish[of_fish == edges.size - 1] = -1
    measured = np.bincount(of_class, lengths.pooled, edges.size - 1).astype(float)
    aged = np.bincount(of_fish + 1, minlength=edges.size)[1:]
    gaps = ((aged == 0) & (measured > 0)).nonzero()[0]
    uncovered_fish = float(measured[gaps].sum())
    if (share := uncovered_fish / measured.sum()) > MOST_UNCOVERED:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"{share:.0%} of the fish measured are in classes with no aged fish. Give a wider bin_width, and check "
            "that both samples are in the same unit.",
        )
    uncovered = tuple((edges.item(i), edges.item(i + 1)) for i in gaps.tolist())
    return Strata(edges, of_class, of_fish, measured, aged, uncovered, uncovered_fish)


def _widen(edges: Floats, bin_width: float | None) -> tuple[Floats, NDArray[np.intp]]:
    if bin_width is None:
        return edges, np.arange(edges.size - 1)
    check_positive("bin_width", bin_width)
    index = class_index(edges[:-1], bin_width)
    if (cut := edges[1:] > bin_width * (index + 1 + 1e-6)).any():
        i = cut.argmax()
        raise InputError(
            f"bin_width is {bin_width:g}, which cuts the length class from {edges[i]:g} to {edges[i + 1]:g}. "
            "Give a width whose multiples fall on the classes' edges, or none."
        )
    return bin_width * np.arange(index[0], index[-1] + 2, dtype=float), index - index[0]
