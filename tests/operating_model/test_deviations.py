"""A past that differs between replicates, is given, or is long."""

import numpy as np
import pytest

import midas
from midas.operating_model.deviations import effort_deviations, recruitment_deviations
from midas.scenario.recruitment import Recruitment
from midas.schema.curves import Schedule, value_at
from midas.simulation.simulator import Simulator
from midas.streams import Streams
from tests.scenarios import FLEET, STATUS_QUO, STOCK, case, simulate
from tests.simulation.watching import watch

SMALL = STATUS_QUO | {"years": 3, "simulation.individuals": 32}
GIVEN = f"{STOCK}.recruitment.past_deviations"
VARIED = {
    f"{FLEET}.effort_history": {"at": [-12], "values": [1]},
    f"{FLEET}.effort_variation": {"cv": 0.4, "autocorrelation": 0.6},
}


def test_given_deviations_replace_the_random_ones_in_their_years():
    constant = {f"{STOCK}.recruitment": {"model": "constant", "cv": 0.6}, "monitoring.history": 4}
    recruits = []
    given = case(SMALL, constant, {GIVEN: {"first_year": -3, "values": [0.5, 2, 3]}})
    points = Simulator(given).run(range(2), on_year=lambda year, *_: recruits.append(year.stocks[0].recruits[0]))
    deviations = np.reshape(recruits, (2, -1)) / points["recruits0"]
    assert deviations[:, :3] == pytest.approx(np.array([[0.5, 2, 3]] * 2))
    random = simulate(SMALL, constant, replicates=2)["recruits"][0, :, :, 0] / points["recruits0"]
    assert deviations[:, 3:] == pytest.approx(random)


def test_a_long_run_of_given_deviations_ends_at_the_equilibrium_of_that_recruitment():
    def ssb(recruits_per_tonne, *overrides):
        curve = {"model": "shepherd", "p": recruits_per_tonne, "q": 50, "beta": 1}
        unscaled = {f"{STOCK}.recruitment": curve, f"{STOCK}.unfished_recruits": None}
        return simulate(SMALL, unscaled, {"simulation.individuals": 1000}, *overrides)["ssb"][0, 0, 0, 0]

    assert ssb(40_000, {GIVEN: {"first_year": -149, "values": [0.5] * 150}}) == pytest.approx(ssb(20_000), rel=0.005)


@pytest.mark.parametrize("cv", [0, 0.5])
def test_the_series_goes_on_from_the_given_deviations(cv):
    settings = Recruitment(cv=cv, autocorrelation=0.7, past_deviations={"first_year": -4, "values": [0.4, 1, 3]})
    normals = dict(zip(range(-7, 3), np.random.default_rng(1).standard_normal(10), strict=True))
    deviations, variance = recruitment_deviations(settings, normals), np.log(1 + cv**2)
    for value, years in (3, range(-1, 3)), (0.4, range(-5, -8, -1)):
        log_deviation = np.log(value) + variance / 2
        for year in years:
            log_deviation = 0.7 * log_deviation + np.sqrt(0.51 * variance) * normals[year]
            assert deviations[year] == pytest.approx(np.exp(log_deviation - variance / 2))


def test_past_effort_varies_with_its_cv_and_autocorrelation():
    fleet = case(VARIED, {f"{FLEET}.effort_history.at": [-999]}).fleets["handline"]
    by_year = [effort_deviations("handline", fleet, Streams(1, replicate)) for replicate in range(10)]
    factors = np.array([[deviations[year] for year in range(-999, 1)] for deviations in by_year])
    assert (factors.mean(), factors.std()) == pytest.approx((1, 0.4), abs=0.025)
    logs = np.log(factors)
    assert np.corrcoef(logs[:, 1:].ravel(), logs[:, :-1].ravel())[0, 1] == pytest.approx(0.6, abs=0.025)


def test_a_varied_past_is_that_history_written_out():
    # A history is flat before its first time, so the written one starts a year earlier. Monitoring starts both there.
    longer = {"monitoring.history": 14}
    varied = case(SMALL, longer, VARIED)
    arrays = Simulator(varied).run(range(1, 3))
    assert arrays["effort"][0, 0, 0] != arrays["effort"][0, 1, 0]
    deviations = effort_deviations("handline", varied.fleets["handline"], Streams(varied.seed, 2))
    steps = {"at": list(range(-13, 1)), "values": [1, *map(deviations.get, range(-12, 1))], "interpolate": False}
    written = Simulator(case(SMALL, longer, {f"{FLEET}.effort_history": steps})).run(range(2, 3))
    for name in "ssb", "catch", "effort":
        assert arrays[name][:, 1] == pytest.approx(written[name][:, 0], rel=1e-4)
    assert arrays["msy"][0] == arrays["msy"][1] == written["msy"][0]


def test_a_manager_measures_effort_from_the_replicates_own_year_0():
    series, observations = watch(["catch"], SMALL, VARIED)
    assert series["effort"][0] != pytest.approx(case().fleets["handline"].initial_f)
    assert [observations.effort[year] for year in range(3)] == pytest.approx([1] * 3)


def test_years_before_monitoring_are_not_observed():
    years = []
    Simulator(case(SMALL, VARIED)).run(range(1), on_year=lambda year, *_: years.append(year.year))
    assert years == list(range(1 - case().monitoring.history, 4))


@pytest.mark.parametrize("interpolate", [True, False])
def test_a_long_table_is_read_as_a_whole_one(interpolate):
    at, values = np.arange(-99.0, 1), np.random.default_rng(1).random(100)
    table = Schedule(at=at.tolist(), values=values.tolist(), interpolate=interpolate)
    for year in range(-102, 3):
        times = year + np.array([0, 0.25, 0.5])
        assert value_at(table, times).tolist() == np.interp(times if interpolate else [year] * 3, at, values).tolist()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({GIVEN: {"first_year": -1, "values": [1, 1, 1]}}, "end in year 1, .* give -2"),
        ({GIVEN: {"first_year": -1, "values": [1, -0.3]}}, r"values\[1\] is -0.3, and must be at least"),
        ({f"{FLEET}.effort_variation.cv": 0.2}, "effort_variation needs an effort_history"),
    ],
)
def test_errors(overrides, message):
    with pytest.raises(midas.InputError, match=message):
        case(overrides)
