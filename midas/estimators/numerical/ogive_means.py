"""An ogive over spans of length, such as classes or a month's growth."""

import numpy as np

from midas.biology.ogives import Ogive
from midas.data.arrays import Floats


def mean_between(ogive: Ogive, edges: Floats) -> Floats:
    """Return the ogive's mean between each pair of edges, so that a knife edge gives the share of the span above it."""
    low, high = np.minimum(edges[..., :-1], edges[..., 1:]), np.maximum(edges[..., :-1], edges[..., 1:])

    def area(length: Floats) -> Floats:
        beyond = length - ogive.l50
        return np.maximum(beyond, 0) if ogive.l75 == ogive.l50 else np.logaddexp(0, ogive.slope * beyond) / ogive.slope

    # Over a span of almost nothing, as at L∞, the difference in area is all rounding.
    is_wide = high - low > 1e-6 * high
    means = (area(high) - area(low)) / np.where(is_wide, high - low, 1)
    return np.where(is_wide, np.clip(means, 0, 1), ogive.at(low))
