"""One management procedure in one replicate: what joins the operating model to the procedure's managers."""

import contextlib

from midas.errors import AssessmentError
from midas.management.interface import Advice
from midas.management.manager import Manager
from midas.management.rules import PerRecruit
from midas.management.settings import Truth
from midas.management.targets import TargetsF
from midas.observation.observation_model import ObservationModel
from midas.observation.sampler import Collected
from midas.operating_model.controls import Controls
from midas.operating_model.layout import NOTHING
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.year import Year
from midas.simulation.implementation import Implementation
from midas.simulation.recorder import RunRecorder
from midas.streams import Streams


class Run:
    """A procedure's managers, one for each stock that it follows, with their samples and their record."""

    def __init__(
        self,
        model: OperatingModel,
        observation: ObservationModel,
        name: str,
        users_class: type | None,
        streams: Streams,
        recorder: RunRecorder,
    ) -> None:
        self._streams, self._recorder = streams, recorder
        monitoring, self._samplers = observation.designs[name], observation.samplers[name]
        self._before_history = -monitoring.history
        self._implementation = Implementation(model, streams, 1 + observation.programmes[name].catch.bias)
        self._managers: dict[int, Manager] = {}
        self._truths: dict[int, Truth] = {}
        self._of_fish: list[tuple[int, str]] = []  # the stock and the source of each sample that is planned
        self._of_totals: list[tuple[int, str]] = []
        self._collected: list[tuple[int, str, Collected | None]] = []
        case, settings = model.case, model.case.procedures[name]
        for index, stock in enumerate(case.stocks):
            if settings.stock not in (None, stock):
                continue
            true, curve = model.true_values[index], model.yield_curves[index]
            per_recruit = PerRecruit(true["true_m"], true["f01"], true["fmax"], curve.spr, curve.f_at_spr)
            if settings.knows_truth:
                self._truths[index] = Truth(per_recruit)
            if isinstance(settings, TargetsF):
                with contextlib.suppress(AssessmentError):  # a target that does not exist is stored as missing
                    recorder.true_target(index, settings.target_f(per_recruit))
            prior, truth = case.prior_knowledge(stock, monitoring), self._truths.get(index)
            self._managers[index] = Manager(settings, prior, len(case.stocks), truth, users_class)

    def plan_samples(self, year: Year) -> int:
        """Ask the managers for the sources of a year that has begun. Return what must be recorded of its fish."""
        self._year, self._of_fish, self._of_totals, wanted = year, [], [], NOTHING
        for index, manager in self._managers.items():
            needs = self._samplers[index].needs
            for source in manager.sources(year.year):
                (self._of_fish if needs[source] else self._of_totals).append((index, source))
                wanted = max(wanted, needs[source])
        return wanted

    def sample(self) -> None:
        """Take the samples that need the record of the year's fish."""
        self._collected = [
            (index, source, self._samplers[index].collect(source, self._year, self._streams))
            for index, source in self._of_fish
        ]

    def observe(self) -> None:
        """Send the managers their data from the year that has ended."""
        year, samplers, streams = self._year, self._samplers, self._streams
        if year.year <= self._before_history:
            return
        for index, truth in self._truths.items():
            truth.f[year.year] = year.stocks[index].f
        for index, manager in self._managers.items():
            manager.receive("effort", year.year, samplers[index].reported_effort(year, streams))
        for index, source in self._of_totals:
            self._collected.append((index, source, samplers[index].collect(source, year, streams)))
        for index, source, collected in self._collected:
            if collected:
                self._managers[index].receive(source, year.year, collected.data)
                self._recorder.sample(year.year, index, source, collected)

    def advise(self) -> dict[int, Advice]:
        """Assess each stock at the end of the last year observed, and return the advice for the next."""
        advice, last = {}, self._year.year
        for index, manager in self._managers.items():
            decision = manager.decide(last + 1)
            self._recorder.assessment(last, index, decision)
            advice[index] = decision.advice
        return advice

    def implement(self, advice: dict[int, Advice]) -> Controls:
        """Turn advice into what the fleets do next year."""
        year = self._year.year + 1
        advised = self._implementation.advised(advice, self._year.nominal_effort.tolist())
        self._recorder.advice(year, advised)
        return self._implementation.with_error(advised, year)
