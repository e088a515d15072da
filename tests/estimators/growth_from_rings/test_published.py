"""The R packages' answers on public data, and the figures of the papers."""

import pandas as pd
import pytest

from midas import fit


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


def test_gulland_holt_of_mehanna():
    found = fit.gulland_holt_at_age([1, 2, 3, 4], [12.2, 16.3, 18.9, 20.8])
    assert (found.k, found.linf, found.phi_prime) == pytest.approx((0.40, 24.45, 2.38), abs=0.005)
    assert found.k == close(0.397)
