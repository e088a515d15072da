"""The harvest control rule of Pilling et al. (1999), box 8.1."""

from typing import Literal

from midas.management.rules import HarvestControlRule, PerRecruit
from midas.schema.section import key
from midas.schema.values import Positive


class Stepwise(HarvestControlRule):
    """Multiply effort by target / estimate, within a limit."""

    kind: Literal["stepwise"] = key("stepwise", "The kind of harvest control rule.")
    max_increase: Positive = key(0.2, "The multiplier stays between 1 / (1 + this) and 1 + this.")

    def apply(self, f: float, target: float, per_recruit: PerRecruit, estimates: dict[str, float]) -> float:
        return min(max(target / f, 1 / (1 + self.max_increase)), 1 + self.max_increase)

    def in_words(self) -> str:
        return f"in steps of at most {100 * self.max_increase:g}%"
