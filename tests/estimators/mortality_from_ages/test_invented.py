"""FSA's answers on an invented catch at age."""

import pytest

import midas
from tests.invented.files import ANSWERS, catch_at_age, values_of


@pytest.mark.parametrize("way", ["plain", "weighted"])
def test_the_catch_curve_equals_fsa(way):
    peer = ANSWERS["catch_curve"]
    curve = midas.fit.catch_curve(catch_at_age(), fit_range=peer["ages"], weighted=way == "weighted")
    assert values_of(curve, peer[way]) == pytest.approx(peer[way])


def test_chapman_robson_equals_fsa_but_for_its_degrees_of_freedom():
    peer = ANSWERS["chapman_robson"]
    fit, smith = midas.fit.chapman_robson(catch_at_age(), fit_range=peer["ages"]), peer["smith"]
    assert (fit.fish, fit.z, 100 * fit.survival, 100 * fit.survival_se) == pytest.approx(
        [smith[name] for name in ("fish", "z", "survival_percent", "survival_percent_se")]
    )
    assert fit.z_se / fit.dispersion**0.5 == pytest.approx(peer["hoenig"]["z_se"])
    # FSA divides χ² by the file's 10 rows less one. Only 8 ages were fitted.
    assert fit.z_se == pytest.approx(smith["z_se"] * (9 / 7) ** 0.5)
