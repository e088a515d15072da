import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midas.biology.growth import Growth
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns


@pytest.mark.parametrize("row", range(5))
def test_equals_tropfishr(public_data, reference_values, row):
    entry = reference_values["Z_BevertonHolt"][row]
    lengths = samples.public_lengths(public_data, entry)
    result = beverton_holt_z(lengths, Growth(entry["Linf"], entry["K"]), from_length=entry["Lprime"])
    assert (result.z, result.mean_length) == pytest.approx((entry["Z"], entry["Lmean"]), rel=1e-9)


def test_a_cut_class_gives_its_upper_part_and_samples_are_pooled():
    lengths = LengthFrequency([20, 22, 24, 26], [[30, 10, 10], [10, 10, 0]])
    result = beverton_holt_z(lengths, EMPEROR, from_length=21.5)
    fish = np.repeat([21.75, 23, 25], [10, 20, 10])
    assert result.fish == 40
    assert result.mean_length == pytest.approx(fish.mean())
    assert result.mean_length_se == pytest.approx(fish.std(ddof=1) / np.sqrt(40))


@pytest.mark.parametrize("from_length", [22, 22.2, 22.5, 22.8, 22.999])
@pytest.mark.parametrize("z", [0.45, 1.1])
def test_recovers_z_wherever_the_cut_falls(z, from_length):
    lengths = samples.expected_lengths(z, selectivity=lambda length: length > 20)
    assert beverton_holt_z(lengths, EMPEROR, from_length=from_length).z == pytest.approx(z, rel=0.01)


def test_the_interval_covers_the_truth():
    rng, expected = np.random.default_rng(1), samples.expected_lengths(0.65, selectivity=lambda length: length > 20)
    fits = [beverton_holt_z(samples.draw_lengths(expected, 400, rng), EMPEROR, from_length=22.8) for _ in range(1000)]
    assert samples.coverage([fit.z_interval for fit in fits], 0.65) == pytest.approx(0.95, abs=0.02)
    assert not any(fit.warnings for fit in fits)


def test_warns_of_few_fish_and_of_a_cut_below_them_all():
    result = beverton_holt_z(LengthFrequency([20, 22, 24], [8, 4]), EMPEROR, from_length=10)
    assert warns(result, "only 12 fish")
    assert warns(result, "between 10 and 20")


@pytest.mark.parametrize(
    ("counts", "from_length", "cause"),
    [
        ([0, 0, 0], 30, Cause.TOO_FEW_FISH),
        ([90, 2, 1], 40, Cause.TOO_FEW_FISH),
        ([90, 0, 0], 30, Cause.TOO_FEW_POINTS),
        ([1, 1, 90], 30, Cause.BEYOND_LINF),
        ([9, 9, 9], 49, Cause.BEYOND_LINF),
    ],
)
def test_failures_are_named(counts, from_length, cause):
    lengths = LengthFrequency([30, 40, 50, 60], counts)
    assert cause_of(beverton_holt_z, lengths, EMPEROR, from_length=from_length) == cause


@pytest.mark.parametrize("from_length", [-1, np.nan, None])
def test_refuses_a_wrong_length(from_length):
    with pytest.raises(InputError, match="from_length"):
        beverton_holt_z(LengthFrequency([20, 22, 24], [8, 4]), EMPEROR, from_length=from_length)


@settings(max_examples=150)
@given(samples.any_lengths, samples.any_growth, st.floats(0, 30))
def test_any_sample_gives_a_positive_z_or_a_named_failure(lengths, growth, from_length):
    result = samples.finite_or_named_failure(beverton_holt_z, lengths, growth, from_length=from_length)
    assert result is None or result.z > 0
