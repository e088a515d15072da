"""A scenario of the user's own stock, from its assessment, and a check of it against the samples."""

from midas.conditioning.sample_check import Match, ScenarioCheck, check_against_samples
from midas.conditioning.scenario_file import ConditionedScenario, scenario_from_assessment

__all__ = ["ConditionedScenario", "Match", "ScenarioCheck", "check_against_samples", "scenario_from_assessment"]
