import numpy as np
import pytest
from hypothesis import given, settings

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_from_lengths.length_catch_curve import find_peak, length_catch_curve
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns

HANDLINE = Ogive(22.8, 24.3).at


@pytest.mark.parametrize("name", ["goatfish", "goatfish_8_15", "synLFQ3"])
def test_equals_tropfishr(public_data, reference_values, name):
    entry = reference_values["length_converted_catch_curve"][name]
    lengths = samples.public_lengths(public_data, entry)
    fit_range = tuple(lengths.mid_lengths[row - 1] for row in entry["reg_int"])
    curve = length_catch_curve(lengths, Growth(entry["Linf"], entry["K"], entry["t0"]), fit_range=fit_range)
    assert (curve.z, curve.z_se, curve.intercept) == pytest.approx((entry["Z"], entry["se"], entry["intercept"]))
    assert curve.z_interval == pytest.approx(entry["ci95"])
    assert curve.used.sum() == entry["n_points"]
    # TropFishR gives no point for the last class, even where it lies below L∞.
    x, y = np.array([point for point in zip(entry["x"], entry["y"], strict=True) if point[1] is not None]).T
    assert curve.ages[: x.size] == pytest.approx(x)
    assert curve.log_catch[: y.size] == pytest.approx(y)


@pytest.mark.parametrize(
    ("rates", "peak"),
    [
        ([5, 8, 9, 8, 7, 6], 2),
        ([5, 9, 7, 8, 6, 5], 1),  # a fall, a rise, and a fall to below the peak
        ([6, 5, 9, 8, 7, 6], 2),  # the second fall stays above the first point
        ([6, 5, 7, 9, 8, 7], 3),
        ([8, 7, 6, 9, 5, 4], 0),  # the first that passes, not the highest
        ([3, 2, 1, 20, 40, 30, 20], 4),  # a run among strays
        ([1, 2, 3, 2], 2),  # none passes
        ([4], 0),
    ],
)
def test_the_peak_follows_pilling(rates, peak):
    assert find_peak(np.log(rates)) == peak


def test_the_floor_removes_false_peaks_from_400_fish():
    rng, expected = np.random.default_rng(1), samples.expected_lengths(0.65, selectivity=HANDLINE)
    curves = [length_catch_curve(samples.draw_lengths(expected, 400, rng), EMPEROR) for _ in range(500)]
    literal = [curve.mid_lengths[find_peak(curve.log_catch, 1e-300)] for curve in curves]
    assert np.mean(np.less(literal, 18)) > 0.2
    assert min(curve.fit_range[0] for curve in curves) > 19


@pytest.mark.parametrize("z", [0.45, 0.65, 1.6])
def test_recovers_z_without_noise(z):
    lengths = samples.expected_lengths(z, selectivity=lambda length: length > 22, width=0.5)
    curve = length_catch_curve(lengths, EMPEROR, fit_range=(22, 46))
    assert curve.z == pytest.approx(z, rel=0.005)
    assert not curve.warnings


def test_recovers_z_from_large_samples_by_its_own_choice():
    rng, expected = np.random.default_rng(2), samples.expected_lengths(0.45, selectivity=lambda length: length > 22)
    curves = [length_catch_curve(samples.draw_lengths(expected, 5000, rng), EMPEROR) for _ in range(200)]
    assert np.mean([curve.z for curve in curves]) == pytest.approx(0.45, rel=0.02)


def test_returns_its_choice_which_gives_the_same_fit():
    lengths = LengthFrequency(np.arange(20, 32), [2, 30, 60, 40, 30, 0, 14, 9, 0, 2, 0])
    curve = length_catch_curve(lengths, EMPEROR)
    assert curve.fit_range == (23.5, 29.5)
    assert curve.mid_lengths[curve.used].tolist() == [23.5, 24.5, 26.5, 27.5, 29.5]
    assert curve.fish == 95
    assert curve.z == pytest.approx(-np.polyfit(curve.ages[curve.used], curve.log_catch[curve.used], 1)[0])
    assert warns(curve, "(2 of 7)")
    assert length_catch_curve(lengths, EMPEROR, fit_range=curve.fit_range).z == curve.z
    assert warns(length_catch_curve(lengths, EMPEROR, fit_range=(21, 30)), "before the peak")


@pytest.mark.parametrize(("beyond", "last"), [(0, 47.5), (1, 45.5)])
def test_stops_at_95_percent_of_linf_only_if_fish_reach_linf(beyond, last):
    lengths = LengthFrequency(np.arange(40, 51), [90, 70, 50, 30, 20, 10, 5, 2, 0, beyond])
    curve = length_catch_curve(lengths, EMPEROR)
    assert curve.fit_range[1] == last
    assert warns(curve, "reach L∞") == bool(beyond)


@pytest.mark.parametrize(
    ("first", "counts", "fit_range", "cause"),
    [
        (20, [0, 0, 0, 0], None, Cause.TOO_FEW_FISH),
        (20, [0, 50, 0, 0], None, Cause.TOO_FEW_POINTS),
        (20, [1, 5, 20, 50], None, Cause.TOO_FEW_POINTS),
        (20, [1, 5, 20, 50], (20, 24), Cause.NO_DECLINE),
        (20, [50, 20, 5, 1], (30, 40), Cause.TOO_FEW_POINTS),
        (200, [50, 20, 5, 1], None, Cause.BEYOND_LINF),
    ],
)
def test_failures_are_named(first, counts, fit_range, cause):
    lengths = LengthFrequency(first + np.arange(5), counts)
    assert cause_of(length_catch_curve, lengths, EMPEROR, fit_range=fit_range) == cause


@pytest.mark.parametrize("fit_range", [(30, 20), (np.nan, 20), (-1, 20), (20,), 20, "20:30"])
def test_refuses_a_wrong_range(fit_range):
    with pytest.raises(InputError, match="fit_range"):
        length_catch_curve(LengthFrequency([20, 21], [5]), EMPEROR, fit_range=fit_range)


@settings(max_examples=150)
@given(samples.any_lengths, samples.any_growth, samples.any_range)
def test_any_sample_gives_a_positive_z_or_a_named_failure(lengths, growth, fit_range):
    if curve := samples.finite_or_named_failure(length_catch_curve, lengths, growth, fit_range=fit_range):
        assert curve.z > 0
        assert length_catch_curve(lengths, growth, fit_range=curve.fit_range).z == curve.z
