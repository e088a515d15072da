import math

import pytest

import midas
from tests.scenarios import FLEET, only, scenario, simulate, yield_curve

QUICK = {"replicates": 2, "simulation.individuals": 64}
INFORMED = {"procedure": "perfect_information", "jobs": 1}  # by default, target_multiplier is tuned for final_f


def test_each_case_finds_the_multiplier_that_is_known_in_closed_form():
    sweep = {f"sweep.{FLEET}.initial_f": [0.25, 0.7]}
    for tuned in midas.tune(scenario(QUICK, sweep), goal=0.3, **INFORMED):
        assert tuned.reached
        assert tuned.value == pytest.approx(0.3 / yield_curve().reference_points().f01, rel=1e-3)
        assert tuned.confirmed == pytest.approx(0.3, rel=1e-3)


def test_a_tuned_multiplier_meets_its_goal_on_fresh_random_numbers():
    settings = scenario({"replicates": 40, "years": 10, "simulation.individuals": 256})
    (tuned,) = midas.tune(settings, goal=0.41, **INFORMED | {"procedure": "age_based"})
    assert tuned.reached
    assert tuned.achieved == pytest.approx(0.41, abs=0.2 * tuned.achieved_se)
    assert max(tuned.achieved_se, tuned.confirmed_se) < 0.07  # final F has an sd of 0.3 between replicates
    assert tuned.confirmed != tuned.achieved
    assert tuned.confirmed == pytest.approx(0.41, abs=2.5 * math.hypot(tuned.achieved_se, tuned.confirmed_se))


def test_the_confirmation_shares_no_replicate_with_the_search():
    settings = QUICK | only("perfect_information") | {"years": 1}
    (tuned,) = midas.tune(scenario(settings), goal=70, between=(0.9, 1.1), **INFORMED | {"measure": "mean_catch"})
    run = simulate(settings, {"procedures.perfect_information.target_multiplier": tuned.value}, replicates=4)
    catch = run["catch"][0, :, 1, 0]
    assert [tuned.achieved, tuned.confirmed] == pytest.approx([catch[:2].mean(), catch[2:].mean()])


def test_a_goal_out_of_reach_gives_the_nearest():
    (tuned,) = midas.tune(scenario(QUICK, {"years": 3}), goal=2.0, **INFORMED)
    assert not tuned.reached
    assert tuned.achieved == pytest.approx(0.4 * 1.2**3)


def test_a_risk_ends_just_inside_its_limit():
    asked = INFORMED | {"measure": "risk_1", "bound": "at_most", "years": (11, 20)}
    (tuned,) = midas.tune(scenario(QUICK, {"replicates": 10}), goal=0.05, **asked)
    assert tuned.reached
    assert 0.02 < tuned.achieved <= 0.05
    assert min(value for value, risk in tuned.tried if risk > 0.05) < 1.1 * tuned.value


def test_a_nested_setting_can_be_tuned_within_given_bounds():
    settings = scenario(QUICK, {"years": 2, f"{FLEET}.initial_f": 0.1})
    (tuned,) = midas.tune(settings, goal=0.225, between=(0.1, 0.9), **INFORMED | {"setting": "rule.max_increase"})
    assert tuned.value == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"procedure": "agebased"}, "Did you mean age_based"),
        ({"measure": "finalf"}, "Did you mean final_f"),
        ({"setting": "target_multiplyer"}, "Did you mean target_multiplier"),
        ({"setting": "target"}, "no value above 0"),
        ({"between": (-1, 1)}, "must be above 0"),
    ],
)
def test_wrong_requests_are_refused(wrong, message):
    with pytest.raises(midas.InputError, match=message):
        midas.tune(scenario(QUICK), goal=0.4, **INFORMED | wrong)
