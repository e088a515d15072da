"""TropFishR's answers on invented lengths."""

import pytest

import midas
from tests.invented.files import ANSWERS, GROWTH, YEARS, lengths_in, values_of

pytestmark = pytest.mark.parametrize("year", YEARS)


def test_the_catch_curve_and_its_selectivity_equal_tropfishr(year):
    peer = ANSWERS["length_catch_curve"][year]
    curve = midas.fit.length_catch_curve(lengths_in(year), GROWTH, fit_range=peer["lengths"])
    for name in "z", "z_se", "z_interval", "intercept":
        assert getattr(curve, name) == pytest.approx(peer[name]), name
    assert values_of(midas.fit.selectivity(curve), peer["selectivity"]) == pytest.approx(peer["selectivity"])


def test_beverton_holt_z_equals_tropfishr(year):
    peer = ANSWERS["beverton_holt_z"][year]
    fit = midas.fit.beverton_holt_z(lengths_in(year), GROWTH, from_length=peer["from_length"])
    assert values_of(fit, peer) == pytest.approx(peer, rel=1e-9)
