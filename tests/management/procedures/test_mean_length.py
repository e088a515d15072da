import pytest

from midas.management.procedures.mean_length import LengthStepSettings, LengthTargetSettings


@pytest.mark.parametrize(
    ("ratio", "limit", "change"),
    [(1.05, 0.15, 1), (1.02, 0.15, 0.9), (1, 0.15, 0.85), (1.2, 0.15, 1.15), (0.9, 1, 0.5), (0.45, 1, 0.125)],
)
def test_length_target(ratio, limit, change):
    settings = LengthTargetSettings(kind="length_target", target_ratio=1.05, max_change=limit)
    assert settings.multiplier(ratio) == pytest.approx(change)


def test_length_step():
    step = LengthStepSettings(kind="length_step").multiplier
    assert [step(ratio) for ratio in (0.95, 0.96, 0.979, 0.98, 1.05, 1.051)] == [0.9, 0.95, 0.95, 1, 1, 1.05]
