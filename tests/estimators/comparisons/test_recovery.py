"""Each estimator against simulated truth, a closed form or scipy."""

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks import simulated_fish as simulated
from midas import fit
from midas.data import AgeReadings
from midas.estimators.comparisons.gt2 import critical_modulus, modulus_tail


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_a_shared_parameter_fits_as_well_as_scipy_can_make_it(rng, errors):
    first, second = simulated.aged(rng), simulated.aged(rng, linf=53)
    found = fit.compare_growth({"a": AgeReadings(*first), "b": AgeReadings(*second)}, errors=errors)
    ages, lengths = np.hstack([first, second])
    scale = np.log if errors == "lognormal" else np.asarray

    def curve(age, linf, k1, k2, t1, t2):
        return scale(linf * (1 - np.exp(-np.repeat([k1, k2], 150) * (age - np.repeat([t1, t2], 150)))))

    best, _ = optimize.curve_fit(curve, ages, scale(lengths), [50, 0.25, 0.25, -0.5, -0.5])
    assert found.tests["linf"].rss == pytest.approx(((scale(lengths) - curve(ages, *best)) ** 2).sum(), rel=1e-6)
    assert found.tests["linf"].p_value < 0.001 < found.tests["k"].p_value
    fixed = fit.compare_growth({"a": AgeReadings(*first), "b": AgeReadings(*first)}, t0=-0.5)
    assert list(fixed.tests) == ["curve", "linf", "k"]
    assert fixed.tests["k"].p_value > 0.99


def test_the_maximum_modulus_against_students_t_and_simulation(rng):
    for freedom in 2, 10, 100_000:
        assert critical_modulus(1, freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-6)
    drawn = np.abs(rng.normal(size=(200_000, 6))).max(axis=1) / np.sqrt(rng.chisquare(12, 200_000) / 12)
    assert modulus_tail(3, 6, 12) == pytest.approx(np.mean(drawn > 3), abs=0.002)


def test_two_samples_compare_as_in_a_t_test_and_three_by_holm(rng):
    groups = {"a": rng.normal(30, 4, 40), "b": rng.normal(33, 4, 60)}
    found, peer = fit.compare_samples(groups), stats.ttest_ind(groups["b"], groups["a"])
    (pair,) = found.pairs
    assert (pair.p_value, pair.lower, pair.upper) == pytest.approx((peer.pvalue, *peer.confidence_interval()))
    assert found.shapes[0][2:] == pytest.approx(tuple(stats.ks_2samp(*groups.values())))
    three = fit.compare_samples({**groups, "c": np.linspace(25, 38, 15)})
    assert three.shapes[0].p_value == pytest.approx(3 * found.shapes[0].p_value)
    equal = fit.compare_samples({"a": groups["a"], "b": groups["b"][:40]})
    assert np.diff(equal.comparison_intervals[:, 0]) == pytest.approx(equal.pairs[0].upper - equal.pairs[0].difference)


def test_length_at_age_differs_only_where_it_was_made_to(rng):
    ages, lengths = simulated.aged(rng, 300)
    longer = AgeReadings([*ages, 20], [*(lengths + 6 * (ages == 5)), 48])
    found = fit.compare_length_at_age({"a": AgeReadings(ages, lengths), "b": longer})
    assert [age for age, means in found.by_age.items() if means.pairs[0].p_value < 0.05] == [5]
    assert (found.fish, found.left_out) == (600, 1)
