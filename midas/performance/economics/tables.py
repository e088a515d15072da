"""The economics of a campaign, as tables."""

import math
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from midas.errors import InputError, suggest
from midas.performance.economics.break_even import BreakEven, break_even
from midas.performance.economics.ledger import COST_CLASSES, Ledger, discount_factors, ledgers
from midas.performance.groups import groups
from midas.performance.intervals import jackknife
from midas.performance.monte_carlo import standard_error
from midas.performance.stored_runs import StoredRuns

if TYPE_CHECKING:
    import pandas as pd


def worth_table(results: StoredRuns, *, against: str | None, pooled: bool) -> "pd.DataFrame":
    """Return `Results.economics`."""
    import pandas as pd

    rows, against = [], _reference(results, against)
    for labels, accounts in _priced(results, pooled):
        for name, own in accounts.items():
            other = accounts[against]
            means = {item: own.totals[item] for item in ("initial_cost", "monitoring_cost", "revenue")}
            means["net_present_value"] = own.net_present_value
            means["net_present_value_difference"] = own.net_present_value - other.net_present_value
            figures = {item: (float(values.mean()), standard_error(values)) for item, values in means.items()}
            figures["n_over_k"], figures["n_over_k_difference"] = n_over_k(own), _ratio_difference(own, other)
            row = {**labels, "procedure": name, "against": against}
            for item, (value, error) in figures.items():
                row |= {item: value, f"{item}_se": error}
            note = own.why_no_ratio or (other.why_no_ratio and f"{against} has no N/K to compare with")
            rows.append(row | {"note": note, "replicates": own.net_present_value.size})
    return pd.DataFrame(rows)


def break_even_table(results: StoredRuns, *, against: str | None, pooled: bool) -> "pd.DataFrame":
    """Return `Results.break_even`."""
    import pandas as pd

    labels: dict[str, Any] = {}
    rows, against = [], _reference(results, against)
    for labels, accounts in _priced(results, pooled):
        for name, own in accounts.items():
            points = break_even(own, accounts[against]) if name != against else ()
            rows += [{**labels, "procedure": name, "against": against, **asdict(point)} for point in points]
    return pd.DataFrame(rows, columns=[*labels, "procedure", "against", *(each.name for each in fields(BreakEven))])


def cash_flow_table(results: StoredRuns, *, pooled: bool) -> "pd.DataFrame":
    """Return `Results.cash_flow`."""
    import pandas as pd

    parts = []
    for labels, accounts in _priced(results, pooled):
        for name, own in accounts.items():
            net = own.net_benefit
            columns = {"year": np.arange(net.size), **{item: own.yearly[item] for item in (*COST_CLASSES, "revenue")}}
            columns["net_benefit"] = net
            columns["present_value"] = net * discount_factors(own.costs.discount_rate, net.size - 1)
            parts.append(pd.DataFrame({**labels, "procedure": name, **columns}))
    return pd.concat(parts, ignore_index=True)


def n_over_k(ledger: Ledger) -> tuple[float, float]:
    """Return the net benefit-investment ratio of the mean stream, and its error. `why_no_ratio` explains a NaN."""
    if ledger.why_no_ratio:
        return math.nan, math.nan
    return jackknife(lambda own: own["returns"] / own["investment"], ledger.totals)


def _ratio_difference(ledger: Ledger, reference: Ledger) -> tuple[float, float]:
    if ledger.why_no_ratio or reference.why_no_ratio:
        return math.nan, math.nan
    return jackknife(
        lambda own, other: own["returns"] / own["investment"] - other["returns"] / other["investment"],
        ledger.totals,
        reference.totals,
    )


def _reference(results: StoredRuns, against: str | None) -> str:
    procedures = list(results.scenario.base.procedures)
    if against not in (None, *procedures):
        raise InputError(f"{against} is not a procedure in these results. {suggest(str(against), procedures)}")
    return against or procedures[0]


def _priced(results: StoredRuns, pooled: bool) -> Iterator[tuple[dict[str, Any], dict[str, Ledger]]]:
    for group in groups(results, pooled=pooled):
        for name, costs in results.scenario.cases[group.cases[0]].economics.resolved.items():
            labels = {"cost_set": name, "currency": costs.currency, "discount_rate": costs.discount_rate}
            yield group.columns | labels, ledgers(results, group.cases, cost_set=name)
