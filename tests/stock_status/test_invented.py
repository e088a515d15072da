"""An assessment's life history beside what R computed from the same invented fish."""

import pytest

import midas
from tests.invented.files import ANSWERS, FOLDER


@pytest.mark.usefixtures("few_individuals")
def test_one_file_of_aged_fish_gives_rs_maturity_and_weight_and_a_scenario_that_matches_it():
    assessment = midas.assess(ages=FOLDER / "fish.csv", natural_mortality=0.2, bootstrap=0)
    maturity, weight = ANSWERS["maturity"]["length"], ANSWERS["length_weight"]["all"]
    expected = {
        "maturity_l50": maturity["l50"],
        "maturity_l95": maturity["l95"],
        "weight_a": weight["a"] * weight["bias_correction"],
        "weight_b": weight["b"],
    }
    assert {name: assessment.life_history[name].value for name in expected} == pytest.approx(expected, rel=1e-5)
    scenario = midas.scenario_from_assessment(assessment).scenario
    assert midas.check_against_samples(scenario, assessment).grade in ("good", "fair")
