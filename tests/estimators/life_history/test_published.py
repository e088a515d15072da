"""The R packages' answers on public data, and the figures of the papers."""

import numpy as np
import pandas as pd
import pytest

from midas import fit
from midas.data import AgeFrequency, AgeReadings


def close(expected):
    return pytest.approx(expected, rel=1e-3)


def test_fraser_lee_matches_rfishbc_on_smallmouth_bass(public_data, reference_values):
    peer = reference_values["back_calculation"]
    bass = pd.read_csv(public_data / peer["file"])
    found = fit.back_calculate(bass.row, bass.annulus, bass.radius, bass.lencap, bass.radcap, capture_ages=bass.agecap)
    assert (found.intercept, found.line.slope, found.fish) == close((peer["a"], peer["slope"], peer["n_fish"]))
    rings = pd.DataFrame(peer["by_annulus"])
    assert found.ring_fish.tolist() == rings["n"].tolist()
    assert found.mean_lengths == close(rings["mean"].tolist())
    assert found.length_sds[:-1] == close(rings["sd"].tolist()[:-1])


def test_precision_matches_fsa_on_striped_bass(public_data, reference_values):
    peer = reference_values["ageing_precision"]["StripedBass5"]
    found = fit.reader_precision(pd.read_csv(public_data / peer["file"]))
    assert (found.agreement, found.ape, found.cv, found.fish) == close(
        [peer[k] for k in ("PercAgree", "APE", "ACV", "n")]
    )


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


def test_growth_by_sex_matches_nls_on_croaker(public_data, reference_values):
    peers = {name: reference_values["von_bertalanffy"][f"Croaker2_{name}"] for name in ("F", "M", "all")}
    fish = pd.read_csv(public_data / "laa_croaker2.csv")
    found = fit.compare_growth({sex: AgeReadings(rows.age, rows.tl) for sex, rows in fish.groupby("sex")})
    for name, curve in {**found.fits, "all": found.pooled}.items():
        assert [curve.linf, curve.k, curve.t0] == close(list(peers[name]["estimate"].values()))
        assert [curve.linf_se, curve.k_se, curve.t0_se] == close(list(peers[name]["se"].values()))
    ratio = peers["all"]["RSS"] / (peers["F"]["RSS"] + peers["M"]["RSS"])
    assert found.tests["curve"].chi_squared == close(318 * np.log(ratio))
    assert found.tests["curve"].f_ratio == close((ratio - 1) * 312 / 3)


def test_recruitment_cvs_of_pilling_table_4_5():
    nazareth = AgeFrequency([6, 7, 8, 9, 10, 11, 12, 13, 14, 16], [185, 137, 79, 38, 12, 7, 8, 5, 2, 1])
    found = fit.recruitment_cv(nazareth, z=0.6974, start="mode")
    assert found.cv == pytest.approx(0.610, abs=5e-4)
    assert found.recruits[[0, -1]] == close([12_147, 70_161])
    chagos = fit.recruitment_cv(AgeFrequency(range(8, 17), [87, 72, 41, 23, 18, 18, 10, 5, 2]), start="mode")
    assert (chagos.z, chagos.cv) == pytest.approx((0.436, 0.251), abs=5e-4)
    assert chagos.recruits.mean() == close(3460)


def test_gulland_holt_of_mehanna():
    found = fit.gulland_holt_at_age([1, 2, 3, 4], [12.2, 16.3, 18.9, 20.8])
    assert (found.k, found.linf, found.phi_prime) == pytest.approx((0.40, 24.45, 2.38), abs=0.005)
    assert found.k == close(0.397)
