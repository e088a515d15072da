import pytest

from midas.management.rules import PerRecruit
from midas.management.rules.hockey_stick import HockeyStick


@pytest.mark.parametrize(("spr", "share"), [(0.05, 0), (0.1, 0), (0.16, 0.2), (0.4, 1), (0.9, 1)])
def test_the_share_of_the_target_that_an_spr_allows(spr, share):
    per_recruit, estimates = PerRecruit(m=0.2, f01=None, fmax=None, spr=lambda f: spr, f_at_spr=None), {}
    rule = HockeyStick(kind="hockey_stick", trigger=0.4, limit=0.1)
    assert rule.apply(0.6, 0.3, per_recruit, estimates) == pytest.approx(share * 0.3 / 0.6)
    assert estimates == {"spr": spr}
