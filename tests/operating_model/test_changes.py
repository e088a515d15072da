"""Biology that changes with time, against stocks that always had that biology."""

import numpy as np
import pytest

import midas
from midas.operating_model.changes import changes_by_year
from midas.scenario.changes import Changes
from midas.simulation.variables import REFERENCE_POINTS
from midas.streams import Streams
from tests.scenarios import FLEET, NO_NOISE, STATUS_QUO, STOCK, density_dependence, scenario, simulate

# A curve given directly, and a max_age, are the same whatever M and growth are. Identical fish leave no chance in it.
PLAIN = STATUS_QUO | {
    f"{STOCK}.recruitment": {"model": "shepherd", "p": 50_000, "q": 20, "beta": 1, "cv": 0},
    f"{STOCK}.unfished_recruits": None,
    f"{STOCK}.max_age": 12,
    f"{STOCK}.growth.variability": {},
    f"{STOCK}.maturity": {"l50": 20.0, "l75": 22.0},
    "simulation.individuals": 4,
}
SMALL = {"simulation.individuals": 50, "years": 6}
REGIMES = {"regimes": [1, 0.25], "mean_years": [2, 2]}


def steps(at, values):
    return {"at": at, "values": values, "interpolate": False}


def series(arrays, name):
    return arrays[name][0, 0, :, 0]


@pytest.mark.parametrize(
    ("name", "multiplier", "always"),
    [
        ("natural_mortality", 1.25, {f"{STOCK}.natural_mortality": 0.5}),
        ("k", 1.5, {f"{STOCK}.growth.k": 0.21}),
        ("linf", 0.8, {f"{STOCK}.growth.linf": 38.8}),
        ("recruitment", 0.6, {f"{STOCK}.recruitment.p": 30_000}),
    ],
)
def test_a_step_goes_from_the_old_equilibrium_to_that_of_a_stock_with_the_new_value(name, multiplier, always):
    stepped = simulate(PLAIN, {"years": 60, f"{STOCK}.changes.{name}": steps([0, 1], [1, multiplier])})
    lasting = simulate(PLAIN, {"years": 0, f"{STOCK}.changes.{name}": steps([0], [multiplier])})
    before, after = simulate(PLAIN, {"years": 0}), simulate(PLAIN, always, {"years": 0})
    for variable in "ssb", "catch", "recruits":
        assert series(stepped, variable)[0] == pytest.approx(series(before, variable)[0], rel=1e-6)
        assert series(stepped, variable)[-1] == pytest.approx(series(after, variable)[0], rel=1e-4)
        assert series(lasting, variable)[0] == pytest.approx(series(after, variable)[0], rel=1e-4)
    for point in REFERENCE_POINTS:
        np.testing.assert_array_equal(stepped[point], before[point], point)
        np.testing.assert_array_equal(lasting[point], before[point], point)


def test_a_pulse_in_m_kills_its_share_of_the_fish_alive_and_then_passes():
    pulse = {f"{STOCK}.changes.natural_mortality": steps([0, 2.3, 2.8], [1, 3, 1])}
    constant = {f"{STOCK}.recruitment": {"model": "constant", "cv": 0}, f"{STOCK}.maturity": {"a50": 1}, "years": 14}
    ssb = series(simulate(PLAIN, constant, pulse), "ssb")
    assert ssb[3] / ssb[0] == pytest.approx(np.exp(-0.4 * (3 - 1) * 0.5), rel=1e-5)  # every spawner lived through it
    assert ssb[[1, 14]] == pytest.approx(ssb[0], rel=1e-5)
    assert (np.diff(ssb[3:]) > 0).all()


def test_a_change_that_began_before_sampling_is_the_same_change_shifted():
    def trend(start, years):
        return simulate(PLAIN, {"years": years, f"{STOCK}.changes.k": {"at": [start, start + 15], "values": [1, 0.7]}})

    assert series(trend(-11.5, 4), "ssb") == pytest.approx(series(trend(1.5, 17), "ssb")[13:], rel=1e-5)


def test_regimes_last_their_mean_years_and_share_the_time_in_that_proportion():
    mean_years = np.array([6, 2, 1])
    changes = Changes(recruitment={"regimes": [0, 1, 2], "mean_years": mean_years.tolist(), "start": -900})
    by_year = changes_by_year(changes, range(-1000, 9000), 1, Streams(1, 0))
    regimes = np.array([change.recruitment for change in by_year.values()], int)
    assert not regimes[:100].any()
    firsts = np.flatnonzero(np.diff(regimes)) + 1
    spells, of_spell = np.diff(firsts), regimes[firsts[:-1]]
    assert [spells[of_spell == regime].mean() for regime in range(3)] == pytest.approx(mean_years, rel=0.08)
    assert np.bincount(regimes[100:]) / 9900 == pytest.approx(mean_years / mean_years.sum(), abs=0.02)


def test_procedures_and_cases_meet_the_same_regimes_and_replicates_do_not():
    settings = SMALL | {f"{STOCK}.recruitment": {"model": "constant", "cv": 0}, f"{STOCK}.changes.recruitment": REGIMES}
    settings |= {"procedures": {"same": {"kind": "status_quo"}, "closed": {"kind": "no_fishing"}}, "years": 12}
    recruits = simulate(settings, replicates=2)["recruits"]
    other = simulate(settings, {f"{FLEET}.initial_f": 0.8, "monitoring.history": 9}, replicates=2)["recruits"]
    assert set(recruits.ravel()) == {250_000, 1_000_000}
    np.testing.assert_array_equal(recruits[0], recruits[1])
    np.testing.assert_array_equal(recruits, other)
    assert (recruits[0, 0] != recruits[0, 1]).any()


@pytest.mark.parametrize("settings", [{}, density_dependence("linf", -70, 15.0), {"simulation.mortality": "whole"}])
def test_dynamic_b0_is_the_ssb_of_the_stock_that_was_never_fished(settings):
    changes = {f"{STOCK}.changes": {"recruitment": REGIMES, "natural_mortality": {"at": [-8, 4], "values": [0.9, 1.3]}}}
    fished = simulate(SMALL, STATUS_QUO, changes, settings)
    never = simulate(SMALL, STATUS_QUO, changes, settings, {f"{FLEET}.initial_f": 0, "simulation.dynamic_b0": False})
    assert fished["unfished_ssb"][0] == pytest.approx(never["ssb"][0, 0], rel=1e-4)
    assert (fished["ssb"][0] < 0.9 * fished["unfished_ssb"]).all()
    assert np.isnan(never["unfished_ssb"]).all()


def test_dynamic_b0_is_b0_in_a_world_with_no_chance_or_change():
    arrays = simulate(PLAIN, {"years": 3, "simulation.dynamic_b0": True})
    assert arrays["unfished_ssb"][0, :, 0] == pytest.approx(arrays["ssb0"][0, 0], rel=1e-5)


def test_samples_at_equilibrium_leave_out_the_changes():
    halving = {f"{STOCK}.changes.linf": {"at": [-4, 0], "values": [1, 0.5]}}
    truth = midas.simulate(scenario(NO_NOISE, SMALL, halving), at_equilibrium=True).truth
    assert set(truth.linf) == {48.5}
