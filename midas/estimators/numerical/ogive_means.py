"""An ogive over spans of length, such as classes or a month's growth."""

import numpy as np

from midas.biology.ogives import Ogive
from midas.data.arrays import Floats


def mean_between(ogive: Ogive, edges: Floats) -> Floats:
    """Return the ogive's mean between each pair of edges, so that a knife edge gives the share of the span above it."""
    beyond = edges - ogive.l50
    area = np.maximum(beyond, 0) if ogive.l75 == ogive.l50 else np.logaddexp(0, ogive.slope * beyond) / ogive.slope
    start, end = edges[..., :-1], edges[..., 1:]

    # Over a span of almost nothing, as at L∞, the difference in area is all rounding.
    is_wide = abs(end - start) > 1e-6 * np.maximum(start, end)
    means = ogive.at(np.minimum(start, end))
    np.divide(area[..., 1:] - area[..., :-1], end - start, out=means, where=is_wide)
    return np.minimum(np.maximum(means, 0), 1)
