"""The equilibrium figures of Pilling et al. (1999)."""

import numpy as np
import pytest

from midas.operating_model.individuals import GrowthSpread, lattice
from midas.schema.curves import GrowthCurve
from tests.scenarios import FLEET, STOCK, case, density_dependence, yield_curve

TABLE_4_2 = {
    f"{STOCK}.growth": {"linf": 61.7, "k": 0.1, "t0": -0.71},
    f"{STOCK}.natural_mortality": 0.22,
    f"{STOCK}.maturity": {"l50": 37.0, "l75": 37.0},
    f"{FLEET}.selectivity": {"l50": 29.5, "l75": 31.2},
}


@pytest.mark.parametrize(
    ("overrides", "mean_curve"),
    [({}, True), ({f"{STOCK}.growth.variability": {}}, False)],
    ids=["flag", "no variability"],
)
def test_table_4_3(overrides, mean_curve):
    curve = yield_curve(overrides, mean_curve=mean_curve)
    points = curve.reference_points()
    assert points.msy == pytest.approx(75, rel=0.02)
    assert points.f_msy == pytest.approx(0.63, abs=0.02)
    ratios = [curve.at(f).totals.ssb / points.ssb0 for f in (0.05, 0.25, 0.41, points.f_msy)]
    assert ratios == pytest.approx([0.80, 0.36, 0.213, 0.109], abs=0.01)
    assert points.exploitable_biomass_msy / points.exploitable_biomass0 == pytest.approx(0.422, abs=0.01)
    assert points.f_collapse == pytest.approx(1.7, abs=0.05)


def test_individual_variability_raises_msy_and_lowers_f01():
    true, published = yield_curve().reference_points(), yield_curve(mean_curve=True).reference_points()
    assert true.msy == pytest.approx(86, abs=1)
    assert true.f01 == pytest.approx(0.40, abs=0.005)
    assert published.f01 == pytest.approx(0.44, abs=0.005)


@pytest.mark.parametrize(
    ("dependence", "msy", "f_msy"),
    [
        (("linf", 0), 209, 0.33),
        (("linf", -20), 298, 0.45),
        (("linf", -35), 361, 0.50),
        (("linf", -50), 423, 0.60),
        (("linf", -65), 484, 0.69),
        (("k", -30), 289, 0.45),
        (("k", -60), 363, 0.54),
        (("k", -90), 432, 0.61),
        (("k", -120), 498, 0.74),
        (("linf", -35, 15.0), 333, 0.52),
    ],
    ids=str,
)
def test_table_5_6_and_section_5_4_1_3(dependence, msy, f_msy):
    points = yield_curve(TABLE_4_2, density_dependence(*dependence), mean_curve=True).reference_points()
    assert points.msy == pytest.approx(msy, rel=0.02)
    assert points.f_msy == pytest.approx(f_msy, abs=0.04)


@pytest.mark.parametrize(("gradient", "f", "catch"), [(-35, 0.33, 320), (0, 0.52, 190)])
def test_section_5_4_1_3_yield_at_the_other_models_f_msy(gradient, f, catch):
    curve = yield_curve(TABLE_4_2, density_dependence("linf", gradient, 15.0), mean_curve=True)
    assert curve.at(f).totals.catch == pytest.approx(catch, rel=0.02)


def test_table_3_4_individuals():
    l0, k = 2.85, np.exp(-1.28)
    linf = np.exp(3.50) + l0
    centre = GrowthCurve(linf=linf, k=k, t0=np.log(1 - l0 / linf) / k)
    spread = GrowthSpread(centre, case().stocks["emperor"].growth.variability)
    linfs, ks, l0s = np.empty((3, 10_000), np.float32)
    spread.draw(lattice(10_000).scores, np.eye(3), linfs, ks, l0s)
    assert [linfs.mean(), ks.mean()] == pytest.approx([36.9, 0.30], rel=0.02)
    # The source prints its variances to two decimals. That rounding, and its own 10,000 draws, leave this much room.
    assert [linfs.std() / linfs.mean(), ks.std() / ks.mean()] == pytest.approx([0.203, 0.362], abs=0.013)
    assert [ks.mean(), ks.std() / ks.mean()] == pytest.approx([k * np.exp(0.13 / 2), np.expm1(0.13) ** 0.5], rel=2e-3)
