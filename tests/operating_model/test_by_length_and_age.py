"""M by length, shares by age, slots and aggregations, against closed forms and equivalent fisheries."""

import numpy as np
import pytest
from scipy.integrate import quad

import midas
from midas.simulation.simulator import Simulator
from tests.scenarios import FLEET, NO_NOISE, STATUS_QUO, STOCK, case, mean_and_error, scenario, simulate

LINF, K, T0, A, B, M = 48.5, 0.14, -0.78, 8.06e-5, 2.74, 0.4
# A million identical fish, born each 1 January. So a total in tonnes is 1,000 × one recruit's in kg.
IDENTICAL = STATUS_QUO | {
    f"{STOCK}.recruitment": {"model": "constant", "cv": 0},
    f"{STOCK}.growth.variability": {},
    f"{STOCK}.max_age": 15,
    "simulation.individuals": 2,
    "years": 0,
}
SMALL = NO_NOISE | {"simulation.individuals": 50, "years": 4}
SLOT = {f"{FLEET}.size_limit": 26.0, f"{FLEET}.max_size_limit": 33.0}
GATHERING = {f"{STOCK}.spawning.aggregation": {"catchability": 5, "season": [0.8, 1.0]}}


def length_at(age):
    return LINF * (1 - np.exp(-K * (age - T0)))


def test_lorenzens_m_gives_the_closed_form_of_survival_on_a_von_bertalanffy_curve():
    def biomass_at(age):
        survival = (length_at(0) / length_at(age) * np.exp(-K * age)) ** (M * 27.5 / (LINF * K))
        return survival * A * length_at(age) ** B

    by_length = {f"{STOCK}.natural_mortality_by_length": {}, f"{FLEET}.initial_f": 0, "simulation.steps_per_year": 100}
    assert simulate(IDENTICAL, by_length)["biomass"].item() == pytest.approx(1000 * quad(biomass_at, 0, 15)[0], 1e-4)


def test_shares_by_age_give_baranovs_catch_and_the_ssb_of_an_age_structured_model():
    selected, mature = [0, 0.1, 0.4, 0.8, 0.6], [0, 0, 0.2, 0.7, 1]
    table = {"at": [0, 1, 2, 3, 4], "interpolate": False}
    by_age = {f"{FLEET}.selectivity": table | {"values": selected}, f"{STOCK}.maturity": table | {"values": mature}}
    arrays = simulate(IDENTICAL, by_age, {"simulation.steps_per_year": 1})
    f = 0.4 * np.pad(selected, (0, 10), "edge") / 0.8
    z = M + f
    mean_mass = 1000 * np.exp(z - z.cumsum()) * (1 - np.exp(-z)) / z * A * length_at(np.arange(15) + 0.5) ** B
    assert arrays["catch"].item() == pytest.approx(f @ mean_mass, rel=1e-5)
    assert arrays["ssb"].item() == pytest.approx(np.pad(mature, (0, 10), "edge") @ mean_mass, rel=1e-5)


def test_a_manager_is_told_the_lengths_at_which_the_central_curve_reaches_the_ages_of_maturity():
    settings = case({f"{STOCK}.maturity": {"at": [2, 6], "values": [0, 1]}})
    told = settings.prior_knowledge("emperor", settings.monitoring).maturity
    assert (told.l50, told.l75) == pytest.approx((length_at(4), length_at(5)))


def test_a_slot_with_no_release_mortality_equals_the_matching_dome():
    slot = simulate(SMALL, STATUS_QUO, SLOT, {f"{FLEET}.selectivity": {"l50": 10.0}})
    dome = simulate(SMALL, STATUS_QUO, {f"{FLEET}.selectivity": {"l50": 26.0, "dome": {"l50": 33.0}}})
    for variable in "ssb", "catch", "f", "msy":
        assert slot[variable] == pytest.approx(dome[variable], rel=1e-4)
    assert not slot["dead_releases"].any()


def test_a_slot_in_which_every_released_fish_dies_saves_none():
    slot, none = simulate(SMALL, STATUS_QUO, SLOT, {f"{FLEET}.release_mortality": 1}), simulate(SMALL, STATUS_QUO)
    assert slot["ssb"] == pytest.approx(none["ssb"], rel=1e-4)
    assert slot["catch"] + slot["dead_releases"] == pytest.approx(none["catch"], rel=1e-4)


def test_a_procedures_slot_ends_at_the_equilibrium_of_a_fleet_that_has_it():
    procedures = {"slot": {"kind": "status_quo", "size_limit": 26.0, "max_size_limit": {"handline": 33.0}}}
    advised = simulate(IDENTICAL, {"procedures": procedures, "years": 15})
    assert advised["catch"][0, 0, -1, 0] == pytest.approx(simulate(IDENTICAL, SLOT)["catch"].item(), rel=1e-5)
    assert advised["advised_max_size_limit"].ravel() == pytest.approx([np.nan, *[33] * 15], nan_ok=True)


def test_a_class_can_empty_a_slot_and_then_lift_it():
    class Wavering:
        def advise(self, observations):
            return {1: midas.Advice(max_size_limit=20), 3: midas.Advice(max_size_limit=0)}.get(
                observations.year, midas.Advice()
            )

    settings = {"procedures": {"mine": {"kind": "custom"}}, "years": 18, f"{FLEET}.size_limit": 26.0}
    catch = Simulator(case(IDENTICAL, settings)).run(range(1), plugins={"mine": Wavering})["catch"].ravel()
    assert list(catch[1:3]) == [0, 0]
    assert catch[3] > catch[0]
    assert catch[-1] == pytest.approx(catch[0], rel=1e-5)


def test_only_an_aggregation_makes_a_spawning_closure_differ_from_another():
    seasons = {"spawning": [0.8, 1.0], "other": [0.6, 0.8]}
    settings = {"procedures": {name: {"kind": "fixed", "closed_season": season} for name, season in seasons.items()}}
    settings |= {"years": 15}
    spawning, other = simulate(IDENTICAL, settings)["ssb"][:, 0, -1, 0]
    assert spawning == pytest.approx(other, rel=0.02)
    gathered = simulate(IDENTICAL, settings, GATHERING)
    assert gathered["ssb"][0, 0, -1, 0] == pytest.approx(spawning, rel=1e-5)  # none is caught while they gather
    assert gathered["ssb"][1, 0, -1, 0] < 0.8 * other
    assert gathered["f"][:, 0, -1, 0] == pytest.approx([0.4 * 0.8, 0.4 * (0.6 + 5 * 0.2)])


def test_the_yield_curve_of_a_stock_that_gathers_is_against_the_f_on_a_spawner():
    arrays = simulate(IDENTICAL, GATHERING)
    curve = midas.equilibrium(scenario(IDENTICAL, GATHERING), f=[arrays["f"].item()])["emperor"].curve
    assert curve["yield"].item() == pytest.approx(arrays["catch"].item(), rel=1e-5)


def test_whole_and_weighted_fish_agree_in_the_mean():
    settings = SLOT | GATHERING | {f"{FLEET}.release_mortality": 0.4, f"{FLEET}.selectivity": {"a50": 2, "a95": 3}}
    settings |= {f"{STOCK}.natural_mortality_by_length": {"reference_length": 15}, f"{STOCK}.maturity": {"a50": 3}}
    settings |= {f"{STOCK}.changes.natural_mortality": {"at": [-2, 1], "values": [0.8, 1.5]}}
    settings |= {f"{STOCK}.recruitment.peaks": [{"time": 0.8, "sd": 0.1}], "simulation.individuals": 4000}
    settings |= {f"{STOCK}.max_age": 8, "simulation.steps_per_year": 5}
    weighted = simulate(IDENTICAL, settings)
    whole = simulate(IDENTICAL, settings, {"simulation.mortality": "whole"}, replicates=20)
    for variable in "ssb", "catch", "dead_releases":
        mean, error = mean_and_error(whole[variable].ravel())
        assert abs(mean - weighted[variable].item()) < 3 * error < 0.05 * mean
