"""What the replicates of one set of true settings share."""

import functools
from dataclasses import asdict

from midas.management.rules import PerRecruit
from midas.observation.sampler import Sampler, new_records
from midas.operating_model.layout import Record
from midas.operating_model.operating_model import OperatingModel
from midas.scenario.case import Case
from midas.schema.monitoring import Monitoring


class World:
    """A case with no distributions left in it: its operating model, and each procedure's means of sampling it."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.model = model = OperatingModel(case)
        programmes = {name: case.monitoring_of(name) for name in case.procedures}
        self.designs = {name: monitoring.as_designed() for name, monitoring in programmes.items()}
        seasons = [each.season for each in (case.monitoring, *programmes.values())]
        self.records = new_records(model.fishery, seasons, model.futures)
        self.samplers: dict[str, list[Sampler]] = {}
        for name, monitoring in programmes.items():
            alike = next(other for other in programmes if programmes[other] == monitoring)
            self.samplers[name] = self.samplers.get(alike) or self.samplers_of(monitoring)
        self.truths = [
            asdict(points) | model.true_parameters(index) for index, points in enumerate(model.reference_points)
        ]
        self.per_recruit = [
            PerRecruit(truth["true_m"], truth["f01"], truth["fmax"], curve.spr, functools.cache(curve.f_at_spr))
            for truth, curve in zip(self.truths, model.yield_curves, strict=True)
        ]

    def records_for(self, wanted: list[int]) -> list[Record] | None:
        """Return each stock's record, set to take what is wanted of each future."""
        for record in self.records:
            record.wanted[: len(wanted)] = wanted
        return self.records if any(wanted) else None

    def samplers_of(self, monitoring: Monitoring) -> list[Sampler]:
        """Return a programme's sampler of each stock."""
        effort = self.model.year_0_effort
        return [Sampler(monitoring, self.model.fishery, i, record, effort) for i, record in enumerate(self.records)]
