"""Each procedure's discounted revenue and costs, replicate by replicate."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from midas.errors import InputError, suggest
from midas.performance.economics.costs import bills
from midas.performance.stored_runs import StoredRuns, pooled_blocks
from midas.scenario.case import Case
from midas.scenario.economics import Costs
from midas.schema.monitoring import FISH_SOURCES

COST_CLASSES = ("equipment", "travel", "processing", "purchase", "preparation", "reading", "analysis")
KINDS = ("lengths", "otoliths")

_Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Accounts:
    """One procedure's accounts, summed over stocks.

    Attributes:
        yearly: The mean in each year, not discounted, of `revenue`, of each of `COST_CLASSES`, and of the fish taken
            from each source.
        totals: A value for each replicate. `revenue` and `monitoring_cost` are present values, and `initial_cost` is
            year 0's. `investment` and `returns` are the present net loss before the first year whose mean net benefit
            is positive, and the present net benefit from then on. For each of `KINDS`, `KIND_before` and `KIND_after`
            are the present costs, in those two spans, that grow with the sample, and `KIND_fish` came in
            `KIND_samples`. `laboratory` is its share of the otolith equipment, which `species` share.
    """

    costs: Costs
    yearly: Mapping[str, np.ndarray]
    totals: Mapping[str, np.ndarray]

    @property
    def net_present_value(self) -> np.ndarray:
        """Revenue less the costs of monitoring, discounted to year 0, in each replicate."""
        return self.totals["revenue"] - self.totals["monitoring_cost"]

    @property
    def net_benefit(self) -> np.ndarray:
        """The mean revenue less the mean cost in each year, not discounted."""
        return self.yearly["revenue"] - sum(self.yearly[name] for name in COST_CLASSES)

    @property
    def first_positive_year(self) -> int:
        """The first year whose mean net benefit is above 0, or the one after the last if there is none."""
        return int(np.append(self.net_benefit > 0, True).argmax())

    @property
    def why_no_ratio(self) -> str:
        """Why N/K does not exist, or nothing if it does."""
        if self.first_positive_year == self.net_benefit.size:
            return "no year has a net benefit"
        return "" if self.totals["investment"].mean() > 0 else "nothing is invested"

    def takes(self, kind: str) -> bool:
        """Return whether it ever took "lengths", or "otoliths"."""
        return bool(self.totals[f"{kind}_fish"].any())


def discount_factors(rate: float, years: int) -> np.ndarray:
    """Return what a unit of money in each year from 0 to `years` is worth in year 0."""
    return (1 + rate) ** -np.arange(years + 1.0)


def procedure_accounts(
    results: StoredRuns, cases: Sequence[int], *, cost_set: str | None = None, stocks: Sequence[str] | None = None
) -> dict[str, Accounts]:
    """Return each procedure's accounts in one case, or their mean over several.

    Args:
        results: A campaign.
        cases: They count equally, and must have the same `economics`.
        cost_set: By default, that of `economics.use`.
        stocks: Those whose catch and samples count. All by default.
    """
    settings = results.scenario.cases[cases[0]]
    if any(results.scenario.cases[case].economics != settings.economics for case in cases):
        raise InputError("cases with different economics cannot be pooled. Put the differences in economics.cost_sets.")
    if cost_set not in (None, *(known := settings.economics.resolved)):
        raise InputError(f"there is no cost set {cost_set}. {suggest(str(cost_set), known)}")
    costs = known[cost_set or settings.economics.used]
    counted = np.array([name in (stocks or settings.stocks) for name in settings.stocks])
    # The split between investment and returns is known only from the mean, and is nearly always at year 1.
    by_name = _with_splits(results, cases, costs, counted, dict.fromkeys(settings.procedures, 1))
    splits = {name: accounts.first_positive_year for name, accounts in by_name.items()}
    is_right = all(splits[name] == 1 or not by_name[name].totals["monitoring_cost"].any() for name in by_name)
    return by_name if is_right else _with_splits(results, cases, costs, counted, splits)


def _with_splits(
    results: StoredRuns, cases: Sequence[int], costs: Costs, counted: np.ndarray, splits: Mapping[str, int]
) -> dict[str, Accounts]:
    yearly: dict[str, _Arrays] = {name: defaultdict(float) for name in splits}  # type: ignore[arg-type]
    totals: dict[str, dict[str, list[np.ndarray]]] = {name: defaultdict(list) for name in splits}
    for case, runs in pooled_blocks(results, cases):
        arrays = {name: runs.read(f"sampled_{name}") for name in FISH_SOURCES} | {"catch": runs.read("catch")}
        for p, (name, split) in enumerate(splits.items()):
            of_procedure = {variable: values[p] for variable, values in arrays.items()}
            flows, sums = _flows(of_procedure, results.scenario.cases[case], name, costs, counted, split)
            for item, values in flows.items():
                yearly[name][item] += values.sum(axis=0)
            for item, values in sums.items():
                totals[name][item].append(values)
    by_name = {}
    for name in splits:
        joined = {item: np.concatenate(parts).reshape(len(cases), -1) for item, parts in totals[name].items()}
        means = {item: values / joined["revenue"].size for item, values in yearly[name].items()}
        by_name[name] = Accounts(costs, means, {item: values.mean(axis=0) for item, values in joined.items()})
    return by_name


def _flows(
    arrays: _Arrays, case: Case, procedure: str, costs: Costs, counted: np.ndarray, split: int
) -> tuple[_Arrays, _Arrays]:
    """Return what `Accounts.yearly` averages, as (replicate, year), and `Accounts.totals`."""
    taken, prices = {source: arrays[source] for source in FISH_SOURCES}, costs.price_per_kg
    per_tonne = 1000 * np.array([prices[name] if isinstance(prices, dict) else prices for name in case.stocks])
    revenue = arrays["catch"] @ (per_tonne * counted)
    revenue[:, 0] = 0  # year 0 is fished before management starts
    flows = {name: np.zeros_like(revenue) for name in COST_CLASSES}
    totals: _Arrays = {}
    factors = discount_factors(costs.discount_rate, case.years)
    before, after = factors * (np.arange(factors.size) < split), factors * (np.arange(factors.size) >= split)
    priced = bills(taken, case.monitoring_of(procedure), costs)
    for kind, bill in priced.items():
        for name, cost in {**bill.sampling, "equipment": bill.equipment, "analysis": bill.analysis}.items():
            flows[name] += cost @ counted
        variable = bill.variable @ counted
        totals |= {f"{kind}_before": variable @ before, f"{kind}_after": variable @ after}
        totals |= {
            f"{kind}_fish": bill.fish.sum(axis=1) @ counted,
            f"{kind}_samples": bill.samples.sum(axis=1) @ counted,
        }
    cost = np.sum(list(flows.values()), axis=0)
    totals |= {"revenue": revenue @ factors, "monitoring_cost": cost @ factors, "initial_cost": cost[:, 0]}
    totals |= {"investment": (cost - revenue) @ before, "returns": (revenue - cost) @ after}
    totals |= {"laboratory": priced["otoliths"].equipment[:, 0] @ counted, "species": priced["otoliths"].sharing}
    fish = {source: counts @ counted for source, counts in taken.items()}
    return flows | fish | {"revenue": revenue}, {name: values.copy() for name, values in totals.items()}
