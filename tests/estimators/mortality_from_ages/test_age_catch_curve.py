import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midas.data.ages import AgeFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve
from tests.estimators import samples
from tests.estimators.samples import cause_of, warns


def from_age_0(counts):
    return AgeFrequency(np.arange(len(counts)), counts)


@pytest.mark.parametrize(("key", "weighted"), [("regression", False), ("regression_weighted", True)])
def test_equals_fsa(public_data, reference_values, key, weighted):
    entry = reference_values["age_catch_curve"]["BrookTroutTH"]
    ages = samples.public_ages(public_data, entry)
    for choice in {"fit_range": (2, 6)}, {"start": "mode"}:
        curve = age_catch_curve(ages, weighted=weighted, **choice)
        assert (curve.z, curve.z_se) == pytest.approx((entry[key]["Z"], entry[key]["se"]))


def test_pilling_table_4_5_gives_the_published_z_for_chagos():
    ages = AgeFrequency(range(8, 17), [87, 72, 41, 23, 18, 18, 10, 5, 2])
    assert age_catch_curve(ages, start="mode").z == pytest.approx(0.436, abs=0.0005)


def test_stops_before_more_than_two_empty_ages_whether_listed_or_not():
    counts = np.array([1, 0, 0, 0, 9, 60, 30, 12, 0, 0, 3, 0, 0, 0, 1])
    for ages in from_age_0(counts), AgeFrequency(counts.nonzero()[0], counts[counts > 0]):
        curve = age_catch_curve(ages)
        assert curve.fit_range == (6, 10)
        assert curve.ages[curve.used].tolist() == [6, 7, 10]
        assert curve.fish == 45
        assert warns(curve, "(2 of 5)")
        assert warns(curve, "only 3 points")
        assert age_catch_curve(ages, start="mode").fit_range == (5, 10)
        assert age_catch_curve(ages, fit_range=(6, np.inf)).fit_range == (6, 14)
        assert warns(age_catch_curve(ages, fit_range=(4, 14)), "before the modal age")


def test_an_age_expected_to_hold_under_one_fish_takes_the_least_weight():
    counts = np.array([200, 40, 6, 1, 1, 1, 1])
    x, y = np.arange(7), np.log(counts)
    predicted = np.polyval(np.polyfit(x, y, 1), x)
    assert predicted[-1] < 0
    slope = np.polyfit(x, y, 1, w=np.sqrt(np.where(predicted > 0, predicted, predicted[predicted > 0].min())))[0]
    assert age_catch_curve(from_age_0(counts), weighted=True, start="mode").z == pytest.approx(-slope)


def test_recovers_z_and_covers_it_under_lognormal_recruitment():
    rng, ages = np.random.default_rng(1), np.arange(3, 13)
    counts = 1e4 * np.exp(-0.5 * ages) * rng.lognormal(0, 0.5, (1000, ages.size))
    curves = [age_catch_curve(AgeFrequency(ages, row), fit_range=(3, 12)) for row in counts]
    assert np.mean([curve.z for curve in curves]) == pytest.approx(0.5, rel=0.01)
    assert samples.coverage([curve.z_interval for curve in curves], 0.5) == pytest.approx(0.95, abs=0.02)


def test_a_sparse_tail_lowers_z_and_weights_lessen_that():
    rng = np.random.default_rng(2)
    drawn = [samples.draw_ages(0.5, 250, rng) for _ in range(300)]
    plain, weighted = (np.mean([age_catch_curve(ages, weighted=way).z for ages in drawn]) for way in (False, True))
    assert 0.42 < plain < weighted < 0.5


@pytest.mark.parametrize(
    ("counts", "options", "cause"),
    [
        ([], {}, Cause.TOO_FEW_FISH),
        ([0, 0, 0], {}, Cause.TOO_FEW_FISH),
        ([9, 5, 2], {}, Cause.TOO_FEW_POINTS),
        ([1, 5, 9, 20], {}, Cause.TOO_FEW_POINTS),
        ([1, 5, 9, 20], {"fit_range": (0, 3)}, Cause.NO_DECLINE),
        ([9, 3, 3, 3], {}, Cause.NO_DECLINE),
        ([0.5, 0.3, 0.15, 0.05], {"weighted": True}, Cause.TOO_FEW_FISH),
    ],
)
def test_failures_are_named(counts, options, cause):
    assert cause_of(age_catch_curve, from_age_0(counts), **options) == cause


def test_refuses_wrong_options():
    with pytest.raises(InputError, match="Did you mean after_mode"):
        age_catch_curve(from_age_0([9, 5, 2]), start="after-mode")
    with pytest.raises(InputError, match="two ages"):
        age_catch_curve(from_age_0([9, 5, 2]), fit_range=(5, 2))


@settings(max_examples=150)
@given(samples.any_ages, samples.any_range, st.booleans())
def test_any_sample_gives_a_positive_z_or_a_named_failure(ages, fit_range, weighted):
    if curve := samples.finite_or_named_failure(age_catch_curve, ages, fit_range=fit_range, weighted=weighted):
        assert curve.z > 0
        assert age_catch_curve(ages, fit_range=curve.fit_range, weighted=weighted).z == curve.z
