"""The tables of the page: performance measures, bias, failures, warned fits, and what was run."""

import math
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from midas.management.interface import FITS
from midas.performance.monte_carlo import mean_and_error
from midas.performance.results import FailureCounts, Results
from midas.performance.verdict import Verdict, judged_values
from midas.performance.warned_words import WarnedCounts
from midas.report.campaign.comparisons import Comparison, bias_cell, bound_columns, measure_column, reference_remarks
from midas.report.campaign.wording import ESTIMATES, share_text
from midas.report.cells import Cell, PageTable
from midas.scenario.variations import value_as_text
from midas.words import listed

# In the order in which they give way to the objectives, the last first.
USUAL_MEASURES = (
    *("mean_catch", "final_ssb_ratio", "years_below_limit", "final_f"),
    *("collapse_under_management", "kobe_green", "catch_variation"),
)
_DYNAMIC_B0_MEASURES = ("final_dynamic_ssb_ratio", "dynamic_risk_1")
_MAIN_KEYS = ("kind", "growth", "total_mortality", "natural_mortality", "target", "rule")
_MOST_COLUMNS = 7


def measures_tables(results: Results, title: str, stock: str, verdict: Verdict) -> list[Comparison]:
    """Return the bounds, the usual measures and the user's own, for one stock. Too many go on in another table."""
    known, (direction, goal) = results.known_measures, verdict.objectives.goal
    columns, usual = bound_columns(verdict, stock), list(dict.fromkeys([goal, *USUAL_MEASURES]))
    usual = usual[: max(_MOST_COLUMNS - len(columns), 4 + (goal not in USUAL_MEASURES[:4]))]
    recorded = results.shared_measures(verdict.cases)
    names = list(dict.fromkeys([*usual, *(name for name in _DYNAMIC_B0_MEASURES if name in recorded), *known.users]))
    values = judged_values(
        results, verdict.cases, [n for n in names if n in known.of_stocks], verdict.best_years, [stock]
    )
    values.setdefault(goal, np.array([standing.scores for standing in verdict.standings]))  # money, of all the stocks
    as_goal = replace(known[goal], better="higher" if direction == "maximise" else "lower")
    for name in names:
        means = list(map(mean_and_error, values[name]))
        columns.append(measure_column(as_goal if name == goal else known[name], means, verdict.currency))
    remarks = reference_remarks(verdict) | ({verdict.best.procedure: "best"} if verdict.best else {})
    procedures = list(results.scenario.base.procedures)
    parts = np.array_split(np.arange(len(columns)), math.ceil(len(columns) / _MOST_COLUMNS))
    return [Comparison("" if part[0] else title, procedures, [columns[c] for c in part], remarks) for part in parts]


def bias_table(title: str, estimates: pd.DataFrame) -> Comparison:
    """Return the bias and CV of each estimate, from the rows of `Results.estimates` for one case and stock."""
    cells, procedures = {}, list(estimates.procedure.unique())
    for row in estimates.itertuples():
        cell = bias_cell(row)
        cells[row.procedure, row.estimate] = replace(cell, note=cell.note + f"\nCV {row.cv:.0%}" * (row.cv >= 0))
    columns = [
        (Cell(label), [cells.get((procedure, name), Cell("none")) for procedure in procedures])
        for name, label in ESTIMATES.items()
    ]
    return Comparison(title, procedures, columns)


def failures_table(counts: FailureCounts) -> PageTable:
    """Return each procedure's failed assessments, with their causes."""
    rows: list[list[str | Cell]] = []
    for (name,), (causes, failed, made) in counts.items():
        why = ", ".join(f"{cause.replace('_', ' ')} ({count:,})" for cause, count in causes.items())
        rows.append([name, why, Cell(share_text(failed / made), f"{failed:,} of {made:,}")])
    return PageTable(["Procedure", "Causes", "Failed"], rows, text_columns=2)


def warned_table(counts: WarnedCounts) -> PageTable:
    """Return the share of each procedure's fits that warned, by what was fitted."""
    rows: list[list[str | Cell]] = []
    for name, by_fit in counts.items():
        cells = {fit: Cell(share_text(some / fits), f"{some:,} of {fits:,}") for fit, (some, fits) in by_fit.items()}
        rows.append([name, *(cells.get(fit, Cell("no fit")) for fit in FITS)])
    return PageTable(["Procedure", *(what[0].upper() + what[1:] for what in FITS.values())], rows)


def procedures_table(results: Results) -> PageTable:
    """Return each procedure's main keys, and the others that differ from their defaults."""
    rows = []
    for name, settings in results.scenario.base.procedures.items():
        changed = settings.model_dump(exclude_defaults=True).keys()
        every = settings.model_dump(mode="json", exclude_none=True)
        keys = {key: every[key] for key in dict.fromkeys([*_MAIN_KEYS, *changed]) if key in every}
        rows.append([name, _cut(", ".join(f"{key} = {value_as_text(value)}" for key, value in keys.items()))])
    return PageTable(["Management procedure", "Settings"], rows, text_columns=2)


def provenance_table(results: Results) -> PageTable:
    """Return what was run, when and with what."""
    scenario, base, made = results.scenario, results.scenario.base, results.provenance
    facts = {
        "Stocks in the operating model": listed(list(base.stocks), 50),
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


def _cut(text: str, most: int = 400) -> str:
    return text if len(text) <= most else f"{text[:most]}…"
