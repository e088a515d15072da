"""The figures of reader precision, of the otolith's edge through the year, and of ages from otolith weight."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from midas.estimators.ageing.edge_types import EdgeTypes
from midas.estimators.ageing.marginal_increments import MarginalIncrements
from midas.estimators.ageing.otolith_weight import OtolithWeightAges
from midas.estimators.ageing.reader_precision import ReaderPrecision
from midas.estimators.numerical.intervals import normal_interval
from midas.report.figures.dots import draw_fish, draw_intervals, p_text
from midas.report.figures.marks import AGE_LABEL, headline, legend, length_label, whole_ticks
from midas.report.style import BLUE, GREY, PALE, VERMILION, literal, new_figure

_MOST_PAIRS = 6
_CYCLES = ("No clear cycle", "One cycle a year", "Two cycles a year")


def plot_reader_precision(found: ReaderPrecision) -> Figure:
    """Draw how far one reader's ages lie from another's, for up to six pairs of readers."""
    pairs = found.pairs[:_MOST_PAIRS]
    columns = 2 if len(pairs) == 4 else min(len(pairs), 3)
    figure, grid = new_figure(math.ceil(len(pairs) / columns), columns, panel=(4.8, 3.6), sharey=True)
    for axes, pair in zip(grid.flat, pairs, strict=False):
        both = found.readings[:, [pair.first - 1, pair.second - 1]]
        first, second = both[~np.isnan(both).any(axis=1)].T
        points, counts = np.unique(np.column_stack([first, second - first]), axis=0, return_counts=True)
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=0)
        sizes = 6 + 200 * counts / max(counts.max(), 10)
        axes.scatter(*points.T, s=sizes, color=BLUE, alpha=0.5, linewidth=0)
        ages, age = np.unique(first, return_inverse=True)
        means = np.bincount(age, second - first) / np.bincount(age)
        axes.plot(ages, means, color=VERMILION, linewidth=1.2, label="Mean difference")
        axes.set(xlabel=f"Reader {pair.first}'s age (years)", ylabel=f"Reader {pair.second}'s age less that (years)")
        for axis in axes.xaxis, axes.yaxis:
            whole_ticks(axis)
        headline(axes, f"{pair.fish:,} fish, bias {pair.difference:+.2f} years ({p_text(pair.p_value)})")
    for axes in grid.flat[len(pairs) :]:
        axes.set_visible(False)
    reach = np.nanmax(np.nanmax(found.readings, axis=1) - np.nanmin(found.readings, axis=1)) + 1
    grid[0, 0].set_ylim(-reach, reach)
    legend(grid[0, 0], "upper left")
    summary = f"Agreement {found.agreement:.1f}%, APE {found.ape:.2f}%, CV {found.cv:.2f}%. Larger dots hold more fish."
    figure.supxlabel(summary, fontsize="small")
    return figure


def plot_marginal_increments(found: MarginalIncrements) -> Figure:
    """Draw the mean margin in each month."""
    figure, ((axes,),) = new_figure(panel=(5.4, 3.4))
    _draw_year(axes, found, found.means, np.array(normal_interval(found.means, found.means_se)))
    axes.set(ylabel="Margin over the mean at its age" if found.relative else "Marginal increment", ylim=(0, None))
    return figure


def plot_edge_types(found: EdgeTypes) -> Figure:
    """Draw the share of otoliths with one type of edge in each month."""
    figure, ((axes,),) = new_figure(panel=(5.4, 3.4))
    _draw_year(axes, found, found.shares, found.shares_interval)
    axes.set(ylabel=f"Share of edges that are {literal(found.edge)}", ylim=(-0.04, 1.04))
    return figure


def plot_otolith_weight(fit: OtolithWeightAges) -> Figure:
    """Draw age against otolith weight, and the estimated ages beside those that were read."""
    figure, ((left, right),) = new_figure(1, 2)
    draw_fish(left, fit.weights, fit.ages)
    weights = np.linspace(fit.weights.min(), fit.weights.max(), 100)
    left.plot(weights, fit.age_at(weights), color=VERMILION)
    left.set(xlabel=length_label("Otolith weight", fit.weight_unit), ylabel=AGE_LABEL, ylim=(0, None))
    headline(left, f"r² = {fit.r_squared:.2f}, error {fit.age_error:.2g} years", converged=fit.converged)

    ages, counts = np.unique(np.floor(fit.ages), return_counts=True)
    right.bar(ages, counts / fit.fish, color=PALE, label=f"{fit.fish:,} read")
    label = f"{fit.estimated_ages.size:,} others, by weight" if fit.estimated_ages.size else "The same, by weight"
    right.plot(fit.frequency.ages, fit.frequency.counts / fit.frequency.fish, "o-", markersize=4, label=label)
    right.set(xlabel=AGE_LABEL, ylabel="Share of the fish")
    whole_ticks(right.xaxis)
    headline(right, f"{fit.agreement:.0f}% of read ages matched, {fit.within_one_year:.0f}% within a year")
    legend(right, "upper right")
    return figure


def _draw_year(axes: Axes, found: MarginalIncrements | EdgeTypes, values: np.ndarray, bounds: np.ndarray) -> None:
    """Draw a value for each month, with the line broken at months that have no fish."""
    year, fish = np.full(12, np.nan), np.zeros(12, int)
    year[found.months - 1], fish[found.months - 1] = values, found.month_fish
    axes.plot(range(1, 13), year, color=BLUE, linewidth=1)
    draw_intervals(axes, found.months, values, bounds)
    labels = [f"{letter}\n{count}" for letter, count in zip("JFMAMJJASOND", fish, strict=True)]
    axes.set_xticks(range(1, 13), labels, fontsize="small")
    axes.set(xlabel="Month, and its number of fish. Bars are 95% intervals.", xlim=(0.5, 12.5))
    headline(axes, f"{_CYCLES[found.cycles_per_year]} ({p_text(found.p_value)})")
