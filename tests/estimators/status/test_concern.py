import math

import pytest

from midas.errors import InputError
from midas.estimators.status.concern import concern_against_m, level_of_concern, limit_f
from tests.estimators.samples import warns


def test_newman_limit_f():
    assert round(limit_f(0.115), 3) == 0.077


@pytest.mark.parametrize(
    ("f", "level"), [(0, "none"), (0.59, "none"), (0.6, "concern"), (0.8, "concern"), (0.81, "serious")]
)
def test_pilling_table_9_1(f, level):
    assert level_of_concern(f, reference_f=0.4).level == level
    assert concern_against_m(f, natural_mortality=0.4, selectivity_l50=22, maturity_l50=27).level == level
    late = concern_against_m(f, natural_mortality=0.4, selectivity_l50=27, maturity_l50=27)
    assert late.level == "none"
    assert warns(late, "mature before") == (level != "none")


@pytest.mark.parametrize(
    "call",
    [
        lambda: limit_f(math.nan),
        lambda: level_of_concern(math.nan, reference_f=0.4),
        lambda: level_of_concern(0.4, reference_f=None),
    ],
)
def test_refuses_wrong_numbers(call):
    with pytest.raises(InputError, match="finite"):
        call()
