"""The figures that compare the fish of several sexes or places."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from midas.estimators.comparisons.growth_comparison import GrowthComparison
from midas.estimators.comparisons.length_at_age_comparison import LengthAtAgeComparison
from midas.estimators.comparisons.sample_comparison import SampleComparison
from midas.report.figures.dots import draw_fish, draw_intervals, p_text
from midas.report.figures.marks import AGE_LABEL, figure_legend, growth_text, headline, length_label, whole_ticks
from midas.report.style import COLOURS, GREY, literal, new_figure

_LINES, _MARKERS = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))), "osD^v"
_LONGEST_NAME = 24


def plot_growth_comparison(found: GrowthComparison) -> Figure:
    """Draw each group's fish and curve, and the curve of them all."""
    figure, ((axes,),) = new_figure(panel=(7.6, _height(found.fits)))
    ages = np.linspace(found.pooled.ages.min(), found.pooled.ages.max(), 200)
    lines = axes.plot(ages, found.pooled.length_at(ages), color=GREY, linewidth=1, linestyle=":")
    labels = ["One curve for all"]
    spacing = 0.008 * np.ptp(ages) * min(1, 4 / len(found.fits))
    for index, (name, fit) in enumerate(found.fits.items()):
        style = _style(index)
        draw_fish(axes, fit.ages + spacing * (2 * index + 1 - len(found.fits)), fit.lengths, style["color"])
        ages = np.linspace(fit.ages.min(), fit.ages.max(), 200)
        lines += axes.plot(ages, fit.length_at(ages), **style)
        labels.append(f"{_short(name)}: {growth_text(fit.linf, fit.k, fit.unit)}")
    axes.set(xlabel=AGE_LABEL, ylabel=length_label("Length", found.unit), ylim=(0, None))
    test = found.tests["curve"]
    headline(axes, f"Same curve? χ² = {test.chi_squared:.3g} ({p_text(test.p_value)})", converged=found.converged)
    _legend(figure, lines, labels)
    return figure


def plot_sample_comparison(found: SampleComparison) -> Figure:
    """Draw each group's cumulative distribution, and Gabriel's intervals on its mean."""
    figure, ((left, right),) = new_figure(1, 2, panel=(4.8, _height(found.names)))
    for index, sample in enumerate(found.samples.values()):
        values, counts = np.unique(sample, return_counts=True)
        style = _style(index)
        left.step([values[0], *values], [0, *counts.cumsum() / sample.size], where="post", linewidth=1.2, **style)
        right.plot(found.comparison_intervals[:, index], [index, index], **style)
        right.plot(found.means[index], index, "o", color=style["color"])
    left.set(xlabel=length_label(found.measure.capitalize(), found.unit), ylabel="Share at or below")
    differing = sum(shape.p_value < 0.05 for shape in found.shapes)
    headline(left, f"Pairs that differ in distribution: {differing} of {len(found.shapes)}")
    labels = [f"{_short(name)} ({fish:,})" for name, fish in zip(found.names, found.counts, strict=True)]
    right.set_yticks(range(len(labels)), labels)
    right.set(xlabel=length_label(f"Mean {found.measure}", found.unit), ylim=(len(labels) - 0.5, -0.5))
    headline(right, "Means differ where bars do not overlap")
    return figure


def plot_length_at_age_comparison(found: LengthAtAgeComparison) -> Figure:
    """Draw Gabriel's intervals on each group's mean length at each age."""
    figure, ((axes,),) = new_figure(panel=(7.6, _height(found.names)))
    marks, labels = [], []
    for index, name in enumerate(found.names):
        shift = 0.5 * ((index + 0.5) / len(found.names) - 0.5)
        points = [
            (age + shift, means.means[place], *means.comparison_intervals[:, place])
            for age, means in found.by_age.items()
            for place, other in enumerate(means.names)
            if other == name
        ]
        if points:
            ages, lengths, *bounds = np.array(points).T
            draw_intervals(axes, ages, lengths, bounds, colour=_style(index)["color"])
            axes.lines[-1].set_marker(_MARKERS[index // len(COLOURS)])
            marks.append(axes.lines[-1])
            labels.append(_short(name))
    axes.set(xlabel=AGE_LABEL, ylabel=length_label("Mean length", found.unit))
    whole_ticks(axes.xaxis)
    headline(axes, "At each age, means differ where bars do not overlap")
    _legend(figure, marks, labels)
    return figure


def _style(index: int) -> dict[str, Any]:
    line, colour = list(itertools.product(_LINES, COLOURS))[index]
    return {"color": colour, "linestyle": line}


def _height(groups: Iterable[str]) -> float:
    return max(3.6, 0.8 + 0.2 * len(list(groups)))


def _short(name: str) -> str:
    return literal(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")


def _legend(figure: Figure, marks: list[Line2D], labels: list[str]) -> None:
    # matplotlib may hide a label that starts with an underscore.
    shown = [f" {label}" for label in labels]
    figure_legend(figure, marks, shown, place="right center")
