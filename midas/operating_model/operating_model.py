"""The operating model of a case: its fishery, its starting equilibrium and its reference points."""

import copy
import functools
from dataclasses import asdict
from typing import Any, Self

import numpy as np

from midas.operating_model.changes import changes_by_year
from midas.operating_model.controls import Controls, UnitEffort
from midas.operating_model.deviations import effort_deviations
from midas.operating_model.equilibrium import Equilibria, StockAtEquilibrium
from midas.operating_model.fishery import Fishery
from midas.operating_model.layout import Fishing
from midas.operating_model.reference_points import YieldCurve
from midas.scenario.case import Case
from midas.streams import Streams

_MOST_BRANCHES = 8  # more would save little time
_MOST_RECORDED = 20_000_000  # values, in the records of all branches, if every step is sampled


class OperatingModel:
    """What all the replicates of a case share. Lists run over stocks.

    Attributes:
        branches: How many procedures can be simulated together, on the same fish. Where the stocks' size feeds back on
            growth or natural mortality, each needs its own.
        true_values: The reference points, and what estimates are judged against, by their names in the results.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.fishery = Fishery(case, individuals=case.simulation.individuals)
        self.first_year = self.fishery.first_year
        self.equilibria = Equilibria(case)
        fish = sum(stock.lifespan * len(stock.sexes) * stock.width for stock in self.fishery.stocks)
        room = max(_MOST_RECORDED // (fish * self.fishery.steps * (1 + len(case.fleets))), 1)
        self.branches = 1 if self.equilibria.has_feedback else min(len(case.procedures), _MOST_BRANCHES, room)
        self.start = self._start(self.fishery.past_effort(self.first_year - 1))
        self.unfished_start = self._start(0 * self.fishery.season) if case.has_dynamic_b0 else []
        self.yield_curves = [YieldCurve(self.equilibria, index) for index in range(len(case.stocks))]
        self.reference_points = [curve.reference_points() for curve in self.yield_curves]
        self.true_values: list[dict[str, Any]] = [
            asdict(points) | self._true_parameters(index) for index, points in enumerate(self.reference_points)
        ]
        self.past_controls = {year: self._past_controls(year) for year in range(self.first_year, 1)}
        self._last_unit: UnitEffort | None = None

    @property
    def layout(self) -> tuple[int, ...]:
        """What the replicates of one batch must have alike, whatever is drawn for them."""
        size_classes = [stock.gradients.size for stock in self.fishery.stocks]
        return self.first_year, self.branches, self.equilibria.has_feedback, *size_classes

    @functools.cached_property
    def lives_before_start(self) -> list[tuple[np.ndarray, np.ndarray, Fishing]]:
        """For each stock, the slot and the age of each year that its cohorts have lived, and their fishing."""
        fishery, year, lives = self.fishery, self.first_year - 1, []
        for stock, gear in zip(fishery.stocks, fishery.gears(fishery.unregulated), strict=True):
            age_now, age_then = np.tril_indices(stock.lifespan - 1)
            fishing = gear.fishing(gear.f(fishery.past_effort(year), year))
            lives.append(((year - age_now) % stock.lifespan, age_then.copy(), fishing))
        return lives

    def unit_effort(self, controls: Controls, year: int) -> UnitEffort:
        """Return what a unit of effort does under some controls."""
        if not (self._last_unit and self._last_unit.holds_for(controls)):
            self._last_unit = UnitEffort(self.fishery, controls, year)
        return self._last_unit

    @property
    def year_0_effort(self) -> np.ndarray:
        """The effort that each fleet spends in the last year before management."""
        return self.past_controls[0].effort * self.fishery.gears(self.fishery.unregulated)[0].effort_kept

    def with_past_of(self, replicate: int) -> Self:
        """Return the model with a replicate's own past effort, if that varies. Its equilibria are the same."""
        if not any(fleet.effort_variation for fleet in self.fishery.fleets):
            return self
        streams, varied = Streams(self.case.seed, replicate), copy.copy(self)
        by_fleet = [effort_deviations(name, fleet, streams) for name, fleet in self.case.fleets.items()]
        varied.past_controls = {
            year: controls._replace(
                effort=[
                    effort * deviations.get(year, 1.0)
                    for effort, deviations in zip(controls.effort, by_fleet, strict=True)
                ]
            )
            for year, controls in self.past_controls.items()
        }
        return varied

    def _start(self, effort: np.ndarray) -> list[StockAtEquilibrium]:
        """Return the equilibrium of an effort, in the year before the first."""
        year, stocks = self.first_year - 1, self.case.stocks.values()
        changes = [changes_by_year(stock.changes, range(year, year + 1), self.fishery.steps, None) for stock in stocks]
        return self.equilibria.at(effort, year, [by_year.get(year) for by_year in changes])

    def _past_controls(self, year: int) -> Controls:
        by_step = self.fishery.past_effort(year)
        effort = by_step.sum(axis=1, keepdims=True)
        pattern = np.divide(by_step, effort, out=self.fishery.season.copy(), where=effort > 0)
        if not any(fleet.effort_history for fleet in self.fishery.fleets):
            pattern = self.fishery.season  # the same array each year, which spares working out its F again
        return Controls(effort[:, 0].tolist(), pattern, self.fishery.unregulated)

    def _true_parameters(self, index: int) -> dict[str, float]:
        """Return what estimates of one stock are judged against.

        L∞ and K are the central curve's, unfished and averaged over the sexes. Lc50 is the fleets' mean by initial F,
        with any size limit. M is the mean over the unfished fish from that length up.
        """
        stock = self.fishery.stocks[index]
        shares = np.array([sex.share for sex in stock.sexes])
        gear = self.fishery.gears(self.fishery.unregulated)[index]
        f = gear.f(self.fishery.season, 0).sum(axis=1) * (self.fishery.initial_effort + 1e-12) + 1e-300
        fleets = [fleet.on(stock.name) for fleet in self.fishery.fleets]
        curve = stock.settings.growth.curve
        selected = [fleet.selectivity.in_length(curve).l50 if fleet.selectivity else 0 for fleet in fleets]
        lc50 = np.average(np.maximum(selected, [fleet.size_limit for fleet in fleets]), weights=f)

        m = stock.natural_mortality.reshape(len(shares), -1)
        ages = (np.arange(m.shape[1]) + 0.5) / self.fishery.steps
        lengths = np.array([sex.growth.curve.length_at(ages) for sex in stock.sexes])
        m, is_large = m * stock.settings.m_multiplier(lengths), lengths >= lc50
        is_large[:, -1] = True
        alive = shares[:, None] * np.exp(-np.cumsum(m, axis=1) / self.fishery.steps) + 1e-300
        return {
            "true_linf": float(shares @ [sex.growth.linf for sex in stock.sexes]),
            "true_k": float(shares @ [sex.growth.k for sex in stock.sexes]),
            "true_m": float(np.average(m, weights=alive * is_large)),
            "true_lc50": float(lc50),
        }
