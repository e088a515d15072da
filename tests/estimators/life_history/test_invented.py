"""R's and FSA's answers on invented fish."""

import pytest

import midas
from tests.invented.files import ANSWERS, table, values_of

FISH = table("fish")


def test_maturity_at_length_and_at_age_equal_glm():
    mature, peer = FISH.maturity == "Mature", ANSWERS["maturity"]
    by_length, by_age = midas.fit.maturity(FISH.length_cm, mature), midas.fit.maturity_at_age(FISH.age, mature)
    assert values_of(by_length, peer["length"]) == pytest.approx(peer["length"], rel=1e-5)
    assert values_of(by_age, peer["age"]) == pytest.approx(peer["age"], rel=1e-5)


def test_length_weight_equals_lm():
    peer = ANSWERS["length_weight"]["all"]
    assert values_of(midas.fit.length_weight(FISH.length_cm, FISH.weight_kg), peer) == pytest.approx(peer)
