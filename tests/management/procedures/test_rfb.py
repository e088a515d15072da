import pytest

from midas.management.procedures.rfb import rfb_multiplier


@pytest.mark.parametrize(
    ("index", "lowest", "change"),
    [
        ([99, 9, 10, 11, 10, 12], 5, 1.1 * 0.9 * 0.95),
        ([10, 10, 10, 20, 20], 5, 1.2),
        ([20, 20, 20, 10, 10], 5, 0.7),
        ([14, 14, 14, 7, 7], 10, 0.5 * 0.9 * 0.5 * 0.95),
        ([99, 9, None, 11, 11, None], 5, 1.1 * 0.9 * 0.95),
    ],
    ids=["plain", "held up", "held down", "safeguard", "gaps"],
)
def test_the_multiplier_worked_by_hand(index, lowest, change):
    assert rfb_multiplier(index, lowest=lowest, length=27, lc=20, linf=60, precaution=0.95) == pytest.approx(change)
