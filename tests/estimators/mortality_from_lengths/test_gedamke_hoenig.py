import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.coverage_lengths import GROWTH, changing_stock, draw
from midas.biology.growth import Growth
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.gedamke_hoenig import gedamke_hoenig
from tests.estimators import samples
from tests.estimators.samples import cause_of, warns

SHARES = changing_stock([0.4, 0.8], [2012])
SAMPLES = draw(SHARES, 300, np.random.default_rng(0))


def without_noise(shares):
    return LengthFrequency(shares.edges, 1e4 * shares.counts, times=shares.times)


@pytest.mark.parametrize(
    ("z", "change_years"),
    [([0.5], []), ([0.4, 0.8], [2012.3]), ([0.9, 0.3], [2005]), ([0.4, 0.9, 0.5], [2007, 2016])],
)
def test_recovers_the_number_dates_and_sizes_of_simulated_changes(z, change_years):
    fit = gedamke_hoenig(without_noise(changing_stock(z, change_years)), GROWTH, from_length=20)
    assert fit.z_by_period == pytest.approx(z, rel=0.01)
    assert fit.change_years == pytest.approx(change_years, abs=0.05)
    assert (fit.z, fit.converged, fit.warnings) == (fit.z_by_period[-1], True, ())
    np.testing.assert_allclose(fit.mean_length_at(fit.times), fit.mean_lengths, atol=0.01)


def test_a_cut_above_where_fishing_starts_dates_the_change_late_by_the_time_to_grow_between_them():
    fit = gedamke_hoenig(without_noise(SHARES), GROWTH)
    assert (fit.from_length, fit.z) == (21, pytest.approx(0.8, rel=0.01))
    assert fit.change_years[0] == pytest.approx(2012 + GROWTH.age_at(21) - GROWTH.age_at(20), abs=0.02)


def test_one_change_is_gedamke_and_hoenigs_closed_form():
    fit = gedamke_hoenig(SAMPLES, GROWTH, changes=1)
    (z1, z2), k, d = fit.z_by_period, GROWTH.k, np.array([0, 0.5, 3, 40])
    top = z1 * z2 * (GROWTH.linf - fit.from_length) * (z1 + k + (z2 - z1) * np.exp(-(z2 + k) * d))
    means = GROWTH.linf - top / ((z1 + k) * (z2 + k) * (z1 + (z2 - z1) * np.exp(-z2 * d)))
    np.testing.assert_allclose(fit.mean_length_at(fit.change_years[0] + d), means, rtol=1e-10)


def test_no_change_is_beverton_and_holts_z():
    fit = gedamke_hoenig(SAMPLES, GROWTH, from_length=22.5, changes=0)
    assert fit.z == pytest.approx(beverton_holt_z(SAMPLES, GROWTH, from_length=22.5).z, rel=1e-6)
    assert warns(fit, "scatter")


def test_the_choices_passed_back_give_the_same_z_with_a_smaller_error():
    fit = gedamke_hoenig(SAMPLES, GROWTH)
    again = gedamke_hoenig(SAMPLES, GROWTH, from_length=fit.from_length, change_years=fit.change_years)
    assert again.z_by_period == pytest.approx(fit.z_by_period, rel=1e-4)
    assert again.change_years_se == (0,)
    assert again.z_se < fit.z_se


def test_errors_match_the_spread_between_samples():
    random = np.random.default_rng(1)
    fits = [gedamke_hoenig(draw(SHARES, 300, random), GROWTH, from_length=20, changes=1) for _ in range(100)]
    values = np.array([fit.z_by_period + fit.change_years for fit in fits])
    errors = np.array([fit.z_by_period_se + fit.change_years_se for fit in fits])
    assert errors.mean(axis=0) == pytest.approx(values.std(axis=0), rel=0.2)
    assert samples.coverage([fit.z_interval for fit in fits], 0.8) >= 0.9


def test_samples_are_pooled_by_year_in_any_order_and_a_thin_year_is_named():
    counts = np.vstack([SAMPLES.counts / 2, SAMPLES.counts / 2, np.eye(1, 50, 30)])
    split = LengthFrequency(SAMPLES.edges, counts, times=[*SAMPLES.times + 0.2, *SAMPLES.times - 0.2, 1990])
    fit = gedamke_hoenig(split, GROWTH, changes=1)
    assert fit.z == pytest.approx(gedamke_hoenig(SAMPLES, GROWTH, changes=1).z, rel=1e-4)
    assert warns(fit, "left out: 1990")


def test_a_jump_that_mortality_cannot_make_does_not_converge():
    counts = SAMPLES.counts.copy()
    counts[-4:] = np.roll(counts[-4:], 12, axis=1)
    fit = gedamke_hoenig(LengthFrequency(SAMPLES.edges, counts, times=SAMPLES.times), GROWTH, changes=2)
    assert not fit.converged
    assert warns(fit, "on its bounds")


def test_too_little_data_is_a_named_failure():
    def first(years):
        return LengthFrequency(SAMPLES.edges, SAMPLES.counts[:years], times=SAMPLES.times[:years])

    assert cause_of(gedamke_hoenig, first(2), GROWTH) == Cause.TOO_FEW_POINTS
    assert cause_of(gedamke_hoenig, first(4), GROWTH, changes=1) == Cause.TOO_FEW_POINTS
    assert cause_of(gedamke_hoenig, SAMPLES, Growth(25, 0.2)) == Cause.BEYOND_LINF
    assert gedamke_hoenig(first(3), GROWTH).changes == 0


@pytest.mark.parametrize(
    "wrong",
    [
        {"changes": -1},
        {"changes": 1.5},
        {"changes": 2, "change_years": [2012]},
        {"change_years": [2030]},
        {"change_years": [12]},
        {"change_years": [2012, 2012]},
        {"from_length": -1},
    ],
    ids=str,
)
def test_a_wrong_option_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} "):
        gedamke_hoenig(SAMPLES, GROWTH, **wrong)


def test_undated_samples_are_refused():
    with pytest.raises(InputError, match="no dates"):
        gedamke_hoenig(LengthFrequency(SAMPLES.edges, SAMPLES.counts), GROWTH)


@given(
    st.lists(st.lists(st.integers(0, 40), min_size=5, max_size=5), min_size=3, max_size=9),
    st.builds(Growth, st.floats(20, 200), st.floats(0.01, 5)),
    st.sampled_from([None, 0, 1]),
)
def test_any_counts_give_a_z_inside_its_interval_or_a_named_failure(counts, growth, changes):
    lengths = LengthFrequency(10 + 3 * np.arange(6), counts, times=2000 + 1.5 * np.arange(len(counts)))
    if fit := samples.finite_or_named_failure(gedamke_hoenig, lengths, growth, from_length=10, changes=changes):
        assert fit.z_interval[0] * (1 - 1e-9) <= fit.z <= fit.z_interval[1] * (1 + 1e-9)
