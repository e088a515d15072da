"""How each management procedure observes one operating model."""

import functools
from collections.abc import Callable, Iterable

import numpy as np

from midas.biology.seasons import step_overlap
from midas.observation.sampler import Sampler
from midas.operating_model.layout import CATCH_AND_POPULATION, Record, aligned_zeros
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.year import Year
from midas.scenario.case import Case
from midas.schema.monitoring import Monitoring
from midas.streams import Streams

OnYear = Callable[[Year, list[Sampler], Streams], None]

_as_designed = functools.lru_cache(maxsize=64)(Monitoring.as_designed)  # drawn settings make a model for each replicate


class ObservationModel:
    """Each procedure's monitoring programme, and the records of fish that their samples are drawn from.

    Attributes:
        programmes: Each procedure's programme.
        designs: The same as its manager knows it, without the observation errors.
        samplers: Each procedure's sampler of each stock. Procedures with one programme share them.
        on_year: If set, it is given each year, with samplers of the scenario's programme that can draw any source.
    """

    def __init__(self, model: OperatingModel) -> None:
        self._model, case, fishery = model, model.case, model.fishery
        self.programmes = programmes = {name: case.monitoring_of(name) for name in case.procedures}
        self.designs = {name: _as_designed(monitoring) for name, monitoring in programmes.items()}
        self.on_year: OnYear | None = None

        # Each stock has room to record every step that any sampling season touches.
        steps = _recorded_steps(case, programmes.values())
        self._wanted, self._records = np.zeros(model.branches, np.int64), []
        for stock in fishery.stocks:
            shape = len(steps), stock.lifespan, len(stock.sexes), stock.width
            numbers = aligned_zeros(model.branches, 1 + len(fishery.fleets), *shape)
            self._records.append(Record(steps.start, self._wanted, aligned_zeros(*shape), numbers))

        self.samplers: dict[str, list[Sampler]] = {}
        for name, monitoring in programmes.items():
            alike = next(other for other in programmes if programmes[other] == monitoring)
            self.samplers[name] = self.samplers.get(alike) or self._samplers_of(monitoring)

    def records(self, wanted: list[int]) -> list[Record] | None:
        """Return each stock's record, set to take what is wanted of each branch in the coming year."""
        self._wanted[: len(wanted)] = CATCH_AND_POPULATION if self.on_year else wanted
        return self._records if self.on_year or any(wanted) else None

    def report(self, years: list[Year], streams: Streams) -> None:
        """Pass each branch's year to `on_year`, if that is set."""
        if self.on_year:
            for year in years:
                self.on_year(year, self._samplers_of(self._model.case.monitoring), streams)

    def _samplers_of(self, monitoring: Monitoring) -> list[Sampler]:
        return [Sampler(monitoring, self._model, index, record) for index, record in enumerate(self._records)]


def values_held(case: Case, branches: int) -> int:
    """Return about how many numbers an `ObservationModel` holds: the records of fish, and their length classes."""
    steps = _recorded_steps(case, map(case.monitoring_of, case.procedures))
    return case.simulated_fish * len(steps) * (3 + branches * (1 + len(case.fleets)))


def _recorded_steps(case: Case, programmes: Iterable[Monitoring]) -> range:
    in_use = case.monitoring, *programmes
    seasons = {season for monitoring in in_use for season in (monitoring.season, monitoring.survey_season)}
    steps = np.flatnonzero(sum(step_overlap(season, case.simulation.steps_per_year) for season in seasons))
    return range(steps[0], steps[-1] + 1)
