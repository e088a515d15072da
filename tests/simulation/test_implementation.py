"""Catch limits, closures and size limits, in the closed loop."""

import numpy as np
import pytest

from midas import Advice
from midas.simulation.simulator import Simulator
from tests.scenarios import FLEET, NET, NO_NOISE, SNAPPER, STOCK, case, simulate, yield_curve

TWO_FLEETS = {"fleets.net": NET, "years": 5}


def fixed(**controls):
    return {"procedures": {"fixed": {"kind": "fixed", **controls}}}


def test_a_shared_catch_limit_is_met_with_the_fleets_in_proportion():
    run = simulate(TWO_FLEETS, fixed(catch=40.0))
    assert run["catch"][0, 0, 1:] == pytest.approx(40, rel=1e-4)
    assert run["effort"][0, 0, :, 0] / run["effort"][0, 0, :, 1] == pytest.approx(0.4 / 0.15)
    assert run["advised_catch"][0, 0, 1:] == pytest.approx(40)


@pytest.mark.parametrize(("unreported", "landed", "of_history"), [("counts", 40, 0.8), ("escapes", 50, 1)])
def test_unreported_catch_can_escape_a_limit(unreported, landed, of_history):
    procedures = {"tac": {"kind": "fixed", "catch": 40.0}, "constant": {"kind": "constant_catch"}}
    settings = {"monitoring.catch.bias": -0.2, "implementation.unreported_catch": unreported, "years": 2}
    tac, constant = simulate(NO_NOISE, settings, {"procedures": procedures})["catch"][:, 0, :, 0]
    assert tac[1:] == pytest.approx(landed, rel=1e-4)
    assert constant[1:] == pytest.approx(of_history * constant[0], rel=3e-3)


def test_each_fleets_own_limit_is_met_jointly():
    run = simulate(TWO_FLEETS, fixed(catch={"handline": 15.0, "net": 45.0}))
    assert run["fleet_catch"][0, 0, 1:, 0] == pytest.approx(np.tile([15, 45], (5, 1)), rel=1e-4)


def test_a_fleet_without_a_limit_keeps_its_effort_and_a_zero_limit_closes_one():
    run = simulate(TWO_FLEETS, fixed(catch={"net": 0.0}))
    assert run["effort"][0, 0, 1:] == pytest.approx(np.tile([0.4, 0], (5, 1)))


def test_a_limit_that_cannot_be_caught_stops_at_max_f():
    run = simulate(TWO_FLEETS, fixed(catch=5000.0))
    assert run["f"][0, 0, 1:] == pytest.approx(5)
    assert (run["catch"] < 5000).all()
    assert run["catch"] == pytest.approx(
        simulate(TWO_FLEETS, fixed(effort=5 / run["f"][0, 0, 0, 0]))["catch"], rel=1e-4
    )


def test_effort_caps_a_catch_limit():
    loose, tight = (simulate(TWO_FLEETS, fixed(catch=catch, effort=0.5)) for catch in (5000.0, 10.0))
    assert loose["f"][0, 0, 1:] == pytest.approx(0.275)
    assert tight["catch"][0, 0, 1:] == pytest.approx(10, rel=1e-4)


def test_fishing_stops_at_the_first_stocks_limit():
    catch = simulate({"stocks.snapper": SNAPPER, "years": 4}, fixed(catch=20.0))["catch"][0, 0, 1:]
    assert catch.max(axis=1) == pytest.approx(20, rel=1e-4)
    assert (catch.min(axis=1) > 1).all()
    assert (catch.min(axis=1) < 19).all()


def test_a_limit_opens_a_fishery_that_had_no_effort():
    run = simulate({f"{FLEET}.initial_f": 0, "years": 3}, fixed(catch=30.0))
    assert run["catch"][0, 0, :, 0] == pytest.approx([0, 30, 30, 30], rel=1e-4)


def test_a_limit_on_a_stock_at_zero_catches_nothing():
    run = simulate({f"{FLEET}.initial_f": 3, "years": 2}, fixed(catch=30.0))
    assert not run["catch"].any()
    assert np.isfinite(run["f"]).all()


def test_whole_fish_meet_a_limit_on_average():
    run = simulate({"simulation.mortality": "whole", "years": 10}, fixed(catch=40.0), replicates=10)
    assert run["catch"][0, :, 1:].mean() == pytest.approx(40, rel=0.05)


def test_a_new_closed_season_loses_its_effort_and_the_scenarios_own_does_not():
    new = simulate({"years": 3}, fixed(closed_season=[0.9, 0.15]))
    assert new["f"][0, 0, :, 0] == pytest.approx([0.4, 0.3, 0.3, 0.3])
    assert new["closed_season_loss"][0, 0, 1:] == pytest.approx(0.25)
    assert simulate({"years": 3, f"{FLEET}.closed_season": [0.9, 0.15]}, fixed())["f"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("control", "as_fleet_key"),
    [
        ({"size_limit": 30.0}, {f"{FLEET}.size_limit": 30.0}),
        ({"closed_area": 0.4}, {f"{FLEET}.closed_area.share": 0.4}),
    ],
)
def test_a_new_regulation_leads_to_the_equilibrium_of_a_fleet_that_always_had_it(control, as_fleet_key):
    settings = NO_NOISE, {f"{FLEET}.release_mortality": 0.2, f"{STOCK}.site_attachment": 0.95, "years": 50}
    run, expected = simulate(*settings, fixed(**control)), yield_curve(*settings, as_fleet_key).at(0.4).totals
    assert run["ssb"][0, 0, -1] == pytest.approx(expected.ssb, rel=0.015)
    assert run["catch"][0, 0, -1] == pytest.approx(expected.catch, rel=0.015)
    assert run["ssb"][0, 0, -1] > 1.2 * run["ssb"][0, 0, 0]


def test_advice_for_one_fleet_leaves_the_other_fleets_limit_standing():
    class OneAtATime:
        def advise(self, observations):
            return Advice(catch={"net": 20.0}) if observations.year == 1 else Advice(effort_change={"handline": 0.5})

    settings = case(TWO_FLEETS, {"procedures": {"custom": {"kind": "custom"}}})
    run = Simulator(settings).run(range(1), plugins={"custom": OneAtATime})
    assert run["fleet_catch"][0, 0, 1:, 0, 1] == pytest.approx(20, rel=1e-4)
    assert run["effort"][0, 0, :, 0] == pytest.approx([0.4, 0.4, 0.2, 0.1, 0.05, 0.025])


@pytest.mark.parametrize(("own_area", "expected"), [(0, [1, 0.4]), (0.2, [1, 0.5])])
def test_effort_that_a_closed_area_ends_is_not_reported(own_area, expected):
    last_observations = []

    class Closing:
        def advise(self, observations):
            last_observations[:] = [observations]
            return Advice(closed_area=0.6)

    area = {f"{FLEET}.closed_area": {"share": own_area, "effort_moves": False}, f"{STOCK}.site_attachment": 0}
    settings = case(NO_NOISE, area, {"years": 1, "procedures": {"custom": {"kind": "custom"}}})
    run = Simulator(settings).run(range(1), plugins={"custom": Closing})
    (observations,) = last_observations
    assert [observations.effort[0], observations.effort[1]] == pytest.approx(expected)
    assert run["effort"] == pytest.approx(run["f"])
    assert 1 < observations.index[1] / observations.index[0] < 1.15


def test_a_large_implementation_error_leaves_the_mean_effort_as_ordered():
    errors = {"implementation.cv": 0.8, "simulation": {"individuals": 1, "max_f": 20}, "years": 200}
    logs = np.log(simulate(errors, fixed(), replicates=2)["effort"][0, :, 1:].ravel() / 0.4)
    variance = np.log(1 + 0.8**2)
    assert logs.mean() == pytest.approx(-variance / 2, abs=3.5 * np.sqrt(variance / logs.size))
    assert logs.std() == pytest.approx(np.sqrt(variance), rel=0.1)
