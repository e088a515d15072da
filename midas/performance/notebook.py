"""How results look in a notebook, and when they are printed."""

import html
import textwrap

import numpy as np
import pandas as pd

from midas.performance.measures import BUILT_IN
from midas.performance.monte_carlo import mean_and_error
from midas.performance.stored_runs import StoredRuns
from midas.performance.verdict import judged_values
from midas.performance.warned_words import warned_in_words
from midas.scenario.objectives import managed_years
from midas.words import printable

_MOST_ROWS = 48
_COLUMNS = ("final_ssb_ratio", "years_below_limit", "final_f", "mean_catch")


def results_html(results: StoredRuns) -> str:
    """Return a table of four measures, for as many of the first cases as fit on a screen or two."""
    tables, words = _tables(results), html.escape(repr(results).strip("<>"))
    shown = ""
    if tables:
        words += f". {_caption(results)} See <code>.summary()</code> and <code>midas.plot</code>."
        shown = pd.concat(tables, names=["case", "stock", "procedure"]).to_html(max_rows=2 * _MOST_ROWS)
        shown += "".join(f"<p>{html.escape(sentence)}</p>" for sentence in _warnings(results))
    # The classes keep a notebook from reading the dollar signs of a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{words}</p>{shown}</div>'


def results_text(results: StoredRuns) -> str:
    """Return the same as plain text."""
    blocks = [
        f"{printable(', '.join(names))}\n{table.rename(index=printable).to_string()}"
        for names, table in _tables(results).items()
    ]
    blocks += map(printable, _warnings(results))
    return "\n\n".join([f"{printable(repr(results).strip('<>'))}.\n{_caption(results)}", *blocks])


def _first_cases(results: StoredRuns) -> list[int]:
    base = results.scenario.base
    return results.cases[: max(_MOST_ROWS // (len(base.procedures) * len(base.stocks)), 1)]


def _caption(results: StoredRuns) -> str:
    shown, every = len(_first_cases(results)), len(results.scenario.cases)
    return "Means ± standard errors." + f" These are {shown:,} of {every:,} cases." * (shown < every)


def _warnings(results: StoredRuns) -> list[str]:
    return [f"Warning: {sentence}" for sentence in warned_in_words(results.warned_counts())]


def _tables(results: StoredRuns) -> dict[tuple[str, str], pd.DataFrame]:
    """Return a table of procedures for each case's label and stock."""
    base, labels, tables = results.scenario.base, results.scenario.case_labels, {}
    for case in _first_cases(results):
        values = judged_values(results, [case], _COLUMNS, managed_years(base.years), list(base.stocks))
        for s, stock in enumerate(base.stocks):
            columns = {}
            for measure in (BUILT_IN[name] for name in _COLUMNS):
                two_lines = tuple(textwrap.wrap(measure.heading, 11))  # so that the table fits 80 columns
                columns[two_lines] = [_cell(series, measure.decimals or 1) for series in values[measure.name][..., s]]
            tables[labels[case] or f"case {case}", stock] = pd.DataFrame(columns, list(base.procedures))
    return tables


def _cell(values: np.ndarray, decimals: int) -> str:
    return " ± ".join(f"{figure:,.{decimals}f}" for figure in mean_and_error(values) if not np.isnan(figure))
