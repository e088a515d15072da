"""What monitoring costs and earns, and whether otoliths pay: the page's section on economics."""

import math
from collections.abc import Mapping

from midas.performance.economics.break_even import break_even
from midas.performance.economics.ledger import Ledger, ledgers
from midas.performance.economics.otoliths import OtolithsVerdict, judge_otoliths
from midas.performance.economics.tables import n_over_k
from midas.performance.intervals import Mean
from midas.performance.verdict import Verdict
from midas.report.campaign.comparisons import Comparison, Shaded, shades, tone_of, yardsticks
from midas.report.campaign.conclusion import otoliths_answer, whose_costs
from midas.report.campaign.economics import plot_economics
from midas.report.campaign.judgement import Judgement
from midas.report.campaign.panels import all_procedures, case_titles, title_of_cases
from midas.report.campaign.sections import Section
from midas.report.campaign.studio import Studio
from midas.report.campaign.wording import money, named
from midas.report.numbers import number
from midas.report.page import Cell, PageTable
from midas.scenario.economics import Economics
from midas.scenario.objectives import MONEY_MEASURES

_MOST_COST_SETS = 4
MOST_ROWS = 24
_QUANTITIES = {
    "lengths": "lengths in a sample",
    "otoliths": "otoliths in a sample",
    "species": "species sharing the equipment",
}
_CRITERIA = {"net_present_value": "net present value", "n_over_k": "N/K"}


def economics_section(studio: Studio, judgement: Judgement, otoliths: OtolithsVerdict | None) -> Section | None:
    """Return the section on costs and earnings, unless the scenario neither states costs nor raises the question."""
    results, focus, economics = studio.results, judgement.focus, judged_economics(studio, judgement)
    measures = [focus.objectives.goal[1], *(name for name, _, _ in focus.objectives.bounds)]
    if economics == Economics() and not otoliths and not set(measures) & set(MONEY_MEASURES):
        return None
    names = list(dict.fromkeys([economics.used, *economics.resolved]))[:_MOST_COST_SETS]
    accounts = {name: ledgers(results, focus.cases, cost_set=name, stocks=focus.stocks) for name in names}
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
    asked: list[tuple[str, Verdict, str | None]] = [(where, focus, name) for name in names]
    if len(judgement.by_case) > 1:
        own = [each for each in judgement.by_case if each.cases[0] in studio.cases and each.cases != focus.cases]
        asked += [(titles[each.cases[0]], each, None) for each in own]
    paying = [
        _otoliths_row(title, found)
        for title, verdict, name in asked
        if (found := judge_otoliths(results, verdict, cost_set=name))
    ]
    tables = [PageTable(["Do otoliths pay?", "Answer", "Gain in NPV"], paying, text_columns=2)] * (len(paying) > 1)
    options = {"cases": focus.cases, "against": against}
    return Section(
        "Economics",
        words,
        pictures=[studio.draw(plot_economics, "The cost of monitoring, and the difference in NPV", **options)],
        comparisons=[_worth(studio, own, focus, against, f"Costs: {name}") for name, own in accounts.items()],
        tables=[*tables, *_break_even(accounts[economics.used], focus, against)],
    )


def _worth(studio: Studio, accounts: Mapping[str, Ledger], verdict: Verdict, against: str, title: str) -> Comparison:
    confidence, costs = verdict.objectives.confidence, accounts[against].costs
    columns: list[tuple[Cell, list[Shaded]]] = []
    for heading, values, better in (
        ("Starting cost", [own.totals["initial_cost"] for own in accounts.values()], -1),
        ("Cost of monitoring", [own.totals["monitoring_cost"] for own in accounts.values()], -1),
        ("NPV", [own.net_present_value for own in accounts.values()], 1),
        (
            "Difference in NPV",
            [own.net_present_value - accounts[against].net_present_value for own in accounts.values()],
            1,
        ),
    ):
        means = [(mean.mean, mean.standard_error) for mean in (Mean.of(own, confidence) for own in values)]
        cells = [
            Shaded(money(mean, brief=True), f"± {money(error, brief=True)}" * (error > 1e-3 * abs(mean)), shade=shade)
            for (mean, error), shade in zip(means, shades(means, better), strict=True)
        ]
        columns.append((Cell(heading, str(costs.currency)), cells))
    ratios = [n_over_k(own) for own in accounts.values()]
    columns.append(
        (Cell("N/K"), [Shaded(number(ratio), f"± {number(error, 2)}" * (error > 0)) for ratio, error in ratios])
    )
    rows = [(each, [cells[each.index] for _, cells in columns]) for each in all_procedures(studio.results)]
    remarks = yardsticks(verdict)
    return Comparison(
        f"{title}, discounted at {100 * costs.discount_rate:g}%", [each for each, _ in columns], rows, remarks
    )


def _break_even(accounts: Mapping[str, Ledger], verdict: Verdict, against: str) -> list[PageTable]:
    rows: list[list[str | Cell]] = [
        [
            each.procedure,
            Cell(_QUANTITIES[point.quantity], f"now {number(point.now, 2)}, by {_CRITERIA[point.criterion]}"),
            Cell(
                f"{point.ahead} {money(point.value)}", f"± {money(point.standard_error)}" * (point.standard_error > 0)
            ),
        ]
        for each in verdict.standings
        if each.candidate and each.procedure != against
        for point in break_even(accounts[each.procedure], accounts[against])
        if math.isfinite(point.value)
    ]
    caption = (
        f"Where each procedure is ahead of {against}, if its catch stayed as it was simulated. "
        "For every point, use midas summary --break-even."
    )
    return [PageTable(["Break-even", "Quantity", "Ahead"], rows[:MOST_ROWS], 2, caption)] if rows else []


def _otoliths_row(title: str, found: OtolithsVerdict) -> list[str | Cell]:
    tone = tone_of(found.pays, found.sure)
    answer = "Not sure" if not found.sure else "Yes" if found.pays else "No"
    if found.sure and not (found.with_otoliths if found.pays else found.lengths_only).meets:
        answer, tone = otoliths_answer(found).capitalize(), "caution"
    error = f"± {money(found.gain.standard_error, brief=True)}" * (found.gain.standard_error > 0)
    return [
        Cell(title, f"costs: {found.cost_set}") if title else found.cost_set,
        Cell(answer, f"{found.with_otoliths.procedure} against {found.lengths_only.procedure}", tone),
        Cell(f"{money(found.gain.mean, brief=True)} {found.currency}", error),
    ]


def judged_economics(studio: Studio, judgement: Judgement) -> Economics:
    """Return the costs and prices of the cases that the page is about."""
    return studio.results.scenario.cases[judgement.focus.cases[0]].economics
