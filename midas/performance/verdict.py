"""Judge the procedures of a campaign against the scenario's objectives."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from midas.errors import InputError
from midas.performance.case_runs import Span
from midas.performance.economics.accounts import procedure_accounts
from midas.performance.measures import Measures
from midas.performance.measures.declaration import NO_REFERENCE_POINT, Measure
from midas.performance.monte_carlo import Mean, paired_difference
from midas.performance.objectives import check_case
from midas.performance.stored_runs import StoredRuns, groups, pooled_blocks
from midas.scenario.economics import Economics
from midas.scenario.objectives import Objectives

ALL_STOCKS = "all stocks"


@dataclass(frozen=True)
class Check:
    """One bound on one stock, for one procedure. The bound is on the mean, and one on money is on `ALL_STOCKS`."""

    measure: str
    stock: str
    side: Literal["at_most", "at_least"]
    bound: float
    value: Mean

    @property
    def excess(self) -> float:
        """How far the mean lies on the wrong side, as a share of the bound (or of 1, if that is 0)."""
        beyond = self.value.mean - self.bound if self.side == "at_most" else self.bound - self.value.mean
        return beyond / (abs(self.bound) or 1.0)

    @property
    def met(self) -> bool:
        """Whether the mean is within the bound. A mean that equals it but for rounding is."""
        return self.excess <= 1e-12

    @property
    def sure(self) -> bool:
        """Whether the whole confidence interval is on the same side."""
        if not self.met:
            return self.value.excludes(self.bound)
        return self.value.upper <= self.bound if self.side == "at_most" else self.value.lower >= self.bound


@dataclass(frozen=True)
class Standing:
    """How one procedure did.

    Attributes:
        candidate: Whether it can be chosen. One with perfect information is by default only a reference.
        checks: Each bound, on each stock.
        score: The measure to be made best. It is averaged over stocks, or summed if so declared, as catch is.
        scores: The same in each replicate.
    """

    procedure: str
    candidate: bool
    checks: tuple[Check, ...]
    score: Mean
    scores: np.ndarray = field(repr=False, compare=False)

    @property
    def meets(self) -> bool:
        """Whether it is within every bound."""
        return all(check.met for check in self.checks)

    @property
    def sure(self) -> bool:
        """Whether `meets` is beyond Monte Carlo error: every bound is surely met, or one is surely broken."""
        if self.meets:
            return all(check.sure for check in self.checks)
        return any(check.sure and not check.met for check in self.checks)

    @property
    def worst(self) -> Check | None:
        """The bound that it breaks by most, or comes nearest to breaking. None if there are no bounds."""
        return max(self.checks, key=lambda check: check.excess, default=None)


@dataclass(frozen=True)
class Verdict:
    """Which procedures meet the objectives in one case, or in one set of cases, and which of them does best.

    Attributes:
        label: The case's label, which is empty if there is only one, or the name of the set.
        cases: The cases that were judged.
        objectives: As in the scenario. `objectives.goal` gives the direction and the measure of the scores.
        standings: Every procedure, in the scenario's order.
    """

    label: str
    cases: tuple[int, ...]
    stocks: tuple[str, ...]
    replicates: int
    objectives: Objectives
    bound_years: Span
    best_years: Span
    standings: tuple[Standing, ...]
    known_measures: Measures = field(repr=False, compare=False)
    economics: Economics = field(repr=False, compare=False)

    @property
    def currency(self) -> str:
        """The money that it counts in."""
        return str(self.economics.resolved[self.economics.used].currency)

    @property
    def meeting(self) -> list[Standing]:
        """The candidates that meet the objectives, the best first."""
        return [standing for standing in self.ranked() if standing.meets]

    @property
    def best(self) -> Standing | None:
        """The best of those, if there are any."""
        return next(iter(self.meeting), None)

    @property
    def runner_up(self) -> Standing | None:
        """The next best, if there is one."""
        return next(iter(self.meeting[1:]), None)

    @property
    def lead(self) -> Mean | None:
        """The best one's score less the runner-up's, paired by replicate."""
        return self.difference(self.best, self.runner_up) if self.best and self.runner_up else None

    @property
    def lead_is_sure(self) -> bool:
        """Whether there is a runner-up, and the lead over it is beyond Monte Carlo error."""
        return self.lead is not None and self.lead.excludes(0)

    @property
    def level_with_best(self) -> list[Standing]:
        """The others that meet the objectives and cannot be told from the best."""
        meeting = self.meeting
        return [other for other in meeting[1:] if not self.difference(meeting[0], other).excludes(0)]

    @property
    def contenders(self) -> list[Standing]:
        """The candidates that score above the best, and break a bound only within Monte Carlo error."""
        to_beat = self._rank(self.best) if self.best else math.inf
        return [other for other in self.ranked() if not other.meets and not other.sure and self._rank(other) < to_beat]

    @property
    def nearest_miss(self) -> Standing | None:
        """If no candidate meets the objectives, the one whose worst excess is least. A better score settles a tie."""
        failing = [] if self.meeting else self.ranked()
        return min(failing, key=lambda standing: max(check.excess for check in standing.checks), default=None)

    def difference(self, first: Standing, second: Standing) -> Mean:
        """Return the first one's score less the second's, paired by replicate."""
        return paired_difference(first.scores, second.scores, self.objectives.confidence)

    def ranked(self) -> list[Standing]:
        """Return the candidates, the one with the best score first, whether or not they meet the objectives."""
        return sorted((standing for standing in self.standings if standing.candidate), key=self._rank)

    def _rank(self, standing: Standing) -> float:
        return standing.score.mean * (-1 if self.objectives.goal[0] == "maximise" else 1)


def verdict_table(results: StoredRuns, *, pooled: bool = False) -> pd.DataFrame:
    """Return a row for each case, or set, and procedure: its score, and the bound that it comes nearest to breaking."""
    rows = []
    for group in groups(results, pooled=pooled):
        verdict = judge_cases(results, group.cases, label=group.label)
        best = verdict.best
        for standing in verdict.standings:
            row: dict[str, object] = {**group.columns, "procedure": standing.procedure, "candidate": standing.candidate}
            row |= {"meets": standing.meets, "sure": standing.sure, "best": standing is best}
            row |= {"score_measure": verdict.objectives.goal[1]}
            row |= {"score": standing.score.mean, "score_se": standing.score.standard_error}
            if worst := standing.worst:
                row |= {"measure": worst.measure, "stock": worst.stock, "side": worst.side, "bound": worst.bound}
                row |= {"mean": worst.value.mean, "lower": worst.value.lower, "upper": worst.value.upper}
            rows.append(row | {"replicates": verdict.replicates})
    return pd.DataFrame(rows)


def judge_cases(results: StoredRuns, cases: Sequence[int], *, label: str = "") -> Verdict:
    """Return one verdict on some cases, which count equally. Each bound must hold for every stock that is judged."""
    settings = results.scenario.cases[cases[0]]
    objectives = settings.objectives
    if any(results.scenario.cases[case].objectives != objectives for case in cases):
        raise InputError("cases with different objectives cannot be pooled. Judge them one by one.")
    known = results.known_measures
    check_case(objectives, known, results.name)
    bound_years, best_years = objectives.spans(settings.years)
    goal, stocks = objectives.goal[1], tuple(dict.fromkeys(objectives.stocks or settings.stocks))
    bounded = judged_values(results, cases, [name for name, _, _ in objectives.bounds], bound_years, stocks)
    scored = judged_values(results, cases, [goal], best_years, stocks)[goal]
    scores = scored.sum(axis=2) if known[goal].summed else scored.mean(axis=2)

    standings = []
    for p, (name, procedure) in enumerate(settings.procedures.items()):
        checks = tuple(
            Check(measure, stock, side, bound, _mean(known[measure], bounded[measure][p, :, s], objectives))
            for measure, side, bound in objectives.bounds
            for s, stock in enumerate([ALL_STOCKS] if known[measure].kind == "money" and len(stocks) > 1 else stocks)
        )
        candidate = name in objectives.candidates if objectives.candidates else not procedure.knows_truth
        standings.append(Standing(name, candidate, checks, _mean(known[goal], scores[p], objectives), scores[p]))
    years, economics = (bound_years, best_years), settings.economics
    return Verdict(label, tuple(cases), stocks, scores.shape[1], objectives, *years, tuple(standings), known, economics)


def _mean(measure: Measure, values: np.ndarray, objectives: Objectives) -> Mean:
    """Return the mean of a measure over replicates, with the kind of interval that suits it."""
    return (Mean.of_shares if measure.is_share else Mean.of)(values, objectives.confidence)


def judged_values(
    results: StoredRuns, cases: Sequence[int], names: Sequence[str], years: Span, stocks: Sequence[str]
) -> dict[str, np.ndarray]:
    """Return some measures as (procedure, replicate, stock), averaged over the cases. Money has one column of stock."""
    settings, known, blocks = results.scenario.cases[cases[0]], results.known_measures, defaultdict(list)
    columns = [list(settings.stocks).index(name) for name in stocks]
    of_money = {name for name in names if known[name].kind == "money"}
    of_stocks = set(names) - of_money
    for _, runs in pooled_blocks(results, cases, years=years, limit=settings.objectives.limit) if of_stocks else ():
        for name in of_stocks:
            blocks[name].append(block := known[name].of(runs)[:, :, columns])
            if np.isnan(block).any():
                raise InputError(f"objectives: {name} does not exist, since {NO_REFERENCE_POINT}. Use another.")
    by_case = len(settings.procedures), len(cases), -1, len(stocks)
    values = {name: np.concatenate(parts, axis=1).reshape(by_case).mean(axis=1) for name, parts in blocks.items()}
    accounts = procedure_accounts(results, cases, stocks=stocks).values() if of_money else ()
    return values | {name: np.array(list(map(known[name].function, accounts)))[..., None] for name in of_money}
