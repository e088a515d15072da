"""Yield and spawning biomass per recruit, on the growth types that were fitted."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from midas.biology.growth_types import SHARES
from midas.biology.ogives import Ogive
from midas.estimators.per_recruit.cohort import Cohort, PerRecruitCurves
from midas.estimators.status.integrated.data import Grid
from midas.estimators.status.integrated.growth_types import gear, share_past, type_lengths
from midas.estimators.status.integrated.parameters import M

_BOUNDS = 9 * np.linspace(0, 1, 61) ** 2  # in units of 1 / M: short while most are alive, until 1 in 8,000 is


@dataclass(frozen=True, eq=False)
class TypesPerRecruit(PerRecruitCurves):
    """The fitted stock at equilibrium. Its steps are fewer than months, since the closed loop needs it every year."""

    values: np.ndarray
    grid: Grid
    weight_b: float
    maturity: Ogive

    @cached_property
    def _cohort(self) -> Cohort:
        m = math.exp(self.values[M])
        ages, steps = (_BOUNDS[1:] + _BOUNDS[:-1]) / (2 * m), np.diff(_BOUNDS) / m
        lengths, sds = (table.T.copy() for table in type_lengths(self.values, self.grid, ages, 0.0))
        selected, caught_length = share_past(*gear(self.values), lengths, sds)
        mature, mature_length = share_past(float(self.maturity.l50), 1 / self.maturity.slope, lengths, sds)
        return Cohort(
            m,
            SHARES,
            steps,
            plus_group=0,
            spawns_at_start=False,
            exposure=selected * steps,
            spawning=mature * mature_length**self.weight_b,
            weight=caught_length**self.weight_b,
            immature=1 - mature,
        )
