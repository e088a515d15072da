"""The page's sections on money: what monitoring costs and earns, whether otoliths pay, and what to buy."""

import math
from dataclasses import replace

from midas.performance.economics.accounts import procedure_accounts
from midas.performance.economics.otoliths import OtolithsVerdict, judge_otoliths
from midas.performance.economics.tables import break_even_points, worth
from midas.performance.objectives import named_measures
from midas.report.campaign.comparisons import (
    Comparison,
    break_even_table,
    programmes_table,
    reference_remarks,
    tone_of,
    worth_columns,
)
from midas.report.campaign.conclusion import Judgement, design_finding, otoliths_answer, whose_costs
from midas.report.campaign.economics import plot_economics, plot_monitoring_design
from midas.report.campaign.figure_builder import FigureBuilder
from midas.report.campaign.panels import case_titles, title_of_cases
from midas.report.campaign.sections import Section
from midas.report.campaign.wording import money_cell, named
from midas.report.cells import Cell, PageTable
from midas.scenario.economics import Economics

_MOST_COST_SETS = 4
_MOST_ROWS = 24


def economics_section(builder: FigureBuilder, judgement: Judgement) -> Section | None:
    """Return the section on costs and earnings, unless the scenario neither states costs nor raises the question."""
    results, focus = builder.results, judgement.focus
    economics, otoliths = focus.economics, judge_otoliths(results, focus)
    judges_money = any(results.known_measures[name].kind == "money" for name in named_measures(focus.objectives))
    if economics == Economics() and not otoliths and not judges_money:
        return None
    names = list(dict.fromkeys([economics.used, *economics.resolved]))[:_MOST_COST_SETS]
    accounts = {name: procedure_accounts(results, focus.cases, cost_set=name, stocks=focus.stocks) for name in names}
    against = (otoliths.lengths_only if otoliths else focus.standings[0]).procedure
    titles = case_titles(results.scenario)
    where = title_of_cases(results.scenario, focus.cases)
    words = [
        "Net present value (NPV) is revenue less the cost of monitoring, discounted to year 0. The costs of fishing "
        "are not counted. N/K is the present worth of the net benefits over that of the investment. It favours "
        f"whatever is cheapest to start, so go by the paired difference in NPV from {named(against)}.",
        f"{f'This is for {where}.' * bool(where)} {whose_costs(economics)}".strip(),
        f"These are {len(names)} of the {len(economics.resolved):,} cost sets. midas summary --economics lists all."
        * (len(names) < len(economics.resolved)),
    ]
    answers = [(where, otoliths), *((where, judge_otoliths(results, focus, cost_set=name)) for name in names[1:])]
    for verdict in judgement.by_case:
        if verdict.cases[0] in builder.cases and verdict.cases != focus.cases:
            answers.append((titles[verdict.cases[0]], judge_otoliths(results, verdict)))
    paying = [_otoliths_row(title, answer) for title, answer in answers if answer]
    tables = [PageTable(["Do otoliths pay?", "Answer", "Gain in NPV"], paying, text_columns=2)] * (len(paying) > 1)
    remarks, comparisons = reference_remarks(focus), []
    for name, by_procedure in accounts.items():
        costs = economics.resolved[name]
        title = f"Costs: {name}, discounted at {100 * costs.discount_rate:g}%"
        columns = worth_columns(worth(by_procedure, against), str(costs.currency))
        comparisons.append(Comparison(title, list(by_procedure), columns, remarks))
    points = break_even_points(accounts[economics.used], against)
    if points := [point for point in points if point["procedure"] not in remarks and math.isfinite(point["value"])]:
        caption = (
            f"Where each procedure is ahead of {against}, if its catch stayed as it was simulated. Species share the "
            "otolith equipment. For every point, use midas summary --break-even."
        )
        tables.append(replace(break_even_table(points[:_MOST_ROWS]), caption=caption))
    description = "The cost of monitoring, and the difference in NPV"
    drawn = builder.draw(plot_economics, description, cases=focus.cases, against=against)
    return Section("Economics", words, comparisons, [drawn], tables)


def design_section(builder: FigureBuilder, judgement: Judgement) -> Section:
    """Return the section on the frontier of monitoring programmes."""
    designs, design = judgement.designs, judgement.designs[0]
    wanted = [*filter(None, [design.cheapest, design.cheapest_sure, design.nearest_miss]), *design.frontier]
    shown = [programme for programme in design.programmes if programme in wanted[:_MOST_ROWS]]
    fisheries = "Each programme is averaged over the cases that differ in anything else."
    caption = f"{len(shown)} of the {len(design.programmes):,} programmes. midas design --all lists them all."
    finding = design_finding(designs)
    words = [
        "" if judgement.design_leads else " ".join([finding.headline, *finding.paragraphs]),
        "The table lists the frontier: programmes that no other beats in cost, risk and catch at once. Costs are "
        "present values. In the figure, a filled mark meets the objectives, and bars are confidence intervals. "
        f"{fisheries if len(design.programmes[0].cases) > 1 else ''} "
        f"{whose_costs(judgement.focus.economics)}",
    ]
    labelled = [replace(of_set, label=f"{of_set.label} set" * (len(designs) > 1)) for of_set in designs]
    figure = plot_monitoring_design(labelled)
    drawn = builder.framed(figure, "monitoring_design", "Risk and catch against the cost of monitoring")
    table = replace(programmes_table(design, shown), caption=caption)
    return Section("Monitoring design", words, pictures=[drawn], tables=[table])


def _otoliths_row(title: str, otoliths: OtolithsVerdict) -> list[str | Cell]:
    tone = tone_of(otoliths.pays, otoliths.sure)
    answer = "Not sure" if not otoliths.sure else "Yes" if otoliths.pays else "No"
    if otoliths.sure and not (otoliths.with_otoliths if otoliths.pays else otoliths.lengths_only).meets:
        answer, tone = otoliths_answer(otoliths).capitalize(), "caution"
    gain = money_cell(otoliths.gain.mean, otoliths.gain.standard_error)
    return [
        Cell(title, f"costs: {otoliths.cost_set}") if title else otoliths.cost_set,
        Cell(answer, f"{otoliths.with_otoliths.procedure} against {otoliths.lengths_only.procedure}", tone),
        Cell(f"{gain.text} {otoliths.currency}", gain.note),
    ]
