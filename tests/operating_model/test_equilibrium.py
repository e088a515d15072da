import numpy as np
import pytest
from scipy import integrate, optimize

from midas.errors import InputError
from midas.operating_model.equilibrium import Equilibria
from tests.scenarios import FLEET, SNAPPER, STOCK, case, density_dependence, yield_curve

CUBIC = {
    f"{STOCK}.weight": {"a": 2e-5, "b": 3.0},
    f"{STOCK}.recruitment": {"model": "constant"},
    f"{STOCK}.max_age": 60,
    f"{FLEET}.selectivity": {"l50": 25.0},
    "simulation.steps_per_year": 40,
}


def age_at(length):
    return -0.78 - np.log(1 - length / 48.5) / 0.14


def beverton_holt_yield(f):
    """Kilograms per recruit, in closed form."""
    tc = age_at(25.0)
    terms = [u * np.exp(-n * 0.14 * (tc + 0.78)) / (f + 0.4 + n * 0.14) for n, u in enumerate([1, -3, 3, -1])]
    return f * np.exp(-0.4 * tc) * 2e-5 * 48.5**3 * sum(terms)


def test_yield_and_f01_match_the_closed_form():
    curve = yield_curve(CUBIC, mean_curve=True)
    for f in 0.1, 0.5, 2.0:
        assert curve.at(f).totals.catch == pytest.approx(1000 * beverton_holt_yield(f), rel=1e-3)

    def slope(f):
        return (beverton_holt_yield(f + 1e-6) - beverton_holt_yield(f - 1e-6)) / 2e-6

    points = curve.reference_points()
    assert points.f01 == pytest.approx(optimize.brentq(lambda f: slope(f) - 0.1 * slope(0), 0, 5), rel=2e-3)
    assert points.f_collapse is None


def test_a_table_of_m_and_a_juvenile_m_match_the_integral():
    rates = {
        f"{STOCK}.natural_mortality": {"at": [2, 8], "values": [0.6, 0.3]},
        f"{STOCK}.juveniles": {"below_age": 1.0, "natural_mortality": 1.5},
    }
    ages = np.linspace(0, 60, 600_001)
    survival = np.exp(
        -integrate.cumulative_trapezoid(np.where(ages < 1, 1.5, np.interp(ages, [2, 8], [0.6, 0.3])), ages)
    )
    weight = 2e-5 * (48.5 * (1 - np.exp(-0.14 * (ages[1:] + 0.78)))) ** 3
    expected = 1000 * integrate.trapezoid(survival * weight, ages[1:])
    assert yield_curve(CUBIC, rates, mean_curve=True).unfished.totals.biomass == pytest.approx(expected, rel=1e-3)


def test_a_table_of_seasons_can_restate_the_sine_form():
    times = np.linspace(0, 1, 101)
    table = {"at": times.tolist(), "values": (1 + 0.9 * np.cos(2 * np.pi * (times - 0.2))).tolist()}
    by_table, by_sine, constant = (
        yield_curve({f"{STOCK}.growth.seasonal": seasons}).at(0.4).totals.catch
        for seasons in ({"table": table}, {"c": 0.9, "ts": 0.2}, {})
    )
    assert by_table == pytest.approx(by_sine, rel=1e-4)
    assert abs(by_sine / constant - 1) > 0.003


def test_f_at_an_spr_gives_that_spr():
    curve = yield_curve()
    assert curve.spr(curve.f_at_spr(0.35)) == pytest.approx(0.35, abs=1e-4)


def test_yield_is_zero_past_the_f_of_collapse_and_not_before():
    curve = yield_curve(density_dependence("linf", -30, 15.0), mean_curve=True)
    collapse = curve.reference_points().f_collapse
    assert curve.at(0.98 * collapse).totals.catch > 0
    assert curve.at(1.02 * collapse).totals.catch == 0


def test_fish_that_never_leave_a_closed_area_are_an_unfished_share():
    refuge = {f"{FLEET}.closed_area": {"share": 0.25, "effort_moves": False}, f"{STOCK}.site_attachment": 1}
    with_refuge, without = yield_curve(refuge, mean_curve=True), yield_curve(mean_curve=True)
    assert with_refuge.spr(0.75 * 0.6) == pytest.approx(0.25 + 0.75 * without.spr(0.6), rel=1e-3)


def test_a_closed_area_does_nothing_for_fish_that_roam_when_effort_moves():
    roaming = {f"{FLEET}.closed_area": {"share": 0.25}, f"{STOCK}.site_attachment": 0}
    assert yield_curve(roaming).at(0.5).totals.catch == pytest.approx(yield_curve().at(0.5).totals.catch, rel=1e-5)


def test_fishing_thins_the_males_of_a_stock_that_changes_sex():
    curve = yield_curve({f"{STOCK}.sex_change": {"l50": 35.0, "l75": 37.0}})
    assert curve.at(0.6).totals.male_share < 0.5 * curve.at(0.0).totals.male_share


@pytest.mark.parametrize("anchored", [True, False])
def test_biomass_ratios_are_met(anchored):
    snapper = {name: value for name, value in SNAPPER.items() if name != "unfished_recruits"}
    emperor = (
        case().stocks["emperor"].model_dump(exclude_none=True, exclude=set() if anchored else {"unfished_recruits"})
    )
    stocks = {"emperor": emperor | {"biomass_ratio": 1.0}, "snapper": snapper | {"biomass_ratio": 3.0}}
    first, second = Equilibria(case({"stocks": stocks})).unfished
    assert second.totals.biomass / first.totals.biomass == pytest.approx(3)
    assert (first.recruits if anchored else (first.recruits + second.recruits) / 2) == pytest.approx(1e6)


@pytest.mark.parametrize(("effect", "limited"), [(2e-4, False), (1.0, True)])
def test_interactions_shift_m_and_k_by_the_change_in_adult_biomass(effect, limited):
    emperor_on_snapper = {"snapper": {"emperor": effect}}
    settings = case(
        {
            "stocks.snapper": SNAPPER | {"juveniles": {"below_age": 2.0, "natural_mortality": 1.0}},
            "interactions": dict.fromkeys(["natural_mortality", "juvenile_mortality", "k"], emperor_on_snapper),
        }
    )
    equilibria = Equilibria(settings)
    emperor, snapper = equilibria.at(equilibria.fishery.past_effort(0))
    lost = equilibria.unfished[0].totals.adult_biomass - emperor.totals.adult_biomass
    natural = 10 * snapper.conditions.natural[0, :, 0]
    assert natural[0] == pytest.approx(0.8 if limited else 1.0 - effect * lost, rel=1e-4)
    assert natural[5] == pytest.approx(0.48 if limited else 0.6 - effect * lost, rel=1e-4)
    assert 0.35 * snapper.conditions.k_factor[0] == pytest.approx(0.42 if limited else min(0.35 + effect * lost, 0.42))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({f"{STOCK}.max_age": 1, f"{STOCK}.growth.variability": {}}, "no fish lives to spawn"),
        (
            {f"{STOCK}.recruitment": {"model": "ricker", "a": 10.0, "b": 0.01}, f"{STOCK}.unfished_recruits": None},
            "to replace itself",
        ),
    ],
)
def test_a_stock_that_cannot_persist_unfished_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        Equilibria(case(overrides))
