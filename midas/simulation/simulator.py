"""Set up the closed loop for the replicates of one case, and gather their results."""

import numpy as np

from midas.errors import ProcedureError
from midas.estimators import plausibility
from midas.management.procedures.custom import Plugins
from midas.observation.observation_model import ObservationModel, OnYear
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import unfished_ssb
from midas.scenario.case import Case
from midas.scenario.drawing import case_of_replicate, drawn_values
from midas.simulation.loop import closed_loop
from midas.simulation.recorder import RunRecorder
from midas.simulation.run import Run
from midas.simulation.variables import BY_RUN, Arrays, empty_arrays
from midas.streams import Streams


class Simulator:
    """Runs replicates of one case. They share their models, unless the case has distributions."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._model = None if case.drawn else OperatingModel(case)
        self._observation = ObservationModel(self._model) if self._model else None

    def operating_model(self, replicate: int, draws: dict[str, float] | None = None) -> OperatingModel:
        """Return a replicate's operating model. Give its `drawn_values`, if they are at hand."""
        return (self._model or OperatingModel(case_of_replicate(self.case, replicate, draws))).with_past_of(replicate)

    def run(self, replicates: range, *, plugins: Plugins | None = None, on_year: OnYear | None = None) -> Arrays:
        """Return every variable for some replicates, under every procedure. `on_year` is called after each year."""
        arrays = empty_arrays(self.case, len(replicates))
        draws = [drawn_values(self.case, replicate) for replicate in replicates]
        if self.case.drawn:
            arrays["drawn_value"] = np.array([[*values.values()] for values in draws], float)
        for row, replicate in enumerate(replicates):
            model = self.operating_model(replicate, draws[row])
            observation = self._observation if self._observation and model is self._model else ObservationModel(model)
            observation.on_year = on_year
            for stock, true_values in enumerate(model.true_values):
                for name, value in true_values.items():
                    if value is not None:
                        arrays[name][row, stock] = value
            streams, runs = Streams(self.case.seed, replicate), []
            if model.unfished_start:
                arrays["unfished_ssb"][row] = unfished_ssb(model, streams)
            try:
                for column, name in enumerate(self.case.procedures):
                    recorder = RunRecorder(model, {variable: arrays[variable][column, row] for variable in BY_RUN})
                    runs.append(Run(model, observation, name, (plugins or {}).get(name), streams, recorder))
                with plausibility.unchecked():
                    closed_loop(model, observation, runs, streams)
            except ProcedureError as error:
                raise ProcedureError(f"in replicate {replicate}, {error}") from error.__cause__
        return arrays
