"""The tables that compare the procedures of a campaign."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from midas.cli.printing import paragraph, print_table, warn
from midas.report.numbers import decimals_for, number
from midas.words import printable

if TYPE_CHECKING:
    import pandas as pd

    from midas.performance.results import Results
    from midas.performance.verdict import Standing, Verdict

FOUR_MEASURES = ("final_biomass_ratio", "years_below_limit", "final_f", "mean_catch")  # of Pilling et al. (1999)
BRIEF_MEASURES = ("final_ssb_ratio", "final_f", "mean_catch")  # which fit 80 columns beside a bound
_FAILURES = "assessment_failures"
_HEADINGS = {
    "final_biomass_ratio": "final\nexploitable\n/ unfished",
    "final_ssb_ratio": "final SSB\n/ unfished",
    "years_below_limit": "years below\nthe limit",
    "final_f": "final F",
    "mean_catch": "mean catch\n(t a year)",
    _FAILURES: "failed\nassessments\nper run",
}
_MOST_COLUMNS = 7


def print_comparison(
    results: "Results", summary: "pd.DataFrame", measures: Sequence[str], verdicts: "Sequence[Verdict]"
) -> None:
    """Print some measures for each case or set of cases, and each stock.

    With a verdict for each case or set, its bounds come first, and say who meets the objectives.
    """
    is_pooled = "case" not in summary
    judged = {each.label if is_pooled else each.cases[0]: each for each in verdicts}
    for (group, stock), table in summary.groupby(["case_set" if is_pooled else "case", "stock"], sort=False):
        print()
        paragraph(f"{group} set, {stock}" if is_pooled else _title(results, group, stock))
        cells = {(row.procedure, row.measure): row for row in table.itertuples()}
        followed = list(table.procedure.unique())
        columns = _bound_columns(judged[group], stock) if judged else {}
        is_turned = len(columns) + len(measures) > _MOST_COLUMNS
        for name in measures:
            heading = name if is_turned else _HEADINGS.get(name, name)
            columns[heading] = _column(name, [cells.get((procedure, name)) for procedure in followed])
        if is_turned:
            print_table(["measure", *followed], ([heading, *own] for heading, own in columns.items()))
        else:
            print_table(["procedure", *columns], zip(followed, *columns.values(), strict=True))
        failed = [f"{name} {number(mean, 2)}" for name in followed if (mean := cells[name, _FAILURES].mean)]
        if failed and _FAILURES not in measures:
            paragraph(f"Failed assessments per run: {', '.join(failed)}.")


def _bound_columns(verdict: "Verdict", stock: str) -> dict[str, list[str]]:
    """Return a column for each bound on a stock, and one that says whether a procedure is within them all."""
    from midas.report.campaign.wording import error_of, figure_of, span_of, wording
    from midas.scenario.objectives import MONEY_MEASURES

    standings = [
        replace(each, checks=tuple(own for own in each.checks if own.stock == stock or own.measure in MONEY_MEASURES))
        for each in verdict.standings
    ]
    columns = {}
    for checks in zip(*(each.checks for each in standings), strict=True):
        name = checks[0].measure
        years = "" if name in MONEY_MEASURES else f"\n{span_of(verdict.bound_years)}"
        columns[textwrap.fill(wording(name).phrase, 14) + years] = [
            f"{figure_of(name, own.value.mean, against=own.bound)} {error_of(name, own.value.standard_error)}".strip()
            for own in checks
        ]
    return columns | {"meets": list(map(yes_or_no, standings))} if columns else {}


def yes_or_no(standing: "Standing") -> str:
    """Say whether a procedure meets the objectives, with a question mark if that is within Monte Carlo error."""
    return ("yes" if standing.meets else "no") + (" " if standing.sure else "?")


def print_accuracy(results: "Results", table: "pd.DataFrame") -> None:
    """Print the bias and CV of each estimate."""
    if table.empty:
        print("No procedure made an estimate in these years.")
    for (case, stock), own in table.groupby(["case", "stock"], sort=False):
        print(printable(_title(results, case, stock)))
        rows = [
            [
                *(row.procedure, row.estimate, number(row.truth), number(row.mean)),
                f"{row.bias:+.0%}" + ("" if math.isnan(row.bias_se) else f" ± {row.bias_se:.0%}"),
                "" if math.isnan(row.cv) else f"{row.cv:.0%}",
                f"{row.replicates:,}",
            ]
            for row in own.itertuples()
        ]
        print_table(["procedure", "estimate", "truth", "mean", "bias", "CV", "replicates"], rows, text_columns=2)
        print()


def warn_if_partial(results: "Results") -> None:
    """Say if runs are missing."""
    if results.is_partial:
        warn(f"these results are partial: {results.runs_done:,} of {results.scenario.runs:,} runs are done.")


def warn_of_trouble(results: "Results") -> None:
    """Say if runs are missing, which assessments failed and why, and whether samples fell short."""
    warn_if_partial(results)
    for (procedure, stock), rows in results.failures().groupby(["procedure", "stock"], sort=False):
        made = results.assessments(procedure, stock=stock)
        causes = rows.groupby("cause").failures.sum().sort_values(ascending=False)
        listed = ", ".join(f"{count:,} {cause}" for cause, count in causes.items())
        warn(f"{procedure} took its fallback after {causes.sum():,} of {made:,} assessments of {stock}: {listed}.")
    if short := results.short_runs():
        warn(f"in {short:,} of {results.runs_done:,} runs a sample was short, since there were too few fish to take.")


def _title(results: "Results", case: int, stock: str) -> str:
    scenario = results.scenario
    index = list(scenario.base.stocks).index(stock)
    f01, msy = (float(results.read(name, case=case)[:, index].mean()) for name in ("f01", "msy"))
    belongs_to = scenario.case_columns.get("case_set")
    parts = [scenario.case_labels[case], f"{belongs_to[case]} set" if belongs_to else "", stock]
    return f"{', '.join(filter(None, parts))} (true F0.1 {number(f01)}, MSY {number(msy)} t)"


def _column(measure: str, rows: list[Any]) -> list[str]:
    decimals = 1 if measure.startswith("years") else 2
    if measure == "mean_catch":
        largest = max(abs(row.mean) for row in rows)
        decimals = decimals_for(largest) if largest else 1
    return [
        "none"
        if row is None
        else f"{row.mean:,.{decimals}f}"
        + (f" ± {row.standard_error:,.{decimals}f}" if not math.isnan(row.standard_error) else "")
        for row in rows
    ]
