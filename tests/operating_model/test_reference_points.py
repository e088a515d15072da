"""The reference points, against slow searches that run the kernel at every F."""

import sys
from unittest import mock

import numpy as np
import pytest

from midas.operating_model import equilibrium, individuals
from midas.operating_model.equilibrium import Equilibria, Fished
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.per_recruit import OneCohort
from midas.operating_model.reference_points import YieldCurve
from tests.scenarios import FLEET, NET, SNAPPER, STOCK, case, density_dependence, yield_curve

DEPENDENT = density_dependence("linf", -70, 15.0)
CONSTANT = {f"{STOCK}.recruitment": {"model": "constant"}}
STOCKS = {
    "main": {},
    "dependent": DEPENDENT,
    "ricker, in K": density_dependence("k", -50, 15.0, 30.0)
    | {f"{STOCK}.recruitment": {"model": "ricker", "steepness": 0.8}, "fleets.net": NET},
    "domed, with a size limit": density_dependence("linf", -20)
    | {f"{STOCK}.recruitment": {"model": "shepherd", "peak_recruits": 1.3, "peak_ssb": 0.4}}
    | {f"{FLEET}.size_limit": 25.0, f"{FLEET}.release_mortality": 0.3},
    "interacting": {"stocks.snapper": SNAPPER, "interactions.natural_mortality": {"emperor": {"snapper": 1e-4}}},
}


def two_peaks(female_weight):
    """Large males give a peak at a low F. Small females are caught only at a high one."""
    return CONSTANT | {
        f"{STOCK}.growth": {"linf": 22.0, "k": 0.6, "variability": {"cv_linf": 0.05}},
        f"{STOCK}.maturity": {"l50": 14.0},
        f"{STOCK}.weight": {"a": female_weight, "b": 3.0},
        f"{STOCK}.males": {"growth": {"linf": 120.0, "k": 0.15}, "weight": {"a": 1e-5, "b": 3.0}},
        f"{FLEET}.selectivity": {"l50": 31.0, "l75": 35.0},
        "simulation.max_f": 40,
    }


def iterated(equilibria, f):
    """The first stock's equilibrium, by plain damped iteration."""
    fished, density = Fished(equilibria, equilibria.cohort, f * equilibria.effort_per_f[0]), equilibria.undepleted
    for _ in range(100):
        stocks = fished.under(equilibria.conditions_at(density))
        change = equilibria.relative_density([stock.totals for stock in stocks]) - density
        if not equilibria.has_feedback or np.abs(change).max() < 3e-7:
            return stocks[0]
        density = density + 0.75 * change
    raise AssertionError("it did not settle")


@pytest.mark.parametrize("name", STOCKS)
def test_msy_is_the_top_of_equilibria_found_by_iteration(name):
    equilibria = Equilibria(case(STOCKS[name]))
    curve = YieldCurve(equilibria, 0)
    points = curve.reference_points()
    below, top, above = (iterated(equilibria, points.f_msy * np.exp(step)).totals for step in (-0.02, 0, 0.02))
    assert abs(0.01 * (above.catch - below.catch) / (2 * top.catch - above.catch - below.catch)) < 1e-3
    at_msy = points.msy, points.ssb_msy, points.exploitable_biomass_msy
    assert at_msy == pytest.approx((top.catch, top.ssb, top.exploitable_biomass), rel=1e-5)
    assert curve.at(points.f_msy).totals.ssb == pytest.approx(top.ssb, rel=1e-5)
    assert curve.at(0.999 * points.f_collapse).recruits > 0 == curve.at(1.001 * points.f_collapse).recruits


@pytest.mark.parametrize(
    "overrides",
    [{}, {"fleets.net": NET, f"{FLEET}.closed_area": {"share": 0.05}}, {f"{STOCK}.max_age": 9, "simulation.max_f": 50}],
    ids=["main", "refuge and dome", "short-lived"],
)
def test_points_per_recruit_hold_in_the_kernel_itself(overrides):
    curve = yield_curve(overrides)
    points, unfished = curve.reference_points(), curve.per_recruit(0.0).ssb

    def slope(f):
        return (curve.per_recruit(1.005 * f).catch - curve.per_recruit(0.995 * f).catch) / (0.01 * f)

    assert curve.unfished.per_recruit.ssb == unfished
    assert curve.unfished.totals.catch == 0
    assert curve.per_recruit(points.f_spr30).ssb / unfished == pytest.approx(0.3, rel=2e-6)
    assert slope(points.f01) / slope(1e-8) == pytest.approx(0.1, abs=1e-5)
    assert slope(points.fmax) / slope(1e-8) == pytest.approx(0, abs=1e-5)


def test_a_tiny_spr_keeps_its_relative_precision():
    curve = yield_curve({"simulation.max_f": 50})
    f = curve.f_at_spr(1e-5)
    assert curve.per_recruit(f).ssb / curve.per_recruit(0.0).ssb == pytest.approx(1e-5, rel=1e-4)
    assert curve.spr(f) == pytest.approx(1e-5, rel=1e-4)


@pytest.mark.parametrize("gradient", [0, -5])
@pytest.mark.parametrize(("female_weight", "is_second"), [(1.2e-4, False), (1.8e-4, True)])
def test_the_higher_of_two_peaks_is_taken(female_weight, is_second, gradient):
    curve = yield_curve(two_peaks(female_weight), density_dependence("k", gradient), mean_curve=True)
    yields = [curve.at(f).totals.catch for f in np.geomspace(0.2, 40, 14)]
    assert np.count_nonzero(np.diff(np.sign(np.diff([0, *yields, 0]))) < 0) == 2
    points = curve.reference_points()
    assert max(yields) * (1 - 1e-5) < points.msy < max(yields) * 1.02
    assert (points.f_msy > 3) == is_second


@pytest.mark.parametrize("dependence", [{}, DEPENDENT], ids=["plain", "dependent"])
def test_f_msy_stops_at_max_f_and_is_found_just_below_it(dependence):
    free = yield_curve(dependence).reference_points()
    capped = yield_curve(dependence, {"simulation.max_f": 0.97 * free.f_msy})
    points = capped.reference_points()
    assert (points.f_msy, points.f_collapse) == (0.97 * free.f_msy, None)
    assert points.msy == pytest.approx(capped.at(points.f_msy).totals.catch, rel=1e-5)
    roomy = yield_curve(dependence, {"simulation.max_f": 1.01 * free.f_msy}).reference_points()
    assert roomy.f_msy == pytest.approx(free.f_msy, rel=1e-3)


def test_a_stock_that_no_fleet_catches_in_year_0_has_no_yield():
    late = {f"{FLEET}.catchability": {"at": [2, 3], "values": [0, 1]}}
    for dependence in {}, DEPENDENT:
        points = yield_curve(late, dependence).reference_points()
        assert (points.msy, points.f01, points.f_spr30, points.f_collapse) == (0, None, None, None)
        assert points.ssb_msy == pytest.approx(points.ssb0, rel=1e-5)


def test_a_gear_that_catches_only_the_very_largest_fish_has_a_yield():
    settings = {f"{STOCK}.growth.variability": {"cv_linf": 0.02}, f"{STOCK}.max_age": 20}
    curve = yield_curve(settings, density_dependence("linf", -1), {f"{FLEET}.selectivity": {"l50": 48.45}})
    equilibria = curve._equilibria
    by_pilot = Fished(equilibria, equilibria.pilot, equilibria.effort_per_f[0]).under([curve.unfished.conditions])
    assert by_pilot[0].totals.catch == 0
    assert curve.reference_points().msy == pytest.approx(curve.at(5.0).totals.catch, rel=1e-3)
    assert curve.reference_points().msy > 0


def test_a_tiny_spawning_biomass_at_msy_keeps_its_relative_precision():
    short_lived = {f"{STOCK}.natural_mortality": 1.2, f"{STOCK}.max_age": 12, f"{STOCK}.maturity": {"l50": 36.0}}
    curve = yield_curve(CONSTANT, short_lived, {f"{FLEET}.selectivity": {"l50": 18.0}}, mean_curve=True)
    points = curve.reference_points()
    assert 0 < points.ssb_msy < 1e-7 * points.ssb0
    assert points.ssb_msy == pytest.approx(curve.at(points.f_msy).totals.ssb, rel=1e-4, abs=0)


def test_no_number_depends_on_what_was_solved_before():
    def numbers(initial_f, *overrides):
        model = OperatingModel(case(DEPENDENT, {f"{FLEET}.initial_f": initial_f}, *overrides))
        curve = model.yield_curves[0]
        return model.true_values, model.start[0].tallies.tolist(), curve.f_at_spr(0.27), curve.at(0.5).totals.catch

    equilibrium._solved.cache_clear()
    alone = numbers(0.7)
    equilibrium._solved.cache_clear()
    others = [{f"{STOCK}.natural_mortality": 0.41}, {f"{FLEET}.size_limit": 24.0}, {"simulation.steps_per_year": 9}]
    assert all(numbers(0.7, other)[0] != alone[0] for other in others)
    numbers(0.05)
    assert numbers(0.7) == alone
    assert equilibrium._solved.cache_info().hits == 1


def test_other_proportions_of_the_fleets_have_other_reference_points():
    points = [yield_curve({"fleets.net": NET | {"initial_f": f}}).reference_points() for f in (0.1, 0.3)]
    assert points[0].msy > 1.02 * points[1].msy


@pytest.mark.parametrize(
    ("overrides", "passes"), [({}, 2), (density_dependence("linf", -20, 15.0), 9)], ids=["plain", "dependent"]
)
def test_a_model_takes_few_passes_of_the_full_cohort_and_no_scipy(overrides, passes, monkeypatch):
    settings = case(overrides)
    for cached in equilibrium._solved, individuals.lattice, individuals.birth_times:
        cached.cache_clear()
    for module in "scipy.optimize", "scipy.special":
        monkeypatch.setitem(sys.modules, module, None)
    with mock.patch.object(OneCohort, "tallies", autospec=True, side_effect=OneCohort.tallies) as tallies:
        cohort = OperatingModel(settings).equilibria.cohort
    assert sum(call.args[0] is cohort for call in tallies.call_args_list) <= passes
