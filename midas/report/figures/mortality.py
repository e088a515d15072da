"""The figures of catch curves, of mean length and of the selection ogive."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.estimators.mortality_from_ages.age_catch_curve import AgeCatchCurve
from midas.estimators.mortality_from_ages.chapman_robson import ChapmanRobson
from midas.estimators.mortality_from_ages.logistic_catch_curve import LogisticCatchCurve
from midas.estimators.mortality_from_lengths.beverton_holt_z import MeanLengthMortality
from midas.estimators.mortality_from_lengths.length_catch_curve import LengthCatchCurve
from midas.estimators.mortality_from_lengths.selectivity import CatchCurveSelectivity
from midas.report.figures.marks import AGE_LABEL, headline, legend, length_label, whole_ticks, with_unit
from midas.report.style import BLUE, GREY, INK, PALE, VERMILION, new_figure

_PANEL = 5.4, 3.6
_LOG_CATCH = "ln(number of fish)"


def plot_age_catch_curve(curve: AgeCatchCurve) -> Figure:
    """Draw ln(count) against age, with the ages fitted filled in."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    _points(axes, curve.ages, curve.log_catch, curve.used)
    x = np.array(curve.fit_range)
    _fitted(axes, x, curve.line.at(x), curve.method.capitalize(), curve.empty_ages)
    _by_age(axes, _z(curve))
    return figure


def plot_chapman_robson(estimate: ChapmanRobson) -> Figure:
    """Draw ln(count) against age, with the ages used filled in, and the decline that the estimate of Z implies."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    _points(axes, estimate.ages, np.log(estimate.counts), estimate.used)
    x = np.array(estimate.fit_range)
    first = np.log(-estimate.fish * np.expm1(-estimate.z))
    _fitted(axes, x, first - estimate.z * (x - x[0]), "Chapman-Robson", ())
    _by_age(axes, _z(estimate))
    return figure


def plot_logistic_catch_curve(curve: LogisticCatchCurve) -> Figure:
    """Draw the fit through both limbs of the catch at age, and its ogive."""
    figure, ((left, right),) = new_figure(1, 2)
    filled = curve.counts > 0
    _points(left, curve.ages[filled], np.log(curve.counts[filled]), np.ones(filled.sum(), bool))
    _fitted(left, curve.ages, np.log(np.maximum(curve.expected, 1e-300)), "Logistic", curve.ages[~filled])
    _by_age(left, _z(curve), converged=curve.converged)
    ages = np.linspace(curve.ages[0], max(curve.ages[filled][-1], curve.t95), 300)
    _ogive(right, ages, curve.at_age(ages), curve.t50, AGE_LABEL)
    headline(right, f"$t_{{50}}$ = {curve.t50:.2f}, $t_{{95}}$ = {curve.t95:.2f} years")
    return figure


def plot_length_catch_curve(curve: LengthCatchCurve) -> Figure:
    """Draw ln(count / Δt) against age, with the classes fitted filled in, and their lengths along the top."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    _points(axes, curve.ages, curve.log_catch, curve.used)
    x = curve.growth.age_at(curve.fit_range)
    _fitted(axes, x, curve.line.at(x), curve.method.capitalize(), curve.empty_ages)
    axes.set(xlabel="Age on the growth curve (years)", ylabel="ln(number / Δt in years)")
    # Lengths crowd together towards 0, so the ticks are evenly spaced in age and then rounded.
    ticks = curve.growth.without_seasons().length_at(np.linspace(axes.get_xlim()[0], axes.get_xlim()[1], 8)[1:-1])
    ticks = np.unique(ticks.round(1 - int(np.log10(curve.growth.linf) // 1)))
    ticks = ticks[(ticks > 0) & (ticks < curve.growth.linf)]
    top = axes.secondary_xaxis("top")
    top.set_xticks(curve.growth.age_at(ticks), [f"{tick:g}" for tick in ticks])
    top.set_xlabel(length_label("Length", curve.unit))
    headline(axes, _z(curve))
    return figure


def plot_mean_length(estimate: MeanLengthMortality, lengths: LengthFrequency) -> Figure:
    """Draw the lengths behind Beverton and Holt's Z, with the fish that it used and their mean."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    edges, counts, start = lengths.edges, lengths.pooled, estimate.from_length
    axes.stairs(counts, edges, fill=True, color=PALE, label="Not used")
    axes.stairs(counts, np.maximum(edges, start), fill=True, color=BLUE, label=f"From {with_unit(start, lengths.unit)}")
    axes.axvline(estimate.mean_length, color=VERMILION, label=f"Mean, {with_unit(estimate.mean_length, lengths.unit)}")
    filled = counts.nonzero()[0]
    limits = min(edges[filled[0]], start), edges[filled[-1] + 1]
    axes.set(xlabel=length_label("Length", lengths.unit), ylabel="Number of fish", xlim=limits)
    headline(axes, _z(estimate))
    legend(axes)
    return figure


def plot_selectivity(ogive: CatchCurveSelectivity, curve: LengthCatchCurve) -> Figure:
    """Draw the selection ogive against length, over the points that it took from this catch curve."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    _points(axes, ogive.mid_lengths, np.minimum(ogive.observed, 1.5), ogive.used)
    ages = np.linspace(min(ogive.ages[0], ogive.t50), max(ogive.ages[-1], 2 * ogive.t95 - ogive.t75), 300)
    lengths = curve.growth.without_seasons().length_at(ages)
    _ogive(axes, lengths, ogive.at_age(ages), ogive.l50, length_label("Length", curve.unit))
    if (ogive.observed > 1.5).any():
        axes.set_ylabel("Share selected (points capped at 1.5)")
    headline(axes, f"Lc50 = {with_unit(ogive.l50, curve.unit)}, Lc75 = {with_unit(ogive.l75, curve.unit)}")
    legend(axes, "upper left")
    return figure


def _points(axes: Axes, x: Floats, y: Floats, used: np.ndarray) -> None:
    axes.plot(x[used], y[used], "o", color=BLUE, markersize=5, label="Used")
    if not used.all():
        axes.plot(x[~used], y[~used], "o", color=GREY, fillstyle="none", markersize=5, label="Not used")


def _fitted(axes: Axes, x: Floats, y: Floats, name: str, empty: ArrayLike) -> None:
    """Add the fit, and any empty classes in it along the foot. The view keeps to the fish, not to a long empty tail."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    axes.plot(x, y, color=VERMILION, label=name)
    if np.size(empty):
        left, right, bottom = min(left, x[0] - 0.5), right + 0.15 * (right - left), bottom - 0.15 * (top - bottom)
        foot = np.full(np.size(empty), bottom + 0.03 * (top - bottom))
        axes.plot(empty, foot, "x", color=BLUE, markersize=4, label="Empty, and used")
    else:
        bottom = max(min(bottom, y.min() - 0.1), bottom - 1)
    axes.set(xlim=(left, right), ylim=(bottom, max(top, y.max() + 0.1)))
    legend(axes, "upper right")


def _by_age(axes: Axes, title: str, *, converged: bool = True) -> None:
    axes.set(xlabel=AGE_LABEL, ylabel=_LOG_CATCH)
    whole_ticks(axes.xaxis)
    headline(axes, title, converged=converged)


def _ogive(axes: Axes, x: Floats, selected: Floats, half: float, label: str) -> None:
    axes.plot(x, selected, color=VERMILION)
    axes.plot([x[0], half, half], [0.5, 0.5, 0], color=INK, linestyle=":", linewidth=1)
    axes.set(xlabel=label, ylabel="Share selected", ylim=(-0.02, None))


def _z(result: AgeCatchCurve | ChapmanRobson | LogisticCatchCurve | LengthCatchCurve | MeanLengthMortality) -> str:
    low, high = result.z_interval
    return f"Z = {result.z:.2f} a year (95%: {low:.2f} to {high:.2f})"
