"""Print what a campaign found, with the tables and sentences of its page, and warn of runs that went wrong.

It loads the whole of `midas.performance`, so a command imports it only once it runs.
"""

import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

import midas
from midas import Results
from midas.cli.printing import as_argument, paragraph, print_table, warn
from midas.performance.warned_words import shares_in_words, warned_in_words
from midas.report.campaign.changes import changes_in_words
from midas.report.campaign.comparisons import (
    KEY_TO_MARKS,
    Column,
    bias_cell,
    bound_columns,
    break_even_table,
    measure_column,
    programmes_table,
    summary_caption,
    worth_columns,
)
from midas.report.campaign.conclusion import Judgement, conclusion, design_finding, otoliths_in_words, whose_costs
from midas.report.campaign.finding import (
    bounds_in_words,
    choice_in_brief,
    methods_in_words,
    objectives_in_words,
    risk_in_words,
)
from midas.report.campaign.wording import share_text
from midas.report.cells import Cell, PageTable
from midas.report.numbers import number

if TYPE_CHECKING:
    from midas.performance.design import Design

FOUR_MEASURES = ("final_biomass_ratio", "years_below_limit", "final_f", "mean_catch")  # of Pilling et al. (1999)
BRIEF_MEASURES = ("final_ssb_ratio", "final_f", "mean_catch")  # which fit 80 columns beside a bound
_FAILURES, _COLLAPSE = "assessment_failures", "collapse_under_management"
_MOST_COLUMNS = 7


def print_summary(
    results: Results,
    names: list[str] | None = None,
    *,
    brief: bool = False,
    years: tuple[int, int] | None = None,
    limit: float | None = None,
    against: str | None = None,
    pooled: bool = False,
) -> None:
    """Print some measures. By default print a few, with the user's own, and then the economics and the verdict."""
    is_whole = bool(results.scenario.base.years and not names and not years)
    names = names or [*(BRIEF_MEASURES if brief else FOUR_MEASURES), *results.known_measures.users]
    below_table = [_FAILURES] if against else [_FAILURES, _COLLAPSE, *results.warned_measures()]
    results, table = summarise(
        results, limit, measures=[*names, *below_table], years=years, against=against, pooled=pooled
    )
    caption = summary_caption(results, table, years, against)
    if not is_whole:
        paragraph(caption)
        _print_measures(results, table, names, {})
        return
    # A bound is on a procedure's own value, and not on a difference.
    verdicts = [] if against else results.verdicts(pooled=pooled)
    paragraph(caption + f" {KEY_TO_MARKS}" * any(verdict.objectives.bounds for verdict in verdicts))
    print()
    for line in methods_in_words(results.scenario).values():
        paragraph(line, indent="  ")
    for line in changes_in_words(results.scenario):
        print()
        paragraph(line)
    judged = {verdict.label if pooled else verdict.cases[0]: verdict for verdict in verdicts}
    _print_measures(results, table, names, judged)
    print()
    if any(case.economics.model_fields_set for case in results.scenario.cases):
        print_economics(results, results.economics(against=against, pooled=pooled), pooled=pooled, only_used=True)
    else:
        print(f"For net present value and N/K: midas summary {as_argument(results.name)} --economics")
    print()
    print_finding(results, pooled=pooled)


def summarise(results: Results, limit: float | None, **options: Any) -> tuple[Results, pd.DataFrame]:
    """Return the results under a `limit`, and their `midas.summary`. Print its warnings and those of the runs."""
    with warnings.catch_warnings(record=True) as caught:
        table = midas.summary(results, limit=limit, **options)
    for warning in caught:
        warn(str(warning.message))
    warn_of_trouble(results)
    return results if limit is None else results.with_overrides({"objectives.limit": limit}), table


def _print_measures(results: Results, summary: pd.DataFrame, names: Sequence[str], judged: dict[Any, Any]) -> None:
    """Print some measures for each case or set, and stock, after the bounds of the verdict that `judged` has for it."""
    is_pooled = "case" not in summary
    for (group, stock), table in summary.groupby(["case_set" if is_pooled else "case", "stock"], sort=False):
        print()
        paragraph(f"{group} set, {stock}" if is_pooled else _title(results, group, stock))
        means = {(row.procedure, row.measure): (row.mean, row.standard_error) for row in table.itertuples()}
        procedures = list(table.procedure.unique())
        columns = bound_columns(judged[group], stock) if judged else []
        is_turned = len(columns) + len(names) > _MOST_COLUMNS
        for name in names:
            values = [means.get((procedure, name), (math.nan, math.nan)) for procedure in procedures]
            heading, cells = measure_column(results.known_measures[name], values)
            columns.append((Cell(name) if is_turned else heading, cells))
        if is_turned:
            _print_page_table(PageTable(["Measure", *procedures], [[heading, *cells] for heading, cells in columns]))
        else:
            _print_columns(procedures, columns)
        risks = {name: means.get((name, _COLLAPSE), (0, 0))[0] for name in procedures}
        if any(risks.values()) and _COLLAPSE not in names:
            collapsed = ", ".join(f"{name} {share_text(risk)}" for name, risk in risks.items() if risk)
            paragraph(f"Runs with a collapse under management: {collapsed}.")
        failed = [f"{name} {number(mean, 2)}" for name in procedures if (mean := means[name, _FAILURES][0])]
        if failed and _FAILURES not in names:
            paragraph(f"Failed assessments per run: {', '.join(failed)}.")
        unlisted = table[~table.measure.isin(names)].groupby("procedure", sort=False)
        if warned := shares_in_words({name: rows.set_index("measure")["mean"].to_dict() for name, rows in unlisted}):
            paragraph(warned)


def print_accuracy(results: Results, estimates: pd.DataFrame) -> None:
    """Print the bias and CV of each estimate."""
    if estimates.empty:
        print("No procedure made an estimate in these years.")
    for (case, stock), table in estimates.groupby(["case", "stock"], sort=False):
        paragraph(_title(results, case, stock))
        rows = [
            [
                *(row.procedure, row.estimate, number(row.truth), number(row.mean), _inline(bias_cell(row))),
                *("" if math.isnan(row.cv) else f"{row.cv:.0%}", f"{row.replicates:,}"),
            ]
            for row in table.itertuples()
        ]
        print_table(["procedure", "estimate", "truth", "mean", "bias", "CV", "replicates"], rows, text_columns=2)
        print()


def print_economics(results: Results, table: pd.DataFrame, *, pooled: bool, only_used: bool = False) -> None:
    """Print costs, net present values and N/K for each case and cost set, and say whether otoliths pay."""
    paragraph(
        f"{results.scenario.name}: present values, as mean ± standard error. NPV is revenue less monitoring. "
        "N/K favours whatever is cheapest to start, so beside it stands the paired difference in NPV from "
        f"{table.against.iloc[0]}. {whose_costs(results.scenario.cases[0].economics)}"
    )
    verdicts = results.verdicts(pooled=pooled)
    if only_used:
        used = {verdict.economics.used for verdict in verdicts}
        table = table[table.cost_set.isin(used)]
    for place, rows in _cost_sets(results, table):
        _print_columns(list(rows.procedure), worth_columns(rows.to_dict("records"), rows.currency.iloc[0]))
        for note, lacking in rows[rows.n_over_k.isna()].groupby("note", sort=False):
            paragraph(f"No N/K for {', '.join(lacking.procedure)}: {note}.")
        # In the full summary, the finding says this once for all the cases.
        if not only_used and (answer := otoliths_in_words(results, verdicts[place], cost_set=rows.cost_set.iloc[0])):
            paragraph(answer)


def print_break_even(results: Results, table: pd.DataFrame) -> None:
    """Print the sample sizes and the numbers of species at which each procedure is level with another."""
    if table.empty:
        paragraph("There is no break-even point, since no other procedure pays for samples or otolith equipment.")
        return
    paragraph(
        f"{results.scenario.name}: where each procedure is ahead of {table.against.iloc[0]}, if its catch stayed as "
        "it was simulated. ± is a standard error. `midas design` shows how samples change the catch."
    )
    for _, rows in _cost_sets(results, table):
        _print_page_table(break_even_table(rows.to_dict("records")))


def print_cash_flow(results: Results, table: pd.DataFrame) -> None:
    """Print each procedure's mean costs and revenue, year by year."""
    columns = list(table.columns[table.columns.get_loc("year") :])
    paragraph(f"{results.scenario.name}: means over replicates. Only the last column is discounted.")
    for _, rows in _cost_sets(results, table):
        for procedure, years in rows.groupby("procedure", sort=False):
            print()
            paragraph(f"{procedure} ({rows.currency.iloc[0]})")
            cells = [[f"{value:z,.0f}" for value in year] for year in years[columns].to_numpy()]
            print_table([name.replace("_", "\n") for name in columns], cells)


def print_finding(results: Results, *, pooled: bool) -> None:
    """State the objectives and the choice in each case or set of cases, and end with the finding over them all."""
    judgement, stated = Judgement.of(results), None
    verdicts = results.verdicts(pooled=True) if pooled else judgement.by_case
    for verdict in verdicts:
        if verdict.objectives != stated:
            stated = verdict.objectives
            print(end="\n" * (verdict is not verdicts[0]))
            paragraph(objectives_in_words(verdict))
            print()
        if len(verdicts) > 1:
            choice, note, _ = choice_in_brief(verdict)
            choice = f"The best is {choice}" if verdict.best else choice
            paragraph(f"{verdict.label}: {choice}{f' ({note})' * bool(note)}.", indent="  ")
    finding = conclusion(results, judgement)
    print(end="\n" * (len(verdicts) > 1))
    paragraph(f"Finding: {finding.headline}")
    for text in finding.paragraphs:
        print()
        paragraph(text)


def print_design(fishery: "Design", *, every: bool) -> None:
    """Print which programme to buy, and the frontier or `every` programme."""
    named = fishery.cheapest, fishery.cheapest_sure, fishery.nearest_miss
    if fishery.label:
        paragraph(f"{fishery.label}:")
    paragraph(f"{bounds_in_words(fishery)} {risk_in_words(fishery.objectives)}".strip())
    finding = design_finding([fishery])
    print()
    paragraph(" ".join([finding.headline, *finding.paragraphs]))
    shown = [programme for programme in fishery.programmes if every or programme.on_frontier or programme in named]
    print()
    _print_page_table(programmes_table(fishery, shown))
    print()
    paragraph(
        f"{len(shown):,} of {len(fishery.programmes):,} programmes. Costs are present values, in {fishery.cost_set}. "
        "± is a standard error. ✓ meets the objectives, ✗ does not, and ? is within Monte Carlo error."
    )
    print()


def warn_if_partial(results: Results) -> None:
    """Say if runs are missing."""
    if results.is_partial:
        warn(f"these results are partial: {results.runs_done:,} of {results.scenario.runs:,} runs are done.")


def warn_of_trouble(results: Results) -> None:
    """Say if runs are missing or began badly, which assessments failed or warned, and if samples fell short."""
    warn_if_partial(results)
    for text in results.start_warnings():
        warnings.warn(text, midas.ScenarioWarning, stacklevel=1)  # so it is not printed again after `run` has given it
    for (procedure, stock), (causes, failed, made) in results.failure_counts(by_stock=True).items():
        listed = ", ".join(f"{count:,} {cause}" for cause, count in causes.items())
        warn(f"{procedure} took its fallback after {failed:,} of {made:,} assessments of {stock}: {listed}.")
    for sentence in warned_in_words(results.warned_counts()):
        warn(sentence)
    if short := results.short_runs():
        warn(f"in {short:,} of {results.runs_done:,} runs a sample was short, since there were too few fish to take.")


def _print_page_table(table: PageTable) -> None:
    """Print one of the page's tables."""
    headings = [heading.replace(" (", "\n(") for heading in table.headings]
    print_table(headings, ([*map(_inline, row)] for row in table.rows), text_columns=table.text_columns)


def _print_columns(procedures: Sequence[str], columns: Sequence[Column]) -> None:
    """Print the columns of one of the page's comparisons."""
    headings = []
    for heading, cells in columns:
        note = heading.note.replace(", ", "\n") if heading.note[:1] in "≤≥" else f"({heading.note})"
        width = max(10, *(len(_inline(cell)) for cell in cells))
        headings.append(f"{textwrap.fill(heading.text, width, break_long_words=False)}\n{note}".strip())
    rows = list(zip(procedures, *(cells for _, cells in columns), strict=True))
    _print_page_table(PageTable(["Procedure", *headings], rows))


def _inline(cell: str | Cell) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell.text} {cell.note}" if cell.note.startswith("±") else cell.text + f" ({cell.note})" * bool(cell.note)


def _title(results: Results, case: int, stock: str) -> str:
    scenario = results.scenario
    column = list(scenario.base.stocks).index(stock)
    f01, msy = (float(results.read(name, case=case)[:, column].mean()) for name in ("f01", "msy"))
    belongs_to = scenario.case_columns.get("case_set")
    parts = [scenario.case_labels[case], f"{belongs_to[case]} set" if belongs_to else "", stock]
    return f"{', '.join(filter(None, parts))} (true F0.1 {number(f01)}, MSY {number(msy)} t)"


def _cost_sets(results: Results, table: pd.DataFrame) -> Iterator[tuple[int, pd.DataFrame]]:
    """Print the title of each case and cost set, and yield the case's place and its rows."""
    column, labels = "case" if "case" in table else "case_set", results.scenario.case_labels
    for place, (group, of_group) in enumerate(table.groupby(column, sort=False)):
        title = labels[group] if column == "case" else f"{group} set"
        for (name, rate), rows in of_group.groupby(["cost_set", "discount_rate"], sort=False):
            print()
            paragraph(f"{title}{', ' * bool(title)}cost set {name}, discounted at {100 * rate:g}%")
            yield place, rows
