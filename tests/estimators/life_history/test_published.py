"""The R packages' answers on public data, and the figures of the papers."""

import pandas as pd
import pytest

from midas import fit
from midas.data import AgeFrequency


def close(expected):
    return pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("measure", "estimator"), [("length", fit.maturity), ("age", fit.maturity_at_age)])
def test_maturity_matches_glm_on_yelloweye_rockfish(public_data, reference_values, measure, estimator):
    peer = reference_values["maturity"][f"YERockfish_{measure}"]
    fish = pd.read_csv(public_data / peer["file"]).dropna(subset=[measure, "maturity"])
    found = estimator(fish[measure], fish.maturity == "Mature")
    assert [found.intercept, found.slope] == close(list(peer["estimate"].values()))
    assert [found.intercept_se, found.slope_se] == close(list(peer["se"].values()))
    for point in "50", "50_se", "95", "95_se":
        assert getattr(found, {"length": "l", "age": "t"}[measure] + point) == close(peer[f"x{point}"])
    assert (found.deviance, found.fish) == close((peer["deviance"], peer["n"]))


def test_length_weight_matches_lm_on_chinook(public_data, reference_values):
    peer = reference_values["length_weight"]["ChinookArg"]
    fish = pd.read_csv(public_data / peer["file"])
    found = fit.length_weight(fish.tl, fish.w)
    assert [found.a, found.b, found.sigma, found.r_squared, found.bias_correction] == close(
        [peer[name] for name in ("a", "b", "sigma", "r2", "bias_correction")]
    )
    assert [found.log_a_se, found.b_se] == close(list(peer["se"].values()))


def test_recruitment_cvs_of_pilling_table_4_5():
    nazareth = AgeFrequency([6, 7, 8, 9, 10, 11, 12, 13, 14, 16], [185, 137, 79, 38, 12, 7, 8, 5, 2, 1])
    found = fit.recruitment_cv(nazareth, z=0.6974, start="mode")
    assert found.cv == pytest.approx(0.610, abs=5e-4)
    assert found.recruits[[0, -1]] == close([12_147, 70_161])
    chagos = fit.recruitment_cv(AgeFrequency(range(8, 17), [87, 72, 41, 23, 18, 18, 10, 5, 2]), start="mode")
    assert (chagos.z, chagos.cv) == pytest.approx((0.436, 0.251), abs=5e-4)
    assert chagos.recruits.mean() == close(3460)
