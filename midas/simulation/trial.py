"""One procedure in one replicate: the wiring between the true fishery and its managers."""

import contextlib

import numpy as np

from midas.errors import AssessmentError
from midas.management.interface import Advice
from midas.management.manager import Manager
from midas.management.settings import Truth
from midas.management.targets import TargetsF
from midas.operating_model.controls import Controls
from midas.operating_model.layout import CATCH, CATCH_AND_POPULATION, NOTHING
from midas.operating_model.population import Year
from midas.schema.monitoring import FISH_SOURCES
from midas.simulation.compliance import as_fished
from midas.simulation.implementation import Implementation
from midas.simulation.logbook import Logbook
from midas.simulation.world import World
from midas.streams import Streams

_RECORDED = {"catch": CATCH, "population": CATCH_AND_POPULATION}


class Trial:
    """A procedure's managers, one for each stock that it follows, with their samples and their record."""

    def __init__(self, world: World, name: str, users_class: type | None, streams: Streams, logbook: Logbook) -> None:
        self._case, self._streams, self._logbook = world.case, streams, logbook
        self._monitoring, self._samplers = world.designs[name], world.samplers[name]
        self._implementation = Implementation(world.model)
        self._effort_unit = float(world.model.year_0_effort.sum()) or 1
        self._overshoot: np.ndarray | float = 1.0
        self._managers: dict[int, Manager] = {}
        self._truths: dict[int, Truth] = {}
        settings = world.case.procedures[name]
        for index, stock in enumerate(world.case.stocks):
            if settings.stock not in (None, stock):
                continue
            if settings.knows_truth:
                self._truths[index] = Truth(world.per_recruit[index])
            if isinstance(settings, TargetsF):
                with contextlib.suppress(AssessmentError):  # a target that does not exist is stored as missing
                    logbook.aimed(index, settings.target_f(world.per_recruit[index]))
            self._managers[index] = Manager(
                settings,
                world.case.prior_knowledge(stock, self._monitoring),
                several_stocks=len(world.case.stocks) > 1,
                truth=self._truths.get(index),
                users_class=users_class,
            )

    def wants(self, year: int) -> int:
        """Return what must be recorded of a year's fish, for the samples that are to be taken."""
        wanted = NOTHING
        for manager in self._managers.values():
            for source in manager.sources(year):
                if source in FISH_SOURCES:
                    wanted = max(wanted, _RECORDED[getattr(self._monitoring, source).source])
        return wanted

    def observe(self, year: Year) -> None:
        """Record the truth of a year, and send the managers their data from it."""
        self._last = year
        if year.year >= 0:
            self._logbook.fished(year)
        if year.year <= -self._monitoring.history:
            return
        for index, truth in self._truths.items():
            truth.f[year.year] = year.stocks[index].f
        for index, manager in self._managers.items():
            manager.receive("effort", year.year, sum(year.effort.tolist()) / self._effort_unit)
            for source in manager.sources(year.year):
                if collected := self._samplers[index].collect(source, year, self._streams):
                    manager.receive(source, year.year, collected.data)
                    self._logbook.sampled(year.year, index, source, collected)

    def decide(self) -> dict[int, Advice]:
        """Assess each stock at the end of the last year observed, and return the advice for the next."""
        advice, last = {}, self._last
        for index, manager in self._managers.items():
            decision = manager.decide(last.year + 1)
            self._logbook.assessed(last.year, index, decision)
            advice[index] = decision.advice
        return advice

    def implement(self, advice: dict[int, Advice]) -> Controls:
        """Turn advice into what the fleets do next year."""
        last = self._last
        orders = self._implementation.controls(advice, last.nominal_effort / self._overshoot)
        self._logbook.ordered(last.year + 1, orders)
        fished, self._overshoot = as_fished(orders, self._case, self._streams, last.year + 1)
        return fished
