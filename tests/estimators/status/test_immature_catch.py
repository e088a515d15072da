import math

import numpy as np
import pytest

from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.errors import Cause
from midas.estimators.status.immature_catch import immature_catch
from tests.estimators.samples import cause_of, warns


def test_the_immature_share_splits_the_class_that_maturity_cuts():
    found = immature_catch(LengthFrequency([50, 60, 70, 80], [30, 50, 20]), Ogive(62, 62))
    assert (found.share, found.share_se) == pytest.approx((0.4, math.sqrt(0.24 / 100)))
    assert found.share_interval == pytest.approx((0.3094, 0.4980), abs=1e-4)  # Wilson's, for 40 of 100


def test_the_immature_share_under_an_ogive_equals_that_of_fine_classes():
    fine = 1 - Ogive(62, 65).at(np.linspace(50, 80, 30001)[:-1] + 0.0005).reshape(3, -1).mean(axis=1)
    lengths = LengthFrequency([50, 60, 70, 80], [30, 50, 20])
    assert immature_catch(lengths, Ogive(62, 65)).share == pytest.approx(fine @ [0.3, 0.5, 0.2])
    assert warns(immature_catch(lengths, Ogive(162, 165)), "unit")
    assert cause_of(immature_catch, lengths, Ogive(620, 650)) == Cause.BEYOND_LINF
    assert cause_of(immature_catch, LengthFrequency([50, 60], [0]), Ogive(62, 65)) == Cause.TOO_FEW_FISH
