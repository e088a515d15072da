"""The figures of back-calculation, of individual growth, and of growth increments."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from midas.data.arrays import Floats
from midas.estimators.growth_from_rings.back_calculation import BackCalculation
from midas.estimators.growth_from_rings.gulland_holt import GullandHolt
from midas.estimators.growth_from_rings.variability.fit import GrowthVariability
from midas.estimators.growth_from_rings.variability.histories import length_at
from midas.report.figures.dots import draw_fish, draw_intervals
from midas.report.figures.marks import AGE_LABEL, growth_text, headline, legend, length_label, whole_ticks, with_unit
from midas.report.style import BLUE, GREY, INK, VERMILION, new_figure

_MOST_HISTORIES = 500
# The radius, in standard deviations, of the ellipse that holds 95% of a bivariate normal.
_ELLIPSE_95 = 2.4477


def plot_back_calculation(found: BackCalculation) -> Figure:
    """Draw length against radius at capture, and each fish's lengths at its rings."""
    figure, ((left, right),) = new_figure(1, 2)
    draw_fish(left, found.capture_radii, found.capture_lengths)
    radii = np.array([0, 1.03 * found.capture_radii.max()])
    if found.line:
        left.plot(radii, found.line.at(radii), color=VERMILION)
    left.plot(0, found.intercept, "o", color=VERMILION, clip_on=False)
    left.set(xlabel="Radius at capture", ylabel=length_label("Length at capture", found.unit), xlim=radii)
    left.set_ylim(min(found.intercept, 0), None)
    how = f"by {found.regression.replace('_', '-')} regression" if found.regression else "as given"
    headline(left, f"c = {with_unit(found.intercept, found.unit)}, {how}", converged=found.converged)

    _draw_histories(right, found.names, found.ages, found.lengths, found.unit)
    bounds = found.mean_lengths - found.length_sds, found.mean_lengths + found.length_sds
    draw_intervals(right, found.rings, found.mean_lengths, bounds, colour=VERMILION, label="Mean ± standard deviation")
    right.set(xlabel="Ring", xlim=(0, None), ylim=(min(found.lengths.min(), 0), None))
    headline(right, f"{found.ages.size:,} rings of {found.fish:,} fish")
    legend(right, "lower right")
    return figure


def plot_growth_variability(fit: GrowthVariability) -> Figure:
    """Draw each fish's lengths under the fitted spread, its own L∞ and K, and the residuals about its own curve."""
    figure, ((left, middle, right),) = new_figure(1, 3, panel=(4.2, 3.4))
    data = fit.data
    _draw_histories(left, data.owner, data.ages, data.lengths, fit.unit)
    ages = np.linspace(0, 1.03 * data.ages.max(), 100)
    draws = np.random.default_rng(0).multivariate_normal(fit.centre, fit.covariance, 4000, check_valid="ignore")
    band = np.quantile(length_at(draws[:, None], ages), [0.025, 0.975], axis=0)
    left.plot(ages, fit.growth.length_at(ages), color=VERMILION, label="Centre")
    left.plot(ages, band.T, color=VERMILION, linestyle="--", linewidth=1, label=["95% of fish", None])
    left.set(xlim=(0, None), ylim=(0, 1.25 * data.lengths.max()))
    estimates = growth_text(fit.linf, fit.k, fit.unit, t0=fit.t0)
    headline(left, estimates if fit.converged else f"\n{estimates}", converged=fit.converged)
    legend(left, "lower right")

    draw_fish(middle, fit.individuals[:, 0], fit.individuals[:, 1])
    variances, directions = np.linalg.eigh(fit.covariance[:2, :2])
    turn = np.linspace(0, 2 * np.pi, 100)
    ellipse = directions * np.sqrt(np.maximum(variances, 0)) @ np.array([np.cos(turn), np.sin(turn)])
    middle.plot(*(fit.centre[:2, None] + _ELLIPSE_95 * ellipse), color=VERMILION, linestyle="--", linewidth=1)
    middle.plot(*fit.centre[:2], "+", color=VERMILION, markersize=10)
    middle.set(xlabel="ln(L∞ - $L_0$)", ylabel="ln K")
    headline(middle, f"CV of L∞ {fit.cv_linf:.0%}, of K {fit.cv_k:.0%}, r = {fit.correlation:.2f}")

    rows = np.isin(data.names[data.owner], fit.names)
    by_fish = fit.individuals[np.searchsorted(fit.names, data.names[data.owner[rows]])]
    expected, on_logs = length_at(by_fish, data.ages[rows]), fit.errors == "lognormal"
    residuals = data.lengths[rows] - expected
    draw_fish(right, data.ages[rows], 100 * residuals / expected if on_logs else residuals)
    right.axhline(0, color=VERMILION)
    right.set(xlabel=AGE_LABEL, ylabel=length_label("Residual", "%" if on_logs else fit.unit), xlim=left.get_xlim())
    whole_ticks(right.xaxis)
    headline(right, f"{fit.fish:,} fish, {'each fitted alone' if fit.method == 'isaac' else 'by random effects'}")
    return figure


def plot_gulland_holt(fit: GullandHolt) -> Figure:
    """Draw the growth rate against length, and the line down to L∞."""
    figure, ((axes,),) = new_figure()
    if fit.increments > 30:
        draw_fish(axes, fit.mid_lengths, fit.rates)
    else:
        axes.plot(fit.mid_lengths, fit.rates, "o", color=BLUE)
    longest = fit.mid_lengths.max()
    lengths = np.array([0.9 * fit.mid_lengths.min(), np.clip(fit.linf, longest, 2 * longest)])
    axes.plot(lengths, fit.line.at(lengths), color=VERMILION)
    axes.axhline(0, color=GREY, linewidth=0.8)
    rate = "Growth per year" if fit.unit is None else length_label("Growth", f"{fit.unit} per year")
    axes.set(xlabel=length_label("Length at mid-increment", fit.unit), ylabel=rate)
    headline(axes, growth_text(fit.linf, fit.k, fit.unit), converged=fit.converged)
    return figure


def _draw_histories(axes: Axes, fish: np.ndarray, ages: Floats, lengths: Floats, unit: str | None) -> None:
    """Draw every length, and join those of each fish, or of an even choice of the fish if there are many."""
    order = np.lexsort((ages, fish))
    starts = np.flatnonzero(fish[order][1:] != fish[order][:-1]) + 1
    paths = np.split(np.column_stack([ages, lengths])[order], starts)
    paths = paths[:: 1 + (len(paths) - 1) // _MOST_HISTORIES]
    axes.add_collection(LineCollection(paths, color=BLUE, linewidth=0.5, alpha=min(0.15 + 5 / len(paths), 1), zorder=1))
    axes.scatter(ages, lengths, s=2, color=INK, alpha=0.2, linewidth=0, rasterized=True)
    axes.set(xlabel=AGE_LABEL, ylabel=length_label("Length", unit))
    whole_ticks(axes.xaxis)
