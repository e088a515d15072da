import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midas.data.ages import AgeFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_from_ages.logistic_catch_curve import logistic_catch_curve
from tests.estimators import samples
from tests.estimators.samples import cause_of, warns

AGES = np.arange(60)


def catch_shares(z, t50, t95, m):
    """Follow a cohort year by year."""
    alive, catch = 1.0, []
    for age in AGES:
        f = (z - m) / (1 + 19 ** ((t50 - age) / (t95 - t50)))
        catch.append(alive * f / (f + m) * (1 - np.exp(-f - m)))
        alive *= np.exp(-f - m)
    return np.array(catch) / sum(catch)


def test_recovers_the_truth_without_noise():
    ages = AgeFrequency(AGES, 1e5 * catch_shares(0.8, 4, 6, 0.3))
    curve = logistic_catch_curve(ages, natural_mortality=0.3)
    assert (curve.z, curve.t50, curve.t95) == pytest.approx((0.8, 4, 6), rel=1e-4)
    assert curve.converged
    assert not curve.warnings
    without_m = logistic_catch_curve(ages)
    assert without_m.t50 > curve.t50
    assert 0.9 * curve.z < without_m.z < curve.z


def test_recovers_the_model_without_m():
    curve = logistic_catch_curve(AgeFrequency(AGES, 1e5 * np.exp(-0.5 * AGES) / (1 + 19 ** ((3 - AGES) / 1.5))))
    assert (curve.z, curve.t50, curve.t95) == pytest.approx((0.5, 3, 4.5), rel=1e-4)
    assert curve.at_age(np.array([3, 4.5])) == pytest.approx([0.5, 0.95], abs=1e-3)


def test_covers_the_truth():
    counts = np.random.default_rng(1).multinomial(1000, catch_shares(0.6, 4, 6, 0.3), 200)
    curves = [logistic_catch_curve(AgeFrequency(AGES, row), natural_mortality=0.3) for row in counts]
    for name, truth in ("z", 0.6), ("t50", 4), ("t95", 6):
        estimates, errors = ([getattr(curve, key) for curve in curves] for key in (name, f"{name}_se"))
        assert np.mean(estimates) == pytest.approx(truth, rel=0.02)
        assert np.mean(errors) == pytest.approx(np.std(estimates), rel=0.25)
        assert samples.coverage([getattr(curve, f"{name}_interval") for curve in curves], truth) > 0.9


def test_a_knife_edge_gives_z_and_the_year_of_selection():
    counts = np.where(AGES >= 3, 1e4 * np.exp(-0.5 * AGES), 0)
    curve = logistic_catch_curve(AgeFrequency(AGES, counts))
    assert curve.z == pytest.approx(0.5, rel=1e-3)
    assert 2 < curve.t50 < 3
    assert curve.t50_se > 0.28
    assert warns(curve, "within a year")


def test_warns_of_z_below_m():
    ages = AgeFrequency(AGES, 1e3 * catch_shares(0.4, 4, 6, 0.3))
    assert warns(logistic_catch_curve(ages, natural_mortality=0.6), "below M")


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([], Cause.TOO_FEW_FISH),
        ([3, 9, 4], Cause.TOO_FEW_POINTS),
        ([0.1, 0.5, 0.3, 0.1], Cause.TOO_FEW_FISH),
        ([90, 40, 20, 9, 3], Cause.NO_ASCENDING_LIMB),
    ],
)
def test_failures_are_named(counts, cause):
    assert cause_of(logistic_catch_curve, AgeFrequency(range(len(counts)), counts)) == cause


def test_a_catch_that_only_rises_is_not_passed_as_sound():
    rising = AgeFrequency(range(6), [1, 3, 9, 30, 80, 200])
    for fit_range in None, (0, 5):
        curve = samples.finite_or_named_failure(logistic_catch_curve, rising, fit_range=fit_range)
        assert curve is None or not curve.converged


def test_refuses_a_wrong_m():
    with pytest.raises(InputError, match="natural_mortality"):
        logistic_catch_curve(AgeFrequency(range(4), [3, 9, 4, 1]), natural_mortality=0)


@settings(max_examples=100)
@given(samples.any_ages, samples.any_range, st.sampled_from([None, 0.3]))
def test_any_sample_gives_a_positive_z_or_a_named_failure(ages, fit_range, m):
    if curve := samples.finite_or_named_failure(logistic_catch_curve, ages, fit_range=fit_range, natural_mortality=m):
        assert curve.z > 0
        assert curve.expected.sum() == pytest.approx(curve.fish)
        assert logistic_catch_curve(ages, fit_range=curve.fit_range, natural_mortality=m).z == curve.z
