"""Figures of what happens over the years: the fans, the Kobe plot and the yield curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from midas.performance.equilibrium import equilibrium
from midas.performance.monte_carlo import quantiles
from midas.performance.results import Results
from midas.report.campaign.layout import (
    draw_dots,
    draw_marker,
    frame,
    heading,
    panel_frame,
    reference_line,
    round_ticks,
    titled_frame,
    wrapped,
)
from midas.report.campaign.panels import (
    Procedure,
    checked_results,
    choose_panel,
    choose_panels,
    choose_procedures,
    spread,
)
from midas.report.style import GREEN, GREY, INK, ORANGE, VERMILION
from midas.report.yield_curve import draw_equilibrium

_SINGLE_REPLICATES = 3
_MOST_DOTS = 320
_MOST_YEARS = 200


def plot_fans(
    results: Results, *, case: int | None = None, stock: str | None = None, procedures: Sequence[str] | None = None
) -> Figure:
    """Draw SSB, F and catch over the years, a row for each procedure.

    The bands hold 50% and 90% of the replicates, about their median. The thin lines are the first three replicates,
    which are the same in every row. A solid line marks the limit of SSB, and dashed ones the levels at MSY.
    """
    panel, shown = choose_panel(results, case, stock), choose_procedures(results, procedures)
    checked_results(results, "fans")
    row = 1.25 if len(shown) <= 6 else 1.05
    figure, grid = frame(len(shown), 3, row, margin=0.5)
    # So many axes are slow to lay out by measuring, and their labels are of known size.
    figure.set_layout_engine(None)
    above = heading(figure, panel.title) + 0.3
    height = figure.get_figheight()
    figure.subplots_adjust(0.105, 0.5 / height, 0.975, 1 - above / height, wspace=0.42, hspace=0.32 / (row - 0.32))
    columns = (
        ("SSB /\nunfished", panel.yearly("ssb", "ssb0"), panel.point("ssb_msy", "ssb0")),
        ("F (per year)", panel.yearly("f"), panel.point("f_msy")),
        ("Catch (t)", panel.yearly("catch"), panel.point("msy")),
    )
    for column, (label, values, at_msy) in zip(grid.T, columns, strict=True):
        top = max(_fan(axes, values[procedure.index], procedure) for axes, procedure in zip(column, shown, strict=True))
        for axes in column:
            reference_line(axes, at_msy, "y")
            axes.set(xlim=(0, values.shape[2] - 1), ylim=(0, 1.08 * max(top, at_msy) or 1))
            axes.set_ylabel(label, fontsize="small")
            round_ticks(axes.yaxis, 3)
            round_ticks(axes.xaxis, 4, whole=True)
            axes.tick_params(labelbottom=axes is column[-1])
        column[-1].set_xlabel("Year")
    for axes, procedure in zip(grid[:, 0], shown, strict=True):
        reference_line(axes, panel.objectives.limit, "y", is_limit=True)
        axes.set_title(wrapped(procedure.name, 70, 1), loc="left", fontsize="medium", y=1, pad=5)
    return figure


def plot_kobe(
    results: Results,
    *,
    cases: Sequence[int] | None = None,
    stocks: Sequence[str] | None = None,
    procedures: Sequence[str] | None = None,
) -> Figure:
    """Draw F against SSB, each over its level at MSY.

    A line follows each procedure's median from year 0, the open circle, to the last year, its marker. The dots are
    single replicates in the last year. Those beyond the frame are drawn on its edge.
    """
    panels, shown = choose_panels(results, cases, stocks), choose_procedures(results, procedures)
    figure, all_axes = panel_frame(panels, shown, ("SSB / SSB$_{MSY}$", "F / F$_{MSY}$"))
    for axes, panel in zip(all_axes, panels, strict=True):
        indexes = [procedure.index for procedure in shown]
        ssb, f = panel.yearly("ssb", "ssb_msy")[indexes], panel.yearly("f", "f_msy")[indexes]
        right, top = (
            max(2, 1.08 * np.median(values, axis=1).max(), np.quantile(values[:, :, -1], 0.95)) for values in (ssb, f)
        )
        for corner, colour in ((0, 1), VERMILION), ((0, 0), ORANGE), ((1, 1), ORANGE), ((1, 0), GREEN):
            size = (right - 1 if corner[0] else 1, top - 1 if corner[1] else 1)
            axes.add_patch(Rectangle(corner, *size, color=colour, alpha=0.07 if colour == ORANGE else 0.14, lw=0))
        for procedure, x, y in zip(shown, ssb, f, strict=True):
            few = slice(_MOST_DOTS // len(shown))
            draw_dots(axes, np.minimum(x[few, -1], right), np.minimum(y[few, -1], top), procedure)
            x, y = np.median(x, axis=0), np.median(y, axis=0)
            axes.plot(x, y, color=procedure.colour, linewidth=1.2)
            axes.plot(x[0], y[0], "o", color=INK, markerfacecolor="white", markersize=5, zorder=3, clip_on=False)
            draw_marker(axes, x[-1], y[-1], procedure)
        reference_line(axes, 1, "x")
        reference_line(axes, 1, "y")
        axes.set(xlim=(0, right), ylim=(0, top))
    return figure


def plot_yield_curve(
    results: Results,
    *,
    case: int | None = None,
    stocks: Sequence[str] | None = None,
    procedures: Sequence[str] | None = None,
) -> Figure:
    """Draw equilibrium yield and biomass against F, with each procedure's median catch, SSB and F in the last year."""
    panels = choose_panels(results, [choose_panel(results, case, None).case], stocks)
    shown = choose_procedures(results, procedures)
    curves = equilibrium(replace(results.scenario, base=results.scenario.cases[panels[0].case]))
    figure, grid = titled_frame(panels, shown, 2.0 if len(panels) > 1 else 2.9, axes_each=2)
    for (left, right), panel in zip(grid, panels, strict=True):
        curve = curves[panel.stock]
        f, catch, ssb = (
            np.median(values[:, :, -1], axis=1)
            for values in (panel.yearly("f"), panel.yearly("catch"), panel.yearly("ssb", "ssb0"))
        )
        for procedure in shown:
            draw_marker(left, f[procedure.index], catch[procedure.index], procedure)
            draw_marker(right, f[procedure.index], ssb[procedure.index], procedure)
        draw_equilibrium(left, right, curve, colours=(INK, GREY))
        left.legend(fontsize="small", loc="best", handlelength=1.4, edgecolor="none", framealpha=0.9)
    return figure


def _fan(axes: Axes, values: np.ndarray, procedure: Procedure) -> float:
    """Draw values of (replicate, year), and return the top of what is drawn."""
    years = spread(range(values.shape[1]), _MOST_YEARS)
    lowest, low, median, high, highest = quantiles(values[:, years], axis=0)
    singles = values[:_SINGLE_REPLICATES, years]
    axes.fill_between(years, lowest, highest, color=procedure.colour, alpha=0.2, linewidth=0)
    axes.fill_between(years, low, high, color=procedure.colour, alpha=0.3, linewidth=0)
    axes.plot(years, singles.T, color=INK, linewidth=0.5, alpha=0.55)
    axes.plot(years, median, color=procedure.colour, linewidth=1.8)
    return float(max(highest.max(), singles.max()))
