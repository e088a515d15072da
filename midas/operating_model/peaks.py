"""The top of a curve of yield against F, from few points of it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from midas.biology.reference_points import LEAST_F

# From an F to the yield, followed by any other values that are wanted at the peak.
Curve = Callable[[float], Sequence[float]]

_DROP = 1e-4  # of the yield, between neighbouring points: well clear of the kernel's noise, and still on a parabola
_WIDEST, _NARROWEST = 0.04, 5e-4
_LIKE_CURVATURE = 0.2


class Peak(NamedTuple):
    """The top of a parabola in ln F. Its `curvature` is relative to the yield, and 0 if the yield is still rising."""

    f: float
    values: Sequence[float]
    curvature: float


def vertex(
    f: float, width: float, below: Sequence[float], middle: Sequence[float], above: Sequence[float]
) -> Peak | None:
    """Return the top of the parabola through points `width` apart in ln F, if it lies within them."""
    slope, bend = (above[0] - below[0]) / 2, 2 * middle[0] - above[0] - below[0]
    if bend <= abs(slope) or middle[0] <= 0:
        return None
    shift = slope / bend
    values = [
        centre + shift * (high - low) / 2 + shift**2 * (high + low - 2 * centre) / 2
        for low, centre, high in zip(below, middle, above, strict=True)
    ]
    return Peak(f * math.exp(shift * width), values, bend / middle[0] / width**2)


def climb(curve: Curve, f: float, width: float, highest: float) -> Peak:
    """Walk uphill from an F, in steps of `width` in ln F, to the nearest peak or to the `highest` F."""
    room = math.log(highest / f) / width
    top = max(round(room), 0)
    if room < 2:  # so that the highest F is one of the points
        f = highest * math.exp(-top * width)

    def rate(step: int) -> float:
        return min(f * math.exp(step * width), highest)

    first = min(0, top - 1)
    points = {step: curve(rate(step)) for step in (first, first + 1)}
    rising = points[first + 1][0] > points[first][0]
    centre = first + 1 if rising and first + 1 < top else first
    while True:
        if room >= 2 and centre + 1 > room:
            return climb(curve, highest, width, highest)
        for step in centre - 1, centre + 1:
            if step not in points:
                points[step] = curve(rate(step))
        below, middle, above = points[centre - 1], points[centre], points[centre + 1]
        if peak := vertex(rate(centre), width, below, middle, above):
            return peak
        if above[0] > max(middle[0], below[0]):
            if room < 2 and centre + 1 == top:
                return Peak(highest, above, 0.0)
            centre += 1
        elif (below[0] > middle[0] or not middle[0]) and rate(centre) > LEAST_F:
            centre -= 1
        else:  # a plateau
            return Peak(rate(centre), middle, 0.0)


def refine(curve: Curve, rough: Peak, highest: float, *, is_smooth: bool = True) -> Peak:
    """Find a peak closely. Where two widths differ on its curvature, it has a kink nearby, and takes narrower steps."""
    width = min(math.sqrt(2 * _DROP / rough.curvature), _WIDEST) if rough.curvature else _WIDEST / 2
    while True:
        peak = climb(curve, rough.f, width, highest)
        is_alike = abs(peak.curvature - rough.curvature) < _LIKE_CURVATURE * peak.curvature
        is_in_noise = peak.curvature * width**2 < _DROP / 4
        if (is_smooth and is_alike) or is_in_noise or width < _NARROWEST:
            return peak
        rough, width = peak, width / 3
