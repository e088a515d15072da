"""The tables of the page: measures, bias, failures, and what was run."""

import math
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from midas.performance.accuracy import accuracy, paired_with_truth
from midas.performance.measures import CaseRuns, Criteria
from midas.performance.monte_carlo import standard_error
from midas.performance.results import Results
from midas.performance.verdict import Check, Verdict, judged_values
from midas.report.campaign.comparisons import Comparison, Shaded, mark_of, shades, tone_of, yardsticks
from midas.report.campaign.estimates import estimating, share_text
from midas.report.campaign.judgement import currency_of
from midas.report.campaign.panels import Panel, all_procedures
from midas.report.campaign.wording import (
    ESTIMATES,
    bound_of,
    column_label,
    error_of,
    figure_of,
    money,
    span_of,
    wording,
)
from midas.report.page import Cell, PageTable
from midas.scenario.objectives import MONEY_MEASURES
from midas.scenario.variations import value_as_text
from midas.words import listed

if TYPE_CHECKING:
    import pandas as pd

# In the order in which they give way to the objectives, the last first.
USUAL_MEASURES = ("mean_catch", "final_ssb_ratio", "years_below_limit", "final_f", "kobe_green", "catch_variation")
_MAIN_KEYS = ("kind", "growth", "total_mortality", "natural_mortality", "target", "rule")
_MOST_COLUMNS = 7


def measures_tables(results: Results, title: str, stock: str, verdict: Verdict) -> list[Comparison]:
    """Return the bounds and then other measures, for one stock. Too many columns go on in another table."""
    procedures, goal = all_procedures(results), verdict.objectives.goal[1]
    currency = currency_of(results, verdict)
    columns: list[tuple[Cell, list[Shaded]]] = []
    for checks in zip(*(each.checks for each in verdict.standings), strict=True):
        if (first := checks[0]).stock == stock or first.measure in MONEY_MEASURES:
            bound = f"{'≤' if first.side == 'at_most' else '≥'} {bound_of(first.measure, first.bound)}"
            heading = Cell(
                wording(first.measure).heading,
                f"{bound} {currency}"
                if first.measure in MONEY_MEASURES
                else f"{bound}, {span_of(verdict.bound_years)}",
            )
            columns.append((heading, [_checked(check) for check in checks]))
    usual = list(dict.fromkeys([goal, *USUAL_MEASURES]))
    usual = usual[: max(_MOST_COLUMNS - len(columns), 4 + (goal not in USUAL_MEASURES[:4]))]
    values = judged_values(
        results, verdict.cases, [n for n in usual if n not in MONEY_MEASURES], verdict.best_years, [stock]
    )
    if goal in MONEY_MEASURES:
        values[goal] = np.array([each.scores for each in verdict.standings])[..., None]
    for name in usual:
        own = wording(name)
        heading = Cell(
            own.heading, currency if name in MONEY_MEASURES else own.unit * (column_label(name) != own.heading)
        )
        better = own.better if name != goal else 1 if verdict.objectives.goal[0] == "maximise" else -1
        columns.append((heading, _shaded(name, _means(values[name]), better)))
    remarks = yardsticks(verdict)
    remarks |= {verdict.best.procedure: "best"} if verdict.best else {}
    parts = np.array_split(np.arange(len(columns)), math.ceil(len(columns) / _MOST_COLUMNS))
    return [
        Comparison(
            title if part[0] == 0 else "",
            [columns[c][0] for c in part],
            [(each, [columns[c][1][each.index] for c in part]) for each in procedures],
            remarks,
        )
        for part in parts
    ]


def bias_table(panel: Panel) -> list[Comparison]:
    """Return the bias and CV of each estimate at the first assessment, or nothing if there were none."""
    pairs = list(paired_with_truth(CaseRuns(panel.runs.read, Criteria((0, 0), panel.objectives.limit))))
    rows = []
    for each in estimating(panel, all_procedures(panel.results)):
        own = (each.index, ..., panel.stock_index)
        figures = [accuracy(estimates[own], truths[own]) for _, estimates, truths in pairs]
        if any(figures):
            rows.append((each, [_bias(one) for one in figures]))
    return [Comparison(panel.title, [Cell(ESTIMATES[name]) for name, _, _ in pairs], rows, {})] if rows else []


def failures_table(results: Results, failures: "pd.DataFrame") -> PageTable:
    """Return each procedure's failed assessments, with their causes."""
    rows: list[list[str | Cell]] = []
    for name, own in failures.groupby("procedure", sort=False):
        causes, made = own.groupby("cause").failures.sum().sort_values(ascending=False), results.assessments(name)
        why = ", ".join(f"{cause.replace('_', ' ')} ({count:,})" for cause, count in causes.items())
        rows.append([name, why, Cell(share_text(causes.sum() / made), f"{causes.sum():,} of {made:,}")])
    return PageTable(["Procedure", "Causes", "Failed"], rows, text_columns=2)


def procedures_table(results: Results) -> PageTable:
    """Return each procedure's main keys, and the others that differ from their defaults."""
    rows = []
    for name, settings in results.scenario.base.procedures.items():
        changed = settings.model_dump(exclude_defaults=True).keys()
        every = settings.model_dump(mode="json", exclude_none=True)
        keys = {key: every[key] for key in dict.fromkeys([*_MAIN_KEYS, *changed]) if key in every}
        rows.append([name, _cut(", ".join(f"{key} = {value_as_text(value)}" for key, value in keys.items()))])
    return PageTable(["Procedure", "Settings"], rows, text_columns=2)


def provenance_table(results: Results) -> PageTable:
    """Return what was run, when and with what."""
    scenario, base, made = results.scenario, results.scenario.base, results.provenance
    facts = {
        "Stocks": listed(list(base.stocks), 50),
        "Fleets": listed(list(base.fleets), 50),
        "Named cases": listed(list(dict.fromkeys(scenario.case_columns.get("case_name", []))), 20),
        "Swept": "; ".join(
            f"{dotted} = {_cut(', '.join(map(value_as_text, values)))}" for dotted, values in scenario.sweep.items()
        ),
        "Drawn at random": listed(scenario.drawn_keys, 20),
        "Seed": str(base.seed),
        "Results file": Path(results.name).name,
        "Changed since": "The objectives or the economics" * (scenario.base != results.campaign.scenario.base),
        "Run at": made.get("created", ""),
        "Command": _cut(shlex.join(made.get("command", []))),
        "Versions": ", ".join(f"{name} {version}" for name, version in made.get("versions", {}).items()),
        "Computer": ", ".join(filter(None, [made.get("processor"), made.get("platform")])),
    }
    return PageTable(["Provenance", ""], [[name, text] for name, text in facts.items() if text], text_columns=2)


def _means(values: np.ndarray) -> list[tuple[float, float]]:
    """Return each procedure's mean and its standard error, from (procedure, replicate, 1)."""
    return [(float(own.mean()), standard_error(own)) for own in values[:, :, 0]]


def _checked(check: Check) -> Shaded:
    cell = _cell(check.measure, check.value.mean, check.value.standard_error, bound=check.bound)
    return Shaded(f"{mark_of(check.met, check.sure)} {cell.text}", cell.note, tone_of(check.met, check.sure))


def _shaded(measure: str, means: Sequence[tuple[float, float]], better: int) -> list[Shaded]:
    return [
        _cell(measure, mean, error, shade=shade)
        for (mean, error), shade in zip(means, shades(means, better), strict=True)
    ]


def _cell(measure: str, mean: float, error: float, *, bound: float | None = None, shade: float = 0) -> Shaded:
    if measure in MONEY_MEASURES:
        return Shaded(money(mean, brief=True), f"± {money(error, brief=True)}" * (error > 0), shade=shade)
    return Shaded(figure_of(measure, mean, against=bound), error_of(measure, error), shade=shade)


def _bias(figures: Mapping[str, float] | None) -> Shaded:
    if figures is None:
        return Shaded("none")
    error, cv = figures["bias_se"], figures["cv"]
    note = "" if math.isnan(error + cv) else f"± {error:.0%}\nCV {cv:.0%}"
    return Shaded(f"{figures['bias']:+,.0%}".replace("-", "−"), note, shade=max(1 - 2 * abs(figures["bias"]), 0))


def _cut(text: str, most: int = 400) -> str:
    return text if len(text) <= most else f"{text[:most]}…"
