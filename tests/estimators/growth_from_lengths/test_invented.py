"""TropFishR's answers on invented lengths."""

import numpy as np
import pytest

import midas
from tests.invented.files import ANSWERS, YEARS, lengths_in, table

MODES = midas.LengthFrequency(
    np.arange(2, 34), table("modes")["count"].to_numpy().reshape(6, -1), times=ANSWERS["elefan"]["times"]
)
each_window = pytest.mark.parametrize("peer", ANSWERS["elefan"]["windows"], ids=lambda peer: peer["window"])


@each_window
def test_restructured_lengths_and_elefans_scores_equal_tropfishr(peer):
    np.testing.assert_allclose(midas.fit.restructure(MODES, window=peer["window"]), peer["restructured"], atol=1e-9)
    for entry in peer["scores"]:
        score = midas.fit.elefan_score(MODES, **entry["curve"], window=peer["window"])
        assert (score.asp, score.esp, score.rn) == pytest.approx((peer["asp"], entry["esp"], entry["rn"]), rel=1e-9)


@each_window
def test_elefan_scores_at_least_the_best_of_tropfishrs_grid_and_finds_the_truth(peer):
    search = peer["search"]
    fit = midas.fit.elefan(MODES, linf=search["linf"], k=search["k"], window=peer["window"])
    assert fit.rn >= search["rn"] - 0.0005  # TropFishR rounds it
    ages = np.array([0.5, 1, 2])
    assert fit.linf * -np.expm1(-fit.k * ages) == pytest.approx(30 * -np.expm1(-0.7 * ages), abs=1)  # one class


@pytest.mark.parametrize("year", YEARS)
def test_powell_wetherall_equals_tropfishr(year):
    peer = ANSWERS["powell_wetherall"][year]
    fit = midas.fit.powell_wetherall(lengths_in(year), fit_range=peer["cutoffs"])
    assert (fit.linf, fit.z_over_k, fit.line.slope_se) == pytest.approx(
        (peer["linf"], peer["z_over_k"], peer["slope_se"]), rel=1e-9
    )
