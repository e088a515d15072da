"""The figures of what monitoring costs and earns: by procedure, and by programme of a design."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from midas.errors import InputError
from midas.performance.design import Design, Programme
from midas.performance.economics.accounts import procedure_accounts
from midas.performance.monte_carlo import paired_difference
from midas.performance.results import Results
from midas.performance.stored_runs import main_cases
from midas.report.campaign.layout import draw_marker, frame, heading, name_rows, reference_line, round_ticks, wrapped
from midas.report.campaign.panels import checked_cases, checked_results, choose_procedures, title_of_cases
from midas.report.figures.marks import figure_legend, headline
from midas.report.style import GREY, INK, literal, new_figure, procedure_style

MOST_DESIGNS = 12
_RING = {"marker": "o", "markersize": 15, "markerfacecolor": "none", "markeredgecolor": INK, "linestyle": "none"}


def plot_economics(
    results: Results,
    *,
    cases: Sequence[int] | None = None,
    procedures: Sequence[str] | None = None,
    cost_set: str | None = None,
    against: str | None = None,
) -> Figure:
    """Draw each procedure's present cost of monitoring, and its net present value less that of `against`.

    Bars are confidence intervals of the paired differences. The figure is of the mean over `cases`, by default the
    reference set. `cost_set` is by default that of `economics.use`, and `against` the first procedure.
    """
    shown = choose_procedures(results, procedures)
    checked_results(results, "economics")
    (reference,) = choose_procedures(results, [against or next(iter(results.scenario.base.procedures))])
    cases = checked_cases(results, main_cases(results) if cases is None else cases)
    settings = results.scenario.cases[cases[0]]
    cost_set = cost_set or settings.economics.used
    accounts = procedure_accounts(results, cases, cost_set=cost_set, stocks=settings.objectives.stocks)
    figure, ((left, right),) = frame(1, 2, 0.36 * len(shown), margin=0.8, sharey=True)
    where = title_of_cases(results.scenario, cases)
    heading(figure, f"{cost_set}{', ' * bool(where)}{where}")
    for row, procedure in enumerate(shown):
        left.barh(row, accounts[procedure.name].totals["monitoring_cost"].mean(), 0.6, color=procedure.colour)
        values = accounts[procedure.name].net_present_value
        gain = paired_difference(values, accounts[reference.name].net_present_value, settings.objectives.confidence)
        if values.size > 1:
            right.plot([gain.lower, gain.upper], [row, row], color=procedure.colour, linewidth=1.2)
        draw_marker(right, gain.mean, row, procedure)
    reference_line(right, 0, "x")
    currency = wrapped(str(accounts[reference.name].costs.currency), 12, 1)
    left.set_xlabel(f"Present cost of\nmonitoring ({currency})", fontsize="small")
    left.set_xlim(0, None)
    right.set_xlabel(f"Net present value ({currency}),\nless {wrapped(reference.name, 20, 1)}", fontsize="small")
    for axes in left, right:
        round_ticks(axes.xaxis, 4)
        name_rows(axes, [procedure.name for procedure in shown])
    return figure


def plot_monitoring_design(results: Results | list[Design], *, pooled: bool = False) -> Figure:
    """Draw each programme's risk and catch against its cost, in a row for each fishery, or if `pooled` for each set.

    It also takes the list that `midas.design` returns, or a part of it. A filled mark meets the objectives, and a ring
    marks the cheapest of those. Bars are confidence intervals. The steps show the least risk that a budget buys, and
    the most catch that it buys within the objectives.
    """
    if isinstance(results, list) and all(isinstance(design, Design) for design in results):
        rows = results
    else:
        rows = checked_results(results, "a design").design(pooled=pooled)
    if not 0 < len(rows) <= MOST_DESIGNS:
        raise InputError(f"a figure shows from 1 to {MOST_DESIGNS} designs, not {len(rows)}. Pool them, or pick some.")
    figure, grid = new_figure(len(rows), 2, panel=(4.8, 3.3 + 0.7 / len(rows)))
    for design, (left, right) in zip(rows, grid, strict=True):
        _panel(left, design, "risk")
        _steps(left, design.programmes, [programme.risk.mean for programme in design.programmes], np.minimum)
        if (bound := design.objectives.at_most.get(design.risk_measure)) is not None:
            left.axhline(bound, color=INK, linestyle=":", linewidth=1)
        first, last = design.bound_years
        left.set(ylabel=f"{design.known_measures[design.risk_measure].label}, years {first} to {last}")
        left.yaxis.set_major_formatter(PercentFormatter(1))
        headline(left, literal(design.label))

        _panel(right, design, "catch")
        meeting = [programme for programme in design.programmes if programme.standing.meets]
        _steps(right, meeting, [programme.catch.mean for programme in meeting], np.maximum)
        right.set(ylabel="Mean catch, years {} to {} (t)".format(*design.best_years))
    _legend(figure, rows)
    return figure


def _panel(axes: Axes, design: Design, measure: str) -> None:
    for programme in design.programmes:
        colour, marker = procedure_style(design.procedures.index(programme.procedure))
        cost, value = programme.cost.mean, getattr(programme, measure)
        if np.isfinite(value.upper):
            axes.vlines(cost, value.lower, value.upper, color=colour, alpha=0.4, linewidth=1)
        face = colour if programme.standing.meets else "white"
        axes.plot(cost, value.mean, marker=marker, color=colour, markerfacecolor=face, clip_on=False, zorder=3)
    if cheapest := design.cheapest:
        axes.plot(cheapest.cost.mean, getattr(cheapest, measure).mean, clip_on=False, zorder=4, **_RING)  # type: ignore[arg-type]
    axes.set(xlabel=f"Present cost of monitoring ({literal(design.currency)})", ylim=(0, None))
    axes.set_xlim(axes.get_xlim())
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda cost, _: f"{cost:,.12g}"))


def _steps(axes: Axes, programmes: Sequence[Programme], values: list[float], better: np.ufunc) -> None:
    if programmes:
        costs, best = [programme.cost.mean for programme in programmes], better.accumulate(values)
        axes.step([*costs, axes.get_xlim()[1]], [*best, best[-1]], where="post", color=GREY, linewidth=1)


def _legend(figure: Figure, designs: Sequence[Design]) -> None:
    shown = {programme.procedure for design in designs for programme in design.programmes}
    entries = []
    for index, name in enumerate(designs[0].procedures):
        colour, marker = procedure_style(index)
        entries += [(Line2D([], [], color=colour, marker=marker, linestyle="none"), literal(name))] * (name in shown)
    entries += [
        (Line2D([], [], color=GREY, marker="o", markerfacecolor="white", linestyle="none"), "Fails the objectives"),
        (Line2D([], [], **_RING | {"markersize": 11}), "Cheapest that meets them"),  # type: ignore[arg-type]
        (Line2D([], [], color=GREY, linewidth=1), "Best for a budget"),
    ]
    columns = int(np.clip(110 // max(len(label) for _, label in entries), 1, 4))
    figure_legend(figure, *zip(*entries, strict=True), place="lower center", columns=columns)
