from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from benchmarks.coverage_elefan import BLURRED, CLEAR, SLOW, simulate
from midas.biology.growth import Growth
from midas.data import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.growth_from_lengths.projmat import projmat, projmat_surface
from midas.estimators.growth_from_lengths.slca import slca, slca_surface
from tests.estimators.samples import cause_of, warns

SAMPLES = simulate(replace(CLEAR, fish=2000), seed=0)
SURFACES = {slca: slca_surface, projmat: projmat_surface}
either = pytest.mark.parametrize("method", SURFACES)
small_samples = st.lists(st.lists(st.integers(0, 30), min_size=8, max_size=8), min_size=1, max_size=4).map(
    lambda counts: LengthFrequency(3 + np.arange(9), counts, times=2001 + 0.4 * np.arange(len(counts)))
)


def plain_slca(lengths, linf, k, t_anchor):
    """Shepherd's sum, term by term."""
    total = 0
    for date, counts in zip(lengths.times, lengths.counts, strict=True):
        for low, high, count in zip(lengths.edges, lengths.edges[1:], counts, strict=False):
            if high < linf:
                first, last = Growth(linf, k, t_anchor).age_at([low, high])
                total += np.sqrt(count) * np.sinc(last - first) * np.cos(2 * np.pi * ((first + last) / 2 - date))
    return total


def plain_projmat(lengths, linf, k):
    """The matrix itself, from the overlap of each grown class with each class, and a least-squares scale."""
    edges = np.arange(lengths.edges[0], 200)
    shares = np.pad(lengths.counts, ((0, 0), (0, edges.size - lengths.edges.size)))
    shares /= shares.sum(axis=1, keepdims=True)
    residual = 0
    for before, after, years in zip(shares, shares[1:], np.diff(lengths.times), strict=False):
        grown = np.maximum(edges, linf - (linf - edges) * np.exp(-k * years))
        overlap = np.minimum(grown[1:], edges[1:, None]) - np.maximum(grown[:-1], edges[:-1, None])
        projected = (overlap.clip(0) / np.diff(grown)) @ before
        residual += np.linalg.lstsq(projected[:, None], after)[1][0]
    return 1 - residual / (shares[1:] ** 2).sum()


@given(st.floats(20, 90), st.floats(0.03, 3))
def test_slca_is_shepherds_sum_at_its_best_anchor(linf, k):
    fit = slca(SAMPLES, linf=(linf, linf), k=(k, k), effort="quick")
    assert fit.score == pytest.approx(plain_slca(SAMPLES, linf, k, fit.t_anchor), abs=1e-7)
    assert plain_slca(SAMPLES, linf, k, fit.t_anchor + 0.25) == pytest.approx(0, abs=1e-7)


def test_projmat_is_least_squares_on_the_projection_matrix():
    linfs, ks = [30, 50, 75], [0.03, 0.5, 3]
    plain = [[plain_projmat(SAMPLES, linf, k) for k in ks] for linf in linfs]
    np.testing.assert_allclose(projmat_surface(SAMPLES, linf=linfs, k=ks), plain, atol=1e-10)


@either
@pytest.mark.parametrize("effort", ["quick", "thorough"])
def test_recovers_simulated_growth(method, effort):
    fit = method(SAMPLES, effort=effort)
    assert (fit.linf, fit.k) == pytest.approx((50, 0.5), rel=0.05)
    assert fit.growth.t0 == pytest.approx(-0.7, abs=0.05)
    assert (fit.converged, fit.warnings) == (True, ())


@either
@pytest.mark.parametrize(("effort", "shortfall"), [("quick", 1e-3), ("thorough", 1e-6)])
def test_search_reaches_the_maximum_that_a_simplex_finds_from_the_truth(method, effort, shortfall):
    lengths = simulate(BLURRED, seed=1)
    simplex = minimize(lambda x: -SURFACES[method](lengths, linf=x[0], k=x[1]).item(), [50, 0.5], method="Nelder-Mead")
    assert method(lengths, effort=effort).score >= -simplex.fun * (1 - shortfall)


@either
def test_a_narrow_range_is_kept_with_a_warning_or_else_widened(method):
    narrow = {"linf": (50, 50), "k": (0.3, 0.45), "effort": "quick"}
    kept, widened = method(SAMPLES, **narrow), method(SAMPLES, **narrow, widen=True)
    assert (kept.k_range, kept.converged, warns(kept, "upper edge")) == ((0.3, 0.45), False, True)
    assert (widened.k_range, widened.converged) == ((0.3, 0.9), True)
    assert widened.k == pytest.approx(0.5, rel=0.03)
    assert (kept.k <= 0.45, warns(kept, "outside the"), warns(widened, "outside the")) == (True, False, True)


@either
def test_bootstrap_is_seeded_and_spans_the_truth(method):
    lengths = simulate(CLEAR, seed=1)
    fit, again, other = (method(lengths, effort="quick", bootstrap=40, seed=seed) for seed in (1, 1, 2))
    assert fit == again
    assert other.k_interval != fit.k_interval
    assert 0.4 < fit.k_interval[0] < 0.5 < fit.k_interval[1] < 0.6


@pytest.mark.parametrize(("method", "k"), [(slca, 0.4), (projmat, 0.025)])
def test_yearly_samples_of_a_slow_stock_run_to_an_edge_as_in_pilling_section_7_3_4(method, k):
    fit = method(simulate(SLOW, seed=0), linf=SLOW.linf_range, k=SLOW.k_range, effort="quick")
    assert fit.k == pytest.approx(k, rel=0.01)
    assert not fit.converged
    assert warns(fit, "one time of year")


@either
def test_order_empty_samples_and_empty_classes_change_nothing(method):
    counts = np.pad(SAMPLES.counts[::-1], ((0, 1), (0, 9)))
    padded = LengthFrequency(np.arange(counts.shape[1] + 1), counts, times=[*SAMPLES.times[::-1], 0.123])
    fit, plain = method(padded, effort="quick"), method(SAMPLES, effort="quick")
    assert (fit.linf, fit.k, fit.t_anchor) == pytest.approx((plain.linf, plain.k, plain.t_anchor))


def test_projmat_pools_a_date_and_warns_of_small_samples():
    split = LengthFrequency(SAMPLES.edges, np.tile(SAMPLES.counts / 100, (2, 1)), times=np.tile(SAMPLES.times, 2))
    fit = projmat(split, effort="quick")
    assert fit.score == pytest.approx(projmat(SAMPLES, effort="quick").score)
    assert warns(fit, "6 of 6 dates have fewer than 50 fish")


@pytest.mark.parametrize(
    ("method", "counts", "cause"),
    [
        (slca, [[0, 0, 0, 0]], Cause.TOO_FEW_FISH),
        (slca, [[0, 50, 50, 0]], Cause.NO_GROWTH_SIGNAL),
        (projmat, [[1, 1, 1, 0], [0, 1, 1, 1]], Cause.TOO_FEW_FISH),
        (projmat, [[9, 30, 9, 5], [0, 0, 0, 0]], Cause.TOO_FEW_POINTS),
    ],
)
def test_too_little_data_is_a_named_failure(method, counts, cause):
    assert cause_of(method, LengthFrequency(np.arange(5), counts, times=np.arange(len(counts)))) == cause


@either
def test_wrong_input_is_named(method):
    for wrong in {"linf": (90, 40)}, {"k": (0, 1)}, {"effort": "quik"}, {"bootstrap": 3}:
        with pytest.raises(InputError, match=f"^{next(iter(wrong))} "):
            method(SAMPLES, **wrong)
    with pytest.raises(InputError, match="no dates"):
        method(LengthFrequency(SAMPLES.edges, SAMPLES.counts))
    with pytest.raises(InputError, match=r"^k "):
        SURFACES[method](SAMPLES, linf=[50], k=[0])


@either
@given(lengths=small_samples, widen=st.booleans())
def test_any_counts_give_a_curve_with_the_score_claimed_or_a_named_failure(method, lengths, widen):
    try:
        fit = method(lengths, widen=widen, effort="quick")
    except AssessmentError:
        return
    assert fit.linf_range[0] <= fit.linf <= fit.linf_range[1]
    assert 0 <= fit.t_anchor < 1
    assert SURFACES[method](lengths, linf=fit.linf, k=fit.k).item() == pytest.approx(fit.score)
