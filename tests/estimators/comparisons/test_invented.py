"""R's answers on invented fish."""

import pytest

import midas
from tests.invented.files import ANSWERS, table, values_of


def test_growth_by_sex_equals_nls_and_anova():
    sexes = {sex: midas.AgeReadings(fish.age, fish.length_cm) for sex, fish in table("fish").groupby("sex")}
    comparison = midas.fit.compare_growth(sexes)
    for name, curve in {**comparison.fits, "all": comparison.pooled}.items():
        assert values_of(curve, ANSWERS["growth"][name]) == pytest.approx(ANSWERS["growth"][name], rel=1e-4)
    for name in "chi_squared", "f_ratio", "f_p_value":
        expected = pytest.approx(ANSWERS["compare_growth"][name], rel=1e-5, abs=0)
        assert getattr(comparison.tests["curve"], name) == expected, name
