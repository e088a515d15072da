"""What a figure of results shows: which cases, stocks and procedures, and their numbers."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from midas.errors import InputError, suggest
from midas.performance.case_runs import CaseRuns, Criteria, Span
from midas.performance.results import Results
from midas.performance.verdict import judged_values
from midas.report.style import procedure_style
from midas.scenario.objectives import Objectives
from midas.scenario.scenario import Scenario
from midas.words import counted

USUAL_PANELS = 4
MOST_STOCKS = 6  # unless more are asked for
MOST_PANELS = 24
MOST_PROCEDURES = 12
# Figures of yearly values read the first replicates only, so that a huge campaign draws as fast as a small one.
MOST_REPLICATES = 2000
_MOST_VALUES = 4_000_000


@dataclass(frozen=True)
class Procedure:
    """A procedure's place in the results, and the look that it keeps in every figure."""

    index: int
    name: str
    colour: str
    marker: str


@dataclass(frozen=True)
class Panel:
    """One stock in one case."""

    results: Results
    case: int
    stock: str
    title: str

    @property
    def stock_index(self) -> int:
        """The stock's place in the results."""
        return list(self.results.scenario.base.stocks).index(self.stock)

    @functools.cached_property
    def runs(self) -> CaseRuns:
        """The arrays of the case's first replicates, for all stocks and years."""
        base, first = self.results.scenario.base, slice(0, replicates_drawn(self.results.scenario))
        read = functools.partial(self.results.read, case=self.case, replicates=first)
        return CaseRuns(read, Criteria((0, base.years), self.objectives.limit))

    @property
    def objectives(self) -> Objectives:
        """The case's objectives."""
        return self.results.scenario.cases[self.case].objectives

    def measures(self, names: Sequence[str], years: Span) -> list[np.ndarray]:
        """Return some measures as (procedure, replicate), for all the replicates."""
        values = judged_values(self.results, [self.case], names, years, [self.stock])
        return [values[name][:, :, 0] for name in names]

    def yearly(self, name: str, over: str | None = None) -> np.ndarray:
        """Return a variable as (procedure, replicate, year), or its ratio to a reference point."""
        return (self.runs.ratio(name, over) if over else self.runs.yearly(name))[..., self.stock_index]

    def point(self, name: str, over: str | None = None) -> float:
        """Return the median of a reference point, or of its ratio to another. NaN if a replicate lacks it."""
        values = self.runs.read(name) / (self.runs.read(over) if over else 1)
        return float(np.median(values[:, self.stock_index]))


def replicates_drawn(scenario: Scenario) -> int:
    """Return how many replicates the figures of yearly values read."""
    base = scenario.base
    per_replicate = len(base.procedures) * (base.years + 1) * len(base.stocks)
    return min(base.replicates, MOST_REPLICATES, max(_MOST_VALUES // per_replicate, 20))


def choose_panels(results: Results, cases: Sequence[int] | None, stocks: Sequence[str] | None) -> list[Panel]:
    """Return each case with each stock. By default, up to six stocks, and enough cases for four panels."""
    names = list(checked_results(results).scenario.base.stocks)
    asked_cases = None if cases is None else checked_cases(results, cases)
    if stocks is None:
        stocks = names[: min(MOST_STOCKS, max(MOST_PANELS // len(asked_cases or [0]), 1))]
    stocks = _checked_names("stock", stocks, names)
    cases = asked_cases or spread(list(results.cases), max(USUAL_PANELS // len(stocks), 1))
    if len(cases) * len(stocks) > MOST_PANELS:
        raise InputError(
            f"{len(cases)} cases of {len(stocks)} stocks make more than {MOST_PANELS} panels. Choose fewer."
        )
    titles = case_titles(results.scenario)
    if len(titles) > USUAL_PANELS:
        titles = [f"case {case}: {title}" for case, title in enumerate(titles)]
    return [Panel(results, case, stock, title_of(titles[case], stock, names)) for case in cases for stock in stocks]


def choose_panel(results: Results, case: int | None, stock: str | None) -> Panel:
    """Return one case of one stock, by default the first."""
    return choose_panels(results, None if case is None else [case], None if stock is None else [stock])[0]


def choose_procedures(results: Results, names: Sequence[str] | None) -> list[Procedure]:
    """Return the procedures that were asked for, by default the first twelve."""
    known = list(checked_results(results).scenario.base.procedures)
    names = known[:MOST_PROCEDURES] if names is None else _checked_names("procedure", names, known)
    if len(names) > MOST_PROCEDURES:
        raise InputError(f"a figure holds at most {MOST_PROCEDURES} procedures, not {len(names)}. Choose fewer.")
    every = all_procedures(results)
    return [every[known.index(name)] for name in names]


def all_procedures(results: Results) -> list[Procedure]:
    """Return every procedure, in the scenario's order."""
    names = results.scenario.base.procedures
    return [Procedure(index, name, *procedure_style(index)) for index, name in enumerate(names)]


def spread(values: Sequence[int], count: int) -> list[int]:
    """Return up to `count` of some values, evenly spaced from the first to the last."""
    return [values[place] for place in np.unique(np.linspace(0, len(values) - 1, count).round().astype(int))]


def case_titles(scenario: Scenario) -> list[str]:
    """Name each case by its swept values, with each key cut to the shortest ending that tells it apart."""
    columns, keys = scenario.case_columns, short_keys(scenario.sweep)
    parts = [[f"{short} = {value}" for value in columns[dotted]] for dotted, short in keys.items()]
    if "case_name" in columns:
        parts.insert(0, columns["case_name"])
    return [", ".join(part[case] for part in parts) for case in range(len(scenario.cases))]


def title_of_cases(scenario: Scenario, cases: Sequence[int]) -> str:
    """Name one case, or count several that are taken together."""
    return f"{counted(len(cases), 'case')} together" if len(cases) > 1 else case_titles(scenario)[cases[0]]


def short_keys(sweep: Mapping[str, object]) -> dict[str, str]:
    """Return the ending that stands for each swept key. A bare word such as `cv` keeps its table's name."""

    def shortest(dotted: str) -> str:
        parts = dotted.split(".")
        for count in range(1 if "_" in parts[-1] else 2, len(parts)):
            if not any(other != dotted and other.split(".")[-count:] == parts[-count:] for other in sweep):
                return ".".join(parts[-count:])
        return dotted

    return {dotted: shortest(dotted) for dotted in sweep}


def title_of(case_title: str, stock: str, stocks: Sequence[str]) -> str:
    """Name a stock in a case, leaving out whichever there is only one of."""
    if len(stocks) == 1:
        return case_title or stock
    return f"{stock}, {case_title}" if case_title else stock


def checked_results(results: object, managed: str = "") -> Results:
    """Refuse what is not results, or has no runs yet. `managed` names a figure that also needs years of management."""
    if not isinstance(results, Results):
        raise InputError("this takes the Results of a run. Get them from midas.run or midas.open_results.")
    if not results.done.any():
        raise InputError(f"{results.name} holds no finished runs yet. Run the scenario first.")
    if managed and not results.scenario.base.years:
        raise InputError(f"these results have years = 0, so there is no management for {managed} to show. Try bias.")
    return results


def checked_cases(results: Results, cases: Iterable[int]) -> list[int]:
    """Return some cases' numbers, each once, or say which is not in the results."""
    count, finished = len(results.scenario.cases), set(results.cases)
    listed: list[Any] = list(cases) if isinstance(cases, Iterable) and not isinstance(cases, str) else [cases]
    for case in listed or ["empty"]:
        if not isinstance(case, Integral) or not 0 <= int(case) < count:
            raise InputError(f"case is {case}. Cases are numbered from 0, and the last is {count - 1}.")
        if case not in finished:
            raise InputError(f"case {case} has no finished replicates yet. Finish the run, or choose another.")
    return list(dict.fromkeys(map(int, listed)))


def _checked_names(kind: str, names: Sequence[str], known: Sequence[str]) -> list[str]:
    listed = [names] if isinstance(names, str) else list(names)
    for name in listed or ["with no name"]:
        if name not in known:
            raise InputError(f"these results have no {kind} {name}. {suggest(str(name), known)}")
    return list(dict.fromkeys(listed))
