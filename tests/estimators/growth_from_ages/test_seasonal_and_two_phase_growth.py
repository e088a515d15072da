import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from midas.data.ages import AgeReadings
from midas.errors import Cause, InputError
from midas.estimators.growth_from_ages.seasonal_growth import fit_seasonal_growth
from midas.estimators.growth_from_ages.two_phase_growth import fit_two_phase_growth
from tests.estimators import samples
from tests.estimators.samples import cause_of, warns


def seasonal(t, linf, k, t0, c, ts):
    now, then = (c * k * np.sin(2 * np.pi * (x - ts)) / (2 * np.pi) for x in (t, t0))
    return linf * (1 - np.exp(-(k * (t - t0) + now - then)))


def two_phase(t, linf, k, t0, h, th):
    return linf * (1 - np.exp(-k * (1 - h / ((t - th) ** 2 + 1)) * (t - t0)))


CURVES = [
    (fit_seasonal_growth, seasonal, {"linf": 50, "k": 0.5, "t0": -0.2, "c": 0.6, "ts": 0.3}, 6),
    (fit_two_phase_growth, two_phase, {"linf": 90, "k": 0.2, "t0": -0.5, "h": 0.2, "th": 5}, 16),
]
each_curve = pytest.mark.parametrize(("fit", "curve", "truth", "oldest"), CURVES, ids=["seasonal", "two-phase"])


def draw(rng, curve, truth, oldest):
    ages = rng.uniform(0.5, oldest, 300)
    return AgeReadings(ages, rng.normal(curve(ages, **truth), 1.5))


@each_curve
@pytest.mark.parametrize("errors", ["normal", "lognormal"])
@pytest.mark.parametrize("fixed", [False, True])
def test_equals_scipy_started_at_the_truth(fit, curve, truth, oldest, errors, fixed):
    readings = draw(np.random.default_rng(1), curve, truth, oldest)
    scale = np.log if errors == "lognormal" else np.asarray
    names = [name for name in truth if not (fixed and name == "t0")]
    best, covariance = curve_fit(
        lambda t, *values: scale(curve(t, **truth | dict(zip(names, values, strict=True)))),
        readings.ages,
        scale(readings.lengths),
        [truth[name] for name in names],
        ftol=1e-13,
    )
    ours = fit(readings, errors=errors, t0=truth["t0"] if fixed else None)
    assert ours.converged
    assert [getattr(ours, name) for name in names] == pytest.approx(best, rel=1e-4)
    assert [getattr(ours, f"{name}_se") for name in names] == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-3)
    assert (ours.t0_se == 0) == fixed
    assert scale(readings.lengths) - scale(ours.length_at(readings.ages)) == pytest.approx(ours.residuals)


@each_curve
def test_recovers_the_truth_and_covers_it(fit, curve, truth, oldest):
    rng = np.random.default_rng(2)
    fits = [fit(draw(rng, curve, truth, oldest)) for _ in range(40)]
    for name, value in truth.items():
        estimates = [getattr(each, name) for each in fits]
        assert np.mean(estimates) == pytest.approx(value, abs=3 * np.std(estimates) / np.sqrt(40))
        # Under seasons t0 is far from linear, and its interval is known to fall short.
        least = 0.75 if name == "t0" and fit is fit_seasonal_growth else 0.85
        intervals = [getattr(each, f"{name}_interval") for each in fits]
        assert samples.coverage(intervals, value) >= least
        assert samples.relative_width(intervals, estimates) < 1.5
    assert not any(warns(each, "chance") for each in fits)


@each_curve
def test_plain_growth_is_called_chance(fit, curve, truth, oldest):
    rng, plain = np.random.default_rng(3), truth | {list(truth)[3]: 0}
    assert np.mean([warns(fit(draw(rng, curve, plain, oldest)), "chance") for _ in range(20)]) >= 0.85


@pytest.mark.parametrize("ts", [0.02, 0.3, 0.5, 0.77, 0.98])
def test_finds_the_season_from_dates_of_capture(ts):
    ages, months = np.repeat(np.arange(1, 6), 4), np.tile([0.1, 0.3, 0.6, 0.8], 5)
    fit = fit_seasonal_growth(AgeReadings(ages, seasonal(ages + months, 50, 0.5, 0, 0.7, ts), times=2020 + months))
    assert (fit.growth.linf, fit.growth.c, fit.growth.ts) == pytest.approx((50, 0.7, ts), abs=1e-4)


@pytest.mark.parametrize("th", [2, 5.5, 11.1, 14])
def test_finds_the_transition_at_any_age(th):
    ages = np.arange(1, 19)
    fit = fit_two_phase_growth(AgeReadings(ages, two_phase(ages, 98.2, 0.1, -2.6, 0.07, th)))
    assert (fit.linf, fit.h, fit.th) == pytest.approx((98.2, 0.07, th), rel=1e-3)
    assert fit.th_range == (1, 18)


def test_bounds_and_shrinking_are_warned_of():
    ages = np.linspace(1, 16, 200)
    assert warns(fit_seasonal_growth(AgeReadings(ages, seasonal(ages, 50, 0.3, 0, 1.5, 0.2))), "bound")
    readings = AgeReadings(ages, two_phase(ages, 90, 0.2, 0, 0.4, 6))
    assert warns(fit_two_phase_growth(readings), "shrank")
    assert warns(fit_two_phase_growth(readings, th_range=(2, 5.5)), "bound")
    for wrong in (20, 30), (5, 2):
        with pytest.raises(InputError, match="th_range"):
            fit_two_phase_growth(readings, th_range=wrong)


def test_too_few_ages_or_seasons_are_named_failures():
    ages = np.repeat(np.arange(1, 9), 3)
    assert cause_of(fit_seasonal_growth, AgeReadings(ages, np.sqrt(ages))) == Cause.TOO_FEW_POINTS
    assert cause_of(fit_two_phase_growth, AgeReadings(ages[:12], np.sqrt(ages[:12]))) == Cause.TOO_FEW_POINTS


@settings(max_examples=15)
@given(
    st.lists(st.tuples(st.floats(0, 40), st.floats(0.01, 3000)), min_size=5, max_size=20, unique_by=lambda row: row[0]),
    st.sampled_from([fit_seasonal_growth, fit_two_phase_growth]),
    st.sampled_from([None, -1]),
    st.sampled_from(["normal", "lognormal"]),
)
def test_any_sample_gives_a_curve_or_a_named_failure(fish, estimator, t0, errors):
    if fit := samples.finite_or_named_failure(estimator, AgeReadings(*np.sort(fish, axis=0).T), t0=t0, errors=errors):
        assert min(fit.linf, fit.k) > 0
        assert fit.converged or fit.warnings
