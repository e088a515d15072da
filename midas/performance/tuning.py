"""Find the value of one setting of a procedure at which one measure meets a goal."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

import numpy as np

from midas.campaign.plugins import find_plugins
from midas.campaign.progress import Reporter
from midas.campaign.trials import digest_of, kept_trials
from midas.campaign.workers import worker_count
from midas.errors import InputError, suggest
from midas.files import file_name
from midas.management.procedures.custom import Plugins
from midas.performance.case_runs import CaseRuns, Criteria, Span
from midas.performance.measures import BUILT_IN, known_measures
from midas.performance.measures.declaration import NO_REFERENCE_POINT, Measure
from midas.performance.monte_carlo import mean_and_error, standard_error
from midas.performance.warned_words import WARNED_MEASURES
from midas.scenario.case import Case
from midas.scenario.dotted import split_key, value_at_path, with_value
from midas.scenario.scenario import Scenario

Bound = Literal["equal", "at_most", "at_least"]

_WIDEST_FACTOR = 16
_GRID_POINTS = 9
_MOST_REFINEMENTS = 12


@dataclass(frozen=True)
class Tuned:
    """The answer for one case.

    Attributes:
        value: Of the setting. If the goal was not `reached`, the one that came nearest.
        achieved: The measure's mean at that value, on the random numbers that were searched with.
        confirmed: The same on fresh random numbers.
        tried: Each value that was tried, with its mean.
        warned_growth_fits, warned_target_fits, warned_mortality_fits: The means of those measures, on fresh numbers.
    """

    case: int
    label: str
    value: float
    reached: bool
    achieved: float
    achieved_se: float
    confirmed: float
    confirmed_se: float
    tried: tuple[tuple[float, float], ...]
    warned_growth_fits: float = math.nan
    warned_target_fits: float = math.nan
    warned_mortality_fits: float = math.nan


def tune(
    scenario: Scenario,
    *,
    procedure: str,
    setting: str = "target_multiplier",
    measure: str = "final_f",
    goal: float,
    bound: Bound = "equal",
    between: tuple[float, float] | None = None,
    stock: str | None = None,
    years: Span | None = None,
    limit: float | None = None,
    procedures: Mapping[str, type] | None = None,
    measures: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> list[Tuned]:
    """Tune each case on the scenario's own replicates, then confirm on as many fresh ones.

    Until it ends, its runs are kept in a folder under runs/. So the same call again goes on from where it was stopped.

    Args:
        setting: A numeric key of the procedure, such as "target_multiplier" or "rule.max_increase".
        bound: With "at_most" or "at_least" the goal is a limit, and the answer lies just on its allowed side.
        between: The values to search. By default from a sixteenth of the scenario's value to sixteen times it.
        stock: The stock that is judged. Needed if there are several and the procedure follows no one of them.
        years, limit: As in `Results.summary`.
        procedures, measures, jobs, progress: As in `run`.
    """
    base, judged = scenario.base, known_measures(measures).of_stocks[measure]
    if procedure not in base.procedures:
        raise InputError(f"there is no procedure {procedure}. {suggest(procedure, base.procedures)}")
    stock = stock or base.procedures[procedure].stock or (next(iter(base.stocks)) if len(base.stocks) == 1 else "")
    if stock not in base.stocks:
        raise InputError(f"name the stock to judge with --stock. {suggest(stock, base.stocks)}")
    if not math.isfinite(goal) or bound not in ("equal", "at_most", "at_least"):
        raise InputError('the goal must be a finite number, and its bound "equal", "at_most" or "at_least".')
    limit = base.objectives.limit if limit is None else limit
    criteria, reporter = Criteria.within(base.years, years, limit), Reporter(progress)
    ranges = [_SettingRange(case, procedure, setting, between) for case in scenario.cases]

    def simulated(index: int, allowed: _SettingRange, plugins: Plugins, value: float, first: int = 0) -> CaseRuns:
        arrays = trials.run(index, allowed.case_at(value), range(first, first + base.replicates), plugins)
        return CaseRuns(arrays.__getitem__, criteria)

    def values_of(runs: CaseRuns, wanted: Measure = judged) -> np.ndarray:
        values = wanted.of(runs)[0, :, list(base.stocks).index(stock)]
        if np.isnan(values).any():
            raise InputError(f"{wanted.name} does not exist for {stock}, since {NO_REFERENCE_POINT}.")
        return values

    tuned = []
    # Each request has its own folder, so that one that ends does not remove the runs of another.
    request = digest_of(scenario.to_toml(), procedure, setting, measure, goal, bound, between, stock, years, limit)
    folder = Path("runs", f"{file_name(scenario.name)}.{request}.tuning")
    with kept_trials(folder, worker_count(jobs), reporter) as trials:
        for index, (allowed, label) in enumerate(zip(ranges, scenario.case_labels, strict=True)):
            plugins = find_plugins(allowed.case_at(allowed.start), procedures or {})
            runs_at = functools.partial(simulated, index, allowed, plugins)
            value, reached, tried = _search(runs_at, values_of, allowed, goal, bound)
            fresh = runs_at(value, base.replicates)
            figures = *mean_and_error(tried[value]), *mean_and_error(values_of(fresh))
            warned = {name: float(values_of(fresh, BUILT_IN[name]).mean()) for name in WARNED_MEASURES.values()}
            means = tuple(sorted((x, float(values.mean())) for x, values in tried.items()))
            tuned.append(Tuned(index, label, value, reached, *figures, means, **warned))
            reporter.note(f"Case {index + 1} of {len(ranges)} took {len(tried)} trials.")
    return tuned


class _SettingRange:
    """One case with the tuned procedure alone in it, and the values that its setting may take."""

    def __init__(self, case: Case, procedure: str, setting: str, between: tuple[float, float] | None) -> None:
        self._settings = case.model_dump(mode="json", exclude_none=True)
        self._settings["procedures"] = {procedure: self._settings["procedures"][procedure]}
        self._drawn = case.drawn
        self._path = ("procedures", procedure, *split_key(setting))
        start = value_at_path(self._settings, self._path)
        self.is_whole = type(start) is int and self._path[2] != "options"
        if between is None and not (type(start) in (int, float) and start > 0):
            self.case_at(1)  # a misspelt key gets its own message
            raise InputError(f"{'.'.join(self._path)} has no value above 0 to start from. Give one, or give --between.")
        low, high = between or (start / _WIDEST_FACTOR, start * _WIDEST_FACTOR)
        if not -math.inf < low < high < math.inf:
            raise InputError(f"between is {low:g} to {high:g}. Give a rising pair of numbers.")
        self.is_logarithmic = low > 0
        grid = [self.tidy(x) for x in (np.geomspace if low > 0 else np.linspace)(low, high, _GRID_POINTS)]
        if between:
            self.case_at(grid[0]), self.case_at(grid[-1])
        self.grid = sorted({x for x in grid if self._allows(x)})
        self.start: float = self.grid[len(self.grid) // 2] if between else self.tidy(start)

    def tidy(self, value: float) -> float:
        """Round a value to what a user would write in a scenario."""
        return round(value) if self.is_whole else float(f"{value:.4g}")

    def case_at(self, value: float) -> Case:
        """Return the case with the setting at a value."""
        settings = with_value({**self._settings}, self._path, value)
        del settings["drawn"]
        return Scenario.from_dict(settings).base.model_copy(update={"drawn": self._drawn})

    def _allows(self, value: float) -> bool:
        try:
            self.case_at(value)
        except InputError:
            return False
        return True


def _search(
    runs_at: Callable[[float], CaseRuns],
    values_of: Callable[[CaseRuns], np.ndarray],
    allowed: _SettingRange,
    goal: float,
    bound: Bound,
) -> tuple[float, bool, dict[float, np.ndarray]]:
    """Step outwards from the start until the goal lies between two values, then close in on it."""
    tried: dict[float, np.ndarray] = {}

    def error(value: float) -> float:
        if value not in tried:
            tried[value] = values_of(runs_at(value))
        return float(tried[value].mean()) - goal

    def is_over(value: float) -> bool:
        return error(value) >= 0 if bound == "at_least" else error(value) > 0

    def bracket() -> tuple[float, float] | None:
        return next(((low, high) for low, high in pairwise(sorted(tried)) if is_over(low) != is_over(high)), None)

    def nearest() -> float:
        within = [x for x in tried if bound == "equal" or is_over(x) == (bound == "at_least")]
        return min(within or tried, key=lambda x: abs(error(x)))

    error(allowed.start)
    while not bracket():
        below, above = [x for x in allowed.grid if x < min(tried)], [x for x in allowed.grid if x > max(tried)]
        if not below and not above:
            break
        goes_down = not above or (bool(below) and abs(error(min(tried))) < abs(error(max(tried))))
        error(below[-1] if goes_down else above[0])

    for _ in range(_MOST_REFINEMENTS):
        if not (ends := bracket()) or abs(error(nearest())) <= 0.1 * np.nan_to_num(standard_error(tried[nearest()])):
            break
        low, high = ends
        share = min(max(error(low) / (error(low) - error(high)), 0.1), 0.9)  # false position, kept from stalling
        value = allowed.tidy(low * (high / low) ** share if allowed.is_logarithmic else low + share * (high - low))
        if value in tried:
            break
        error(value)

    value = nearest()
    if bound != "equal":
        return value, is_over(value) == (bound == "at_least"), tried
    noise = max(np.nan_to_num(standard_error(tried[value])), 1e-3 * abs(goal))
    return value, bool(abs(error(value)) <= noise), tried
