"""The monthly per-recruit model, summed over fish that differ in L∞."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from midas.estimators.per_recruit.monthly_per_recruit import MonthlyPerRecruit

_SCORES = np.linspace(-3.0, 3.0, 11)
_SHARES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


@dataclass(frozen=True, eq=False)
class VariedPerRecruit(MonthlyPerRecruit):
    """A recruit whose L∞ is lognormal, around that of `growth`."""

    cv_linf: float

    def _follow(self, f: float) -> tuple[float, float, float, float]:
        return tuple((_SHARES @ [fish._follow(f) for fish in self._types]).tolist())

    @cached_property
    def _types(self) -> list[MonthlyPerRecruit]:
        alike = MonthlyPerRecruit(**_settings(self))
        sizes = self.growth.linf * np.exp(math.sqrt(math.log1p(self.cv_linf**2)) * _SCORES)
        return [replace(alike, growth=replace(self.growth, linf=linf)) for linf in sizes.tolist()]


def with_varied_linf(model: MonthlyPerRecruit, cv_linf: float) -> MonthlyPerRecruit:
    """Return the same stock with this CV of L∞ between its fish."""
    return VariedPerRecruit(**_settings(model), cv_linf=cv_linf) if cv_linf else model


def _settings(model: MonthlyPerRecruit) -> dict:
    return {field.name: getattr(model, field.name) for field in fields(MonthlyPerRecruit)}
