"""Test ways of managing a fishery before they are tried on real fish."""

import importlib
from typing import TYPE_CHECKING, Any

from midas.errors import AssessmentError, Cause, InputError, RunError
from midas.version import __version__

if TYPE_CHECKING:
    from midas import fit, plot
    from midas.api import merge, open_results, run, status, submit
    from midas.biology.growth import Growth
    from midas.biology.ogives import Ogive
    from midas.campaign.job_scripts import Slurm
    from midas.conditioning import check_against_samples, scenario_from_assessment
    from midas.data import AgeFrequency, AgeReadings, LengthFrequency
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
    from midas.management.interface import Advice, Observations
    from midas.performance.equilibrium import equilibrium
    from midas.performance.export_files import export
    from midas.performance.results import Results
    from midas.performance.simulated_data import simulate
    from midas.performance.tuning import tune
    from midas.report.assessment import write_assessment_page
    from midas.report.campaign.page import write_report
    from midas.scenario.loading import load_scenario
    from midas.scenario.scenario import Scenario
    from midas.stock_status import Assessment, assess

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
    "Slurm",
    "__version__",
    "assess",
    "check_against_samples",
    "equilibrium",
    "export",
    "fit",
    "load_scenario",
    "merge",
    "open_results",
    "plot",
    "read_age_frequency",
    "read_age_frequency_by",
    "read_ages",
    "read_ages_by",
    "read_fish",
    "read_fish_by",
    "read_lengths",
    "read_lengths_by",
    "run",
    "scenario_from_assessment",
    "simulate",
    "status",
    "submit",
    "tune",
    "write_assessment_page",
    "write_report",
]

# These load on first use, so that `midas --help` does not wait for numba.
_HOMES = {
    "Advice": "midas.management.interface",
    "AgeFrequency": "midas.data",
    "AgeReadings": "midas.data",
    "Assessment": "midas.stock_status",
    "Growth": "midas.biology.growth",
    "LengthFrequency": "midas.data",
    "Observations": "midas.management.interface",
    "Ogive": "midas.biology.ogives",
    "ReadOptions": "midas.data.reading",
    "Results": "midas.performance.results",
    "Scenario": "midas.scenario.scenario",
    "Slurm": "midas.campaign.job_scripts",
    "assess": "midas.stock_status",
    "check_against_samples": "midas.conditioning",
    "equilibrium": "midas.performance.equilibrium",
    "export": "midas.performance.export_files",
    "load_scenario": "midas.scenario.loading",
    "merge": "midas.api",
    "open_results": "midas.api",
    "read_age_frequency": "midas.data.reading",
    "read_age_frequency_by": "midas.data.reading",
    "read_ages": "midas.data.reading",
    "read_ages_by": "midas.data.reading",
    "read_fish": "midas.data.reading",
    "read_fish_by": "midas.data.reading",
    "read_lengths": "midas.data.reading",
    "read_lengths_by": "midas.data.reading",
    "run": "midas.api",
    "scenario_from_assessment": "midas.conditioning",
    "simulate": "midas.performance.simulated_data",
    "status": "midas.api",
    "submit": "midas.api",
    "tune": "midas.performance.tuning",
    "write_assessment_page": "midas.report.assessment",
    "write_report": "midas.report.campaign.page",
}
_NAMESPACES = ("fit", "plot")


def __getattr__(name: str) -> Any:
    if name in _NAMESPACES:
        return importlib.import_module(f"midas.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'midas' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
