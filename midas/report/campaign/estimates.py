"""Figures of what the procedures believed: estimated against true F, bias, and failed assessments."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from midas.performance.accuracy import paired_with_truth
from midas.performance.measures import CaseRuns, Criteria, Span
from midas.performance.results import Results
from midas.report.campaign.layout import draw_dots, draw_marker, frame, name_rows, panel_frame, reference_line
from midas.report.campaign.panels import Panel, Procedure, choose_panels, choose_procedures
from midas.report.campaign.wording import ESTIMATES
from midas.report.numbers import percent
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
    shown = [each for each in shown if any(pairs_of_f(panel, each).size for panel in panels)]
    figure, all_axes = panel_frame(panels, shown, ("True F (per year)", "Estimated F (per year)"))
    for axes, panel in zip(all_axes, panels, strict=True):
        pairs = {each: own for each in shown if (own := pairs_of_f(panel, each)).size}
        if not pairs:
            _say(axes, "No estimates of F")
            continue
        lines = {each: _medians(own) for each, own in pairs.items()}
        top = 1.1 * max(np.quantile(np.hstack([*pairs.values()]), 0.97), *map(np.max, lines.values())) or 1
        for each, own in pairs.items():
            few = np.random.default_rng(0).permutation(own.shape[1])[: _MOST_DOTS // len(pairs)]
            true, estimated = np.minimum(own[:, few], top)
            draw_dots(axes, true, estimated, each)
            axes.plot(*lines[each], color=each.colour, linewidth=1.5, zorder=3)
            draw_marker(axes, lines[each][0, -1], lines[each][1, -1], each)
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
    by_panel = [ratios_to_truth(panel, shown, years) for panel in panels]
    shown = [each for each in shown if any(each in own for ratios in by_panel for own in ratios.values())]
    names = [name for name in ESTIMATES if any(ratios[name] for ratios in by_panel)] or ["f"]
    height = 0.7 + len(names) * max(0.075 * len(shown), 0.25) * (1 if len(shown) <= 6 else 0.65)
    figure, all_axes = panel_frame(panels, shown, ("Estimate / truth", ""), height=height)
    for axes, ratios in zip(all_axes, by_panel, strict=True):
        for row, name in enumerate(names):
            for each, own in ratios[name].items():
                y = row + 0.8 * ((shown.index(each) + 0.5) / len(shown) - 0.5)
                low, high, mean = np.clip(
                    [*np.quantile(own, [0.05, 0.95]), own.mean()], 1 / _WIDEST_RATIO, _WIDEST_RATIO
                )
                axes.plot([low, high], [y, y], color=each.colour, linewidth=1.2)
                draw_marker(axes, mean, y, each, size=6)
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
    shown, failed = choose_procedures(results, procedures), results.failures().groupby("procedure").failures.sum()
    shares = [failed.get(each.name, 0) / results.assessments(each.name) for each in shown]
    figure, ((axes,),) = frame(1, 1, 0.33 * len(shown), margin=0.65)
    bars = axes.barh(range(len(shown)), 100 * np.array(shares), 0.65, color=[each.colour for each in shown])
    axes.bar_label(bars, [share_text(share) for share in shares], padding=4, fontsize="small")
    axes.set(xlabel="Assessments that failed (%)", xlim=(0, 112 * max(shares) or 1))
    name_rows(axes, [each.name for each in shown])
    return figure


def share_text(share: float) -> str:
    """Write a share so that only none at all reads as 0."""
    return "0" if not share else "under 0.1%" if share < 0.001 else percent(share, 1)


def ratios_to_truth(
    panel: Panel, procedures: Sequence[Procedure], years: Span
) -> dict[str, dict[Procedure, np.ndarray]]:
    """Return, by estimate and procedure, the ratios of the estimates that were made to their true values."""
    runs = CaseRuns(panel.runs.read, Criteria.within(panel.results.scenario.base.years, years, panel.objectives.limit))
    ratios: dict[str, dict[Procedure, np.ndarray]] = {name: {} for name in ESTIMATES}
    for name, estimates, truths in paired_with_truth(runs):
        for each in estimating(panel, procedures):
            estimate, truth = (values[each.index, :, :, panel.stock_index] for values in (estimates, truths))
            if (made := np.isfinite(estimate) & (truth > 0)).any():
                ratios[name][each] = estimate[made] / truth[made]
    return ratios


def estimating(panel: Panel, procedures: Sequence[Procedure]) -> list[Procedure]:
    """Leave out the procedures that are handed the truth."""
    settings = panel.results.scenario.cases[panel.case].procedures
    return [each for each in procedures if settings[each.name].kind != "perfect_information"]


def pairs_of_f(panel: Panel, procedure: Procedure) -> np.ndarray:
    """Return a row of true F and a row of its estimates."""
    pairs = np.array([panel.yearly(name)[procedure.index].ravel() for name in ("f", "f_estimate")])
    return pairs[:, np.isfinite(pairs[1]) & bool(estimating(panel, [procedure]))]


def _medians(pairs: np.ndarray) -> np.ndarray:
    # Where true F hardly varies, as in a study of estimators, groups would differ only by chance.
    groups = 1 if np.ptp(pairs[0]) <= 0.02 * pairs[0].max() else min(_GROUPS, max(pairs.shape[1] // 5, 1))
    parts = np.array_split(pairs[:, np.argsort(pairs[0], kind="stable")], groups, axis=1)
    return np.transpose([np.median(part, axis=1) for part in parts])


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=GREY, backgroundcolor="white")
