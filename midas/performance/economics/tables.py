"""The economics of a campaign, as tables."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd

from midas.errors import InputError, suggest
from midas.performance.economics.accounts import COST_CLASSES, Accounts, discount_factors, procedure_accounts
from midas.performance.economics.break_even import BreakEven, break_even
from midas.performance.monte_carlo import jackknife, mean_and_error
from midas.performance.stored_runs import StoredRuns, groups


def worth_table(results: StoredRuns, *, against: str | None, pooled: bool) -> pd.DataFrame:
    """Return `Results.economics`."""
    against = _reference(results, against)
    rows = [labels | row for labels, by_name in _priced(results, pooled) for row in worth(by_name, against)]
    return pd.DataFrame(rows)


def worth(by_name: Mapping[str, Accounts], against: str) -> list[dict[str, Any]]:
    """Return each procedure's row of `Results.economics`, without the labels of its case and cost set."""
    rows, reference = [], by_name[against]
    for name, accounts in by_name.items():
        values = {item: accounts.totals[item] for item in ("initial_cost", "monitoring_cost", "revenue")}
        values["net_present_value"] = accounts.net_present_value
        values["net_present_value_difference"] = accounts.net_present_value - reference.net_present_value
        figures = {item: mean_and_error(by_replicate) for item, by_replicate in values.items()}
        figures["n_over_k"] = _of_ratios(_n_over_k, accounts)
        figures["n_over_k_difference"] = _of_ratios(lambda a, b: _n_over_k(a) - _n_over_k(b), accounts, reference)
        row: dict[str, Any] = {"procedure": name, "against": against}
        for item, (value, error) in figures.items():
            row |= {item: value, f"{item}_se": error}
        note = accounts.why_no_ratio or (reference.why_no_ratio and f"{against} has no N/K to compare with")
        rows.append(row | {"note": note, "replicates": accounts.net_present_value.size})
    return rows


def break_even_points(by_name: Mapping[str, Accounts], against: str) -> list[dict[str, Any]]:
    """Return the rows of `Results.break_even` in the same way."""
    return [
        {"procedure": name, "against": against, **asdict(point)}
        for name, accounts in by_name.items()
        if name != against
        for point in break_even(accounts, by_name[against])
    ]


def break_even_table(results: StoredRuns, *, against: str | None, pooled: bool) -> pd.DataFrame:
    """Return `Results.break_even`."""
    labels: dict[str, Any] = {}
    rows, against = [], _reference(results, against)
    for labels, by_name in _priced(results, pooled):
        rows += [labels | row for row in break_even_points(by_name, against)]
    return pd.DataFrame(rows, columns=[*labels, "procedure", "against", *(field.name for field in fields(BreakEven))])


def cash_flow_table(results: StoredRuns, *, pooled: bool) -> pd.DataFrame:
    """Return `Results.cash_flow`."""
    parts = []
    for labels, by_name in _priced(results, pooled):
        for name, accounts in by_name.items():
            net = accounts.net_benefit
            columns = {item: accounts.yearly[item] for item in (*COST_CLASSES, "revenue")} | {"net_benefit": net}
            columns["present_value"] = net * discount_factors(accounts.costs.discount_rate, net.size - 1)
            parts.append(pd.DataFrame({**labels, "procedure": name, "year": np.arange(net.size), **columns}))
    return pd.concat(parts, ignore_index=True)


def _n_over_k(means: Mapping[str, np.ndarray]) -> np.ndarray:
    return means["returns"] / means["investment"]


def _of_ratios(formula: Callable[..., np.ndarray], *accounts: Accounts) -> tuple[float, float]:
    """Return a formula in the N/K of some mean streams, and its error. `why_no_ratio` explains a NaN."""
    if any(one.why_no_ratio for one in accounts):
        return math.nan, math.nan
    return jackknife(formula, *(one.totals for one in accounts))


def _reference(results: StoredRuns, against: str | None) -> str:
    procedures = list(results.scenario.base.procedures)
    if against not in (None, *procedures):
        raise InputError(f"{against} is not a procedure in these results. {suggest(str(against), procedures)}")
    return against or procedures[0]


def _priced(results: StoredRuns, pooled: bool) -> Iterator[tuple[dict[str, Any], dict[str, Accounts]]]:
    for group in groups(results, pooled=pooled):
        for name, costs in results.scenario.cases[group.cases[0]].economics.resolved.items():
            labels = {"cost_set": name, "currency": costs.currency, "discount_rate": costs.discount_rate}
            yield group.columns | labels, procedure_accounts(results, group.cases, cost_set=name)
