"""The functions of `midas summary` and `midas design`."""

import os
from collections.abc import Sequence

import pandas as pd

from midas.errors import InputError, naming_keywords, suggest
from midas.performance.case_runs import Criteria, Span
from midas.performance.design import Design
from midas.performance.results import Results, as_results
from midas.performance.verdict import verdict_table

_OPTIONS = {
    "measures": ("measures", "years", "limit", "against", "pooled"),
    "estimates": ("years", "limit"),
    "verdict": ("limit", "pooled"),
    "economics": ("against", "limit", "pooled"),
    "break-even": ("against", "pooled"),
    "cash-flow": ("pooled",),
}


@naming_keywords
def summary(
    results: Results | str | os.PathLike[str],
    *,
    table: str = "measures",
    measures: Sequence[str] | None = None,
    years: Span | None = None,
    limit: float | None = None,
    against: str | None = None,
    pooled: bool = False,
) -> pd.DataFrame:
    """Return the table that `midas summary --format csv` prints, from some results or their file.

    Args:
        table: "measures", "estimates", "verdict", "economics", "break_even" or "cash_flow".
        measures: The names of the performance measures to keep. By default all.
        years, limit, against, pooled: As in `Results.summary`. A table refuses those that it has no use for.
    """
    if (table := table.replace("_", "-")) not in _OPTIONS:
        raise InputError(f"there is no table {table}. {suggest(table, _OPTIONS)}")
    given = {"measures": measures, "years": years, "limit": limit, "against": against, "pooled": pooled or None}
    for option, value in given.items():
        if value is not None and option not in _OPTIONS[table]:
            takes = " and ".join(f"--{name}" for name in _OPTIONS[table])
            raise InputError(f"--{table} cannot go with --{option}. It takes {takes}.")
    results = as_results(results)
    if limit is not None:
        results = results.with_overrides({"objectives.limit": Criteria.within(0, None, limit).limit})
    match table:
        case "estimates":
            return results.estimates(years=years or (0, 0))
        case "verdict":
            return verdict_table(results, pooled=pooled)
        case "economics":
            return results.economics(against=against, pooled=pooled)
        case "break-even":
            return results.break_even(against=against, pooled=pooled)
        case "cash-flow":
            return results.cash_flow(pooled=pooled)
    known = results.known_measures.of_stocks
    names = [known[name].name for name in ([measures] if isinstance(measures, str) else measures or known)]
    rows = results.summary(years=years, against=against, pooled=pooled)
    for name in names if measures else ():
        if known[name].needs and name not in rows.measure.array:
            raise InputError(known[name].why_missing)
    return rows[rows.measure.isin(names)].reset_index(drop=True)


def design(results: Results | str | os.PathLike[str], *, pooled: bool = False) -> list[Design]:
    """Return each fishery's frontier of monitoring programmes, and the cheapest that meets the objectives.

    With `pooled`, each programme is averaged over the fisheries of a set of cases.
    """
    return as_results(results).design(pooled=pooled)
