import pytest

from midas.management.rules.stepwise import Stepwise


@pytest.mark.parametrize(("estimate", "change"), [(0.1, 1.2), (0.36, 1.1111), (0.4, 1), (0.45, 0.8889), (2, 0.8333)])
def test_stepwise_rule_of_box_8_1(estimate, change):
    assert Stepwise(max_increase=0.2).apply(estimate, 0.4, None, {}) == pytest.approx(change, abs=1e-4)
