"""The one place where the manual's work is made small, and kept inside this process."""

import re

from midas.campaign import running, slurm
from midas.campaign.workers import Joblib
from midas.estimators.growth_from_lengths.modes import fit as modes
from midas.performance import equilibrium, tuning
from midas.report.campaign.figure_builder import FigureBuilder
from midas.scenario.scenario import Scenario
from midas.stock_status import assessment
from midas.studies.running import STUDIES

YEARS, INDIVIDUALS, RESAMPLES = 2, 40, 5


def shrink(monkeypatch, code):
    """Shrink all that a page's code will run. Each request is first checked as it was written."""
    # The years and the cases that the page picks out must still be there.
    last_year = max([YEARS, *map(int, re.findall(r"years\W+\d+[:, ]+(\d+)", code))])
    last_case = max([0, *map(int, re.findall(r"case[ =]+(\d+)", code))])
    _shrink_scenarios(monkeypatch, last_year, last_case + 1)
    _shrink_resamples(monkeypatch)
    _shrink_reports(monkeypatch)
    _stay_in_process(monkeypatch)
    grid = equilibrium._grid  # a yield curve needs an equilibrium for each point
    monkeypatch.setattr(equilibrium, "_grid", lambda widest, most: grid(widest, most)[::8])
    for name in STUDIES:  # the tests of midas.studies run them
        monkeypatch.setitem(STUDIES, name, lambda store: [])


def _shrink_scenarios(monkeypatch, years, swept_values):
    from_dict = Scenario.from_dict

    def small(document, *, overrides=None):
        scenario = from_dict(document, overrides=overrides)
        base = scenario.base
        # A page that asks for many more replicates still extends its campaign.
        replicates = base.replicates if base.replicates <= 3 else 2 if base.replicates <= 100 else 3
        sizes = {
            "replicates": (base.replicates, replicates),
            "years": (base.years, years),
            "simulation.individuals": (base.simulation.individuals, INDIVIDUALS),
        }
        cuts = {key: most for key, (size, most) in sizes.items() if size > most}
        if any(len(values) > swept_values for values in scenario.sweep.values()):
            cuts["sweep"] = {key: values[:swept_values] for key, values in scenario.sweep.items()}
        return scenario.with_overrides(cuts) if cuts else scenario

    monkeypatch.setattr(Scenario, "from_dict", staticmethod(small))


def _shrink_resamples(monkeypatch):
    """Draw a few and repeat them, since a shortfall would be reported as resamples that failed."""
    curves, statuses = modes._bootstrap, assessment._bootstrap

    def few_curves(lengths, method, region, draws, seed):
        return (curves(lengths, method, region, min(draws, RESAMPLES), seed) * draws)[:draws]

    def few_statuses(methods, samples, biology, draws, seed):
        few = statuses(methods, samples, biology, min(draws, RESAMPLES), seed)
        return {name: (drawn * draws)[:draws] for name, drawn in few.items()}

    monkeypatch.setattr(modes, "_bootstrap", few_curves)
    monkeypatch.setattr(assessment, "_bootstrap", few_statuses)


def _shrink_reports(monkeypatch):
    """Draw each kind of figure once for a results file, and repeat it for the other cases and reports."""
    draw, pictures = FigureBuilder.draw, {}

    def draw_once(builder, plot, *arguments, **options):
        if (kind := (builder.results.name, plot)) not in pictures:
            pictures[kind] = draw(builder, plot, *arguments, **options)
        return pictures[kind]

    monkeypatch.setattr(FigureBuilder, "draw", draw_once)


def _stay_in_process(monkeypatch):
    """Start no worker, join no Dask scheduler and send nothing to Slurm."""
    choose_backend, worker_count, submit = running.choose_backend, tuning.worker_count, slurm.submit_campaign

    def this_process(*options):
        choose_backend(*options)
        return Joblib(1)

    monkeypatch.setattr(running, "choose_backend", this_process)
    monkeypatch.setattr(tuning, "worker_count", lambda jobs: min(worker_count(jobs), 1))
    monkeypatch.setattr(
        slurm, "submit_campaign", lambda *given, **options: submit(*given, **options | {"dry_run": True})
    )
