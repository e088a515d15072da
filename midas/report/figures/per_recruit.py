"""The figures of yield and biomass per recruit."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from midas.estimators.per_recruit.per_recruit_status import Isopleths, PerRecruitStatus
from midas.estimators.per_recruit.relative_yield import RelativeYield
from midas.estimators.per_recruit.yield_per_recruit import YieldReferencePoints
from midas.report.figures.marks import headline, length_label
from midas.report.style import BLUE, GREY, INK, VERMILION, literal, new_figure

_F_LABEL = "F (per year)"
_RELATIVE_YIELD = "Relative yield per recruit, Y′"


def plot_yield_per_recruit(points: YieldReferencePoints, *, f: float | None = None) -> Figure:
    """Draw Beverton and Holt's yield per recruit against F, with F0.1, Fmax and the present `f`."""
    figure, ((axes,),) = new_figure(panel=(5.4, 3.6))
    rates = _rates(points.f01, f, fmax=points.fmax)
    axes.plot(rates, points.yield_at(rates), color=BLUE)
    _mark(axes, rates[-1], {"$F_{0.1}$": points.f01, "$F_{max}$": points.fmax}, ("F", f))
    axes.set(xlabel=_F_LABEL, ylabel=_RELATIVE_YIELD)
    return figure


def plot_relative_yield(points: RelativeYield, *, e: float | None = None) -> Figure:
    """Draw relative yield and biomass per recruit against E, with Emax, E0.1, E0.5 and the present `e`."""
    figure, ((left, right),) = new_figure(1, 2)
    rates = np.linspace(0, 1, 201)
    left.plot(rates, points.yield_at(rates), color=BLUE)
    _mark(left, 1, {"$E_{0.1}$": points.e01, "$E_{max}$": points.emax}, ("E", e))
    left.set(xlabel="Exploitation rate, E = F / Z", ylabel=_RELATIVE_YIELD)
    right.plot(rates, points.biomass_at(rates), color=BLUE)
    _mark(right, 1, {"$E_{0.5}$": points.e05}, ("E", e))
    right.set(xlabel="Exploitation rate, E = F / Z", ylabel="Biomass per recruit / unfished")
    return figure


def plot_per_recruit(status: PerRecruitStatus, *, weight_unit: str | None = None) -> Figure:
    """Draw the monthly model's yield and SPR against F. Without a `weight_unit`, yield is a share of its highest."""
    figure, ((left, right),) = new_figure(1, 2)
    model = status.model
    rates = _rates(status.f01, status.f_spr30, status.f, model.natural_mortality, fmax=status.fmax)
    yields, label = _scaled(np.array([model.yield_at(f) for f in rates]), weight_unit)
    left.plot(rates, yields, color=BLUE)
    _mark(left, rates[-1], {"$F_{0.1}$": status.f01, "$F_{max}$": status.fmax}, ("F", status.f))
    left.set(xlabel=_F_LABEL, ylabel=label)
    right.plot(rates, [model.spr(f) for f in rates], color=BLUE)
    right.plot(status.f, status.spr, "o", color=VERMILION)
    _mark(right, rates[-1], {r"$F_{40\%}$": status.f_spr40, r"$F_{30\%}$": status.f_spr30}, ("F", status.f))
    right.set(xlabel=_F_LABEL, ylabel="Spawning potential ratio, SPR")
    headline(right, f"SPR = {status.spr:.0%}")
    return figure


def plot_isopleths(
    grid: Isopleths, *, f: float | None = None, unit: str | None = None, weight_unit: str | None = None
) -> Figure:
    """Draw contours of yield per recruit and of SPR over F and Lc50 (in `unit`), and the fishery at the present `f`."""
    figure, ((left, right),) = new_figure(1, 2, panel=(4.6, 3.8), sharey=True)
    yields, label = _scaled(grid.yields, weight_unit)
    for axes, values, levels, title in (
        (left, yields, 9, label),
        (right, grid.spr, np.linspace(0, 1, 11), "Spawning potential ratio, SPR"),
    ):
        bands = axes.contourf(grid.f, grid.selectivity_l50, values, levels=levels, cmap="Blues", alpha=0.55)
        lines = axes.contour(bands, colors=INK, linewidths=0.5)
        axes.clabel(lines, fontsize="x-small", fmt="%g")
        if f is not None:
            axes.plot(f, grid.model.selectivity.l50, "o", color=VERMILION, label="The fishery now", clip_on=False)
        axes.set_xlabel(_F_LABEL)
        headline(axes, title)
    if f is not None:
        figure.legend(handles=left.get_legend_handles_labels()[0], loc="outside lower right", frameon=False)
    left.set_ylabel(length_label("Length at capture, Lc50", unit))
    return figure


def _rates(*shown: float | None, fmax: float | None) -> np.ndarray:
    """Return the F to draw. A far Fmax would squeeze all that matters against the axis, so it is left off."""
    reach = max(f for f in shown if f is not None)
    return np.linspace(0, 1.25 * fmax if fmax is not None and 1.6 * reach < fmax < 4 * reach else 2 * reach, 201)


def _scaled(yields: np.ndarray, weight_unit: str | None) -> tuple[np.ndarray, str]:
    if weight_unit is None:
        return yields / yields.max(), "Yield per recruit / highest shown"
    return yields, f"Yield per recruit ({literal(weight_unit)})"


def _mark(axes: Axes, end: float, points: dict[str, float | None], now: tuple[str, float | None]) -> None:
    for (name, value), style in zip(points.items(), (":", "--"), strict=False):
        if value is None or value > end:
            axes.plot([], [], " ", label=f"No {name}" if value is None else f"{name} = {value:.3g}, off the scale")
        else:
            axes.axvline(value, color=GREY, linestyle=style, linewidth=1, label=f"{name} = {value:.3g}")
    if now[1] is not None:
        axes.axvline(now[1], color=VERMILION, linewidth=1, label=f"{now[0]} now = {now[1]:.3g}")
    axes.set(xlim=(0, end), ylim=(0, None))
    # The marks run the panel's full height, so no place inside it is safe from them.
    spacing: dict[str, Any] = {"columnspacing": 0.9, "handlelength": 1.3, "handletextpad": 0.4}
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False, fontsize="small", **spacing)
