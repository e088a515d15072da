"""One management procedure in one replicate: what joins the operating model to the procedure's managers."""

import contextlib

from midas.errors import AssessmentError
from midas.management.interface import Advice
from midas.management.manager import Manager
from midas.management.rules import PerRecruit
from midas.management.settings import Truth
from midas.management.targets import TargetsF
from midas.observation.observation_model import ObservationModel
from midas.operating_model.controls import Controls
from midas.operating_model.layout import NOTHING
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Year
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
        self._monitoring, self._samplers = observation.designs[name], observation.samplers[name]
        self._implementation = Implementation(model, streams, 1 + model.case.monitoring_of(name).catch.bias)
        self._managers: dict[int, Manager] = {}
        self._truths: dict[int, Truth] = {}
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
            prior, truth = case.prior_knowledge(stock, self._monitoring), self._truths.get(index)
            self._managers[index] = Manager(settings, prior, len(case.stocks), truth, users_class)

    def wants(self, year: int) -> int:
        """Return what must be recorded of a year's fish, for the samples that are to be taken."""
        wanted = NOTHING
        for index, manager in self._managers.items():
            for source in manager.sources(year):
                wanted = max(wanted, self._samplers[index].needs[source])
        return wanted

    def observe(self, year: Year) -> None:
        """Record the truth of a year, and send the managers their data from it."""
        self._last = year
        if year.year >= 0:
            self._recorder.truth(year)
        if year.year <= -self._monitoring.history:
            return
        for index, truth in self._truths.items():
            truth.f[year.year] = year.stocks[index].f
        for index, manager in self._managers.items():
            manager.receive("effort", year.year, self._samplers[index].reported_effort(year, self._streams))
            for source in manager.sources(year.year):
                if collected := self._samplers[index].collect(source, year, self._streams):
                    manager.receive(source, year.year, collected.data)
                    self._recorder.sample(year.year, index, source, collected)

    def advise(self) -> dict[int, Advice]:
        """Assess each stock at the end of the last year observed, and return the advice for the next."""
        advice, last = {}, self._last
        for index, manager in self._managers.items():
            decision = manager.decide(last.year + 1)
            self._recorder.assessment(last.year, index, decision)
            advice[index] = decision.advice
        return advice

    def implement(self, advice: dict[int, Advice]) -> Controls:
        """Turn advice into what the fleets do next year."""
        advised = self._implementation.advised(advice, self._last.nominal_effort)
        self._recorder.advice(self._last.year + 1, advised)
        return self._implementation.with_error(advised, self._last.year + 1)
