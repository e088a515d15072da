import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from midas.data.ages import AgeReadings
from midas.errors import Cause, InputError
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns


def draw(rng, errors="normal"):
    ages = rng.integers(1, 18, 200)
    mean = EMPEROR.length_at(ages)
    return AgeReadings(ages, rng.normal(mean, 2) if errors == "normal" else mean * rng.lognormal(0, 0.1, ages.size))


@pytest.mark.parametrize("name", ["Croaker2_all", "Croaker2_M", "Croaker2_F", "RedDrum", "YERockfish"])
def test_equals_fsa(public_data, reference_values, name):
    entry = reference_values["von_bertalanffy"][name]
    table = pd.read_csv(public_data / entry["file"]).dropna(subset=["age", entry["length_column"]])
    if "subset" in entry:
        table = table[table.sex == entry["subset"][-1]]
    fit = fit_von_bertalanffy(AgeReadings(table.age, table[entry["length_column"]], unit=None))
    assert fit.converged
    assert fit.fish == entry["n"]
    assert (fit.linf, fit.k, fit.t0) == pytest.approx(tuple(entry["estimate"].values()), rel=1e-4)
    assert (fit.linf_se, fit.k_se, fit.t0_se) == pytest.approx(tuple(entry["se"].values()), rel=1e-4)
    assert (fit.sigma, fit.rss) == pytest.approx((entry["sigma"], entry["RSS"]), rel=1e-9)
    assert warns(fit, "Small fish may be missing") == (name != "RedDrum")


@pytest.mark.parametrize("t0", [None, 0, -0.78])
@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_equals_scipy_started_at_the_truth(errors, t0):
    readings, scale = draw(np.random.default_rng(1), errors), np.log if errors == "lognormal" else np.asarray

    def curve(age, linf, k, t0=t0):
        return scale(linf * (1 - np.exp(-k * (age - t0))))

    free = 3 if t0 is None else 2
    start = [48.5, 0.14, -0.78][:free]
    best, covariance = curve_fit(curve, readings.ages, scale(readings.lengths), start, xtol=1e-13, ftol=1e-13)
    fit = fit_von_bertalanffy(readings, t0=t0, errors=errors)
    assert [fit.linf, fit.k, fit.t0] == pytest.approx([*best, t0][:3], rel=1e-5)
    assert fit.covariance == pytest.approx(np.pad(covariance, (0, 3 - free)), rel=1e-4)
    assert fit.residuals == pytest.approx(scale(readings.lengths) - curve(readings.ages, *best), abs=1e-4)


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_recovers_the_truth_and_covers_it(errors):
    rng = np.random.default_rng(2)
    fits = [fit_von_bertalanffy(draw(rng, errors), errors=errors) for _ in range(500)]
    assert all(fit.converged and not fit.warnings for fit in fits)
    for name in "linf", "k", "t0":
        truth = getattr(EMPEROR, name)
        assert np.mean([getattr(fit, name) for fit in fits]) == pytest.approx(truth, rel=0.02)
        intervals = [getattr(fit, f"{name}_interval") for fit in fits]
        assert samples.coverage(intervals, truth) == pytest.approx(0.95, abs=0.03)


def test_fits_at_decimal_ages():
    ages, times = np.arange(12), 2020 + np.tile([0.2, 0.7], 6)
    fit = fit_von_bertalanffy(AgeReadings(ages, EMPEROR.length_at(ages + times % 1), times=times), decimal_ages=True)
    assert (fit.growth.linf, fit.growth.k, fit.growth.t0) == pytest.approx((48.5, 0.14, -0.78))


def test_no_k_does_better_on_small_noisy_samples():
    rng, ks, fitted = np.random.default_rng(3), np.geomspace(0.002, 5, 1500)[:, None], 0
    for _ in range(200):
        ages = rng.uniform(0, 15, 7)
        lengths = np.abs(rng.normal(EMPEROR.length_at(ages), 10))
        x = -np.exp(-ks * (ages - ages.min()))
        x, y = x - x.mean(axis=1, keepdims=True), lengths - lengths.mean()
        rss = y @ y - np.maximum(x @ y, 0) ** 2 / (x**2).sum(axis=1)
        inside = (ks[:, 0] * np.ptp(ages) > 0.01) & (ks[:, 0] * np.diff(np.sort(ages))[0] < 10)
        if fit := samples.finite_or_named_failure(fit_von_bertalanffy, AgeReadings(ages, lengths)):
            assert fit.rss <= rss[inside].min() * (1 + 1e-7)
            fitted += 1
    assert fitted > 180


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
@pytest.mark.parametrize("power", [1, 2])
def test_growth_that_does_not_slow_has_not_converged(power, errors):
    ages = np.repeat(np.arange(1, 7), 3)
    fit = fit_von_bertalanffy(AgeReadings(ages, 5 + 3.0 * ages**power), errors=errors)
    assert not fit.converged
    assert warns(fit, "runs away")


def test_a_noisy_straight_line_seldom_passes_without_a_warning():
    rng, ages = np.random.default_rng(4), np.repeat(np.arange(1, 7), 10)
    fits = [fit_von_bertalanffy(AgeReadings(ages, rng.normal(10 + 3 * ages, 2))) for _ in range(200)]
    assert np.mean([fit.converged for fit in fits]) < 0.2
    assert np.mean([not fit.warnings for fit in fits]) < 0.04


def test_growth_that_is_already_over_has_not_converged():
    fit = fit_von_bertalanffy(AgeReadings([1, 2, 3, 4, 5], [20, 41, 40, 40, 39]))
    assert not fit.converged
    assert warns(fit, "no upper limit")


@pytest.mark.parametrize(
    ("ages", "lengths", "cause"),
    [
        ([], [], Cause.TOO_FEW_FISH),
        ([1, 2, 3], [10, 15, 18], Cause.TOO_FEW_FISH),
        ([1, 1, 2, 2], [10, 11, 15, 16], Cause.TOO_FEW_POINTS),
        ([1, 2, 3, 4], [30, 25, 22, 20], Cause.NO_GROWTH_SIGNAL),
        ([1, 2, 3, 4], [20.1] * 4, Cause.NO_GROWTH_SIGNAL),
    ],
)
@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_failures_are_named(ages, lengths, cause, errors):
    assert cause_of(fit_von_bertalanffy, AgeReadings(ages, lengths), errors=errors) == cause


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"errors": "log-normal"}, "Did you mean lognormal"),
        ({"t0": np.nan}, "finite age"),
        ({"t0": 2}, "lower t0"),
        ({"t0": 1, "errors": "lognormal"}, "lower t0"),
        ({"errors": "lognormal"}, "length of 0"),
    ],
)
def test_refuses_wrong_options(options, message):
    with pytest.raises(InputError, match=message):
        fit_von_bertalanffy(AgeReadings([1, 2, 3, 4], [0, 15, 18, 20]), **options)


@settings(max_examples=200)
@given(
    st.lists(st.tuples(st.one_of(st.integers(0, 6), st.floats(0, 80)), st.floats(0.01, 3000)), max_size=20),
    st.booleans(),
    st.sampled_from([None, None, -0.01, -3]),
    st.sampled_from(["normal", "lognormal"]),
)
def test_any_sample_gives_a_curve_or_a_named_failure(fish, rising, t0, errors):
    table = np.reshape(fish, (-1, 2))
    readings = AgeReadings(*(np.sort(table, axis=0) if rising else table).T)
    if fit := samples.finite_or_named_failure(fit_von_bertalanffy, readings, t0=t0, errors=errors):
        assert min(fit.linf, fit.k) > 0
        assert fit.linf <= 3 * readings.lengths.max() if fit.converged else fit.warnings
