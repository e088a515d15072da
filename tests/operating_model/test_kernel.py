import numpy as np
import pytest

from midas.operating_model.changes import changes_by_year
from midas.operating_model.fishery import Fishery
from midas.operating_model.fleets import exposure
from midas.operating_model.stock import changed
from midas.operating_model.totals import Totals
from midas.operating_model.vector_math import GENTLE, exp2, gentle_mean_decay, log2, mean_decay
from tests.reference_model import live_a_year
from tests.scenarios import FLEET, NET, STOCK, case, density_dependence

MALES = {"growth": {"linf": 55.0, "k": 0.12}, "natural_mortality": 0.3, "weight": {"a": 2e-5, "b": 3.1}, "share": 0.4}
VARIANTS = {
    "unfished": {f"{FLEET}.initial_f": 0},
    "main": {},
    "max_f": {f"{FLEET}.initial_f": 5},
    "max_f in one step": {f"{FLEET}.initial_f": 5, "simulation.steps_per_year": 1},
    "max_f in a short season": {f"{FLEET}.initial_f": 5, f"{FLEET}.closed_season": [0.4, 0.3]},
    "long life": {f"{STOCK}.natural_mortality": 0.05, f"{STOCK}.max_age": 17, "simulation.steps_per_year": 52},
    "a steep weight": {f"{STOCK}.weight": {"a": 1e-6, "b": 3.9}, "simulation.steps_per_year": 4},
    "knife-edged gear": {f"{FLEET}.selectivity": {"l50": 22.8}, f"{STOCK}.maturity": {"l50": 27.0, "l95": 33.0}},
    "linf by size class": density_dependence("linf", [-70, -30, -50], 15.0, 27.5),
    "k by size class": density_dependence("k", -120, 15.0),
    "seasons": {f"{STOCK}.growth.seasonal": {"c": 1.0, "ts": 0.3}, f"{STOCK}.spawning.season": [0.75, 0.15]},
    "two fleets": {"fleets.net": NET | {"closed_season": [0.25, 0.6], "catchability": 2.0}},
    "size limit": {f"{FLEET}.size_limit": 28.0, f"{FLEET}.release_mortality": 0.3},
    "closed area": {f"{FLEET}.closed_area": {"share": 0.3}},
    "sexes": {f"{STOCK}.males": MALES, f"{STOCK}.spawning.sexes": "females"},
    "sex change": {f"{STOCK}.sex_change": {"l50": 33.0, "l75": 35.0}, f"{STOCK}.spawning.sexes": "females"},
    "slot": {f"{FLEET}.size_limit": 25.0, f"{FLEET}.max_size_limit": 33.0, f"{FLEET}.release_mortality": 0.3},
    "maximum size": {f"{FLEET}.max_size_limit": 30.0},
    "lorenzen": {f"{STOCK}.natural_mortality_by_length": {}},
    "gislason": {
        f"{STOCK}.natural_mortality_by_length": {"model": "gislason", "reference_length": 20, "flat_below": 9}
    },
    "maturity by age": {f"{STOCK}.maturity": {"a50": 4.2, "a95": 6.0}},
    "knife edges in age": {f"{STOCK}.maturity": {"a50": 4.2}, f"{FLEET}.selectivity": {"a50": 3.0}},
    "selectivity by age": {f"{FLEET}.selectivity": {"at": [1, 3, 5, 9], "values": [0, 0.3, 0.8, 0.4]}},
    "age classes": {f"{STOCK}.maturity": {"at": [2, 3, 4], "values": [0.1, 0.5, 0.9], "interpolate": False}},
    "aggregation": {f"{STOCK}.spawning": {"season": [0.75, 0.15], "aggregation": {"catchability": 6}}},
    "aggregation in its own season": {f"{STOCK}.spawning.aggregation": {"catchability": 40, "season": [0.3, 0.4]}},
    "changes": {
        f"{STOCK}.changes.natural_mortality": {"at": [0, 0.3, 0.6], "values": [1, 3, 0.8], "interpolate": False},
        f"{STOCK}.changes.linf": {"at": [-1, 2], "values": [1, 0.8]},
        f"{STOCK}.changes.k": {"at": [0, 0.5], "values": [1, 1.4]},
    },
}
MIXES = {
    "all by length": ("slot", "lorenzen", "aggregation", "changes", "linf by size class", "closed area", "sex change"),
    "all by age": (
        "slot",
        "gislason",
        "maturity by age",
        "selectivity by age",
        "aggregation",
        "changes",
        "two fleets",
        "sexes",
    ),
}
VARIANTS |= {
    mix: {key: value for name in names for key, value in VARIANTS[name].items()} for mix, names in MIXES.items()
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_cohorts_life_agrees_with_the_plain_reference(variant):
    settings = case({f"{STOCK}.recruitment.peaks": []}, VARIANTS[variant])
    fishery = Fishery(settings, individuals=200)
    stock, gear = fishery.stocks[0], fishery.gears(fishery.unregulated)[0]
    density = np.linspace(0.8, 0.3, stock.gradients.size)
    conditions, factors = stock.conditions(density), 1 - stock.gradients / 100 * (1 - density)
    conditions = changed(conditions, changes_by_year(stock.settings.changes, range(1), fishery.steps, None).get(0))
    fish = stock.empty_fish(1)
    stock.add_cohort(fish, 0, conditions, np.eye(3))
    start = [array[0, :, :200].copy() for array in (*fish[:3], fish.number[0])]

    ages = np.arange(stock.lifespan)
    fishing = gear.fishing(gear.f(fishery.past_effort(0), 0))
    tallies = fishery.live(stock, fish, np.zeros_like(ages), ages, conditions, fishing)
    ours = Totals(1000 * tallies[0].sum(axis=0), len(settings.fleets))

    expected = {}
    open_share = exposure(stock.lattice.home, 0.3, stock.settings.site_attachment)
    for sex in range(len(stock.sexes)):
        length, linf, k, number = (array[sex] for array in start)
        for age in ages:
            length, number, year = live_a_year(
                settings, sex, age, length, linf, k, number, factors=factors, exposure=open_share
            )
            expected = {name: expected.get(name, 0) + value for name, value in year.items()}
        assert fish.length[0, sex, :200] == pytest.approx(length, rel=2e-5)
        assert fish.number[0, 0, sex, :200] == pytest.approx(number, rel=1e-3, abs=1e-10)

    close = {"rel": 3e-5, "abs": 1e-12}
    assert ours.biomass == pytest.approx(expected["biomass"], **close)
    assert ours.exploitable_biomass == pytest.approx(expected["exploitable"], **close)
    assert ours.ssb == pytest.approx(expected["ssb"], rel=1e-4)
    assert ours.deaths[0] == pytest.approx(1000 * expected["natural_deaths"], **close)
    assert ours.dead_releases == pytest.approx(expected["dead_releases"], **close)
    assert ours.catch_by_fleet == pytest.approx([expected[f"catch {name}"] for name in settings.fleets], **close)
    assert ours.competitors[1:] == pytest.approx([v for name, v in expected.items() if "above" in name], **close)
    if stock.has_sexes:
        assert ours.male_share == pytest.approx(expected["mature_males"] / expected["mature_fish"], **close)


def test_exp2_and_log2_match_the_library():
    x = np.linspace(-120, 120, 20_001, dtype=np.float32)
    assert [exp2(value) for value in x] == pytest.approx(np.exp2(x.astype(float)), rel=3e-7, abs=0)
    lengths = np.geomspace(0.05, 5000, 20_001).astype(np.float32)
    assert [log2(value) for value in lengths] == pytest.approx(np.log2(lengths.astype(float)), abs=1e-6)


def test_mean_decay_is_accurate_and_never_kills_more_than_all():
    z = np.geomspace(1e-7, 1e4, 5000).astype(np.float32)
    ours, exact = np.array([mean_decay(value) for value in z]), -np.expm1(-z.astype(float)) / z
    assert ours[z < 1] == pytest.approx(exact[z < 1], rel=3e-7)
    assert ours == pytest.approx(exact, rel=6e-5)
    assert [gentle_mean_decay(value) for value in z[z <= GENTLE]] == pytest.approx(exact[z <= GENTLE], rel=3e-7)
    assert (z * ours).max() <= 1 + 3e-7
