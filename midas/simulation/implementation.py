"""From advice to what the fleets do, with implementation error."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import mul, truediv
from statistics import fmean
from typing import Any

import numpy as np

from midas.biology.seasons import open_steps
from midas.management.interface import Advice
from midas.operating_model.controls import CatchLimit, Controls
from midas.operating_model.fleets import Regulation
from midas.operating_model.operating_model import OperatingModel
from midas.streams import Streams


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
        self._year_0 = self._last_open = model.past_controls[0].effort
        self._standing: dict[int, _AdviceInForce] = defaultdict(_AdviceInForce)
        self._regulations, self._pattern = self._fishery.unregulated, self._fishery.season
        self._has_error = bool(self._error.bias or self._error.cv or self._error.creep or self._counted != 1)
        self._overshoot: list[float] = []  # each fleet's effort last year, over its advised effort

    def advised(self, advice: Mapping[int, Advice], last_effort: list[float]) -> Controls:
        """Return a year's controls, from the advice for each stock that is followed."""
        if self._overshoot:  # so that errors do not add up from year to year
            last_effort = list(map(truediv, last_effort, self._overshoot))
        earlier = self._last_open
        self._last_open = (
            last_effort if all(last_effort) else [last or earlier[i] for i, last in enumerate(last_effort)]
        )
        for stock, for_stock in advice.items():
            self._take(stock, for_stock)

        most = [math.inf] * len(last_effort)
        limits: tuple[CatchLimit, ...] = ()
        for standing in self._standing.values():
            limits += standing.limits
            limited = [limit.fleet for limit in standing.limits] if standing.limits else ()
            for fleet, last in enumerate(last_effort):
                free = math.inf if None in limited or fleet in limited else last
                most[fleet] = min(most[fleet], standing.effort.get(fleet, free))
        if not limits:
            return Controls(most, self._pattern, self._regulations)
        return Controls(self._first_guess(most, last_effort, limits), self._pattern, self._regulations, limits, most)

    def with_error(self, advised: Controls, year: int) -> Controls:
        """Return the controls that the fleets really follow."""
        if not self._has_error:
            return advised
        error, planned, most = self._error, advised.effort, advised.most_effort
        self._overshoot = factors = [
            (1 + error.bias) * self._streams.noise("compliance", fleet, year, error.cv) for fleet in self._fleets
        ]
        limits = advised.catch_limits
        if limits:
            shared = fmean(factors, [effort + 1e-300 for effort in planned])
            limits = tuple(
                CatchLimit(stock, fleet, tonnes * (shared if fleet is None else factors[fleet]) / self._counted)
                for stock, fleet, tonnes in limits
            )
        effort, most = list(map(mul, planned, factors)), most and list(map(mul, most, factors))
        return Controls(effort, advised.pattern, advised.regulations, limits, most, (1 + error.creep) ** year)

    def _first_guess(self, most: list[float], last_effort: list[float], limits: tuple[CatchLimit, ...]) -> list[float]:
        """Return efforts for the solver to scale. Fleets under one TAC fish in the proportions of year 0."""
        if any(limit.fleet is None for limit in limits):
            shares = self._year_0 if any(self._year_0) else [1.0] * len(most)
            scale = sum(last_effort) / sum(shares) or 1
            guess = [share * scale for share in shares]
        else:
            guess = [last or 0.1 for last in last_effort]
        return [guessed if math.isinf(ceiling) else ceiling for guessed, ceiling in zip(guess, most, strict=True)]

    def _take(self, stock: int, advice: Advice) -> None:
        standing = self._standing[stock]
        if not standing.limits:
            standing.effort = {}  # no advice on effort then means last year's, whichever stock set it
        if isinstance(change := advice.effort_change, float) and advice.effort is None and advice.catch is None:
            standing.effort, standing.limits = (
                {i: last * change for i, last in enumerate(self._last_open)},
                (),
            )  # the usual case
        elif change is not None or advice.effort is not None or advice.catch is not None:
            effort = {i: self._last_open[i] * times for i, times in self._by_fleet(change).items()}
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
