"""The tables of `midas summary --economics` and `--break-even`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from midas.cli.judgement import print_sentences
from midas.cli.printing import paragraph, print_table
from midas.report.numbers import number, with_error

if TYPE_CHECKING:
    import pandas as pd

    from midas.performance.results import Results

_UNITS = {1e9: "billion ", 1e6: "million ", 1e3: "thousand ", 1: ""}
_CRITERIA = {"net_present_value": "NPV", "n_over_k": "N/K"}
_QUANTITIES = {"lengths": "lengths a sample", "otoliths": "otoliths a sample", "species": "species sharing"}


def gives_costs(results: "Results") -> bool:
    """Return whether the scenario has any key of economics."""
    return any(case.economics.model_fields_set for case in results.scenario.cases)


def print_economics(results: "Results", table: "pd.DataFrame", *, pooled: bool, only_used: bool = False) -> None:
    """Print costs, net present values and N/K for each case and cost set, and say whether otoliths pay."""
    from midas.performance.economics.otoliths import judge_otoliths
    from midas.report.campaign.conclusion import otoliths_in_words

    paragraph(
        f"{results.scenario.name}: present values, as mean ± standard error. NPV is revenue less monitoring. "
        "N/K favours whatever is cheapest to start, so beside it stands the paired difference in NPV from "
        f"{table.against.iloc[0]}."
        + " The scenario gives no costs, so these are those of Mauritius in 1998."
        * (not gives_costs(results))
    )
    verdicts = results.verdicts(pooled=pooled)
    if only_used:
        used = {results.scenario.cases[verdict.cases[0]].economics.used for verdict in verdicts}
        table = table[table.cost_set.isin(used)]
    for group, first, own in _blocks(results, table):
        unit = next((size for size in _UNITS if own.net_present_value.abs().max() >= 2 * size), 1)
        money, large = f"({first.currency})", f"({_UNITS[unit]}{first.currency})"
        headings = [f"year 0\n{money}", f"monitoring\n{money}", f"NPV\n{large}", f"difference\n{large}", "N/K"]
        rows = [
            [
                *(row.procedure, f"{row.initial_cost:,.0f}", f"{row.monitoring_cost:,.0f}"),
                with_error(row.net_present_value / unit, row.net_present_value_se / unit, decimals=2),
                ""
                if row.procedure == row.against
                else with_error(
                    row.net_present_value_difference / unit, row.net_present_value_difference_se / unit, decimals=2
                ),
                with_error(row.n_over_k, row.n_over_k_se),
            ]
            for row in own.itertuples()
        ]
        print_table(["procedure", *headings], rows)
        for note, lacking in own[own.n_over_k.isna()].groupby("note", sort=False):
            paragraph(f"No N/K for {', '.join(lacking.procedure)}: {note}.")
        # In the full summary, the finding says this once for all the cases.
        if not only_used and (found := judge_otoliths(results, verdicts[group], cost_set=first.cost_set)):
            print_sentences(otoliths_in_words(found, verdicts[group]))


def print_break_even(results: "Results", table: "pd.DataFrame") -> None:
    """Print the sample sizes and the numbers of species at which each procedure is level with another."""
    if table.empty:
        paragraph("There is no break-even point, since no other procedure pays for samples or otolith equipment.")
        return
    paragraph(
        f"{results.scenario.name}: where each procedure is ahead of {table.against.iloc[0]}, if its catch stayed as "
        "it was simulated. ± is a standard error. `midas design` shows how samples change the catch."
    )
    for _, _, own in _blocks(results, table):
        rows = [
            [
                *(row.procedure, _QUANTITIES[row.quantity], _CRITERIA[row.criterion], number(row.now, 2)),
                row.ahead if math.isnan(row.value) else f"{row.ahead} {with_error(row.value, row.standard_error)}",
            ]
            for row in own.itertuples()
        ]
        print_table(["procedure", "quantity", "in", "now", "ahead"], rows, text_columns=3)


def print_cash_flow(results: "Results", table: "pd.DataFrame") -> None:
    """Print each procedure's mean costs and revenue, year by year."""
    amounts = list(table.columns[table.columns.get_loc("year") + 1 :])
    paragraph(f"{results.scenario.name}: means over replicates. Only the last column is discounted.")
    for _, first, own in _blocks(results, table):
        for procedure, years in own.groupby("procedure", sort=False):
            print()
            paragraph(f"{procedure} ({first.currency})")
            rows = [[f"{value:z,.0f}" for value in row] for row in years[["year", *amounts]].to_numpy()]
            print_table(["year", *(name.replace("_", "\n") for name in amounts)], rows)


def _blocks(results: "Results", table: "pd.DataFrame") -> Iterator[tuple[int, Any, "pd.DataFrame"]]:
    """Print the title of each case and cost set, and yield the case's place, its first row and all its rows."""
    column, labels = "case" if "case" in table else "case_set", results.scenario.case_labels
    for place, (group, rows) in enumerate(table.groupby(column, sort=False)):
        for _, own in rows.groupby("cost_set", sort=False):
            first = next(own.itertuples())
            title = labels[group] if column == "case" else f"{group} set"
            print()
            paragraph(
                f"{title}{', ' * bool(title)}cost set {first.cost_set}, discounted at {100 * first.discount_rate:g}%"
            )
            yield place, first, own
