import math

import numpy as np
import pytest

from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.mortality_rates.exploitation import exploitation
from midas.estimators.status.concern import concern_against_m, level_of_concern, limit_f
from midas.estimators.status.immature_catch import immature_catch
from tests.estimators.samples import cause_of, warns


def test_mehanna_f_and_e():
    rates = exploitation(1.37, natural_mortality=0.31)
    assert (round(rates.f, 2), round(rates.e, 2)) == (1.06, 0.77)
    assert not rates.warnings


def test_newman_limit_f():
    assert round(limit_f(0.115), 3) == 0.077


def test_standard_errors_match_the_spread():
    drawn = np.random.default_rng(1).normal([0.9, 0.3], [0.04, 0.02], (3000, 2))
    each = [exploitation(z, natural_mortality=m) for z, m in drawn]
    rates = exploitation(0.9, natural_mortality=0.3, z_se=0.04, natural_mortality_se=0.02)
    for name in "f", "e", "harvest_rate":
        assert getattr(rates, f"{name}_se") == pytest.approx(np.std([getattr(one, name) for one in each]), rel=0.04)


def test_z_below_m_keeps_its_sign_and_warns():
    rates = exploitation(0.3, natural_mortality=0.4)
    assert max(rates.f, rates.e, rates.harvest_rate) < 0
    assert warns(rates, "below M")
    assert warns(level_of_concern(rates.f, reference_f=0.4), "negative")
    assert warns(exploitation(0.45, natural_mortality=0.4, z_se=0.05), "cannot tell")


@pytest.mark.parametrize(
    ("f", "level"), [(0, "none"), (0.59, "none"), (0.6, "concern"), (0.8, "concern"), (0.81, "serious")]
)
def test_pilling_table_9_1(f, level):
    assert level_of_concern(f, reference_f=0.4).level == level
    assert concern_against_m(f, natural_mortality=0.4, selectivity_l50=22, maturity_l50=27).level == level
    late = concern_against_m(f, natural_mortality=0.4, selectivity_l50=27, maturity_l50=27)
    assert late.level == "none"
    assert warns(late, "mature before") == (level != "none")


def test_the_immature_share_splits_the_class_that_maturity_cuts():
    found = immature_catch(LengthFrequency([50, 60, 70, 80], [30, 50, 20]), Ogive(62, 62))
    assert (found.share, found.share_se) == pytest.approx((0.4, math.sqrt(0.24 / 100)))
    assert found.share_interval == pytest.approx((0.3094, 0.4980), abs=1e-4)  # Wilson's, for 40 of 100


def test_the_immature_share_under_an_ogive_equals_that_of_fine_classes():
    fine = 1 - Ogive(62, 65).at(np.linspace(50, 80, 30001)[:-1] + 0.0005).reshape(3, -1).mean(axis=1)
    lengths = LengthFrequency([50, 60, 70, 80], [30, 50, 20])
    assert immature_catch(lengths, Ogive(62, 65)).share == pytest.approx(fine @ [0.3, 0.5, 0.2])
    assert warns(immature_catch(lengths, Ogive(620, 650)), "unit")
    assert cause_of(immature_catch, LengthFrequency([50, 60], [0]), Ogive(62, 65)) == Cause.TOO_FEW_FISH


@pytest.mark.parametrize(
    "call",
    [
        lambda: exploitation(0, natural_mortality=0.4),
        lambda: exploitation(1, natural_mortality=0.4, z_se=-1),
        lambda: limit_f(math.nan),
        lambda: level_of_concern(math.nan, reference_f=0.4),
        lambda: level_of_concern(0.4, reference_f=None),
    ],
)
def test_refuses_wrong_numbers(call):
    with pytest.raises(InputError, match="finite"):
        call()
