import numpy as np
import pytest
from scipy import stats

from benchmarks import simulated_fish as simulated
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.growth_from_rings.variability.fit import growth_variability
from midas.estimators.growth_from_rings.variability.mixed_model import Linearised, solve
from midas.operating_model.individuals import GrowthSpread, lattice
from midas.scenario.growth import StockGrowth

VARIANCES = simulated.COVARIANCE.diagonal()


def sample(seed=0, *arguments, **design):
    return simulated.histories(np.random.default_rng(seed), *arguments, **design)[:3]


@pytest.fixture(scope="module")
def fit():
    return growth_variability(*sample())


@pytest.mark.parametrize(
    ("design", "errors", "sigma"), [({}, "normal", 0.5), ({"sd": 0, "cv": 0.03}, "lognormal", 0.03)]
)
def test_250_fish_give_the_centre_within_5_percent_and_the_variances_within_25(design, errors, sigma):
    found = growth_variability(*sample(**design))
    assert (found.converged, found.warnings, found.errors) == (True, (), errors)
    assert (found.linf, found.k, found.sigma) == pytest.approx((simulated.LINF, simulated.K, sigma), rel=0.05)
    assert found.t0 == pytest.approx(simulated.T0, abs=3 * found.t0_se)
    assert found.t0_se < 0.05  # between samples, t0 has an sd of 0.03
    assert found.covariance.diagonal() == pytest.approx(VARIANCES, rel=0.25)


def test_noisy_lengths_bias_isaacs_method_and_not_the_random_effects():
    # The linearised model alone puts K 8% high here. Sampling error is 1.2%.
    noisy = sample(0, 1500, sd=1.5)
    found, isaac = growth_variability(*noisy, errors="normal"), growth_variability(*noisy, method="isaac")
    assert (found.linf, found.k) == pytest.approx((simulated.LINF, simulated.K), rel=0.035)
    assert found.covariance.diagonal() == pytest.approx(VARIANCES, rel=0.25)
    assert (isaac.covariance.diagonal()[1:] > 1.5 * VARIANCES[1:]).all()
    assert f"{isaac.left_out} of the 1500 fish were left out" in isaac.warnings[0]


@pytest.mark.parametrize("method", ["random_effects", "isaac"])
def test_exact_lengths_give_the_moments_of_the_fish_themselves(method):
    *columns, own = simulated.histories(np.random.default_rng(2), 60, sd=0)
    found = growth_variability(*columns, method=method)
    spread = np.cov(own.T, ddof=method == "isaac")
    assert found.centre == pytest.approx(own.mean(axis=0), rel=1e-3)
    assert found.covariance == pytest.approx(spread, rel=0.01)
    assert found.k_se == pytest.approx(found.k * np.sqrt(spread[1, 1] / 60), rel=0.01)
    assert found.covariance_se.diagonal() == pytest.approx(spread.diagonal() * np.sqrt(2 / 60), rel=0.02)


def test_fish_that_do_not_differ_are_found_not_to():
    found = growth_variability(*sample(0, 100, covariance=np.zeros((3, 3))))
    assert found.converged
    assert (found.covariance.diagonal() < VARIANCES / 20).all()
    assert "may be 0" in found.warnings[0]


def test_a_scenario_draws_its_fish_from_the_fitted_distribution(fit):
    growth = StockGrowth.model_validate(fit.scenario_growth)
    linf, k, l0 = np.empty((3, 4000), np.float32)
    GrowthSpread(growth, growth.variability).draw(lattice(4000).scores, np.eye(3), linf, k, l0)
    drawn = np.log([linf - l0, k])
    assert drawn.mean(axis=1) == pytest.approx(fit.centre[:2], abs=1e-3)
    assert np.cov(drawn) == pytest.approx(fit.covariance[:2, :2], rel=0.01)
    assert np.median(l0) == pytest.approx(fit.centre[2], abs=0.05)
    assert (linf.std() / linf.mean(), k.std() / k.mean()) == pytest.approx((fit.cv_linf, fit.cv_k), rel=0.06)


def test_units_and_the_order_of_rows_change_nothing(fit):
    names, ages, lengths = (column[::-1] for column in sample())
    other = growth_variability(names, ages, 10 * lengths, unit="mm")
    assert (other.linf, other.k, other.t0) == pytest.approx((10 * fit.linf, fit.k, fit.t0), rel=1e-3)
    assert other.covariance == pytest.approx(fit.covariance * np.outer([1, 1, 10], [1, 1, 10]), rel=1e-3)


def test_linf_can_be_held_for_young_fish():
    found = growth_variability(*sample(rings=(1, 6)), linf=simulated.LINF, errors="normal")
    assert (found.converged, found.linf, found.linf_se) == (True, simulated.LINF, 0)
    assert np.exp(found.centre[0]) + found.centre[2] == pytest.approx(simulated.LINF, rel=1e-4)
    assert found.k == pytest.approx(simulated.K, rel=0.06)


def test_fish_that_never_slow_do_not_converge():
    rng = np.random.default_rng(0)
    names, ages = np.repeat(np.arange(40), 6), np.tile(np.arange(1, 7), 40)
    found = growth_variability(names, ages, 5 + rng.normal(3, 0.3, 40)[names] * ages + rng.normal(0, 0.2, 240))
    assert not found.converged


def test_the_mixed_model_is_the_multivariate_normal_written_out():
    rng = np.random.default_rng(0)
    counts, own = np.array([1, 2, 5, 7]), rng.normal(size=(4, 3))
    slopes, misses = [rng.normal(size=(n, 3)) for n in counts], [rng.normal(size=n) for n in counts]
    fish = list(zip(slopes, misses, own, strict=True))
    model = Linearised(own, *map(np.array, zip(*((j.T @ j, j.T @ r, r @ r) for j, r, _ in fish), strict=True)), counts)
    found = solve(model, simulated.COVARIANCE, 0.7)
    log_likelihood = sum(
        stats.multivariate_normal(
            j @ (found.centre - at), j @ simulated.COVARIANCE @ j.T + 0.49 * np.eye(len(r))
        ).logpdf(r)
        for j, r, at in fish
    )
    assert found.deviance + 15 * np.log(2 * np.pi) == pytest.approx(-2 * log_likelihood)


def test_data_that_are_not_histories_are_refused():
    names, ages, lengths = sample(0, 20)
    with pytest.raises(AssessmentError, match="four ages") as failure:
        growth_variability(np.arange(ages.size), ages, lengths)
    assert failure.value.cause == Cause.TOO_FEW_FISH
    with pytest.raises(InputError, match="two lengths at age 1"):
        growth_variability(names // 2, ages, lengths)
    with pytest.raises(AssessmentError, match="does not rise"):
        growth_variability(names, ages, 100 - 3 * ages)
    with pytest.raises(InputError, match="linf is 360"):
        growth_variability(names, ages, lengths, linf=360)
