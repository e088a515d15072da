"""The figure of the yield-effort curve."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from midas.performance.equilibrium import StockEquilibrium
from midas.report.style import BLUE, GREY, INK, PALE, VERMILION, literal, new_figure, procedure_style

_INITIAL: dict[str, Any] = {"color": PALE, "linewidth": 4, "zorder": 0}  # wide, so that a line on top of it shows


def plot_equilibrium(stocks: Mapping[str, StockEquilibrium]) -> Figure:
    """Draw each stock's equilibrium yield and biomass against F, from what `midas.equilibrium` returns.

    Stocks that the same fleets take are drawn together, against the effort that they share.
    """
    shared = {
        name: stock.by_effort.set_index("effort") for name, stock in stocks.items() if stock.by_effort is not None
    }
    if len(shared) > 1:
        return _plot_together(shared)
    figure, grid = new_figure(len(stocks), 2)
    for (name, stock), (left, right) in zip(stocks.items(), grid, strict=True):
        draw_equilibrium(left, right, stock)
        left.set_title(literal(name), loc="left")
        left.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 1), fontsize="small", borderaxespad=0, ncols=2)
    return figure


def _plot_together(curves: Mapping[str, pd.DataFrame]) -> Figure:
    figure, ((left, right),) = new_figure(1, 2, panel=(4.6, 3.8))
    lines = left.plot(sum(curve["yield"] for curve in curves.values()), color=INK, linewidth=2.2)
    for index, curve in enumerate(curves.values()):
        colour, marker = procedure_style(index)
        look: dict[str, Any] = {"color": colour, "marker": marker, "markersize": 4, "markevery": (index % 5, 5)}
        lines += left.plot(curve["yield"], **look)
        right.plot(curve["ssb_ratio"], **look)
    for axes, label in (left, "Yield (t a year)"), (right, "Spawning biomass / unfished"):
        initial = axes.axvline(1, **_INITIAL)
        axes.set(xlabel="Effort / initial effort", ylabel=label, xlim=(0, None), ylim=(0, None))
    labels = ["All stocks", *map(literal, curves), "Initial effort"]
    figure.legend([*lines, initial], labels, loc="outside lower center", ncols=4, frameon=False, fontsize="small")
    return figure


def draw_equilibrium(
    left: Axes, right: Axes, stock: StockEquilibrium, *, colours: tuple[str, str] = (BLUE, VERMILION)
) -> None:
    """Draw yield on the left and biomass on the right. The caller places the legend of the left."""
    curve, points = stock.curve.sort_values("f"), stock.reference_points
    marker = "o" if len(curve) < 15 else None
    left.plot(curve["f"], curve["yield"], color=colours[0], marker=marker)
    left.set_ylabel("Yield (t a year)")
    right.plot(curve["f"], curve["ssb_ratio"], color=colours[0], marker=marker, label="Spawning")
    right.plot(curve["f"], curve["biomass_ratio"], "-.", color=colours[1], marker=marker, label="Exploitable")
    right.set_ylabel("Biomass / unfished")
    right.legend(frameon=False, fontsize="small", loc="upper right")
    for label, f, style in ("$F_{0.1}$", points.f01, ":"), ("$F_{MSY}$", points.f_msy, "--"):
        if f is not None and f <= curve["f"].max():
            left.axvline(f, color=GREY, linestyle=style, linewidth=1, label=f"{label} = {f:.2f}")
            right.axvline(f, color=GREY, linestyle=style, linewidth=1)
    if 0 < stock.initial_f <= curve["f"].max():
        left.axvline(stock.initial_f, label=f"Initial F = {stock.initial_f:.2f}", **_INITIAL)
        right.axvline(stock.initial_f, **_INITIAL)
    left.plot([], [], " ", label=f"MSY = {points.msy:,.{0 if points.msy >= 100 else 1}f} t")
    for axes in left, right:
        axes.set(xlabel="F (per year)", xlim=(0, None), ylim=(0, None))
