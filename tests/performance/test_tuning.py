import contextlib
import math
import os
import signal
import sys

import pytest

import midas
from midas.campaign import batches
from tests.campaign.small import NO_DRAWS, start, wait_for, written
from tests.scenarios import FLEET, only, scenario, simulate, yield_curve

QUICK = {"replicates": 2, "simulation.individuals": 64}
INFORMED = {"procedure": "perfect_information", "jobs": 1}  # by default, target_multiplier is tuned for final_f


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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


def test_the_fresh_runs_fits_that_warned_are_counted():
    settings = QUICK | only("length_based") | {"years": 1}
    (tuned,) = midas.tune(scenario(settings), procedure="length_based", goal=0.4, between=(0.9, 1.1), jobs=1)
    run = simulate(settings, {"procedures.length_based.target_multiplier": tuned.value}, replicates=4)
    assert tuned.warned_growth_fits == (run["growth_fit"][0, 2:, 0] == 2).mean() > 0
    assert tuned.warned_mortality_fits == (run["mortality_fit"][0, 2:] == 2).mean()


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


def test_a_stopped_search_goes_on_to_the_same_answer_and_leaves_nothing(tmp_path, monkeypatch):
    real, simulated, most = batches.simulate_batch, [], math.inf

    def simulate_batch(case, replicates, plugins):
        if len(simulated) >= most:
            raise KeyboardInterrupt
        simulated.append(replicates)
        return real(case, replicates, plugins)

    def tune():
        simulated.clear()
        return midas.tune(scenario(QUICK, {"years": 3, "replicates": 3}), goal=0.3, **INFORMED)

    monkeypatch.setattr(batches, "simulate_batch", simulate_batch)
    monkeypatch.setattr("midas.campaign.trials.MOST_REPLICATES", 1)
    unbroken, every = tune(), sum(map(len, simulated))
    most = 5
    with pytest.raises(KeyboardInterrupt):
        tune()
    min(tmp_path.rglob("*_1-2.npz")).write_bytes(b"damaged")
    most = math.inf
    monkeypatch.setattr("midas.campaign.trials.MOST_REPLICATES", 2)  # as another number of workers would cut it
    assert tune() == unbroken
    assert sum(map(len, simulated)) == every - 4
    assert not list(tmp_path.rglob("*.tuning"))


def test_a_search_runs_where_its_trials_cannot_be_kept(tmp_path):
    (tmp_path / "runs").touch()
    assert midas.tune(scenario(QUICK, {"years": 3}), goal=0.3, **INFORMED)[0].reached


@pytest.mark.skipif(sys.platform == "win32", reason="this needs process groups")
def test_a_killed_search_leaves_no_worker_not_even_an_idle_one(tmp_path):
    (plugin := tmp_path / "slow.py").write_text(
        "import pathlib, time\n"
        "class Slow:\n"
        "    def __init__(self, share): pathlib.Path('started').touch(); time.sleep(600)\n"
        "    def advise(self, seen): ...\n"
    )
    slow = {"replicates": 1, "procedures": {"Slow": {"kind": "custom", "options": {"share": 1.0}}}}
    asked = "--procedure", "Slow", "--setting", "options.share", "--goal", 0.3, "--plugin", plugin, "--jobs", 2
    process = start("tune", written(tmp_path, NO_DRAWS, slow), *asked)
    try:
        wait_for((tmp_path / "started").exists, process)
        process.kill()
        process.communicate(timeout=120)  # each worker holds the pipes open for as long as it lives
        assert process.returncode == -signal.SIGKILL
    finally:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
