"""Test ways of managing a fishery before they are tried on real fish."""

from typing import TYPE_CHECKING

from midas.errors import AssessmentError, Cause, InputError, RunError, ScenarioWarning
from midas.lazy import lazy_names
from midas.version import __version__

if TYPE_CHECKING:
    from midas import fit, plot
    from midas.api import check, load_scenario, merge, run, submit
    from midas.biology.growth import Growth
    from midas.biology.ogives import Ogive
    from midas.campaign.job_scripts import Slurm
    from midas.campaign.status import status
    from midas.conditioning import check_against_samples, scenario_from_assessment
    from midas.data import AgeFrequency, AgeReadings, LengthFrequency
    from midas.data.examples import write_examples as examples
    from midas.data.reading import (
        ReadOptions,
        read_age_frequency,
        read_age_frequency_by,
        read_ages,
        read_ages_by,
        read_fish,
        read_fish_by,
        read_lengths,
        read_lengths_by,
    )
    from midas.data.reading.tidy import read
    from midas.management.interface import Advice, Observations
    from midas.performance.equilibrium import equilibrium
    from midas.performance.export import export
    from midas.performance.measures.declaration import measure
    from midas.performance.results import Results, open_results
    from midas.performance.simulated_data import simulate
    from midas.performance.summary import design, summary
    from midas.performance.tuning import tune
    from midas.report.assessment import write_assessment_page
    from midas.report.campaign.page import write_report
    from midas.report.campaign.page import write_report as report
    from midas.scenario.catalogue import describe_species as species
    from midas.scenario.scenario import Scenario
    from midas.scenario.starter import new
    from midas.stock_status import Assessment, assess
    from midas.studies.running import run_studies as studies

__all__ = [
    "Advice",
    "AgeFrequency",
    "AgeReadings",
    "Assessment",
    "AssessmentError",
    "Cause",
    "Growth",
    "InputError",
    "LengthFrequency",
    "Observations",
    "Ogive",
    "ReadOptions",
    "Results",
    "RunError",
    "Scenario",
    "ScenarioWarning",
    "Slurm",
    "__version__",
    "assess",
    "check",
    "check_against_samples",
    "design",
    "equilibrium",
    "examples",
    "export",
    "fit",
    "load_scenario",
    "measure",
    "merge",
    "new",
    "open_results",
    "plot",
    "read",
    "read_age_frequency",
    "read_age_frequency_by",
    "read_ages",
    "read_ages_by",
    "read_fish",
    "read_fish_by",
    "read_lengths",
    "read_lengths_by",
    "report",
    "run",
    "scenario_from_assessment",
    "simulate",
    "species",
    "status",
    "studies",
    "submit",
    "summary",
    "tune",
    "write_assessment_page",
    "write_report",
]

__getattr__, __dir__ = lazy_names(__name__)
