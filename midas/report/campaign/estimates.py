"""Figures of what the procedures estimated: estimated against true F, bias, and failed assessments."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from midas.performance.accuracy import medians_by_truth, paired_with_truth, ratios_to_truth
from midas.performance.case_runs import CaseRuns, Criteria, Span
from midas.performance.monte_carlo import quantiles
from midas.performance.results import Results
from midas.report.campaign.layout import draw_dots, draw_marker, frame, name_rows, panel_frame, reference_line
from midas.report.campaign.panels import Panel, Procedure, choose_panels, choose_procedures
from midas.report.campaign.wording import ESTIMATES, share_text
from midas.report.style import GREY, PALE

_MOST_DOTS = 400
_GROUPS = 8
_WIDEST_RATIO = 8


def plot_estimated_f(
    results: Results,
    *,
    cases: Sequence[int] | None = None,
    stocks: Sequence[str] | None = None,
    procedures: Sequence[str] | None = None,
) -> Figure:
    """Draw estimated against true F, over all years. Points on the dashed diagonal are right.

    The dots are a sample of single estimates, with those beyond the frame on its edge. A line joins a procedure's
    median estimates in eight groups of true F, of equal numbers.
    """
    panels, shown = choose_panels(results, cases, stocks), choose_procedures(results, procedures)
    shown = [procedure for procedure in shown if any(pairs_of_f(panel, procedure).size for panel in panels)]
    figure, all_axes = panel_frame(panels, shown, ("True F (per year)", "Estimated F (per year)"))
    for axes, panel in zip(all_axes, panels, strict=True):
        pairs = {procedure: points for procedure in shown if (points := pairs_of_f(panel, procedure)).size}
        if not pairs:
            _say(axes, "No estimates of F")
            continue
        lines = {procedure: medians_by_truth(points, _GROUPS) for procedure, points in pairs.items()}
        top = 1.1 * max(np.quantile(np.hstack([*pairs.values()]), 0.97), *map(np.max, lines.values())) or 1
        for procedure, points in pairs.items():
            few = np.random.default_rng(0).permutation(points.shape[1])[: _MOST_DOTS // len(pairs)]
            true, estimated = np.minimum(points[:, few], top)
            draw_dots(axes, true, estimated, procedure)
            axes.plot(*lines[procedure], color=procedure.colour, linewidth=1.5, zorder=3)
            draw_marker(axes, lines[procedure][0, -1], lines[procedure][1, -1], procedure)
        axes.plot([0, top], [0, top], "--", color=GREY, linewidth=0.8)
        axes.set(xlim=(0, top), ylim=(0, top))
    return figure


def plot_bias(
    results: Results,
    *,
    cases: Sequence[int] | None = None,
    stocks: Sequence[str] | None = None,
    procedures: Sequence[str] | None = None,
    years: Span = (0, 0),
) -> Figure:
    """Draw each estimate over its true value, at the first assessment or over some `years`.

    A marker is the mean, so its distance from 1 is the bias. A line spans 90% of the estimates. Ratios beyond 8 or
    below 1/8 are drawn on the edge.
    """
    panels, shown = choose_panels(results, cases, stocks), choose_procedures(results, procedures)
    by_panel = [estimate_ratios(panel, shown, years) for panel in panels]
    drawn = {procedure for ratios in by_panel for by_procedure in ratios.values() for procedure in by_procedure}
    shown = [procedure for procedure in shown if procedure in drawn]
    names = [name for name in ESTIMATES if any(ratios[name] for ratios in by_panel)] or ["f"]
    height = 0.7 + len(names) * max(0.075 * len(shown), 0.25) * (1 if len(shown) <= 6 else 0.65)
    figure, all_axes = panel_frame(panels, shown, ("Estimate / truth", ""), height=height)
    for axes, ratios in zip(all_axes, by_panel, strict=True):
        for row, name in enumerate(names):
            for procedure, values in ratios[name].items():
                y = row + 0.8 * ((shown.index(procedure) + 0.5) / len(shown) - 0.5)
                low, *_, high, mean = np.clip([*quantiles(values), values.mean()], 1 / _WIDEST_RATIO, _WIDEST_RATIO)
                axes.plot([low, high], [y, y], color=procedure.colour, linewidth=1.2)
                draw_marker(axes, mean, y, procedure, size=6)
        if not any(ratios.values()):
            _say(axes, "No estimates")
        axes.hlines(np.arange(len(names) - 1) + 0.5, 0.01, 100, color=PALE, linewidth=0.6, zorder=0)
        axes.set(xscale="log", xlim=(1 / _WIDEST_RATIO, _WIDEST_RATIO))
        axes.set_xticks([1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8], ["1/8", "1/4", "1/2", "1", "2", "4", "8"])
        axes.xaxis.set_minor_locator(NullLocator())
        reference_line(axes, 1, "x")
        name_rows(axes, [ESTIMATES[name] for name in names])
    return figure


def plot_failures(results: Results, *, procedures: Sequence[str] | None = None) -> Figure:
    """Draw the share of each procedure's assessments that failed, over all cases and stocks."""
    shown = choose_procedures(results, procedures)
    by_name = {name: failed / made for (name,), (_, failed, made) in results.failure_counts().items()}
    shares = [by_name.get(procedure.name, 0) for procedure in shown]
    figure, ((axes,),) = frame(1, 1, 0.33 * len(shown), margin=0.65)
    bars = axes.barh(range(len(shown)), 100 * np.array(shares), 0.65, color=[procedure.colour for procedure in shown])
    axes.bar_label(bars, [share_text(share) for share in shares], padding=4, fontsize="small")
    axes.set(xlabel="Assessments that failed (%)", xlim=(0, 112 * max(shares) or 1))
    name_rows(axes, [procedure.name for procedure in shown])
    return figure


def estimate_ratios(
    panel: Panel, procedures: Sequence[Procedure], years: Span = (0, 0)
) -> dict[str, dict[Procedure, np.ndarray]]:
    """Return, by estimate and procedure, the ratios of the estimates that were made to their true values."""
    runs = CaseRuns(panel.runs.read, Criteria.within(panel.results.scenario.base.years, years, panel.objectives.limit))
    ratios: dict[str, dict[Procedure, np.ndarray]] = {name: {} for name in ESTIMATES}
    for name, estimates, truths in paired_with_truth(runs):
        for procedure in estimating(panel, procedures):
            values = ratios_to_truth(estimates, truths)[procedure.index, :, :, panel.stock_index]
            if (made := values[~np.isnan(values)]).size:
                ratios[name][procedure] = made
    return ratios


def estimating(panel: Panel, procedures: Sequence[Procedure]) -> list[Procedure]:
    """Leave out the procedures that are handed the truth."""
    settings = panel.results.scenario.cases[panel.case].procedures
    return [procedure for procedure in procedures if not settings[procedure.name].knows_truth]


def pairs_of_f(panel: Panel, procedure: Procedure) -> np.ndarray:
    """Return a row of true F and a row of its estimates."""
    pairs = np.array([panel.yearly(name)[procedure.index].ravel() for name in ("f", "f_estimate")])
    return pairs[:, np.isfinite(pairs[1]) & bool(estimating(panel, [procedure]))]


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=GREY, backgroundcolor="white")
