"""Figures of the performance measures: their histograms, risk against catch, and their Monte Carlo error."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from midas.performance.measures import BUILT_IN
from midas.performance.monte_carlo import Mean, running_mean
from midas.performance.objectives import bounded_risk
from midas.performance.results import Results
from midas.report.campaign.layout import (
    draw_dots,
    draw_marker,
    frame,
    heading,
    name_rows,
    panel_frame,
    reference_line,
    round_ticks,
    titled_frame,
)
from midas.report.campaign.panels import (
    Panel,
    Procedure,
    checked_results,
    choose_panel,
    choose_panels,
    choose_procedures,
    spread,
)
from midas.report.campaign.wording import span_of
from midas.report.style import GREEN, INK, PALE, literal
from midas.words import counted

_BINS = 24
_MOST_CASES = 500
_MOST_POINTS = 60


def plot_histograms(
    results: Results, *, case: int | None = None, stock: str | None = None, procedures: Sequence[str] | None = None
) -> Figure:
    """Draw the four histograms of Pilling et al. (1999): final biomass, years below the limit, final F and mean catch.

    Each procedure has a row, scaled to its own tallest bar, with a tick at its mean. The last bar also holds the
    replicates beyond it. Dashed lines mark the biomass at MSY, F0.1 and MSY.
    """
    panel, shown = choose_panel(results, case, stock), choose_procedures(results, procedures)
    checked_results(results, "histograms")
    optimum = {
        "final_biomass_ratio": panel.point("exploitable_biomass_msy", "exploitable_biomass0"),
        "years_below_limit": np.nan,
        "final_f": panel.point("f01"),
        "mean_catch": panel.point("msy"),
    }
    figure, grid = frame(2, 2, 0.55 + len(shown) * (0.42 if len(shown) <= 6 else 0.31), margin=0.1, sharey=True)
    heading(figure, panel.title)
    years = results.scenario.base.years
    measures = panel.measures(list(optimum), (1, years))
    for axes, (name, mark), every in zip(grid.flat, optimum.items(), measures, strict=True):
        values = every[[procedure.index for procedure in shown]]
        if name == "years_below_limit":
            edges = np.arange(-0.5, years + (step := -(-(years + 1) // 41)), step)
            round_ticks(axes.xaxis, 4, whole=True)
        else:
            top = np.nanmax([np.quantile(values, 0.99), values.mean(axis=1).max(), mark])
            edges = np.linspace(0, 1.05 * top or 1, _BINS + 1)
        for row, (procedure, series) in enumerate(zip(shown, values, strict=True)):
            counts, _ = np.histogram(np.minimum(series, edges[-1]), edges)
            floor = row + 0.42
            tops = floor - 0.84 * counts / counts.max()
            axes.stairs(tops, edges, baseline=floor, fill=True, color=procedure.colour, lw=0)
        floors = np.arange(len(shown)) + 0.42
        axes.hlines(floors, edges[0], edges[-1], color=PALE, linewidth=0.6, zorder=0)
        axes.vlines(values.mean(axis=1), floors - 0.35, floors + 0.06, color=INK, linewidth=1.2)
        reference_line(axes, mark, "x")
        axes.set(xlabel=BUILT_IN[name].heading, xlim=(edges[0], edges[-1]))
        name_rows(axes, [procedure.name for procedure in shown])
    return figure


def plot_risk_against_catch(
    results: Results,
    *,
    cases: Sequence[int] | None = None,
    stocks: Sequence[str] | None = None,
    procedures: Sequence[str] | None = None,
) -> Figure:
    """Draw each procedure's risk against its mean catch, over the years that the objectives judge them by.

    The bars are confidence intervals of the means. The shaded strip is within the objectives' bound on risk.
    """
    panels, shown = choose_panels(results, cases, stocks), choose_procedures(results, procedures)
    checked_results(results, "risk against catch")
    judged = _RiskAndCatch(panels[0])
    figure, all_axes = panel_frame(panels, shown, (BUILT_IN["mean_catch"].heading, judged.risk_label))
    for axes, panel in zip(all_axes, panels, strict=True):
        risks, catches = judged.values(panel)
        for procedure in shown:
            risk = Mean.of_shares(risks[procedure.index], panel.objectives.confidence)
            catch = Mean.of(catches[procedure.index], panel.objectives.confidence)
            if risks.shape[1] > 1:
                axes.plot([catch.mean] * 2, [100 * risk.lower, 100 * risk.upper], color=procedure.colour, lw=1)
                axes.plot([max(catch.lower, 0), catch.upper], [100 * risk.mean] * 2, color=procedure.colour, lw=1)
            draw_marker(axes, catch.mean, 100 * risk.mean, procedure)
        judged.shade(axes, panel, "y")
        axes.margins(x=0.1)
    limits = np.array([axes.axis() for axes in all_axes])  # left, right, bottom and top
    for axes in all_axes:
        axes.set_ylim(0, limits[:, 3].max())
        if len({panel.stock for panel in panels}) == 1:
            axes.set_xlim(max(limits[:, 0].min(), 0), limits[:, 1].max())
    return figure


def plot_across_cases(results: Results, *, stock: str | None = None, procedures: Sequence[str] | None = None) -> Figure:
    """Draw risk and catch with a dot for each case, and a marker at their mean. Over 500 cases are thinned evenly."""
    first, shown = choose_panel(results, None, stock), choose_procedures(results, procedures)
    checked_results(results, "the cases")
    judged, means = _RiskAndCatch(first), []
    for case in spread(list(results.cases), _MOST_CASES):
        panel = Panel(results, case, first.stock, "")
        risks, ratios = judged.values(panel, "mean_catch_ratio")
        means.append([100 * risks.mean(axis=1), ratios.mean(axis=1)])
    figure, (all_axes,) = frame(1, 2, 0.36 * len(shown), margin=0.75, sharey=True)
    labels = judged.risk_label, BUILT_IN["mean_catch_ratio"].heading
    for axes, label, values in zip(all_axes, labels, np.transpose(means, (1, 2, 0)), strict=True):
        for row, procedure in enumerate(shown):
            dots = np.array(spread(sorted(values[procedure.index]), _MOST_POINTS))
            # Steps of the golden ratio scatter the dots evenly, and the same way each time.
            draw_dots(axes, dots, row + 0.5 * ((0.5 + 0.618 * np.arange(dots.size)) % 1 - 0.5), procedure, size=4)
            draw_marker(axes, values[procedure.index].mean(), row, procedure)
        name_rows(axes, [procedure.name for procedure in shown])
        axes.set_xlabel(label)
    judged.shade(all_axes[0], first, "x")
    reference_line(all_axes[1], 1, "x")
    for axes in all_axes:
        axes.set_xlim(0, None)
    heading(figure, f"{first.stock}: {counted(len(means), 'case')}")
    return figure


def plot_convergence(
    results: Results,
    *,
    cases: Sequence[int] | None = None,
    stocks: Sequence[str] | None = None,
    procedures: Sequence[str] | None = None,
) -> Figure:
    """Draw the means of risk and catch as replicates are added, with bands of two standard errors."""
    panels, shown = choose_panels(results, cases, stocks), choose_procedures(results, procedures)
    checked_results(results, "convergence")
    judged = _RiskAndCatch(panels[0])
    figure, grid = titled_frame(panels, shown, 1.75 if len(panels) > 1 else 2.8, axes_each=2)
    alpha = min(0.5 / len(shown), 0.15)
    for (left, right), panel in zip(grid, panels, strict=True):
        risks, catches = judged.values(panel)
        for procedure in shown:
            _draw_running_mean(left, 100 * risks[procedure.index], procedure, most=100, alpha=alpha)
            _draw_running_mean(right, catches[procedure.index], procedure, most=np.inf, alpha=alpha)
        judged.shade(left, panel, "y")
        left.set_ylim(0, None)
        for axes, label in (left, judged.risk_label), (right, "Mean catch\n(t a year)"):
            axes.set_ylabel(label, fontsize="small")
            axes.set_xlim(0, risks.shape[1])
            round_ticks(axes.xaxis, 4, whole=True)
    for axes in grid[-1]:
        axes.set_xlabel("Replicates")
    return figure


class _RiskAndCatch:
    """The risk that some objectives bound, or else ICES risk 1, and the years that they judge risk and catch over."""

    def __init__(self, panel: Panel) -> None:
        known = panel.results.known_measures
        self.risk = bounded_risk(panel.objectives, known)
        self.risk_years, self.catch_years = panel.objectives.spans(panel.results.scenario.base.years)
        self.risk_label = f"{literal(known[self.risk].label)} (%),\n{span_of(self.risk_years)}"

    def values(self, panel: Panel, catch: str = "mean_catch") -> tuple[np.ndarray, np.ndarray]:
        """Return risk and catch, each as (procedure, replicate)."""
        return panel.measures([self.risk], self.risk_years)[0], panel.measures([catch], self.catch_years)[0]

    def shade(self, axes: Axes, panel: Panel, which: str) -> None:
        """Shade the percentages of risk that are within the bound, if the panel's stock has one."""
        objectives = panel.objectives
        if self.risk in objectives.at_most and panel.stock in (objectives.stocks or [panel.stock]):
            draw = axes.axvspan if which == "x" else axes.axhspan
            bound = 100 * objectives.at_most[self.risk]
            draw(0, bound, color=GREEN, alpha=0.15, linewidth=0)
            beyond = min(2 * bound, 100)  # so that the strip never fills the axes
            axes.update_datalim([(beyond, beyond)], updatex=which == "x", updatey=which == "y")


def _draw_running_mean(axes: Axes, values: np.ndarray, procedure: Procedure, *, most: float, alpha: float) -> None:
    first = max(min(5, values.size // 2), values.size // 50, 1)
    counts = np.unique(np.linspace(first, values.size, _MOST_POINTS).round().astype(int))
    means, low, high = np.clip(running_mean(values, counts), 0, most)
    axes.fill_between(counts, low, high, color=procedure.colour, alpha=alpha, linewidth=0)
    axes.plot(counts, means, color=procedure.colour, linewidth=1.2)
    draw_marker(axes, counts[-1], means[-1], procedure, size=6)
