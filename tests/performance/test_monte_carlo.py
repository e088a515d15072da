import math

import numpy as np
import pytest
from scipy import stats

from midas.performance.monte_carlo import Mean, jackknife, running_mean


def test_a_mean_has_students_interval():
    values = np.random.default_rng(1).normal(size=7)
    mean = Mean.of(values, 0.9)
    assert (mean.lower, mean.upper) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval(0.9))


@pytest.mark.parametrize("events", [0, 1, 7, 40])
def test_a_probability_has_clopper_and_pearsons_interval(events):
    mean = Mean.of_shares((np.arange(40) < events).astype(float), 0.95)
    assert (mean.lower, mean.upper) == pytest.approx(stats.binomtest(events, 40).proportion_ci(0.95))


def test_a_rare_risk_is_covered_where_students_interval_fails():
    rng = np.random.default_rng(2)
    samples = (rng.random((1000, 30)) < 0.1) * rng.uniform(0, 1, (1000, 30))
    assert np.mean([Mean.of_shares(values, 0.95).excludes(0.05) for values in samples]) < 0.05
    assert np.mean([Mean.of(values, 0.95).excludes(0.05) for values in samples]) > 0.1


def test_a_running_mean_has_a_band_of_two_standard_errors():
    values = np.array([1.0, 3, 8, 0])
    means, low, high = running_mean(values, np.array([2, 4]))
    assert means.tolist() == [2, 3]
    assert np.array([means - low, high - means]) == pytest.approx(np.tile([2, 2 * stats.sem(values)], (2, 1)))


def test_one_replicate_settles_nothing():
    assert not Mean.of(np.array([3.0]), 0.95).excludes(1e9)
    assert not Mean.of_shares(np.array([0.0]), 0.95).excludes(0.05)
    assert math.isnan(jackknife(lambda values: values["x"], {"x": np.array([3.0])})[1])


def test_the_jackknife_of_a_ratio_agrees_with_the_delta_method():
    rng = np.random.default_rng(3)
    x = rng.normal(10, 1, 2000)
    y = 3 * x + rng.normal(0, 2, 2000)
    ratio, error = jackknife(lambda top, bottom: top["y"] / bottom["x"], {"y": y}, {"x": x})
    assert ratio == y.mean() / x.mean()
    assert error == pytest.approx(stats.sem(y - ratio * x) / x.mean(), rel=1e-3)
