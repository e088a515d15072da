"""The closed loop: operating model, observation, estimate, harvest control rule, implementation."""

from midas.observation.observation_model import ObservationModel
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Population
from midas.simulation.run import Run
from midas.streams import Streams


def closed_loop(model: OperatingModel, observation: ObservationModel, runs: list[Run], streams: Streams) -> None:
    """Simulate one replicate, in which each management procedure has a run."""
    # Every procedure meets the same past.
    past = Population(model, streams)
    for past_controls in model.past_controls.values():
        if past.year <= -model.case.monitoring.history:  # before monitoring began
            past.advance([past_controls])
            continue
        [year] = past.advance([past_controls], observation.records([max(run.wants(past.year) for run in runs)]))
        observation.report([year], streams)
        for run in runs:
            run.observe(year)

    # Then each has a branch of its own. Those that can share their fish live each year together.
    for first in range(0, len(runs), model.branches):
        together = runs[first : first + model.branches]
        population = past.branch(len(together))
        for _ in range(model.case.years):
            # Estimate, and apply the harvest control rule.
            advice = [run.advise() for run in together]
            # Implement the advice, with implementation error.
            controls = list(map(Run.implement, together, advice))
            # Take the operating model through the year.
            years = population.advance(controls, observation.records([run.wants(population.year) for run in together]))
            # Observe it, with observation error.
            observation.report(years, streams)
            for run, year in zip(together, years, strict=True):
                run.observe(year)
        for run in together:
            run.advise()  # so that the last year has its estimates too
