"""A harvest control rule with a trigger and a limit in the spawning potential ratio (SPR)."""

from typing import Literal, Self

from pydantic import model_validator

from midas.management.rules import HarvestControlRule, PerRecruit
from midas.schema.section import REQUIRED, KeyProblem, key
from midas.schema.values import Positive, Share


class HockeyStick(HarvestControlRule):
    """Lower the target F in a straight line as the estimated SPR falls, and cut effort to it at once."""

    kind: Literal["hockey_stick"] = key(REQUIRED, "The kind of harvest control rule.")
    trigger: Share = key(0.4, "The SPR below which the target starts to fall.")
    limit: Share = key(0.1, "The SPR at which the fishery closes.")
    max_increase: Positive = key(0.2, "The most that effort rises in one step.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.limit >= self.trigger:
            raise KeyProblem("limit", f"is {self.limit:g}, and must be below trigger ({self.trigger:g}).")
        return self

    def apply(self, f: float, target: float, per_recruit: PerRecruit, estimates: dict[str, float]) -> float:
        estimates["spr"] = spr = per_recruit.spr(f)
        allowed = target * min(max((spr - self.limit) / (self.trigger - self.limit), 0), 1)
        return min(allowed / f, 1 + self.max_increase)

    def in_words(self) -> str:
        return "by a hockey-stick harvest control rule"
