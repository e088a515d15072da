import numpy as np
import pytest

from midas import Advice
from midas.simulation.simulator import Simulator
from tests.scenarios import FLEET, NO_NOISE, SNAPPER, STOCK, case, only, simulate


def test_effort_follows_the_stored_estimates():
    run = simulate(replicates=3)
    multiplier = np.clip(run["assessed_target"] / run["assessed_f"], 1 / 1.2, 1.2)
    expected = np.minimum(run["f"] * np.where(run["failure"], 1, multiplier), 5)
    assert run["f"][:, :, 1:] == pytest.approx(expected[:, :, :-1], rel=1e-5)
    assessed = np.maximum(run["assessed_z"] - run["assessed_m"], 0.0001)
    assert run["assessed_f"][:3] == pytest.approx(assessed[:3], abs=1e-6, nan_ok=True)


def test_growth_is_estimated_once_and_each_replicate_has_its_own():
    linf = simulate(replicates=3)["assessed_linf"][:3, :, :, 0]
    assert (linf == linf[:, :, :1]).all()
    assert np.unique(linf[0]).size == np.unique(linf[1]).size == 3


def test_a_lagged_estimate_is_stored_under_the_year_that_it_describes():
    run = simulate(only("fully_age_based"), {"monitoring.ages.lag": 2, "years": 6})
    assert not run["failure"].any()
    assert run["f_estimate"][0, 0, :-2] == pytest.approx(run["assessed_f"][0, 0, 2:])


def test_with_no_new_sample_effort_stays_and_nothing_has_failed():
    run = simulate(only("fully_age_based"), {"monitoring.ages.every": 3, "years": 6})
    assert not run["failure"].any()
    assert (np.diff(run["f"][0, 0, :, 0]) != 0).tolist() == [True, False, False, True, False, False]


def test_the_age_method_recovers_the_truth_when_its_assumptions_hold():
    ideal = {
        f"{STOCK}.growth.variability": {},
        f"{STOCK}.recruitment.peaks": [],
        f"{STOCK}.unfished_recruits": 1e9,
        "monitoring.ages.fish": 1_000_000,
        "monitoring.lengths.fish": 20_000,
        "monitoring.season": [0, 1],
        "procedures.fully_age_based.natural_mortality": 0.4,
        "years": 0,
    }
    run = simulate(only("fully_age_based"), NO_NOISE, ideal, replicates=5)
    assert run["assessed_linf"] == pytest.approx(48.5, rel=1e-3)
    assert run["assessed_k"] == pytest.approx(0.14, rel=1e-3)
    assert run["assessed_lc50"].mean() == pytest.approx(22.8, abs=0.7)
    assert run["f_estimate"].mean() == pytest.approx(0.4, abs=0.02)
    assert run["assessed_target"].mean() == pytest.approx(0.404, abs=0.02)


def test_a_procedure_follows_the_weakest_stock_or_the_one_that_it_is_given():
    informed = {"kind": "perfect_information"}
    procedures = {"weakest": informed, "snapper": informed | {"stock": "snapper"}}
    run = simulate({"stocks.snapper": SNAPPER, "procedures": procedures})
    emperor, snapper = run["f01"][0]
    assert snapper > 1.2 * emperor
    assert run["f"][:, 0, -1, 0] == pytest.approx([emperor, snapper])


def test_a_stock_with_no_samples_does_not_keep_closed_a_fishery_that_another_stock_closed():
    two = {"stocks.snapper": SNAPPER, f"{FLEET}.stocks.snapper.catchability": 0.1, f"{FLEET}.initial_f": 1.2}
    rule = {"kind": "hockey_stick", "limit": 0.3, "trigger": 0.4}
    known = {"growth": {"linf": 48.5, "k": 0.14, "t0": -0.78}, "natural_mortality": 0.4, "target": 0.1, "rule": rule}
    alike = {f"{STOCK}.growth.variability": {}}  # so that F is estimated to be high, whichever fish are drawn
    run = simulate(two, NO_NOISE, alike, {"procedures": {"weakest": known}, "years": 2})
    assert run["effort"][0, 0, 1, 0] == 0
    assert run["failure"][0, 0, 1].astype(bool).tolist() == [False, True]
    reopening = run["assessed_target"][0, 0, 0, 0] / run["assessed_f"][0, 0, 0, 0]
    assert run["effort"][0, 0, 2, 0] == pytest.approx(1.2 * reopening)


def test_a_procedure_allows_for_its_own_size_limit():
    limited = {"growth": {"linf": 48.5, "k": 0.14, "t0": -0.78}, "natural_mortality": 0.4, "size_limit": 30.0}
    ideal = {f"{STOCK}.growth.variability": {}, "monitoring": {"lengths": {"fish": 20_000}}, "years": 30}
    run = simulate(NO_NOISE, ideal, {"procedures": {"limited": limited | {"total_mortality": "beverton_holt"}}})
    assert run["assessed_lc50"] == pytest.approx(30)
    assert run["f"][0, 0, -10:].mean() == pytest.approx(run["assessed_target"][0, 0, -1, 0], rel=0.15)


def test_a_procedure_does_not_see_the_true_errors_of_its_samples():
    programmes = []

    class Prying:
        def advise(self, observations):
            programmes.append(observations.monitoring)
            return Advice()

    errors = {"catch.bias": -0.3, "index.hyperstability": 0.5, "ageing_error.bias": 0.1, "length_error.sd": 1.0}
    design = {"years": 0, "procedures": {"custom": {"kind": "custom"}}, "monitoring.catch.lag": 1}
    wrong = case(design, {f"monitoring.{name}": value for name, value in errors.items()})
    Simulator(wrong).run(range(1), plugins={"custom": Prying})
    assert programmes == [case(design).monitoring]
