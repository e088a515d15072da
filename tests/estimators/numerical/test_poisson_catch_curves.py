import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import root

from midas.biology.ogives import Ogive
from midas.data.ages import AgeFrequency
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns

HANDLINE = Ogive(22.8, 24.3).at


def quasi_poisson(x, counts, offset=0):
    """Return Z and its standard error, from the score equations of a log-linear model."""
    design = np.column_stack([np.ones(len(x)), x])
    best = root(lambda b: design.T @ (counts - np.exp(design @ b + offset)), [6, -0.4], tol=1e-13).x
    mean = np.exp(design @ best + offset)
    inflation = max(((counts - mean) ** 2 / mean).sum() / (len(x) - 2), 1)
    return -best[1], np.sqrt(inflation * np.linalg.inv(design.T * mean @ design)[1, 1])


@pytest.mark.parametrize("counts", [[200, 90, 80, 20, 25, 0, 6], [200, 121, 73, 45, 27, 16, 10]])
def test_ages_equal_a_quasi_poisson_model(counts):
    curve = age_catch_curve(AgeFrequency(range(2, 9), counts), fit_range=(2, 8), method="poisson")
    assert (curve.z, curve.z_se) == pytest.approx(quasi_poisson(np.arange(2, 9), np.array(counts)))


def test_lengths_equal_a_quasi_poisson_model():
    edges, counts = np.arange(24, 31), np.array([90, 50, 55, 0, 30, 12])
    curve = length_catch_curve(LengthFrequency(edges, counts), EMPEROR, fit_range=(24, 30), method="poisson")
    ages, durations = EMPEROR.age_at(edges[1:] - 0.5), np.diff(EMPEROR.age_at(edges))
    assert (curve.z, curve.z_se) == pytest.approx(quasi_poisson(ages, counts, np.log(durations)))
    assert curve.empty_ages == pytest.approx([ages[3]])


def test_empty_ages_count_whether_listed_or_not():
    counts = np.array([5, 60, 30, 12, 0, 3, 0, 0, 0, 1])
    for ages in AgeFrequency(range(10), counts), AgeFrequency(counts.nonzero()[0], counts[counts > 0]):
        curve = age_catch_curve(ages, method="poisson")
        assert curve.fit_range == (2, 17)
        assert curve.empty_ages == (4, 6, 7, 8, *range(10, 18))
        assert curve.z == pytest.approx(np.log1p(46 / 28), rel=1e-4)  # the geometric distribution's estimate


def test_empty_classes_past_the_largest_fish_count_whether_listed_or_not():
    counts = [30, 90, 60, 45, 30, 14, 9, 4, 1]
    short, long = (LengthFrequency(22 + np.arange(10 + more), counts + [0] * more) for more in (0, 40))
    first, second = (length_catch_curve(lengths, EMPEROR, method="poisson") for lengths in (short, long))
    assert first.fit_range == second.fit_range == (25.5, 45.5)
    assert first.z == pytest.approx(second.z)


@pytest.mark.parametrize("source", ["ages", "lengths"])
def test_recovers_and_covers_the_z_that_a_regression_misses_and_warns_of(source):
    rng, expected = np.random.default_rng(1), samples.expected_lengths(0.65, selectivity=HANDLINE)
    if source == "ages":
        estimator, drawn = age_catch_curve, [[samples.draw_ages(0.65, 250, rng)] for _ in range(300)]
    else:
        estimator, drawn = length_catch_curve, [[samples.draw_lengths(expected, 400, rng), EMPEROR] for _ in range(300)]
    plain, poisson = ([estimator(*data, method=method) for data in drawn] for method in ("regression", "poisson"))
    assert np.mean([curve.z for curve in poisson]) == pytest.approx(0.65, rel=0.025)
    intervals = [curve.z_interval for curve in poisson]
    assert samples.coverage(intervals, 0.65) > 0.93
    assert samples.relative_width(intervals, [curve.z for curve in poisson]) < 1.7
    flagged = np.array([warns(curve, "tail is sparse") for curve in plain])
    assert flagged.mean() > 0.8
    assert np.array([curve.z for curve in plain])[flagged].mean() < 0.92 * 0.65


def test_a_full_tail_is_not_called_sparse():
    ages = samples.draw_ages(0.5, 5000, np.random.default_rng(2))
    assert not age_catch_curve(ages, fit_range=(3, 12)).warnings


def test_lc50_is_less_biased_from_the_poisson_curve():
    rng, expected = np.random.default_rng(3), samples.expected_lengths(0.8, selectivity=HANDLINE)
    drawn = [samples.draw_lengths(expected, 400, rng) for _ in range(150)]
    plain, poisson = (
        [catch_curve_selectivity(length_catch_curve(lengths, EMPEROR, method=method)) for lengths in drawn]
        for method in ("regression", "poisson")
    )
    assert np.mean([ogive.l50 for ogive in poisson]) == pytest.approx(22.8, rel=0.015)
    assert np.mean([ogive.l50 for ogive in plain]) < 0.97 * 22.8
    assert np.mean([warns(ogive, "tail is sparse") for ogive in plain]) > 0.8


def test_warns_of_a_table_cut_short_and_of_uneven_cohorts():
    cut = AgeFrequency(range(5), [1000, 740, 549, 407, 301])
    assert warns(age_catch_curve(cut, method="poisson"), "beyond the last one")
    assert not age_catch_curve(cut, method="poisson", fit_range=(0, 4)).warnings
    uneven = AgeFrequency(range(6), [1000, 300, 600, 90, 200, 20])
    assert warns(age_catch_curve(uneven, method="poisson", fit_range=(0, 5)), "cohorts differ")


@pytest.mark.parametrize(
    ("counts", "cause"), [([1, 5, 9, 20], Cause.NO_DECLINE), ([0.5, 0.3, 0.15, 0.05], Cause.TOO_FEW_FISH)]
)
def test_failures_are_named(counts, cause):
    assert cause_of(age_catch_curve, AgeFrequency(range(4), counts), fit_range=(0, 3), method="poisson") == cause


@pytest.mark.parametrize(
    ("step", "options", "message"),
    [(1, {"method": "poison"}, "Did you mean"), (1, {"weighted": True}, "drop one"), (0.5, {}, "whole years")],
)
def test_refuses_wrong_options(step, options, message):
    with pytest.raises(InputError, match=message):
        age_catch_curve(AgeFrequency(step * np.arange(5), [50, 30, 9, 5, 2]), **{"method": "poisson", **options})


@settings(max_examples=200)
@given(samples.any_ages, samples.any_range)
def test_any_ages_give_a_positive_z_or_a_named_failure(ages, fit_range):
    if curve := samples.finite_or_named_failure(age_catch_curve, ages, fit_range=fit_range, method="poisson"):
        assert curve.z > 0
        assert age_catch_curve(ages, fit_range=curve.fit_range, method="poisson").z == curve.z


@settings(max_examples=200)
@given(samples.any_lengths, samples.any_growth, samples.any_range)
def test_any_lengths_give_a_positive_z_or_a_named_failure(lengths, growth, fit_range):
    options = {"fit_range": fit_range, "method": "poisson"}
    if curve := samples.finite_or_named_failure(length_catch_curve, lengths, growth, **options):
        assert curve.z > 0
        assert length_catch_curve(lengths, growth, fit_range=curve.fit_range, method="poisson").z == curve.z
