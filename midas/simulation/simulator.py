"""Set up the closed loop for the replicates of one case, and gather their results."""

import itertools

import numpy as np

from midas.errors import ProcedureError
from midas.estimators import plausibility
from midas.management.procedures.custom import Plugins
from midas.observation.observation_model import ObservationModel, OnYear, values_held
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import unfished_ssb
from midas.scenario.case import Case
from midas.scenario.drawing import case_of_replicate, drawn_values
from midas.simulation.loop import closed_loop
from midas.simulation.recorder import Recorder, RunRecorder
from midas.simulation.replicate import Replicate
from midas.simulation.run import Run
from midas.simulation.variables import Arrays, empty_arrays
from midas.streams import Streams

_MOST_TOGETHER = 16  # replicates. More would save little time.
_MOST_FISH_TOGETHER = 500_000
_MOST_HELD_TOGETHER = 25_000_000  # values of 4 bytes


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
        # A user's class may keep state outside its instances, such as a generator that it seeds as it is made.
        is_alone = bool(plugins or on_year)
        first, models = 0, map(self.operating_model, replicates, draws)
        for _, alike in itertools.groupby(models, key=lambda model: model.layout):
            while leader := next(alike, None):
                others = 0 if is_alone else self._most_together(leader) - 1
                together = [leader, *itertools.islice(alike, others)]  # noqa: B031 (it goes on from where it was)
                rows = slice(first, first := first + len(together))
                try:
                    self._run_together(together, replicates[rows], rows, arrays, plugins or {}, on_year)
                except ProcedureError as error:  # which comes of a user's class, and so of a replicate on its own
                    raise ProcedureError(f"in replicate {replicates[rows.start]}, {error}") from error.__cause__
        return arrays

    def _most_together(self, model: OperatingModel) -> int:
        """Return how many replicates like this one there is room for."""
        most = min(_MOST_TOGETHER, _MOST_FISH_TOGETHER // model.case.simulated_fish)
        if model is not self._model:  # each then has its own records of fish
            most = min(most, _MOST_HELD_TOGETHER // values_held(model.case, model.branches))
        return max(most, 1)

    def _run_together(
        self,
        models: list[OperatingModel],
        numbers: range,
        rows: slice,
        arrays: Arrays,
        plugins: Plugins,
        on_year: OnYear | None,
    ) -> None:
        streams = [Streams(self.case.seed, number) for number in numbers]
        for name in models[0].true_values[0]:  # NumPy takes None for NaN
            arrays[name][rows] = np.array([[true[name] for true in model.true_values] for model in models], float)
        if models[0].unfished_start:
            arrays["unfished_ssb"][rows] = unfished_ssb(models, streams)

        recorder, replicates = Recorder(models[0], arrays, rows), []
        for row, model in enumerate(models):
            observation = self._observation if self._observation and model is self._model else ObservationModel(model)
            observation.on_year = on_year
            runs = [
                Run(
                    model, observation, name, plugins.get(name), streams[row], RunRecorder(recorder, model, column, row)
                )
                for column, name in enumerate(self.case.procedures)
            ]
            replicates.append(Replicate(model, observation, streams[row], runs))
        with plausibility.unchecked():
            closed_loop(replicates, recorder)
