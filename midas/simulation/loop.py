"""The closed loop: population, sampling, assessment, rule."""

from collections.abc import Callable

from midas.errors import ProcedureError
from midas.management.procedures.custom import Plugins
from midas.observation.sampler import Sampler
from midas.operating_model.controls import Controls
from midas.operating_model.layout import CATCH_AND_POPULATION
from midas.operating_model.population import Population, Year
from midas.scenario.case import Case
from midas.scenario.drawing import case_of_replicate
from midas.simulation.logbook import Arrays, Logbook, empty_arrays
from midas.simulation.trial import Trial
from midas.simulation.variables import BY_RUN
from midas.simulation.world import World
from midas.streams import Streams

Witness = Callable[[Year, list[Sampler], Streams], None]


class Simulator:
    """Runs replicates of one case."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._shared = None if case.drawn else World(case)

    def world(self, replicate: int) -> World:
        """Return a replicate's truth, which is its own if the case has distributions."""
        return self._shared or World(case_of_replicate(self.case, replicate))

    def run(self, replicates: range, *, plugins: Plugins | None = None, witness: Witness | None = None) -> Arrays:
        """Return every variable for some replicates, under every procedure. A `witness` is shown each year."""
        arrays = empty_arrays(self.case, len(replicates))
        for row, replicate in enumerate(replicates):
            world = self.world(replicate)
            for stock, truth in enumerate(world.truths):
                for name, value in truth.items():
                    if value is not None:
                        arrays[name][row, stock] = value
            streams, trials = Streams(self.case.seed, replicate), []
            try:
                for column, name in enumerate(self.case.procedures):
                    logbook = Logbook(world.model, {variable: arrays[variable][column, row] for variable in BY_RUN})
                    trials.append(Trial(world, name, (plugins or {}).get(name), streams, logbook))
                _replicate(world, streams, trials, witness)
            except ProcedureError as error:
                raise ProcedureError(f"in replicate {replicate}, {error}") from error.__cause__
        return arrays


def _replicate(world: World, streams: Streams, trials: list[Trial], witness: Witness | None) -> None:
    def fish(population: Population, controls: list[Controls], wanted: list[int]) -> list[Year]:
        years = population.advance(
            controls, world.records_for([CATCH_AND_POPULATION] * len(wanted) if witness else wanted)
        )
        if witness:
            for year in years:
                witness(year, world.samplers_of(world.case.monitoring), streams)
        return years

    # Every procedure meets the same past.
    start = Population(world.model, streams)
    for controls in world.model.past_controls.values():
        [year_0] = fish(start, [controls], [max(trial.wants(start.year) for trial in trials)])
        for trial in trials:
            trial.observe(year_0)

    # Then each has a future of its own.
    for first in range(0, len(trials), world.model.futures):
        together = trials[first : first + world.model.futures]
        population = start.branch(len(together))
        for _ in range(world.case.years):
            advice = [trial.decide() for trial in together]
            orders = [trial.implement(own) for trial, own in zip(together, advice, strict=True)]
            years = fish(population, orders, [trial.wants(population.year) for trial in together])
            for trial, year in zip(together, years, strict=True):
                trial.observe(year)
        for trial in together:
            trial.decide()  # so that the last year has its estimates too
