"""Choose a monitoring programme: the frontier of cost against risk and catch, and the cheapest that is good enough."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from midas.errors import InputError
from midas.performance.economics.accounts import Accounts, procedure_accounts
from midas.performance.measures import Measures
from midas.performance.monte_carlo import Mean
from midas.performance.objectives import bounded_risk
from midas.performance.stored_runs import StoredRuns, groups
from midas.performance.verdict import Standing, Verdict, judge_cases, judged_values
from midas.scenario.case import Case
from midas.scenario.objectives import Objectives
from midas.schema.monitoring import ERROR_KEYS, SOURCES, Monitoring

_NOUNS = {
    "lengths": "lengths",
    "ages": "otoliths",
    "age_length_key": "key otoliths",
    "otolith_weights": "otolith weights",
}

# The errors are facts about the data, and no one's choice. The number of trips is a choice.
_ERRORS = ERROR_KEYS | {"clustering": {"correlation"}}


@dataclass(frozen=True)
class Programme:
    """One procedure with one choice of samples.

    Attributes:
        cases: Where it was simulated. The first stands for all that differ only in samples that it does not take.
        description: What it collects, with any other choice that was varied.
        standing: How it did against the objectives.
        cost: The present value of all its monitoring.
        risk: That of the stock most at risk.
        catch: The mean yearly catch of all the stocks that are judged, t.
        on_frontier: Whether no other programme is as good in all three, and better in one.
    """

    procedure: str
    cases: tuple[int, ...]
    description: str
    standing: Standing
    cost: Mean
    risk: Mean
    catch: Mean
    net_present_value: Mean
    on_frontier: bool = False


@dataclass(frozen=True)
class Design:
    """The programmes that were tried on one fishery, or on one set of fisheries, the cheapest first.

    Attributes:
        label: What tells this fishery from the others. It is empty if there are none.
        risk_measure: The first risk that the objectives bound, or else `risk_1`.
        procedures: All those of the scenario, in order.
    """

    label: str
    cost_set: str
    currency: str
    risk_measure: str
    objectives: Objectives
    bound_years: tuple[int, int]
    best_years: tuple[int, int]
    procedures: tuple[str, ...]
    programmes: tuple[Programme, ...]
    known_measures: Measures = field(repr=False, compare=False)

    @property
    def frontier(self) -> list[Programme]:
        """The programmes that no other beats in cost, risk and catch at once."""
        return [programme for programme in self.programmes if programme.on_frontier]

    @property
    def cheapest(self) -> Programme | None:
        """The cheapest programme that meets the objectives, if any does."""
        return next((programme for programme in self.programmes if programme.standing.meets), None)

    @property
    def cheapest_sure(self) -> Programme | None:
        """The cheapest that meets them beyond Monte Carlo error. Among many programmes, `cheapest` may be lucky."""
        return next((choice for choice in self.programmes if choice.standing.meets and choice.standing.sure), None)

    @property
    def nearest_miss(self) -> Programme | None:
        """If none meets the objectives, the one whose worst excess is least."""
        failing = () if self.cheapest else self.programmes
        return min(failing, key=lambda choice: max(check.excess for check in choice.standing.checks), default=None)

    def table(self) -> pd.DataFrame:
        """Return a row for each programme."""
        rows, cheapest = [], self.cheapest
        for programme in self.programmes:
            row: dict[str, Any] = {"fishery": self.label, "cost_set": self.cost_set, "currency": self.currency}
            row |= {"case": programme.cases[0], "procedure": programme.procedure, "programme": programme.description}
            means = {"monitoring_cost": programme.cost, "risk": programme.risk, "mean_catch": programme.catch}
            for name, mean in (means | {"net_present_value": programme.net_present_value}).items():
                row |= {name: mean.mean, f"{name}_se": mean.standard_error}
            standing = programme.standing
            row |= {"risk_measure": self.risk_measure, "meets": standing.meets, "sure": standing.sure}
            rows.append(row | {"on_frontier": programme.on_frontier, "cheapest": programme is cheapest})
        return pd.DataFrame(rows)


def design_monitoring(results: StoredRuns, *, pooled: bool = False) -> list[Design]:
    """Compare every candidate procedure under every programme of a campaign.

    Cases that differ only in their monitoring or their procedures are choices for one fishery. Each other difference,
    an error in the data included, makes another fishery with its own design.

    Args:
        results: A campaign that varies `monitoring`.
        pooled: Give one design for each set of cases, with each programme averaged over its fisheries.
    """
    cases, designs = results.scenario.cases, []
    for group in groups(results, pooled=True) if pooled else [None]:
        fisheries: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for case in group.cases if group else (single.cases[0] for single in groups(results, pooled=False)):
            fisheries[_fishery(cases[case])][_choice(cases[case])].append(case)
        if group is None:
            labels = _labels(results, [[*chain(*fishery.values())] for fishery in fisheries.values()])
            for fishery, label in zip(fisheries.values(), labels, strict=True):
                designs.append(_design(results, [*fishery.values()], label))
            continue
        first, *others = fisheries.values()
        if any(other.keys() != first.keys() for other in others):
            raise InputError(f"the {group.label} set cannot be pooled, since its fisheries have different programmes.")
        choices = [[case for fishery in fisheries.values() for case in fishery[choice]] for choice in first]
        designs.append(_design(results, choices, group.label))
    return designs


def _fishery(case: Case) -> str:
    errors = [case.monitoring_of(name).model_dump(include=_ERRORS) for name in case.procedures]
    return json.dumps([case.model_dump(mode="json", exclude={"monitoring", "procedures", "description"}), errors])


def _choice(case: Case) -> str:
    programmes = [case.monitoring_of(name).model_dump(exclude=_ERRORS) for name in case.procedures]
    rules = [procedure.model_dump(mode="json", exclude={"monitoring"}) for procedure in case.procedures.values()]
    return json.dumps([programmes, rules])


def _labels(results: StoredRuns, members: Sequence[Sequence[int]], *, hide: Sequence[str] = ()) -> list[str]:
    """Name each of some groups of cases by the values that hold throughout it, and not throughout them all."""
    parts: list[list[str]] = [[] for _ in members]
    for column, values in results.scenario.case_columns.items():
        held = [{values[case] for case in cases} for cases in members]
        if column != "case_set" and not column.endswith(tuple(hide)) and any(seen != held[0] for seen in held):
            for part, seen in zip(parts, held, strict=True):
                part += [
                    f"{value}" if column == "case_name" else f"{column} = {value}" for value in seen if len(seen) == 1
                ]
    return [", ".join(part) for part in parts]


def _design(results: StoredRuns, choices: Sequence[Sequence[int]], label: str) -> Design:
    distinct: dict[tuple[Any, ...], tuple[Programme, int]] = {}
    for index, cases in enumerate(choices):
        verdict = judge_cases(results, cases)  # the choices of one fishery share their objectives and economics
        risk = bounded_risk(verdict.objectives, verdict.known_measures)
        for programme in _programmes(results, verdict, risk):
            outcome = programme.procedure, programme.cost.mean, programme.risk.mean, programme.catch.mean
            distinct.setdefault(outcome, (programme, index))
    if not distinct:
        raise InputError("there is no programme to choose. Add a procedure that fishes, or set objectives.candidates.")

    programmes = [programme for programme, _ in distinct.values()]
    alike = [(programme.procedure, programme.description) for programme in programmes]
    others = _labels(results, choices, hide=[f"{source}.{key}" for source in SOURCES for key in ("fish", "every")])
    points = np.array([[cost, chance, -catch] for _, cost, chance, catch in distinct])
    for at, (programme, index) in enumerate(distinct.values()):
        is_beaten = ((points <= points[at]).all(axis=1) & (points < points[at]).any(axis=1)).any()
        more = f" ({others[index] or f'case {programme.cases[0]}'})" if alike.count(alike[at]) > 1 else ""
        programmes[at] = replace(programme, description=programme.description + more, on_frontier=not is_beaten)
    programmes.sort(key=lambda programme: (programme.cost.mean, -programme.catch.mean))
    terms = verdict.economics.used, verdict.currency, risk, verdict.objectives, verdict.bound_years, verdict.best_years
    return Design(label, *terms, tuple(results.scenario.base.procedures), tuple(programmes), results.known_measures)


def _programmes(results: StoredRuns, verdict: Verdict, risk: str) -> Iterator[Programme]:
    cases, stocks, confidence = verdict.cases, verdict.stocks, verdict.objectives.confidence
    settings, accounts = results.scenario.cases[cases[0]], procedure_accounts(results, cases, stocks=stocks)
    risks = judged_values(results, cases, [risk], verdict.bound_years, stocks)[risk]
    catches = judged_values(results, cases, ["mean_catch"], verdict.best_years, stocks)["mean_catch"].sum(axis=2)
    for p, standing in enumerate(verdict.standings):
        name = standing.procedure
        # Closing the fishery is safe and free, and would always be the answer.
        if standing.candidate and (settings.procedures[name].kind != "no_fishing" or verdict.objectives.candidates):
            yield Programme(
                *(name, cases, _describe(accounts[name], settings.monitoring_of(name)), standing),
                cost=Mean.of(accounts[name].totals["monitoring_cost"], confidence),
                risk=Mean.of_shares(risks[p, :, risks[p].mean(axis=0).argmax()], confidence),
                catch=Mean.of(catches[p], confidence),
                net_present_value=Mean.of(accounts[name].net_present_value, confidence),
            )


def _describe(accounts: Accounts, monitoring: Monitoring) -> str:
    """Say what was collected under management, and how often it really was."""
    taken, parts = accounts.yearly, []
    for source, noun in _NOUNS.items():
        if (years := np.flatnonzero(taken[source])).size:
            gap = int(np.median(np.diff(years))) if years.size > 1 else 0
            when = {0: "at the start" if years[0] == 0 else "once", 1: "yearly"}.get(gap, f"every {gap} years")
            parts.append(f"{getattr(monitoring, source).fish:,} {noun} {when}")
    return ", ".join(parts + ["growth sample"] * bool(taken["growth_sample"].any())) or "no samples"
