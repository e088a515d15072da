import numpy as np
import pytest
from hypothesis import given, settings

from midas.data.ages import AgeFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from tests.estimators import samples
from tests.estimators.samples import cause_of, warns


def test_equals_fsa_but_for_its_degrees_of_freedom(public_data, reference_values):
    entry = reference_values["age_catch_curve"]["BrookTroutTH"]
    smith, hoenig = entry["chapman_robson"]["Smithetal"], entry["chapman_robson"]["Hoenigetal"]
    result = chapman_robson(samples.public_ages(public_data, entry), fit_range=(2, 6))
    assert (result.fish, result.z) == pytest.approx((smith["n"], smith["Z"]))
    assert (100 * result.survival, 100 * result.survival_se) == pytest.approx((smith["S_percent"], smith["S_se"]))
    assert result.z_se / np.sqrt(result.dispersion) == pytest.approx(hoenig["se"])
    # FSA divides χ² by the file's 7 rows less one. Only 5 ages were fitted.
    assert result.z_se == pytest.approx(smith["se"] * np.sqrt(6 / 4))


@pytest.mark.parametrize("z", [0.3, 0.65, 1.2])
def test_recovers_z_and_covers_it(z):
    rng = np.random.default_rng(1)
    results = [chapman_robson(samples.draw_ages(z, 250, rng), fit_range=(3, 99)) for _ in range(500)]
    assert np.mean([result.z for result in results]) == pytest.approx(z, rel=0.01)
    intervals = [result.z_interval for result in results]
    assert samples.coverage(intervals, z) >= 0.95
    # The interval errs on the wide side, by up to a half where the decline is steep.
    assert samples.relative_width(intervals, [result.z for result in results]) < 1.7


def test_empty_ages_count_whether_listed_or_not():
    listed = chapman_robson(AgeFrequency(range(3, 9), [90, 50, 20, 0, 6, 2]))
    left_out = chapman_robson(AgeFrequency([3.5, 4.5, 5.5, 7.5, 8.5], [90, 50, 20, 6, 2]))
    assert listed.survival == pytest.approx(46 / (78 + 46 - 1))
    assert (listed.z, listed.z_se) == (left_out.z, left_out.z_se)
    assert listed.ages[listed.used].tolist() == [4, 5, 7, 8]


def test_counts_too_smooth_for_chance_do_not_shrink_the_error():
    result = chapman_robson(AgeFrequency(range(10), 512 / 2 ** np.arange(10)), start="mode")
    assert result.dispersion < 0.1
    assert result.z_se == pytest.approx(0.5 / np.sqrt(1023 * 0.5), rel=0.02)
    assert not result.warnings


def test_warns_of_a_range_that_cuts_off_old_fish():
    result = chapman_robson(AgeFrequency(range(5), [24, 12, 6, 3, 2]), fit_range=(0, 2))
    assert warns(result, "older than 2 (5)")
    assert warns(result, "only 42 fish")


@pytest.mark.parametrize(
    ("counts", "fit_range", "cause"),
    [
        ([0, 0, 0], None, Cause.TOO_FEW_FISH),
        ([9, 2, 1], None, Cause.TOO_FEW_FISH),
        ([0, 50, 0], None, Cause.TOO_FEW_POINTS),
        ([5, 9, 20], (0, 2), Cause.NO_DECLINE),
    ],
)
def test_failures_are_named(counts, fit_range, cause):
    assert cause_of(chapman_robson, AgeFrequency(range(3), counts), fit_range=fit_range) == cause


def test_refuses_ages_that_are_not_years_apart():
    with pytest.raises(InputError, match="whole years"):
        chapman_robson(AgeFrequency([1, 1.5, 2, 2.5], [40, 20, 10, 5]))


@settings(max_examples=150)
@given(samples.any_ages, samples.any_range)
def test_any_sample_gives_a_positive_z_or_a_named_failure(ages, fit_range):
    if result := samples.finite_or_named_failure(chapman_robson, ages, fit_range=fit_range):
        assert result.z > 0
        assert 0 < result.survival < 1
