import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from benchmarks.coverage_lengths import GEAR, LIFE_HISTORY, MATURITY, M, draw, steady_stock
from benchmarks.lbspr_forward import lbspr_composition, lbspr_spr
from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.data.reading import read_lengths
from midas.errors import Cause, InputError
from midas.estimators.status.lbspr.fit import lbspr
from tests.estimators import samples
from tests.estimators.samples import cause_of, warns

SHARES, SPR = steady_stock(M, width=2)
SAMPLE = draw(SHARES, 1000, np.random.default_rng(0))
PACKAGE = {"linf": 100, "m_over_k": 1.5, "maturity": Ogive.from_l95(66, 70)}


def estimates(fit):
    return np.array([fit.sl50, fit.sl95, fit.f_over_m, fit.spr])


def without_noise(shares):
    return LengthFrequency(shares.edges, 1e4 * shares.counts)


@pytest.fixture
def package_fits(reference_values):
    """Each year of each of the R package's example files, with what it found."""
    files = reference_values["lbspr"]["fits"].values()
    years = [pair for file in files for pair in zip(file["counts_by_year"], file["GTG"], strict=True)]
    assert len(years) == 28
    return [(LengthFrequency(5 * np.arange(27), counts), entry) for counts, entry in years]


def test_like_r_equals_the_package(package_fits):
    for lengths, entry in package_fits:
        fit = lbspr(lengths, **PACKAGE, like_r=True)
        assert estimates(fit) == pytest.approx([entry[name] for name in ("SL50", "SL95", "FM", "SPR")], rel=1e-3)
        assert (fit.sl50_se**2, fit.f_over_m_se**2) == pytest.approx((entry["var_SL50"], entry["var_FM"]), rel=2e-3)
        gear = Ogive.from_l95(entry["SL50"], entry["SL95"])
        spr = lbspr_spr(lengths.edges, **PACKAGE, selectivity=gear, f_over_m=entry["FM"], like_r=True)
        assert spr == pytest.approx(entry["SPR"], rel=1e-9)


@pytest.mark.parametrize(
    ("start", "empty", "theirs"),
    [
        (18, (0, 0), (26.22, 30.95, 1.07, 0.34403)),
        (18, (0, 4), (26.25, 31.00, 1.09, 0.32464)),
        (17, (0, 0), (25.28, 30.08, 1.19, 0.30368)),
        (16.8, (0, 0), (25.09, 29.89, 1.21, 0.29625)),
        (3.6, (7, 0), (25.84, 30.58, 1.11, 0.32815)),
    ],
)
def test_like_r_equals_lbspr_0_1_6_on_classes_that_start_above_0_and_end_near_linf(start, empty, theirs):
    counts = np.pad([3, 9, 30, 71, 120, 151, 143, 118, 97, 72, 55, 38, 26, 17, 9, 5, 3, 1], empty)
    lengths = LengthFrequency(start + 2 * np.arange(counts.size + 1), counts)
    fit = lbspr(lengths, linf=52, m_over_k=1.5, maturity=MATURITY, like_r=True)
    assert estimates(fit) == pytest.approx(theirs, rel=0.006)  # the package rounds F / M to two decimals
    assert warns(fit, "add empty classes") == (empty[1] == 0)


@pytest.mark.parametrize(("closed", "gap"), [("right", (-0.002, 0.002)), ("left", (0.02, 0.12))])
def test_the_packages_raw_files_give_its_spr_only_in_classes_closed_on_the_right(
    public_data, reference_values, closed, gap
):
    files = [file for name, file in reference_values["lbspr"]["fits"].items() if name.startswith("LRaw")]
    assert len(files) == 4
    for file in files:
        years = read_lengths(public_data / file["file"], bin_width=5, closed=closed).data.by_year().values()
        for lengths, entry in zip(years, file["GTG"], strict=True):
            assert gap[0] < lbspr(lengths, **PACKAGE, like_r=True).spr / entry["SPR"] - 1 < gap[1]


def test_the_gap_from_the_packages_errors_of_sl95_and_spr_is_bounded(package_fits):
    for lengths, entry in package_fits:
        fit = lbspr(lengths, **PACKAGE, like_r=True)
        assert 1.11 < fit.sl95_se / np.sqrt(entry["var_SL95"]) < 1.14
        assert 0.81 < fit.spr_se / np.sqrt(entry["var_SPR"]) < 0.96


def test_our_spr_is_5_to_13_percent_below_the_packages_and_the_rest_within_2(package_fits):
    for lengths, entry in package_fits:
        fit = lbspr(lengths, **PACKAGE)
        assert 0.87 < fit.spr / entry["SPR"] < 0.95
        assert estimates(fit)[:3] == pytest.approx([entry["SL50"], entry["SL95"], entry["FM"]], rel=0.02)


@pytest.mark.parametrize(
    ("f_over_m", "width", "their_bias"),
    [(1, 1, (0.04, 0.07)), (0.3, 2, (0.03, 0.05)), (1, 2, (0.1, 0.13)), (3, 2, (0.3, 0.4))],
)
def test_our_form_recovers_a_stock_followed_by_age_and_the_packages_overstates_spr(f_over_m, width, their_bias):
    shares, spr = steady_stock(f_over_m * M, width=width)
    ours, theirs = (lbspr(without_noise(shares), **LIFE_HISTORY, like_r=like_r) for like_r in (False, True))
    assert estimates(ours) == pytest.approx([22, 27, f_over_m, spr], rel=0.015)
    assert their_bias[0] < theirs.spr / spr - 1 < their_bias[1]


@pytest.mark.parametrize("gear", [GEAR, Ogive(22, 22)])
def test_composition_and_spr_equal_those_of_a_stock_followed_by_age(gear):
    shares, spr = steady_stock(2 * M, gear=gear, width=0.5)
    fishery = {"selectivity": gear, "f_over_m": 2}
    expected = lbspr_composition(shares.edges, linf=50, m_over_k=1.5, **fishery)
    np.testing.assert_allclose(expected.cumsum(), shares.pooled.cumsum(), atol=1e-3)
    assert lbspr_spr(**LIFE_HISTORY, **fishery) == pytest.approx(spr, rel=1e-3)
    assert lbspr_spr(**LIFE_HISTORY, selectivity=gear, f_over_m=0) == 1


def test_the_fit_is_the_maximum_that_a_simplex_finds():
    def negative_log_likelihood(x):
        fishery = {"selectivity": Ogive.from_l95(*x[:2]), "f_over_m": x[2]}
        return -SAMPLE.pooled @ np.log(lbspr_composition(SAMPLE.edges, linf=50, m_over_k=1.5, **fishery) + 1e-6)

    simplex = minimize(negative_log_likelihood, [22, 27, 1], method="Nelder-Mead", options={"xatol": 1e-7})
    assert estimates(lbspr(SAMPLE, **LIFE_HISTORY))[:3] == pytest.approx(simplex.x, rel=1e-4)


def test_errors_match_the_spread_between_samples():
    random = np.random.default_rng(1)
    fits = [lbspr(draw(SHARES, 1000, random), **LIFE_HISTORY) for _ in range(600)]
    for name, truth in {"sl50": 22, "sl95": 27, "f_over_m": 1, "spr": SPR}.items():
        values, errors = np.transpose([(getattr(fit, name), getattr(fit, f"{name}_se")) for fit in fits])
        assert errors.mean() == pytest.approx(values.std(), rel=0.08)
        assert 0.92 < samples.coverage([getattr(fit, f"{name}_interval") for fit in fits], truth) < 0.98


def test_a_strong_cohort_is_warned_of_and_widens_the_errors():
    strengths = np.where(np.arange(60) == 6, 4, 1)
    lengths = draw(steady_stock(M, width=2, strengths=strengths)[0], 1000, np.random.default_rng(0))
    fit, plain = lbspr(lengths, **LIFE_HISTORY), lbspr(lengths, **LIFE_HISTORY, like_r=True)
    assert warns(fit, "stray from the fit")
    assert fit.f_over_m_se > 1.3 * plain.f_over_m_se
    assert not lbspr(SAMPLE, **LIFE_HISTORY).warnings


def test_raising_the_counts_does_not_shrink_the_errors():
    raised = lbspr(LengthFrequency(SAMPLE.edges, 100 * SAMPLE.counts), **LIFE_HISTORY)
    assert raised.spr_se == pytest.approx(lbspr(SAMPLE, **LIFE_HISTORY).spr_se, rel=0.3)


def test_the_start_the_unit_empty_classes_and_splitting_the_sample_change_nothing():
    fit = lbspr(SAMPLE, **LIFE_HISTORY)
    first, last = SAMPLE.pooled.nonzero()[0][[0, -1]]
    trimmed = LengthFrequency(SAMPLE.edges[first : last + 2], [SAMPLE.pooled[first : last + 1] / 2] * 2)
    others = [lbspr(SAMPLE, **LIFE_HISTORY, start=start) for start in (fit, (5, 6, 0), (45, 45, 40), (500, 900, 1))]
    for other in *others, lbspr(trimmed, **LIFE_HISTORY):
        assert estimates(other) == pytest.approx(estimates(fit), rel=1e-3)
    in_mm = LengthFrequency(10 * SAMPLE.edges, SAMPLE.counts, unit=None)
    scaled = lbspr(in_mm, linf=500, m_over_k=1.5, maturity=Ogive.from_l95(290, 340))
    assert (scaled.spr, scaled.spr_se, scaled.sl50_se) == pytest.approx((fit.spr, fit.spr_se, 10 * fit.sl50_se))


def test_no_fishing_and_a_knife_edge_are_answers_with_warnings():
    unfished = lbspr(without_noise(steady_stock(0)[0]), linf=49, m_over_k=1.5, maturity=MATURITY)
    assert (unfished.f_over_m, unfished.spr, unfished.converged) == (0, 1, True)
    assert warns(unfished, "no fishing at all")
    shares, spr = steady_stock(M, gear=Ogive(22, 22))
    knife = lbspr(without_noise(shares), **LIFE_HISTORY)
    assert (knife.spr, knife.converged) == (pytest.approx(spr, rel=0.01), True)
    assert knife.spr_se < 0.01
    assert warns(knife, "within one class")


def test_a_fit_on_its_bounds_has_not_converged():
    fit = lbspr(LengthFrequency(np.arange(11, 17), [10, 40, 300, 30, 1]), **LIFE_HISTORY)
    assert not fit.converged
    assert warns(fit, "f_over_m is on its bound")


def test_fish_beyond_every_group_are_left_out_with_a_warning():
    counts = np.append(SAMPLE.pooled, [0, 3])
    fit = lbspr(LengthFrequency(2 * np.arange(counts.size + 1), counts), **LIFE_HISTORY)
    assert (fit.fish, fit.spr) == (1000, pytest.approx(lbspr(SAMPLE, **LIFE_HISTORY).spr))
    assert warns(fit, "3 of 1003 fish")


@pytest.mark.parametrize(
    ("lengths", "cause"),
    [
        (SHARES, Cause.TOO_FEW_FISH),
        (LengthFrequency([20, 30, 40, 50], [50, 90, 10]), Cause.TOO_FEW_POINTS),
        (LengthFrequency(10 * SAMPLE.edges, SAMPLE.counts), Cause.BEYOND_LINF),
        (LengthFrequency(SAMPLE.edges / 10, SAMPLE.counts), Cause.TOO_FEW_FISH),
    ],
)
def test_too_little_data_or_the_wrong_unit_is_a_named_failure(lengths, cause):
    assert cause_of(lbspr, lengths, **LIFE_HISTORY) == cause


@pytest.mark.parametrize(
    "wrong",
    [
        {"linf": np.nan},
        {"m_over_k": 0},
        {"cv_linf": 10},
        {"fecundity_power": -1},
        {"maturity": (29, 34)},
        {"maturity": Ogive.from_l95(34, 29)},
        {"maturity": Ogive(290, 310)},
        {"start": (22, 27)},
        {"start": (27, 22, 1)},
    ],
    ids=str,
)
def test_a_wrong_option_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} "):
        lbspr(SAMPLE, **LIFE_HISTORY | wrong)


@settings(max_examples=300)
@given(samples.any_lengths, st.floats(0.8, 4), st.floats(0.2, 5), st.sampled_from([0, 0.1, 0.3]), st.booleans())
def test_any_counts_give_an_spr_from_0_to_1_or_a_named_failure(lengths, size, m_over_k, cv_linf, like_r):
    linf = size * lengths.edges[-1]
    options = {"m_over_k": m_over_k, "maturity": Ogive(0.5 * linf, 0.55 * linf), "cv_linf": cv_linf, "like_r": like_r}
    if fit := samples.finite_or_named_failure(lbspr, lengths, linf=linf, **options):
        assert 0 <= fit.spr <= 1
        assert fit.sl50 < fit.sl95
