"""The figures of what each procedure's monitoring costs, and what it earns."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from midas.performance.economics.accounts import procedure_accounts
from midas.performance.monte_carlo import paired_difference
from midas.performance.results import Results
from midas.performance.stored_runs import main_cases
from midas.report.campaign.layout import draw_marker, frame, heading, name_rows, reference_line, round_ticks, wrapped
from midas.report.campaign.panels import (
    check_results,
    checked_cases,
    choose_procedures,
    need_years,
    title_of_cases,
)
from midas.report.figures.design import plot_design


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
    need_years(results, "economics")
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


def plot_monitoring_design(results: Results, *, pooled: bool = False) -> Figure:
    """Draw each programme's risk and catch against its cost, in a row for each fishery, or if `pooled` for each set."""
    check_results(results)
    need_years(results, "a design")
    return plot_design(results.design(pooled=pooled))
