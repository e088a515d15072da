"""Catch limits that scale every fleet's effort together, solved on the sums that one trial year leaves."""

import math
from collections.abc import Sequence
from operator import mul

from midas.operating_model.controls import Controls, UnitEffort
from midas.operating_model.fixed_point import TOLERANCE

_TINY = 1e-30
# A trial's sums hold for this change in a fish's yearly hazard: the next term is at most its fourth power over 192.
_REACH = (192 * TOLERANCE) ** 0.25
# A trial knows when in a step its fish were caught, up to a hazard z of 1. The variance of that time is then out by
# z² / 240, which limits z × the change in a step's hazard.
_MOST_IN_A_STEP, _REACH_IN_A_STEP = 1.0, (480 * TOLERANCE) ** 0.5
_MOST_NEWTON_STEPS = 8
_MOST_MULTIPLE = 1e4  # the powers of a much smaller hazard may have been lost to float32


class CommonScale:
    """The search for the one scale of effort at which the first of some catch limits is reached.

    Attributes:
        effort: By fleet, the next to try, or the answer.
        is_found: Whether it is the answer.
    """

    def __init__(
        self, controls: Controls, unit: UnitEffort, max_f: float, last_effort: float, last_catch: Sequence[float]
    ) -> None:
        """Start where last year's catch rates would meet the limits."""
        self._planned, self._limits, self._unit = controls.effort, controls.catch_limits, unit
        ceilings = [
            most / planned for most, planned in zip(controls.most_effort or (), self._planned, strict=False) if planned
        ]
        self._highest = min([max_f / max(_by_stock(self._planned, unit.f)), *ceilings])
        room = [tonnes / last_catch[stock] for stock, _, tonnes in self._limits if last_catch[stock] > _TINY]
        self._move_to(min(room) * last_effort / sum(self._planned) if room else 1.0)
        self.is_found = False

    @staticmethod
    def suits(controls: Controls, unit: UnitEffort) -> bool:
        """Whether each limit covers every fleet that fishes, and no ceiling stops one before the others."""
        fishing = [fleet for fleet, effort in enumerate(controls.effort) if effort > 0]
        if len(fishing) > 1 and min(controls.most_effort or [math.inf]) < math.inf:
            return False
        return bool(fishing) and all(
            tonnes > _TINY and limited in (None, fleet) and unit.f[stock][fleet] * controls.effort[fleet] > 0
            for stock, limited, tonnes in controls.catch_limits
            for fleet in fishing
        )

    def learn(self, moments: dict[int, list[float]], natural: float) -> None:
        """Move on from a trial of `effort`, given each stock's catch moments and the most natural hazard in a step."""
        tried = self._scale
        in_a_year, in_a_step = (max(_by_stock(self.effort, hazard)) for hazard in self._unit.most_hazard)
        # Catch rises less than in proportion to effort, so this says that no limit can be reached. A catch of 0 may be
        # only too small for float32.
        if all(tonnes * tried >= max(moments[stock][0], _TINY) * self._highest for stock, _, tonnes in self._limits):
            self._move_to(self._highest)
            self.is_found = True
            return
        multiple, converged = min(_multiple(tonnes, *moments[stock]) for stock, _, tonnes in self._limits)
        self._move_to(tried * multiple)
        change, z = abs(multiple - 1), natural + in_a_step
        reach = _REACH if z <= _MOST_IN_A_STEP else TOLERANCE
        self.is_found = converged and change * in_a_year <= reach and change * in_a_step * z <= _REACH_IN_A_STEP

    def _move_to(self, scale: float) -> None:
        self._scale = max(min(scale, self._highest), _TINY)
        self.effort = [planned * self._scale for planned in self._planned]


def _by_stock(effort: list[float], per_effort: list[list[float]]) -> list[float]:
    return [sum(map(mul, by_fleet, effort)) for by_fleet in per_effort]


def _multiple(tonnes: float, catch: float, first: float, second: float, third: float) -> tuple[float, bool]:
    """Return the multiple of a trial's effort that lands some tonnes, and whether the series gave one.

    At 1 + δ times the effort, a fish that was caught after a hazard H is caught (1 + δ) exp(-δ H) times as often. So
    the logarithm of the catch is a series in δ, whose terms are the cumulants of H over the trial's catch.
    """
    if catch * _MOST_MULTIPLE < tonnes:
        return tonnes / max(catch, _TINY), False
    mean = first / catch
    variance = second / catch - mean**2
    skew = third / catch - mean * (3 * variance + mean**2)
    multiple = tonnes / catch
    for _ in range(_MOST_NEWTON_STEPS):
        change = multiple - 1
        depletion = change * (mean - change * (variance / 2 - change * skew / 6))
        slope = 1 - multiple * (mean - change * (variance - change * skew / 2))
        if abs(change * mean) > 1 or slope < 0.05:  # far beyond the series' reach, so only a place to try next
            break
        step = (math.log(tonnes / (catch * multiple)) + depletion) / slope
        multiple *= math.exp(min(step, 2))
        if abs(step) < 1e-4:
            return multiple, True
    return multiple, False
