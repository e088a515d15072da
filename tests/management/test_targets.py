import pytest

from midas.errors import AssessmentError
from midas.management.procedures.assessment import AssessmentSettings
from midas.management.rules import PerRecruit


@pytest.mark.parametrize(("target", "f"), [("f0.1", 0.3), (0.25, 0.25), ({"spr": 0.4}, 0.6), ({"times_m": 0.5}, 0.1)])
def test_targets(target, f):
    stock = PerRecruit(m=0.2, f01=0.3, fmax=None, spr=lambda f: 1 - f, f_at_spr=lambda spr: 1 - spr)
    assert AssessmentSettings(target=target, target_multiplier=2).target_f(stock) == pytest.approx(2 * f)
    with pytest.raises(AssessmentError, match="fmax"):
        AssessmentSettings(target="fmax").target_f(stock)
