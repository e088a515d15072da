"""The closed loop: operating model, observation, estimate, harvest control rule, implementation.

A batch of replicates goes through each year together, so that the operating model and the record of the truth are
arrays, whose Python is paid for once. Lists run over the replicates, and then over their runs.
"""

from collections.abc import Sequence

from midas.operating_model.controls import Controls
from midas.operating_model.population import Population
from midas.simulation.recorder import Recorder
from midas.simulation.replicate import Replicate


def closed_loop(replicates: Sequence[Replicate], recorder: Recorder) -> None:
    """Simulate some replicates, in each of which every management procedure has a run."""
    models = [replicate.model for replicate in replicates]
    case, branches = models[0].case, models[0].branches

    # Every procedure meets the same past.
    past = Population(models, [replicate.streams for replicate in replicates])
    while past.year <= 0:
        controls = [[model.past_controls[past.year]] for model in models]
        if past.year <= -case.monitoring.history:
            past.advance(controls)
        else:
            _fish_and_observe(past, controls, replicates, recorder)

    # Then each has a branch of its own. Those that can share their fish live each year together.
    for first in range(0, len(case.procedures), branches):
        together = [replicate.with_runs(first, first + branches) for replicate in replicates]
        population = past.branch(len(together[0].runs))
        for _ in range(case.years):
            # Estimate, apply the harvest control rule, and implement its advice with implementation error.
            controls = [[run.implement(run.advise()) for run in replicate.runs] for replicate in together]
            _fish_and_observe(population, controls, together, recorder)
        for replicate in together:
            for run in replicate.runs:
                run.advise()  # so that the last year has its estimates too


def _fish_and_observe(
    population: Population, controls: list[list[Controls]], replicates: Sequence[Replicate], recorder: Recorder
) -> None:
    """Take the operating model through a year, and observe it with observation error."""
    years = population.start_year(controls)
    wanted = [replicate.plan_samples(years, row) for row, replicate in enumerate(replicates)]
    for row, replicate in enumerate(replicates):
        population.live(row, replicate.observation.records(wanted[row]))
        for run in replicate.runs:
            run.sample()  # now, since the next replicate writes over the record of the fish
    population.end_year(years)
    recorder.truth(years, replicates[0].procedures)
    for replicate in replicates:
        replicate.observe()
