import pytest

from midas.management.procedures.lbspr import LbsprSettings


@pytest.mark.parametrize(("spr", "change"), [(0.4, 1), (0.2, 0.9375), (0.6, 1.0625), (1, 1.3), (0, 0.7)])
def test_the_multiplier_worked_by_hand(spr, change):
    assert LbsprSettings(kind="lbspr", target_spr=0.4, max_change=0.3).multiplier(spr) == pytest.approx(change)
