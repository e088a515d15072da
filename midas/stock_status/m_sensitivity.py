"""The answer at other values of M."""

from dataclasses import dataclass

from midas.estimators.status.concern import Level
from midas.stock_status.method_result import SET_BY_F, StatusEstimate

M_FACTORS = (0.5, 0.75, 1.0, 1.33, 2.0)


@dataclass(frozen=True)
class MSensitivity:
    """The leading method, fitted again at `factor` times its M. The rest is None if that fit failed.

    Where `z` is below `m`, which the samples then speak against, F and its ratios are 0.
    """

    factor: float
    m: float | None = None
    z: float | None = None
    f: float | None = None
    f_over_f01: float | None = None
    f_over_f_spr40: float | None = None
    f_over_m: float | None = None
    spr: float | None = None
    level: Level | None = None


def m_sensitivity(factor: float, status: StatusEstimate | None) -> MSensitivity:
    """Keep what matters of one fit."""
    if status is None:
        return MSensitivity(factor)
    values = {key: max(status.values[key], 0.0) for key in ("m", "z", *SET_BY_F, "spr")}
    return MSensitivity(factor, **values, level=status.level)
