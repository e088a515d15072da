from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.coverage_elefan import BLURRED, CLEAR, SLOW, simulate
from midas.biology.growth import Growth
from midas.data import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.growth_from_lengths.elefan import elefan, elefan_score, elefan_surface
from midas.estimators.plausibility import unchecked

SAMPLES = simulate(replace(CLEAR, fish=2000), seed=0)


def rescored(lengths, fit, **options):
    return elefan_score(lengths, linf=fit.linf, k=fit.k, t_anchor=fit.t_anchor, c=fit.c, ts=fit.ts, **options)


def test_best_score_is_at_least_that_of_the_reference_search(public_case):
    lengths, reference = public_case
    for entry in reference["fine_search"]:
        grid, c, ts = entry["grid_from_to_step"], entry["par"]["C"], entry["par"]["ts"]
        seasons = {"seasonal": True, "c": (c, c), "ts": (ts, ts)} if c else {}
        fit = elefan(lengths, linf=grid["Linf"][:2], k=grid["K"][:2], window=entry["MA"], **seasons)
        assert fit.esp >= entry["refined"]["ESP"] - 1e-9
        assert rescored(lengths, fit, window=entry["MA"]).rn == pytest.approx(fit.rn, abs=1e-9)


@pytest.mark.parametrize("effort", ["quick", "thorough"])
def test_recovers_simulated_growth(effort):
    fit = elefan(SAMPLES, effort=effort)
    assert fit.linf == pytest.approx(50, rel=0.05)
    assert fit.k == pytest.approx(0.5, rel=0.1)
    assert fit.growth.t0 == pytest.approx(-0.7, abs=0.1)
    assert fit.converged
    assert not fit.warnings


def test_recovers_simulated_seasonal_growth():
    truth = Growth(50, 0.5, -0.7, c=0.8, ts=0.6)
    stock = replace(CLEAR, growth=truth, fish=2000, times=tuple(np.arange(12) / 12))
    lengths = simulate(stock, seed=0)
    fit = elefan(lengths, seasonal=True)
    assert (fit.c, fit.ts) == pytest.approx((0.8, 0.6), abs=0.1)
    ages = np.linspace(0, 3, 37)
    np.testing.assert_allclose(fit.growth.length_at(ages), truth.length_at(ages), atol=1)
    assert rescored(lengths, fit).esp == pytest.approx(fit.esp)


def test_quick_search_beats_a_denser_grid_when_there_are_no_clear_modes():
    shares = []
    for seed in range(5):
        lengths = simulate(SLOW, seed)
        grid = elefan_surface(lengths, linf=np.geomspace(40, 90, 80), k=np.geomspace(0.025, 0.4, 160))
        shares.append(elefan(lengths, linf=(40, 90), k=(0.025, 0.4), effort="quick").esp / grid.esp.max())
    assert np.mean(shares) >= 1


def test_a_range_that_is_too_narrow_is_kept_with_a_warning_or_else_widened():
    narrow = {"linf": (50, 50), "k": (0.4, 0.47), "effort": "quick"}
    kept, widened = elefan(SAMPLES, **narrow), elefan(SAMPLES, **narrow, widen=True)
    assert (kept.k_range, kept.converged) == ((0.4, 0.47), False)
    assert "upper edge" in kept.warnings[0]
    assert (widened.linf, widened.k_range, widened.converged) == (50, (0.4, 0.94), True)
    assert widened.k == pytest.approx(0.5, rel=0.05)
    assert 0.4 <= kept.k <= 0.47
    assert "outside the starting range, 0.4 to 0.47" in widened.warnings[0]


def test_widening_goes_down_too():
    fit = elefan(SAMPLES, linf=(52, 60), k=(0.5, 0.5), widen=True, effort="quick")
    assert fit.linf_range == pytest.approx((52 / 1.5, 60))
    assert fit.linf == pytest.approx(50, rel=0.02)


def test_widening_stops_at_its_limit():
    lengths = simulate(replace(CLEAR, growth=Growth(50, 1.06, -0.7), fish=2000), seed=0)
    fit = elefan(lengths, linf=(50, 50), k=(0.8, 0.98), widen=True, effort="quick")
    assert (fit.k_range, fit.converged) == ((0.8, 1.0), False)


def test_a_range_in_the_wrong_unit_is_refused_or_does_not_converge():
    with pytest.raises(AssessmentError, match="one unit"):
        elefan(SAMPLES, linf=(0.4, 0.6), effort="quick")
    with unchecked():
        fit = elefan(SAMPLES, linf=(0.4, 0.6), effort="quick")
    assert not fit.converged
    assert any("unit" in warning for warning in fit.warnings)


def test_a_slow_curve_through_noise_is_warned_of():
    fit = elefan(simulate(BLURRED, seed=0), effort="quick")
    assert fit.k < 0.1
    assert any("can fit noise" in warning for warning in fit.warnings)


def test_empty_samples_change_nothing():
    empty = LengthFrequency(SAMPLES.edges, np.zeros(SAMPLES.counts.shape[1]), times=[0.123])
    assert elefan(LengthFrequency.join([empty, SAMPLES, empty]), effort="quick") == elefan(SAMPLES, effort="quick")


def test_one_undated_sample_is_fitted_with_warnings_and_several_are_refused():
    fit = elefan(LengthFrequency(SAMPLES.edges, SAMPLES.counts[0]), effort="quick")
    assert "no date" in " ".join(fit.warnings)
    assert "a year apart" in " ".join(fit.warnings)
    with pytest.raises(InputError, match="no dates"):
        elefan(LengthFrequency(SAMPLES.edges, SAMPLES.counts))


@pytest.mark.parametrize(
    ("counts", "options", "cause"),
    [
        ([0, 0, 0, 0, 0], {}, Cause.TOO_FEW_FISH),
        ([1, 3, 1, 0, 1], {}, Cause.TOO_FEW_FISH),
        ([0, 0, 400, 0, 0], {}, Cause.NO_GROWTH_SIGNAL),
        ([0, 70, 70, 70, 0], {}, Cause.NO_GROWTH_SIGNAL),
        ([10, 30, 10, 5, 10], {"seasonal": True}, Cause.TOO_FEW_POINTS),
    ],
)
def test_too_little_data_is_a_named_failure(counts, options, cause):
    with pytest.raises(AssessmentError) as failure:
        elefan(LengthFrequency(np.arange(6), counts, times=[0.35]), **options)
    assert failure.value.cause == cause


@pytest.mark.parametrize(
    "wrong",
    [
        {"linf": (90, 40)},
        {"linf": 50},
        {"linf": (40, np.inf)},
        {"k": (0, 0.4)},
        {"k": (np.nan, 1)},
        {"window": 4},
        {"window": 5.5},
        {"max_age": 0},
        {"max_age": "2"},
        {"c": (0, 1)},
        {"c": (0, 2), "seasonal": True},
        {"effort": "quik"},
        {"bootstrap": 3},
        {"seed": -1},
    ],
    ids=str,
)
def test_a_wrong_option_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} "):
        elefan(SAMPLES, **wrong)


@given(st.lists(st.lists(st.integers(0, 30), min_size=8, max_size=8), min_size=1, max_size=3), st.booleans())
def test_any_counts_give_a_curve_with_the_score_claimed_or_a_named_failure(counts, widen):
    lengths = LengthFrequency(np.arange(9), counts, times=0.4 * np.arange(len(counts)))
    try:
        fit = elefan(lengths, widen=widen, effort="quick")
    except AssessmentError:
        return
    assert fit.linf_range[0] <= fit.linf <= fit.linf_range[1]
    assert fit.k_range[0] <= fit.k <= fit.k_range[1]
    assert -1 <= fit.growth.t0 < 0
    assert rescored(lengths, fit).esp == pytest.approx(fit.esp, abs=1e-9)
    assert fit.esp <= fit.asp + 1e-9


def test_bootstrap_is_seeded_and_its_interval_holds_the_truth():
    fit, again, other = (elefan(SAMPLES, effort="quick", bootstrap=40, seed=seed) for seed in (1, 1, 2))
    assert fit == again
    assert other.linf == fit.linf
    assert other.linf_interval != fit.linf_interval
    assert len(fit.resamples) == 40
    assert 40 < fit.linf_interval[0] < 50 < fit.linf_interval[1] < 60
    assert 0.35 < fit.k_interval[0] < 0.5 < fit.k_interval[1] < 0.7


def test_raised_counts_and_uneven_classes_are_warned_of():
    uneven = np.append(SAMPLES.edges[:-1], 70)
    fit = elefan(LengthFrequency(uneven, SAMPLES.counts * 1.37, times=SAMPLES.times), effort="quick", bootstrap=20)
    assert "differ in width" in " ".join(fit.warnings)
    assert "not whole" in " ".join(fit.warnings)
