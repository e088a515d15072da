"""One replicate in the closed loop: its models, its random numbers and its runs."""

from dataclasses import dataclass, field, replace
from typing import Self

from midas.observation.observation_model import ObservationModel
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.year import Year, Years
from midas.simulation.run import Run
from midas.streams import Streams


@dataclass(slots=True)
class Replicate:
    """`runs` are those of `procedures`. In the past they observe one branch, and after it each its own."""

    model: OperatingModel
    observation: ObservationModel
    streams: Streams
    runs: list[Run]
    procedures: slice = field(default_factory=lambda: slice(None))
    _by_branch: list[Year] = field(default_factory=list)

    def with_runs(self, first: int, stop: int) -> Self:
        """Return the replicate with only some procedures' runs."""
        return replace(self, runs=self.runs[first:stop], procedures=slice(first, stop))

    def plan_samples(self, years: Years, row: int) -> list[int]:
        """Give the runs a year that has begun. Return what must be recorded of each branch's fish for their samples."""
        if years.year <= 0:
            self._by_branch = [Year(years, row, 0)]
            return [max([run.plan_samples(self._by_branch[0]) for run in self.runs])]
        self._by_branch = [Year(years, row, branch) for branch in range(len(self.runs))]
        return list(map(Run.plan_samples, self.runs, self._by_branch))

    def observe(self) -> None:
        """Send the managers their data from the year that has ended."""
        self.observation.report(self._by_branch, self.streams)
        for run in self.runs:
            run.observe()
