"""The tables of `midas summary --economics`, `--break-even` and `--cash-flow`. Import it only once a command runs."""

from collections.abc import Iterator

import pandas as pd

from midas.cli.comparison import print_columns, print_page_table, print_sentences
from midas.cli.printing import paragraph, print_table
from midas.performance.economics.otoliths import judge_otoliths
from midas.performance.results import Results
from midas.report.campaign.comparisons import break_even_table, worth_columns
from midas.report.campaign.conclusion import otoliths_in_words, whose_costs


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
        print_columns(list(rows.procedure), worth_columns(rows.to_dict("records"), rows.currency.iloc[0]))
        for note, lacking in rows[rows.n_over_k.isna()].groupby("note", sort=False):
            paragraph(f"No N/K for {', '.join(lacking.procedure)}: {note}.")
        # In the full summary, the finding says this once for all the cases.
        if not only_used and (otoliths := judge_otoliths(results, verdicts[place], cost_set=rows.cost_set.iloc[0])):
            print_sentences(otoliths_in_words(otoliths, verdicts[place]))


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
        print_page_table(break_even_table(rows.to_dict("records")))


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


def _cost_sets(results: Results, table: pd.DataFrame) -> Iterator[tuple[int, pd.DataFrame]]:
    """Print the title of each case and cost set, and yield the case's place and its rows."""
    column, labels = "case" if "case" in table else "case_set", results.scenario.case_labels
    for place, (group, of_group) in enumerate(table.groupby(column, sort=False)):
        title = labels[group] if column == "case" else f"{group} set"
        for (name, rate), rows in of_group.groupby(["cost_set", "discount_rate"], sort=False):
            print()
            paragraph(f"{title}{', ' * bool(title)}cost set {name}, discounted at {100 * rate:g}%")
            yield place, rows
