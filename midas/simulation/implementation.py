"""From advice to what the fleets do, with implementation error."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from midas.biology.seasons import open_steps
from midas.management.interface import Advice
from midas.operating_model.controls import CatchLimit, Controls
from midas.operating_model.fleets import Regulation
from midas.operating_model.operating_model import OperatingModel
from midas.streams import Streams, lognormal_factor


@dataclass
class _AdviceInForce:
    """The advice in force for one stock. Each mapping is by fleet."""

    effort: dict[int, float] = field(default_factory=dict)
    limits: tuple[CatchLimit, ...] = ()
    size_limit: dict[int, float] = field(default_factory=dict)
    max_size_limit: dict[int, float] = field(default_factory=dict)
    closed_season: dict[int, tuple[float, float]] = field(default_factory=dict)
    closed_area: dict[int, float] = field(default_factory=dict)


class Implementation:
    """Keeps the advice in force. Where the advice for several stocks differs, the most cautious holds."""

    def __init__(self, model: OperatingModel, streams: Streams, reported: float = 1.0) -> None:
        """`reported` is the share of the catch that reaches the manager's books."""
        self._fishery, self._error, self._streams = model.fishery, model.case.implementation, streams
        self._counted = reported if self._error.unreported_catch == "escapes" else 1.0
        self._fleets = {name: index for index, name in enumerate(model.case.fleets)}
        self._year_0 = model.past_controls[0].effort
        self._last_open: list[float] = self._year_0.tolist()
        self._standing: dict[int, _AdviceInForce] = defaultdict(_AdviceInForce)
        self._regulations, self._pattern = self._fishery.unregulated, self._fishery.season
        self._overshoot: np.ndarray | float = 1.0  # each fleet's effort last year, over its advised effort

    def advised(self, advice: Mapping[int, Advice], last_effort: np.ndarray) -> Controls:
        """Return a year's controls, from the advice for each stock that is followed."""
        last_effort = last_effort / self._overshoot  # so that errors do not add up from year to year
        last_by_fleet = last_effort.tolist()
        self._last_open = [last or earlier for last, earlier in zip(last_by_fleet, self._last_open, strict=True)]
        for stock, for_stock in advice.items():
            self._take(stock, for_stock)
        ceilings = [np.inf] * len(last_by_fleet)
        limits: tuple[CatchLimit, ...] = ()
        for standing in self._standing.values():
            limits += standing.limits
            limited = {limit.fleet for limit in standing.limits}
            for fleet, last in enumerate(last_by_fleet):
                free = np.inf if limited & {None, fleet} else last
                ceilings[fleet] = min(ceilings[fleet], standing.effort.get(fleet, free))
        most = np.array(ceilings)
        if not limits:
            return Controls(most, self._pattern, self._regulations)
        return Controls(self._first_guess(most, last_effort, limits), self._pattern, self._regulations, limits, most)

    def with_error(self, advised: Controls, year: int) -> Controls:
        """Return the controls that the fleets really follow."""
        error = self._error
        if not (error.bias or error.cv or error.creep or self._counted != 1):
            return advised
        scores = [self._streams.of("compliance", fleet, year).standard_normal() for fleet in self._fleets]
        self._overshoot = factors = (1 + error.bias) * np.array([lognormal_factor(error.cv, score) for score in scores])
        shared = float(np.average(factors, weights=advised.effort + 1e-300))
        limits = tuple(
            replace(
                limit, tonnes=limit.tonnes * (shared if limit.fleet is None else factors[limit.fleet]) / self._counted
            )
            for limit in advised.catch_limits
        )
        return advised._replace(
            effort=advised.effort * factors,
            catch_limits=limits,
            most_effort=None if advised.most_effort is None else advised.most_effort * factors,
            catchability=(1 + error.creep) ** year,
        )

    def _first_guess(self, most: np.ndarray, last_effort: np.ndarray, limits: tuple[CatchLimit, ...]) -> np.ndarray:
        """Return efforts for the solver to scale. Fleets under one TAC fish in the proportions of year 0."""
        if any(limit.fleet is None for limit in limits):
            guess = self._year_0 if self._year_0.any() else np.ones(most.size)
            guess = guess * (last_effort.sum() / guess.sum() or 1)
        else:
            guess = np.where(last_effort > 0, last_effort, 0.1)
        return np.where(np.isinf(most), guess, most)

    def _take(self, stock: int, advice: Advice) -> None:
        standing = self._standing[stock]
        if not standing.limits:
            standing.effort = {}  # no advice on effort then means last year's, whichever stock set it
        if advice.effort_change is not None or advice.effort is not None or advice.catch is not None:
            effort = {i: self._last_open[i] * change for i, change in self._by_fleet(advice.effort_change).items()}
            effort |= {i: self._year_0[i] * level for i, level in self._by_fleet(advice.effort).items()}
            catches = self._by_fleet(advice.catch)
            if advice.catch is None or isinstance(advice.catch, Mapping):
                limits = tuple(CatchLimit(stock, i, tonnes) for i, tonnes in catches.items())
            else:
                limits = (CatchLimit(stock, None, advice.catch),)
            if len(named := effort.keys() | catches.keys()) < len(self._fleets):  # the other fleets' advice stands
                effort |= {i: level for i, level in standing.effort.items() if i not in named}
                limits += tuple(limit for limit in standing.limits if limit.fleet not in named)
            standing.effort, standing.limits = effort, limits
        if (advice.size_limit, advice.max_size_limit, advice.closed_season, advice.closed_area) != (None,) * 4:
            standing.max_size_limit |= self._by_fleet(advice.max_size_limit)
            standing.size_limit |= self._by_fleet(advice.size_limit)
            standing.closed_season |= self._by_fleet(advice.closed_season)
            standing.closed_area |= self._by_fleet(advice.closed_area)
            self._regulate()

    def _regulate(self) -> None:
        fishery, regulations = self._fishery, []
        self._pattern = fishery.season.copy()
        for fleet in self._fleets.values():
            size_limits, max_size_limits, areas, still_open = [], [], [], np.ones(fishery.steps)
            for stock, standing in self._standing.items():
                if fleet in standing.size_limit:
                    size_limits.append((fishery.stocks[stock].name, standing.size_limit[fleet]))
                if fleet in standing.max_size_limit:
                    max_size_limits.append((fishery.stocks[stock].name, standing.max_size_limit[fleet]))
                if fleet in standing.closed_area:
                    areas.append(standing.closed_area[fleet])
                still_open = np.minimum(still_open, open_steps(standing.closed_season.get(fleet), fishery.steps))
            self._pattern[fleet] *= still_open
            regulations.append(Regulation(tuple(size_limits), max(areas, default=None), tuple(max_size_limits)))
        self._regulations = tuple(regulations)

    def _by_fleet(self, value: Any) -> dict[int, Any]:
        if value is None:
            return {}
        if not isinstance(value, float) and isinstance(value, Mapping):  # the first test is much the quicker
            return {self._fleets[name]: setting for name, setting in value.items()}
        return dict.fromkeys(self._fleets.values(), value)
