"""The LBSPR package's answers on invented lengths."""

import pytest

import midas
from tests.invented.files import ANSWERS, FOLDER, YEARS, lengths_in, values_of

STOCK = {"linf": 60, "m_over_k": 1.5, "maturity": midas.Ogive.from_l95(32, 38)}
ESTIMATES = "fish", "sl50", "sl95", "f_over_m", "spr"


@pytest.mark.parametrize("year", YEARS)
def test_lbspr_like_r_equals_the_package(year):
    fit, peer = midas.fit.lbspr(lengths_in(year), **STOCK, like_r=True), ANSWERS["lbspr"][year]
    assert values_of(fit, ESTIMATES) == pytest.approx({name: peer[name] for name in ESTIMATES}, rel=1e-3)
    variances = peer["sl50_variance"], peer["f_over_m_variance"]
    assert (fit.sl50_se**2, fit.f_over_m_se**2) == pytest.approx(variances, rel=2e-3)


@pytest.mark.parametrize("year", YEARS)
def test_our_spr_is_below_the_packages_and_the_rest_within_2_percent(year):
    fit, peer = midas.fit.lbspr(lengths_in(year), **STOCK), ANSWERS["lbspr"][year]
    assert 0.85 < fit.spr / peer["spr"] < 0.97
    assert values_of(fit, ESTIMATES[:4]) == pytest.approx({name: peer[name] for name in ESTIMATES[:4]}, rel=0.02)


@pytest.mark.parametrize(("closed", "gap"), [("right", (-0.002, 0.002)), ("left", (0.05, 0.3))])
def test_raw_lengths_give_the_packages_spr_only_in_classes_closed_on_the_right(closed, gap):
    lengths = midas.read_lengths(FOLDER / "raw_lengths.csv", bin_width=2, closed=closed).data.padded_to(80)
    assert gap[0] < midas.fit.lbspr(lengths, **STOCK, like_r=True).spr / ANSWERS["lbspr"]["raw"]["spr"] - 1 < gap[1]
