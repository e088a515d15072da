"""The integrated procedure in the closed loop."""

import subprocess
import sys

import numpy as np
import pytest

import midas
from midas.management.interface import Advice, Observations
from midas.management.procedures.integrated import effort_in_force
from midas.simulation.simulator import Simulator
from tests.management.test_closed_loop import run_one
from tests.scenarios import FLEET, NET, SNAPPER, STOCK, simulate, yield_curve

INTEGRATED = {"kind": "integrated"}
SEED = {"seed": 11}


def assert_sound(run):
    for name, values in run.items():
        assert not np.isinf(values).any(), name
    for name in "ssb", "catch", "f":
        assert (run[name] >= 0).all(), name
    assert np.isnan(run["assessed_f"][run["failure"] > 0]).all()


@pytest.mark.parametrize("initial_f", [0.05, 1.2])
def test_it_reaches_the_true_target_from_either_side(initial_f):
    run = run_one(INTEGRATED, SEED, {f"{FLEET}.initial_f": initial_f}, replicates=5)
    assert not run["failure"].any()
    assert np.abs(np.log(run["f"][:, -1] / yield_curve().reference_points().f01)).mean() < 0.25


def test_it_learns_an_m_that_the_formulas_miss():
    long_lived = {f"{STOCK}.natural_mortality": 0.15}  # Pauly's is 0.43, and Then's 0.27
    run = run_one(INTEGRATED, SEED, long_lived, replicates=2)
    assert run["assessed_m"][:, -1] == pytest.approx(0.15, rel=0.2)


def test_it_takes_the_samples_of_the_programme_and_no_more():
    run = run_one(INTEGRATED, {"years": 2})
    assert run["sampled_lengths"][0].tolist() == [5 * 400, 400, 400]
    assert run["sampled_ages"][0].tolist() == [5 * 250, 250, 250]
    assert 0 < run["sampled_growth_sample"].sum() == run["sampled_growth_sample"][0, 0] <= 21 * 10
    assert not run["sampled_age_length_key"].any()
    assert not run["sampled_otolith_weights"].any()


@pytest.mark.parametrize(
    "trouble", [{"monitoring.ages.fish": 0}, {f"{FLEET}.initial_f": 3}], ids=["no otoliths", "a collapsed stock"]
)
def test_with_no_fish_to_read_it_takes_its_fallback_and_counts_the_failures(trouble):
    run = run_one(INTEGRATED | {"fallback": 0.9}, trouble, {"years": 3})
    assert_sound(run)
    assert run["failure"].all()
    assert run["f"][0] == pytest.approx(run["f"][0, 0] * 0.9 ** np.arange(4))


@pytest.mark.parametrize(
    "lacking",
    [{"monitoring.lengths.fish": 0}, {"monitoring.growth_sample.range": [200.0, 210.0]}, {"monitoring.history": 1}],
    ids=["lengths", "a growth sample", "a history"],
)
def test_it_can_do_without(lacking):
    run = run_one(INTEGRATED, lacking, {f"{FLEET}.initial_f": 1.2, "years": 3})
    assert not run["failure"].any()
    assert run["f"][0, -1] == pytest.approx(1.2 / 1.2**3)  # three cuts in three years


def test_one_year_of_heavy_fishing_is_not_mistaken_for_light_fishing_of_a_short_lived_stock():
    heavy = {f"{FLEET}.initial_f": 1.2, "monitoring.history": 1, "years": 0, "seed": 77}
    run = run_one(INTEGRATED, heavy, replicates=12)
    # The truth is F = 3 M. The false peak, which a single start finds in two of these, has F under a quarter of M.
    # The log of that ratio has an sd of 0.5 between replicates, and so its median has an error of 0.18.
    assert np.median(np.log(run["assessed_f"] / run["assessed_m"])) == pytest.approx(np.log(3), abs=0.55)
    assert (run["assessed_f"] > run["assessed_m"]).all()


def test_it_survives_a_stock_that_it_is_told_to_collapse():
    run = run_one(INTEGRATED | {"target": 5.0, "rule": {"max_increase": 1.0}}, {f"{STOCK}.unfished_recruits": 1e4})
    assert_sound(run)
    assert run["ssb"][0, -1] < 1e-3 * run["ssb"][0, 0]
    assert run["sample_shortfall"][0, -1] > 0


def test_it_closes_a_fishery_and_reopens_it():
    rule = {"kind": "hockey_stick", "trigger": 0.4, "limit": 0.25}
    run = run_one(INTEGRATED | {"rule": rule, "target": {"spr": 0.5}}, {f"{FLEET}.initial_f": 1.2, "years": 10})
    assert_sound(run)
    assert not run["failure"].any()
    assert run["f"][0, 1] == 0 < run["f"][0, 2]
    assert run["f_estimate"][0, 2:] == pytest.approx(run["f"][0, 2:], rel=0.2)  # its error is 5%


def test_it_survives_years_in_which_effort_catches_nothing():
    nothing_caught = {"at": [0, 2, 5], "values": [1, 0, 1], "interpolate": False}
    run = run_one(INTEGRATED, {f"{FLEET}.catchability": nothing_caught, "years": 10})
    assert_sound(run)
    assert run["catch"][0, 6:].all()
    assert not run["failure"][0, 6:].all()


def test_a_lag_does_not_make_it_overshoot():
    run = run_one(INTEGRATED | {"lag": 3, "target": 0.5}, SEED, {f"{FLEET}.initial_f": 1.2}, replicates=3)
    assert not run["failure"].any()
    assert np.isnan(run["f_estimate"][:, -3:]).all()
    # Three more cuts of a sixth, made while waiting to see the last, would take F to 0.29.
    assert 0.37 < run["f"].min(axis=1).mean() < 0.5


def test_it_runs_with_intervals_and_gaps_in_the_data():
    gaps = {"monitoring.ages.every": 2, "monitoring.lengths.lag": 1, "monitoring.catch.every": 3}
    run = run_one(INTEGRATED | {"interval": 3}, gaps, {f"{FLEET}.initial_f": 1.2, "years": 7})
    assert not run["failure"].any()
    assert np.flatnonzero(np.diff(run["f"][0]) < -1e-6).tolist() == [0, 3, 6]
    assert np.flatnonzero(run["sampled_ages"][0]).tolist() == [0, 2, 4, 6]


def test_it_runs_with_several_fleets_and_stocks():
    procedures = {
        "all": INTEGRATED,
        "net": INTEGRATED | {"fleets": ["net"]},
        "catch": INTEGRATED | {"control": "catch"},
    }
    fishery = {"stocks.snapper": SNAPPER, "fleets.net": NET, f"{FLEET}.initial_f": 1.0}
    run = simulate(fishery, {"procedures": procedures, "years": 2})
    assert_sound(run)
    assert not run["failure"].any()
    assert (run["assessed_k"][..., 1] > run["assessed_k"][..., 0]).all()
    assert run["effort"][:2, 0, 2] == pytest.approx(np.array([[1 / 1.44, 0.15 / 1.44], [1, 0.15 / 1.44]]))
    assert run["catch"][2, 0, 2, 0] <= run["catch"][2, 0, 0, 0] / 1.44 * 1.001


@pytest.mark.parametrize(
    ("effort", "changes", "expected"),
    [
        ({0: 1, 1: 0.8}, {1: 0.8}, 0.8),
        ({0: 1, 1: 0.8}, {1: 0.8, 2: 0.5, 3: None, 4: 1.2}, 0.48),
        ({0: 1, 1: 0.8, 2: 0}, {1: 0.8, 2: 0.0, 3: 0.5}, 0.4),
        ({0: 1}, {1: {"net": 0.5}}, 0.75),
    ],
)
def test_the_effort_in_force_counts_advice_that_the_data_do_not_yet_show(effort, changes, expected):
    unused = dict.fromkeys(["stock", "monitoring", "temperature", "weight", "maturity"])
    advice = {year: Advice(effort_change=change) for year, change in changes.items()}
    observations = Observations(**unused, fleets=("line", "net"), effort=effort, advice=advice)
    assert effort_in_force(observations) == pytest.approx(expected)


def test_the_bundled_scenario_meets_the_futures_of_the_main_one():
    ours, main = (
        Simulator(midas.load_scenario(name, overrides={"years": 2}).cases[1]).run(range(1))
        for name in ("integrated", "length_vs_age")
    )
    np.testing.assert_array_equal(ours["ssb"][:2], main["ssb"][:2])


def test_its_kernels_are_not_compiled_or_loaded_unless_it_is_used():
    script = (
        "import gc, numba, midas; from midas.simulation.simulator import Simulator;"
        "Simulator(midas.load_scenario('length_vs_age', overrides={'years': 1}).base).run(range(1));"
        "kernels = [thing for thing in gc.get_objects() if type(thing) is numba.core.registry.CPUDispatcher];"
        "print(*{kernel.__module__ for kernel in kernels if kernel.signatures})"
    )
    used = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, text=True).stdout
    assert "midas.operating_model" in used
    assert "integrated" not in used
