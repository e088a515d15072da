"""TropFishR's answers for invented stocks."""

import pytest

import midas
from tests.invented.files import ANSWERS, values_of


@pytest.mark.parametrize("peer", ANSWERS["natural_mortality"]["stocks"], ids=lambda peer: peer["linf"])
def test_natural_mortality_equals_tropfishr_to_its_three_decimals(peer):
    growth = midas.Growth(peer["linf"], peer["k"])
    fit = midas.fit.natural_mortality(growth, temperature=peer["temperature"], max_age=peer["max_age"])
    assert values_of(fit, peer["estimates"]) == pytest.approx(peer["estimates"], abs=0.0005)
