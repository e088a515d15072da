"""Print the tables and sentences of `midas.report.campaign`, and warn of runs that went wrong.

It loads the whole of `midas.performance`, so a command imports it only once it runs.
"""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from midas.cli.printing import paragraph, print_table, warn
from midas.performance.economics.otoliths import judge_otoliths
from midas.performance.judgement import Judgement
from midas.performance.results import Results
from midas.performance.summary import mean_reference_point
from midas.performance.verdict import ALL_STOCKS, Verdict
from midas.report.campaign.comparisons import (
    Column,
    bias_cell,
    bound_columns,
    measure_column,
)
from midas.report.campaign.conclusion import conclusion
from midas.report.campaign.finding import choice_in_brief, objectives_in_words
from midas.report.campaign.wording import NAME_MARK
from midas.report.cells import Cell, PageTable
from midas.report.numbers import number

_FAILURES = "assessment_failures"
_MOST_COLUMNS = 7


def print_sentences(text: str, *, indent: str = "") -> None:
    """Print some of the page's wording, without the marks around its names."""
    paragraph(text.replace(NAME_MARK, ""), indent=indent)


def print_page_table(table: PageTable) -> None:
    """Print one of the page's tables."""
    headings = [heading.replace(" (", "\n(") for heading in table.headings]
    print_table(headings, ([*map(_inline, row)] for row in table.rows), text_columns=table.text_columns)


def print_measures(results: Results, summary: pd.DataFrame, names: Sequence[str], verdicts: Sequence[Verdict]) -> None:
    """Print some measures for each case or set of cases, and each stock.

    With a verdict for each case or set, its bounds come first, and say who meets the objectives.
    """
    is_pooled = "case" not in summary
    judged = {verdict.label if is_pooled else verdict.cases[0]: verdict for verdict in verdicts}
    for (group, stock), table in summary.groupby(["case_set" if is_pooled else "case", "stock"], sort=False):
        print()
        paragraph(f"{group} set, {stock}" if is_pooled else _title(results, group, stock))
        means = {(row.procedure, row.measure): (row.mean, row.standard_error) for row in table.itertuples()}
        procedures = list(table.procedure.unique())
        columns = _bounds(results, judged[group], stock) if judged else []
        is_turned = len(columns) + len(names) > _MOST_COLUMNS
        for name in names:
            values = [means.get((procedure, name), (math.nan, math.nan)) for procedure in procedures]
            heading, cells = measure_column(results.known_measures[name], values)
            columns.append((Cell(name) if is_turned else heading, cells))
        if is_turned:
            print_page_table(PageTable(["Measure", *procedures], [[heading, *cells] for heading, cells in columns]))
        else:
            print_columns(procedures, columns)
        failed = [f"{name} {number(mean, 2)}" for name in procedures if (mean := means[name, _FAILURES][0])]
        if failed and _FAILURES not in names:
            paragraph(f"Failed assessments per run: {', '.join(failed)}.")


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
    finding = conclusion(results, judgement, judge_otoliths(results, judgement.focus))
    print(end="\n" * (len(verdicts) > 1))
    paragraph(f"Finding: {finding.headline}")
    for text in finding.paragraphs:
        print()
        print_sentences(text)


def warn_if_partial(results: Results) -> None:
    """Say if runs are missing."""
    if results.is_partial:
        warn(f"these results are partial: {results.runs_done:,} of {results.scenario.runs:,} runs are done.")


def warn_of_trouble(results: Results) -> None:
    """Say if runs are missing, which assessments failed and why, and whether samples fell short."""
    warn_if_partial(results)
    for (procedure, stock), (causes, failed, made) in results.failure_counts(by_stock=True).items():
        listed = ", ".join(f"{count:,} {cause}" for cause, count in causes.items())
        warn(f"{procedure} took its fallback after {failed:,} of {made:,} assessments of {stock}: {listed}.")
    if short := results.short_runs():
        warn(f"in {short:,} of {results.runs_done:,} runs a sample was short, since there were too few fish to take.")


def print_columns(procedures: Sequence[str], columns: Sequence[Column]) -> None:
    """Print the columns of one of the page's comparisons."""
    headings = []
    for heading, cells in columns:
        note = heading.note.replace(", ", "\n") if heading.note[:1] in "≤≥" else f"({heading.note})"
        width = max(10, *(len(_inline(cell)) for cell in cells))
        headings.append(f"{textwrap.fill(heading.text, width, break_long_words=False)}\n{note}".strip())
    rows = list(zip(procedures, *(cells for _, cells in columns), strict=True))
    print_page_table(PageTable(["Procedure", *headings], rows))


def _bounds(results: Results, verdict: Verdict, stock: str) -> list[Column]:
    """Return a column for each bound on a stock, and one that says whether a procedure is within them all."""
    columns, answers = bound_columns(verdict, stock, marked=False), []
    for standing in verdict.standings:
        here = replace(standing, checks=tuple(check for check in standing.checks if check.stock in (stock, ALL_STOCKS)))
        answers.append(Cell(("yes" if here.meets else "no") + (" " if here.sure else "?")))
    return columns and [*columns, (Cell("meets"), answers)]


def _inline(cell: str | Cell) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell.text} {cell.note}" if cell.note.startswith("±") else cell.text + f" ({cell.note})" * bool(cell.note)


def _title(results: Results, case: int, stock: str) -> str:
    scenario = results.scenario
    f01, msy = (mean_reference_point(results, name, case, stock) for name in ("f01", "msy"))
    belongs_to = scenario.case_columns.get("case_set")
    parts = [scenario.case_labels[case], f"{belongs_to[case]} set" if belongs_to else "", stock]
    return f"{', '.join(filter(None, parts))} (true F0.1 {number(f01)}, MSY {number(msy)} t)"
