import math

import pytest

from midas.biology.growth import Growth
from midas.errors import InputError
from midas.estimators.mortality_rates.natural_mortality import (
    hoenig_m,
    natural_mortality_estimates,
    pauly_m,
    ralston_m,
    then_age_m,
    then_growth_m,
    ursin_m,
)
from tests.estimators import table_8_2


@pytest.mark.parametrize("row", range(3))
def test_equals_tropfishr_to_its_three_decimals(reference_values, row):
    entry = reference_values["M_empirical"][row]
    given, theirs = entry["inputs"], entry["M_rounded_to_3dp"]
    growth = Growth(given["Linf"], given["K_l"])
    assert round(pauly_m(growth, temperature=given["temp"]), 3) == theirs["Pauly (1980) - Length Equation"]
    assert round(hoenig_m(given["tmax"]), 3) == theirs["Hoenig (1983) - Fish Equation"]
    assert round(then_age_m(given["tmax"]), 3) == theirs["Then (2015) - tmax"]
    assert round(then_growth_m(growth), 3) == theirs["Then (2015) - growth"]


@pytest.mark.parametrize("row", table_8_2.ROWS)
def test_pilling_table_8_2(row):
    assert pauly_m(row.growth, temperature=27) == pytest.approx(row.pauly, abs=0.01)
    assert ralston_m(row.growth) == pytest.approx(row.ralston, abs=0.01)


def test_newman_hoenig_m():
    assert round(hoenig_m(31), 3) == 0.134


@pytest.mark.parametrize(("max_age", "z"), [(36, 0.11), (16, 0.26), (12, 0.35), (23, 0.18), (17, 0.25)])
def test_heupel_table_2(max_age, z):
    assert hoenig_m(max_age) == pytest.approx(z, abs=0.006)


def test_ursin_gives_a_tenth_for_a_kilogram():
    assert ursin_m(1000) == pytest.approx(0.1)


@pytest.mark.parametrize("wrong", [0, -1, math.nan, math.inf, None])
@pytest.mark.parametrize(
    "formula",
    [
        hoenig_m,
        then_age_m,
        ursin_m,
        lambda value: pauly_m(Growth(50, 0.2), temperature=value),
        lambda value: pauly_m(Growth(value, 0.2), temperature=27),
        lambda value: ralston_m(Growth(50, value)),
        lambda value: then_growth_m(Growth(50, value)),
    ],
)
def test_refuses_what_is_not_a_positive_number(formula, wrong):
    with pytest.raises(InputError, match="above 0"):
        formula(wrong)


def test_gives_every_formula_that_the_inputs_allow():
    growth = Growth(48.5, 0.14)
    assert natural_mortality_estimates(growth, temperature=27, max_age=16, mean_weight_g=500).estimates == {
        "pauly": pauly_m(growth, temperature=27),
        "ralston": ralston_m(growth),
        "hoenig": hoenig_m(16),
        "ursin": ursin_m(500),
        "then_age": then_age_m(16),
        "then_growth": then_growth_m(growth),
    }
    assert list(natural_mortality_estimates(growth).estimates) == ["ralston", "then_growth"]
    assert list(natural_mortality_estimates(max_age=16).estimates) == ["hoenig", "then_age"]
    with pytest.raises(InputError, match="No formula"):
        natural_mortality_estimates(temperature=27)


def test_linf_is_used_only_in_cm():
    unknown = natural_mortality_estimates(Growth(485, 0.14), temperature=27, unit=None)
    assert list(unknown.estimates) == ["ralston"]
    assert "need L∞ in cm" in unknown.warnings[0]
    in_mm = natural_mortality_estimates(Growth(620, 0.23), temperature=27)
    assert "in mm" in in_mm.warnings[0]
    assert "across that range" in in_mm.warnings[1]
