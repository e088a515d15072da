"""The tables that compare procedures, which the page and the terminal share. Nothing here may load matplotlib."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from midas.performance.case_runs import Span
from midas.performance.design import Design, Programme
from midas.performance.measures.declaration import Measure
from midas.performance.results import Results
from midas.performance.verdict import Verdict
from midas.report.campaign.wording import bound_of, mean_cell, money, money_cell, span_of
from midas.report.cells import Cell, PageTable, Tone
from midas.report.numbers import number
from midas.scenario.objectives import managed_years

Column = tuple[Cell, list[Cell]]  # a heading, and a cell for each procedure
Rows = Sequence[Mapping[str, Any]]

KEY_TO_MARKS = "✓ meets a bound, ✗ breaks it, and ? means that more replicates could change that."
_SUMS_OF_MONEY = {
    "initial_cost": ("Starting cost", "lower"),
    "monitoring_cost": ("Cost of monitoring", "lower"),
    "net_present_value": ("NPV", "higher"),
    "net_present_value_difference": ("Difference in NPV", "higher"),
}
_QUANTITIES = {"lengths": "lengths in a sample", "otoliths": "otoliths in a sample", "species": "species sharing"}
_CRITERIA = {"net_present_value": "NPV", "n_over_k": "N/K"}


@dataclass(frozen=True)
class Comparison:
    """A table with a row for each procedure. `remarks` go beside the names of some."""

    title: str
    procedures: Sequence[str]
    columns: Sequence[Column]
    remarks: Mapping[str, str] = field(default_factory=dict)


def bound_columns(verdict: Verdict, stock: str) -> list[Column]:
    """Return a column for each bound on a stock or on money. Each cell says whether it is met."""
    columns = []
    for checks in zip(*(standing.checks for standing in verdict.standings), strict=True):
        first, cells = checks[0], []
        measure = verdict.known_measures[first.measure]
        if first.stock != stock and measure.kind != "money":
            continue
        for check in checks:
            cell = mean_cell(measure, check.value.mean, check.value.standard_error, against=check.bound)
            cells.append(_with_mark(cell, check.met, check.sure))
        bound = f"{'≤' if first.side == 'at_most' else '≥'} {bound_of(measure, first.bound)}"
        note = f"{bound} {verdict.currency}" if measure.kind == "money" else f"{bound}, {span_of(verdict.bound_years)}"
        columns.append((Cell(measure.label, note), cells))
    return columns


def measure_column(measure: Measure, means: Sequence[tuple[float, float]], currency: str = "") -> Column:
    """Return the column of a measure, from each procedure's mean and standard error."""
    heading = Cell(measure.label, currency if measure.kind == "money" else measure.shown_unit)
    return heading, _shaded([mean_cell(measure, *mean) for mean in means], means, measure.better)


def worth_columns(rows: Rows, currency: str) -> list[Column]:
    """Return the columns of costs, net present value and N/K, from rows of `Results.economics`."""
    columns = []
    for item, (heading, better) in _SUMS_OF_MONEY.items():
        means = [(row[item], row[f"{item}_se"]) for row in rows]
        columns.append((Cell(heading, currency), _shaded([money_cell(*mean) for mean in means], means, better)))
    ratios = [(row["n_over_k"], row["n_over_k_se"]) for row in rows]
    return [*columns, (Cell("N/K"), [Cell(number(ratio), f"± {number(se, 2)}" * (se > 0)) for ratio, se in ratios])]


def break_even_table(points: Rows) -> PageTable:
    """Return the table of some rows of `Results.break_even`."""
    rows: list[list[str | Cell]] = []
    for point in points:
        value, error = point["value"], point["standard_error"]
        quantity = Cell(
            _QUANTITIES[point["quantity"]], f"now {number(point['now'], 2)}, by {_CRITERIA[point['criterion']]}"
        )
        ahead = point["ahead"] if math.isnan(value) else f"{point['ahead']} {money(value)}"
        rows.append([point["procedure"], quantity, Cell(ahead, f"± {money(error)}" * (error > 0))])
    return PageTable(["Break-even", "Quantity", "Ahead"], rows, text_columns=2)


def programmes_table(design: Design, programmes: Iterable[Programme]) -> PageTable:
    """Return the table of some of a design's programmes, each marked by whether it meets the objectives."""
    risk, catch = design.known_measures[design.risk_measure], design.known_measures["mean_catch"]
    bound, rows = design.objectives.at_most.get(risk.name), []
    for programme in programmes:
        name = Cell(programme.procedure, programme.description + "; off the frontier" * (not programme.on_frontier))
        rows.append(
            [
                _with_mark(name, programme.standing.meets, programme.standing.sure),
                Cell(money(programme.cost.mean, brief=True)),
                mean_cell(risk, programme.risk.mean, programme.risk.standard_error, against=bound),
                mean_cell(catch, programme.catch.mean, programme.catch.standard_error),
            ]
        )
    return PageTable(["Programme", f"Cost ({design.currency})", risk.label, catch.heading], rows)


def bias_cell(row: Any) -> Cell:
    """Write the bias in a row of `Results.estimates`, with its standard error as the note."""
    note = "" if math.isnan(row.bias_se) else f"± {row.bias_se:.0%}"
    return Cell(f"{row.bias:+,.0%}".replace("-", "−"), note, shade=max(1 - 2 * abs(row.bias), 0))


def summary_caption(results: Results, summary: pd.DataFrame, years: Span | None, against: str | None) -> str:
    """Say what the figures of `Results.summary` are."""
    base = results.scenario.base
    first, last = years or managed_years(base.years)
    counts = summary.replicates if results.is_partial else [base.replicates]
    replicates = " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
    return (
        f"{'PARTIAL: ' * results.is_partial}{base.name}, years {first:g} to {last:g}: "
        f"mean ± standard error of {replicates} replicates{f', less {against}' if against else ''}. "
        f"The limit is {100 * base.objectives.limit:g}% of unfished spawning biomass (SSB)."
        + " A difference between percentages is in points."
        * bool(against)
    )


def reference_remarks(verdict: Verdict) -> dict[str, str]:
    """Return the remark for each procedure that cannot be chosen."""
    return {standing.procedure: "reference" for standing in verdict.standings if not standing.candidate}


def tone_of(is_good: bool, sure: bool) -> Tone:
    """Return the colour of an answer."""
    return "caution" if not sure else "good" if is_good else "bad"


def _with_mark(cell: Cell, met: bool, sure: bool) -> Cell:
    """Say whether a bound is met, with a question mark if that may be chance."""
    return Cell(f"{'✓' if met else '✗'}{'' if sure else '?'} {cell.text}", cell.note, tone_of(met, sure))


def _shaded(cells: Sequence[Cell], means: Sequence[tuple[float, float]], better: str | None) -> list[Cell]:
    """Shade some means from the worst to the best. Differences of a few standard errors stay pale."""
    scores = np.array([mean for mean, _ in means]) * (0 if better is None else 1 if better == "higher" else -1)
    reach = np.nanmax([np.ptp(scores), *(4 * error for _, error in means), 1e-12])
    return [
        replace(cell, shade=float((score - scores.min()) / reach)) for cell, score in zip(cells, scores, strict=True)
    ]
