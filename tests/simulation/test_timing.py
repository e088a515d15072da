"""Which year, and which fish, each feedback reads."""

import numpy as np
import pytest

from tests.scenarios import STATUS_QUO, STOCK, density_dependence, simulate
from tests.simulation.watching import watch


def test_the_stock_starts_with_deviations_in_its_cohorts_so_the_length_of_the_history_does_not_matter():
    settings = STATUS_QUO, {f"{STOCK}.recruitment": {"model": "constant", "cv": 0.6}, "years": 0}
    short, long = (simulate(*settings, {"monitoring.history": years}, replicates=3)["ssb"] for years in (1, 20))
    assert short == pytest.approx(long, rel=1e-4)


def test_recruits_come_from_the_biomass_of_the_spawning_season_and_of_the_sex_that_counts():
    stock = {
        f"{STOCK}.recruitment": {"model": "beverton_holt", "steepness": 0.6},
        f"{STOCK}.sex_change": {"l50": 33.0, "l75": 35.0},
        f"{STOCK}.spawning": {"season": [0.7, 0.9], "sexes": "females"},
    }
    run = simulate(stock, {"procedures": {"less": {"kind": "fixed", "effort": 0.2}}, "years": 5})
    depletion = run["ssb"][0, 0, :-1, 0] / run["ssb0"].item()
    expected = 1e6 * 4 * 0.6 * depletion / (1 - 0.6 + (5 * 0.6 - 1) * depletion)
    assert run["recruits"][0, 0, 1:, 0] == pytest.approx(expected, rel=1e-5)


def test_growth_depends_on_last_years_biomass():
    alike = {f"{STOCK}.growth.variability": {}, f"{STOCK}.recruitment.peaks": []}
    sampled = {"monitoring.ages.source": "population", "years": 6}
    run, observations = watch(("ages",), alike, density_dependence("linf", -70), sampled)
    assert np.ptp(run["biomass"]) > 0.03 * run["biomass0"]
    for year in range(1, 7):
        fish, linf = observations.ages[year], 48.5 * (1 + 0.7 * (1 - run["biomass"][year - 1] / run["biomass0"]))
        newborn = fish.ages == 0
        assert newborn.any()
        expected = linf * -np.expm1(-0.14 * (fish.decimal_ages[newborn] + 0.78))
        assert fish.lengths[newborn] == pytest.approx(expected, rel=1e-4)
