import numpy as np
import pytest
from scipy import stats

from midas.operating_model.cohorts import draw_cohorts
from midas.operating_model.fishery import Fishery
from midas.operating_model.fleets import exposure
from midas.operating_model.individuals import GrowthSpread, birth_times, lattice, random_rotations
from midas.scenario.growth import Variability
from midas.scenario.recruitment import BirthPeak
from midas.schema.curves import GrowthCurve
from midas.streams import Streams
from tests.scenarios import STOCK, case, density_dependence


def stock_model(*overrides, individuals=100):
    return Fishery(case(*overrides), individuals=individuals).stocks[0]


def test_a_turned_lattice_is_standard_normal():
    rotation = random_rotations(np.random.default_rng(1).standard_normal((1, 3, 3)))[0]
    assert rotation @ rotation.T == pytest.approx(np.eye(3))
    scores = rotation @ lattice(1000).scores
    assert np.cov(scores, bias=True) == pytest.approx(np.eye(3), abs=1e-5)
    assert max(stats.kstest(row, "norm").statistic for row in scores) < 0.025


def test_cvs_give_lognormal_fish_around_the_centre():
    variability = Variability(cv_linf=0.1, cv_k=0.3, correlation=-0.6)
    linf, k, l0 = np.empty((3, 8000), np.float32)
    GrowthSpread(GrowthCurve(linf=50, k=0.2, t0=-1), variability).draw(lattice(8000).scores, np.eye(3), linf, k, l0)
    assert [np.median(linf), np.median(k)] == pytest.approx([50, 0.2], rel=0.005)
    assert [stats.variation(linf), stats.variation(k)] == pytest.approx([0.1, 0.3], rel=0.01)
    assert np.corrcoef(np.log(linf), np.log(k))[0, 1] == pytest.approx(-0.6, abs=1e-3)
    assert l0 == pytest.approx(linf * (1 - np.exp(-k)), rel=1e-5)


def test_births_follow_their_peaks_and_a_late_peak_belongs_to_next_january():
    births = birth_times((BirthPeak(time=0.96, sd=0.05, share=3), BirthPeak(time=0.5, sd=0.02)), 4000)
    winter, summer = births[births < 0.3], births[births >= 0.3]
    assert winter.size == 3000
    assert [winter.mean(), winter.std(), summer.mean(), summer.std()] == pytest.approx(
        [-0.04, 0.05, 0.5, 0.02], abs=2e-4
    )


@pytest.mark.parametrize(("peak", "age_at_year_end"), [(0.8, 1.2), (0.0, 1.0), (0.33, 0.67), (0.7, 0.3)])
def test_growth_and_mortality_act_from_birth(peak, age_at_year_end):
    settings = case({f"{STOCK}.growth.variability": {}, f"{STOCK}.recruitment.peaks": [{"time": peak}]})
    fishery = Fishery(settings, individuals=10)
    stock, gear, first = fishery.stocks[0], fishery.gears(fishery.unregulated)[0], np.zeros(1, int)
    fish = stock.empty_fish(1)
    stock.add_cohort(fish, 0, stock.unfished_conditions, np.eye(3))
    fishery.live(stock, fish, first, first, stock.unfished_conditions, gear.fishing(np.zeros((1, 10))))
    assert fish.length[0, 0, :10] == pytest.approx(48.5 * (1 - np.exp(-0.14 * (age_at_year_end + 0.78))), rel=1e-5)
    assert fish.number.sum() == pytest.approx(np.exp(-0.4 * age_at_year_end), rel=1e-5)


@pytest.mark.parametrize(("parameter", "linf", "k"), [("linf", 48.5 * 1.35, 0.14), ("k", 48.5, 0.14 * 1.35)])
def test_density_dependence_sets_length_at_birth_with_t0_unchanged(parameter, linf, k):
    plain = {f"{STOCK}.growth.variability": {}, f"{STOCK}.recruitment.peaks": []}
    stock = stock_model(plain, density_dependence(parameter, -70))
    fish = stock.empty_fish(1)
    stock.add_cohort(fish, 0, stock.conditions(np.array([0.5])), np.eye(3))
    assert fish.length[0, 0, 0] == pytest.approx(linf * (1 - np.exp(-0.78 * k)), rel=1e-5)


def test_the_density_multiplier_has_a_floor():
    assert stock_model(density_dependence("linf", -70)).conditions(np.array([5.0])).linf_factor == pytest.approx([0.1])


def test_recruitment_deviations_have_mean_one_their_cv_and_their_autocorrelation():
    stock = stock_model({f"{STOCK}.recruitment.autocorrelation": 0.6})
    cohorts = draw_cohorts(stock, Streams(1, 0), range(-10_000, 10_000))
    deviations = np.array([cohorts.deviations[year] for year in sorted(cohorts.deviations)])
    logs = np.log(deviations)
    assert deviations.mean() == pytest.approx(1, abs=0.025)
    assert logs.var() == pytest.approx(np.log(1 + 0.61**2), rel=0.05)
    for half in np.split(logs, 2):
        assert np.corrcoef(half[1:], half[:-1])[0, 1] == pytest.approx(0.6, abs=0.025)
    assert draw_cohorts(stock, Streams(1, 0), range(-5, 5)).deviations[-3] == cohorts.deviations[-3]


@pytest.mark.parametrize("attachment", [0, 0.3, 0.9, 1])
def test_mean_exposure_is_the_open_share(attachment):
    open_share = exposure(lattice(1000).home, 0.3, attachment)
    assert open_share.mean() == pytest.approx(0.7, abs=1e-6)
    if attachment == 0:
        assert open_share == pytest.approx(0.7)
    if attachment == 1:
        assert np.minimum(open_share, 1 - open_share) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("fish", [1, 3, 7])
def test_the_radii_of_a_lattice_are_the_quantiles_of_chi(fish):
    radii = np.sort(np.linalg.norm(lattice(fish).scores, axis=0))
    assert radii == pytest.approx(stats.chi(3).ppf((np.arange(fish) + 0.5) / fish), rel=3e-7)
