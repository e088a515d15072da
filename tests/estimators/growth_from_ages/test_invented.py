"""R's and FSA's answers on invented fish."""

import pytest

import midas
from tests.invented.files import ANSWERS, table, values_of


@pytest.mark.parametrize("sex", ["all", "F", "M"])
def test_growth_equals_nls(sex):
    fish, peer = table("fish"), ANSWERS["growth"][sex]
    fish = fish if sex == "all" else fish[fish.sex == sex]
    fit = midas.fit.growth(midas.AgeReadings(fish.age, fish.length_cm))
    assert values_of(fit, peer) == pytest.approx(peer, rel=1e-4)


def test_the_key_equals_fsa():
    """No class has just one aged fish. FSA would leave such a class out of its errors, and we do not."""
    fish, peer = table("key"), ANSWERS["age_length_key"]
    aged, lengths = fish.dropna(), midas.LengthFrequency.from_lengths(fish.length_cm)
    keyed = midas.fit.age_length_key(midas.AgeReadings(aged.age, aged.length_cm), lengths)
    for name in "ages", "proportions", "proportions_se", "length_sds":
        assert getattr(keyed, name) == pytest.approx(peer[name]), name
    # FSA puts each fish on its class's lower edge, and we put it in the middle.
    assert keyed.mean_lengths - 0.5 == pytest.approx(peer["mean_lengths"])
