"""Replicates that go through each year together must get what each would get alone."""

import numpy as np
import pytest

from midas import Advice
from midas.operating_model.equilibrium import _solved
from midas.simulation.simulator import Simulator
from midas.simulation.variables import BY_RUN
from tests.scenarios import FLEET, NET, SNAPPER, STOCK, case
from tests.simulation.watching import watch

REPLICATES = 4
PROCEDURES = {
    "tac": {"kind": "constant_catch", "catch_multiplier": 1.3, "size_limit": 25.0},
    "ages": {"total_mortality": "age_catch_curve", "growth": "otoliths", "monitoring": {"history": 2}},
    "trend": {"kind": "rfb", "growth": {"linf": 48.5, "k": 0.14}, "interval": 1},
    "by_fleet": {"kind": "fixed", "catch": {"handline": 20.0}, "closed_season": [0.6, 0.8]},
    "lengths": {"kind": "length_target", "monitoring": {"season": [0.1, 0.9], "lengths": {"fish": 50}}},
    "too_much": {"kind": "fixed", "effort": 11.0},
}
SMALL = {"years": 4, "simulation.individuals": 64, "simulation.steps_per_year": 4, "procedures": PROCEDURES}
SHORT_LIVED = {f"{STOCK}.max_age": 10}
SETTINGS = {
    "one model, and every kind of error": {
        **SHORT_LIVED,
        "implementation": {"cv": 0.3, "creep": 0.02},
        "monitoring.clustering": {"trips": 5, "correlation": 0.3},
        "monitoring.index": {"source": "population", "cv": 0.2},
        "monitoring.lengths.missed": {"probability": 0.2},
        f"{STOCK}.changes.natural_mortality": {"regimes": [1, 1.5], "mean_years": [2, 2], "start": -2},
    },
    "lifespans that differ": {
        f"{STOCK}.natural_mortality": {"distribution": "uniform", "low": 0.4, "high": 0.8},
        "monitoring.index.source": "population",
        "simulation.dynamic_b0": True,
    },
    "rows that cannot share a batch": {
        **SHORT_LIVED,
        f"{FLEET}.effort_history": {"at": [-7, 0], "values": [0.5, 1]},
        "draws": {
            f"{STOCK}.growth.density_dependence.gradient": [-50, -20, 0, 0],
            f"{FLEET}.effort_history.at": [[-7, 0], [-6.5, -1], [-7, 0], [-5, 0]],
        },
    },
    "whole fish, nine fleets and varied past effort": {
        **SHORT_LIVED,
        **{f"fleets.net_{number}": NET | {"initial_f": 0.003 * number} for number in range(1, 9)},
        "simulation.mortality": "whole",
        f"{FLEET}.effort_history": {"at": [-6, 0], "values": [0.5, 1]},
        f"{FLEET}.effort_variation": {"cv": 0.3},
        f"{FLEET}.catchability": {"at": [-2, 3], "values": [1, 1.2]},
    },
    "stocks that interact": {
        **SHORT_LIVED,
        "stocks.snapper": SNAPPER | {"max_age": 6},
        "interactions.natural_mortality": {"snapper": {"emperor": 2e-4}},
    },
}


@pytest.mark.parametrize("settings", SETTINGS.values(), ids=SETTINGS)
def test_a_replicate_gets_the_same_numbers_whatever_runs_beside_it_or_before_it(settings):
    small = case(SMALL, settings)
    together = Simulator(small).run(range(REPLICATES))
    assert np.unique(together["ssb"][:, :, -1, 0]).size > 4 * REPLICATES

    _solved.cache_clear()
    simulator = Simulator(small)
    for rows in slice(3, 4), slice(1, 3), slice(0, 1):
        for name, values in simulator.run(range(REPLICATES)[rows]).items():
            expected = together[name][:, rows] if name in BY_RUN else together[name][rows]
            np.testing.assert_array_equal(values, expected, f"{name} of {rows}")


def test_a_users_class_meets_one_replicate_at_a_time_and_changes_no_other_procedure():
    years = []

    class Watcher:
        def advise(self, observations):
            years.append(observations.year)
            return Advice(catch=30.0)

    settings = SETTINGS["one model, and every kind of error"]
    with_class = case(SMALL, settings, {"procedures": {"watcher": {"kind": "custom"}, **PROCEDURES}})
    beside = Simulator(with_class).run(range(2), plugins={"watcher": Watcher})
    assert years == [1, 2, 3, 4, 5] * 2
    without = Simulator(case(SMALL, settings)).run(range(2))
    for name in BY_RUN:
        np.testing.assert_array_equal(beside[name][1:], without[name], name)


def test_effort_is_reported_against_the_replicates_own_year_0():
    past = {f"{FLEET}.effort_history": {"at": [-6, 0], "values": [0.5, 1]}, f"{FLEET}.effort_variation": {"cv": 0.3}}
    series, observations = watch(("catch",), SMALL, past)
    assert series["effort"][0] != pytest.approx(0.4, rel=0.01)
    assert observations.effort[0] == pytest.approx(1)


@pytest.mark.parametrize(("drawn", "together"), [(False, [16]), (True, [4, 4, 4, 4])])
def test_fewer_replicates_go_together_if_each_has_large_records_of_its_own(drawn, together, monkeypatch):
    sizes = []
    monkeypatch.setattr(Simulator, "_run_together", lambda self, models, *_: sizes.append(len(models)))
    large = {"monitoring.season": [0.0, 1.0], "simulation.steps_per_year": 24, f"{STOCK}.max_age": 20}
    draws = {f"{FLEET}.initial_f": {"distribution": "uniform", "low": 0.2, "high": 0.4}} if drawn else {}
    Simulator(case(large | {"simulation.individuals": 1000} | draws)).run(range(16))
    assert sizes == together
