"""Fish drawn as dots, and shares drawn with their intervals."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from midas.data.arrays import Floats
from midas.estimators.numerical.intervals import share_interval
from midas.report.style import BLUE

_MOST_VECTOR_POINTS = 5000
_CLASSES = 15


def draw_fish(axes: Axes, x: Floats, y: Floats, colour: Any = BLUE, *, size: Any = 12) -> None:
    """Draw a dot for each fish."""
    axes.scatter(x, y, s=size, color=colour, alpha=0.4, linewidth=0, rasterized=x.size > _MOST_VECTOR_POINTS)


def draw_intervals(axes: Axes, x: Any, y: Any, bounds: Any, *, colour: Any = BLUE, label: str | None = None) -> None:
    """Draw points, each on a line from its lower to its upper bound."""
    axes.vlines(x, *bounds, color=colour, linewidth=1)
    axes.plot(x, y, "o", color=colour, markersize=4, label=label)


def draw_shares(axes: Axes, values: Floats, outcomes: Floats) -> None:
    """Draw the share of ones in classes of length or age, each at the mean of its fish."""
    distinct, group = np.unique(values, return_inverse=True)
    if distinct.size > _CLASSES:
        # Edges midway between equal shares and equal widths keep a long tail from taking most of the classes.
        steps = np.linspace(0, 1, _CLASSES + 1)[1:-1]
        edges = (np.quantile(values, steps) + distinct[0] + steps * np.ptp(distinct)) / 2
        group = np.unique(np.searchsorted(edges, values), return_inverse=True)[1]
    fish, ones = np.bincount(group), np.bincount(group, outcomes)
    bounds = np.array([share_interval(*pair) for pair in zip(ones / fish, fish, strict=True)]).T
    draw_intervals(axes, np.bincount(group, values) / fish, ones / fish, bounds, label="Share, with 95% interval")
    axes.set_ylim(-0.04, 1.04)


def p_text(p_value: float) -> str:
    """Write a p-value."""
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
