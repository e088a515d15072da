"""The R packages' answers on public data."""

import numpy as np
import pandas as pd
import pytest

from midas import fit
from midas.data import AgeReadings


def close(expected):
    return pytest.approx(expected, rel=1e-3)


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
