import numpy as np
import pytest
from hypothesis import given, settings

from benchmarks.coverage_lengths import draw, steady_stock
from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.growth_from_lengths.powell_wetherall import powell_wetherall
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns


@pytest.fixture(params=["synLFQ3", "goatfish"])
def beside_tropfishr(request, public_data, reference_values):
    entry = reference_values["powell_wetherall"][request.param]
    fit_range = tuple(entry["Lprime"][row - 1] for row in entry["reg_int"])
    return powell_wetherall(samples.public_lengths(public_data, entry), fit_range=fit_range), entry


def test_equals_tropfishr(beside_tropfishr):
    fit, entry = beside_tropfishr
    assert (fit.linf, fit.z_over_k) == pytest.approx((entry["Linf_est"], entry["ZK"]), rel=1e-9)
    np.testing.assert_allclose([fit.cutoffs, fit.excess], [entry["Lprime"], entry["Lmean_Lprime"]], rtol=1e-9)


def test_tropfishrs_error_of_z_over_k_is_the_slopes_and_30_to_110_times_too_small(beside_tropfishr):
    fit, entry = beside_tropfishr
    assert fit.line.slope_se == pytest.approx(entry["se_ZK"], rel=1e-9)
    assert 30 < fit.z_over_k_se / entry["se_ZK"] < 110


def test_tropfishrs_error_of_linf_adds_the_relative_errors_of_intercept_and_slope(beside_tropfishr):
    fit, entry = beside_tropfishr
    line = fit.line
    assert fit.linf * (line.se_at(0) / line.intercept - line.slope_se / line.slope) == pytest.approx(entry["se_Linf"])
    assert 0.2 < fit.linf_se / entry["se_Linf"] < 1.7


@pytest.mark.parametrize("z", [0.3, 0.65])
def test_recovers_a_steady_stock(z):
    fit = powell_wetherall(samples.expected_lengths(z, selectivity=Ogive(20, 20).at, width=0.25))
    assert (fit.linf, fit.z_over_k) == pytest.approx((EMPEROR.linf, z / EMPEROR.k), rel=0.005)
    assert fit.fit_range[0] == 20.25


def test_errors_match_the_spread_between_samples():
    shares, random = steady_stock(0.3, gear=Ogive(20, 20), cv_linf=0)[0], np.random.default_rng(0)
    fits = [powell_wetherall(draw(shares, 3000, random), fit_range=(20, 38)) for _ in range(600)]
    for name, truth in ("linf", 50), ("z_over_k", 3):
        estimates, errors = np.transpose([(getattr(fit, name), getattr(fit, f"{name}_se")) for fit in fits])
        assert errors.mean() == pytest.approx(estimates.std(), rel=0.1)
        assert 0.92 < samples.coverage([getattr(fit, f"{name}_interval") for fit in fits], truth) < 0.98


def test_the_chosen_range_gives_the_same_fit_and_an_earlier_start_is_warned_of():
    lengths = draw(steady_stock(0.3)[0], 2000, np.random.default_rng(0))
    fit = powell_wetherall(lengths)
    again = powell_wetherall(lengths, fit_range=fit.fit_range)
    assert (again.linf, again.warnings) == (fit.linf, fit.warnings)
    assert warns(powell_wetherall(lengths, fit_range=(18, 40)), "the gear may miss")
    with pytest.raises(InputError, match="fit_range"):
        powell_wetherall(lengths, fit_range=(40, 18))


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([0, 0, 0], Cause.TOO_FEW_FISH),
        ([5, 90, 40, 20, 3], Cause.TOO_FEW_POINTS),
        ([900, 500, 100, 20, *[1] * 14], Cause.NO_DECLINE),
    ],
)
def test_too_little_data_is_a_named_failure(counts, cause):
    assert cause_of(powell_wetherall, LengthFrequency(np.arange(len(counts) + 1), counts)) == cause


@settings(max_examples=200)
@given(samples.any_lengths, samples.any_range)
def test_any_counts_give_positive_estimates_or_a_named_failure(lengths, fit_range):
    if fit := samples.finite_or_named_failure(powell_wetherall, lengths, fit_range=fit_range):
        assert fit.z_over_k > 0
        assert fit.linf > fit.fit_range[0]
