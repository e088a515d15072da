"""RFishBC's answers on invented rings, and invented fish that never slow."""

import numpy as np
import pytest

import midas
from tests.invented.files import ANSWERS, table


def test_fraser_lee_equals_rfishbc():
    rings, peer = table("rings"), ANSWERS["back_calculate"]
    fit = midas.fit.back_calculate(rings.fish, rings.ring, rings.radius, rings.length_mm, rings.radcap, unit="mm")
    assert fit.line.slope == pytest.approx(peer["slope"])
    for name in "intercept", "ring_fish", "mean_lengths", "length_sds":
        assert getattr(fit, name) == pytest.approx(peer[name]), name


def test_growth_in_a_straight_line_is_named_and_still_followed():
    rng, ages = np.random.default_rng(0), np.arange(1, 7)
    lengths = 5 + 3 * rng.lognormal(0, 0.1, (60, 1)) * ages + rng.normal(0, 0.2, (60, 6))
    fit = midas.fit.growth_variability(np.arange(60).repeat(6), np.tile(ages, 60), lengths.ravel(), errors="normal")
    assert (fit.fish, fit.converged) == (60, False)
    assert "hardly slow" in fit.warnings[0]
    assert fit.growth.length_at(ages) == pytest.approx(lengths.mean(axis=0), rel=0.03)
