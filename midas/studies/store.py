"""Run the scenarios of the studies into a folder of ordinary results files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from midas.campaign.running import run_campaign
from midas.management.interface import FITS
from midas.performance.case_runs import Span
from midas.performance.measures.warned_fits import fits_and_warned
from midas.performance.results import Results
from midas.scenario.loading import bundled_scenarios, load_scenario
from midas.scenario.scenario import Scenario
from midas.studies.published import STARTING_FS
from midas.studies.tables import Row, Statistic, share

INITIAL_F = "fleets.handline.initial_f"
WARNED_COLUMNS = {f"{fit} warned": 0 for fit in FITS}


@dataclass(frozen=True, kw_only=True)
class Store:
    """Where and how the studies run. The options are those of `midas.run`."""

    folder: Path
    replicates: int
    jobs: int | None
    overwrite: bool
    progress: bool
    _finished: dict[str, Results] = field(default_factory=dict, init=False)

    def load(self, bundled: str, overrides: Mapping[str, Any] | None = None) -> Scenario:
        """Read a bundled scenario, and never a file of the same name in the working folder."""
        return load_scenario(
            bundled_scenarios()[bundled], overrides={**(overrides or {}), "replicates": self.replicates}
        )

    def path(self, name: str) -> Path:
        """Return a scenario's results file. Its name holds the replicates, so a quick look and a full run both keep."""
        return self.folder / f"{name}_{self.replicates}.h5"

    def run(self, scenario: Scenario) -> Results:
        """Do whatever is not yet on the disk. A scenario that two studies read runs once, even with `overwrite`."""
        if scenario.name not in self._finished:
            path = self.path(scenario.name)
            run_campaign(scenario, path, {}, jobs=self.jobs, overwrite=self.overwrite, progress=self.progress)
            self._finished[scenario.name] = Results(path)
        return self._finished[scenario.name]


@dataclass(frozen=True)
class Runs:
    """The replicates of one procedure in one case, on the studies' single stock."""

    results: Results
    case: int
    procedure: str

    @classmethod
    def find(cls, results: Results, procedure: str, *, case: str | None = None, f: float | None = None) -> "Runs":
        """Pick a case by its name, its starting F, or both."""
        scenario = results.scenario
        (index,) = (
            index
            for index, settings in enumerate(scenario.cases)
            if (case is None or scenario.case_columns["case_name"][index] == case)
            and f in (None, settings.fleets["handline"].initial_f)
        )
        return cls(results, index, procedure)

    @classmethod
    def by_f(
        cls, results: Results, procedures: Iterable[str], fs: Sequence[float] = STARTING_FS, *, case: str | None = None
    ) -> dict[Row, "Runs"]:
        """Return a row for each procedure and starting F."""
        return {(name, f): cls.find(results, name, case=case, f=f) for name in procedures for f in fs}

    def yearly(self, variable: str) -> np.ndarray:
        """Return a variable of the results file, as (replicate, year)."""
        return self.results.read(variable, case=self.case)[self._index, :, :, 0].astype(float)

    def estimate(self, name: str) -> np.ndarray:
        """Return each replicate's first estimate of something. It is NaN where the assessment failed."""
        return self.yearly(f"assessed_{name}")[:, 0]

    def measures(self, years: Span | None = None) -> dict[str, np.ndarray]:
        """Return each replicate's value of every performance measure."""
        measures = self.results.measures(self.case, years=years)
        return {name: values[self._index, :, 0] for name, values in measures.items()}

    def warned(self, fit: str) -> Statistic:
        """Return the percentage of a run's fits that warned, over the runs that made any. `fit` is one of FITS."""
        [fits], [warned] = fits_and_warned(self.yearly(f"{fit}_fit")[None])
        return share(warned[fits > 0] / fits[fits > 0])

    def all_warned(self) -> list[Statistic]:
        """Return the figures of `WARNED_COLUMNS`."""
        return [self.warned(fit) for fit in FITS]

    @property
    def _index(self) -> int:
        return list(self.results.scenario.base.procedures).index(self.procedure)
