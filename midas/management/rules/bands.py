"""The harvest control rule of Pilling et al. (1999), chapter 10."""

from typing import Literal

from midas.management.rules import HarvestControlRule, PerRecruit
from midas.schema.section import REQUIRED, key


class Bands(HarvestControlRule):
    """Multiply effort by 0.4 above twice the target, by 0.6 above 1.5 times it, and by 1.7 below half of it."""

    kind: Literal["bands"] = key(REQUIRED, "The kind of harvest control rule.")

    def apply(self, f: float, target: float, per_recruit: PerRecruit, estimates: dict[str, float]) -> float:
        ratio = f / target
        return 0.4 if ratio > 2 else 0.6 if ratio > 1.5 else 1.7 if ratio < 0.5 else 1.0

    def in_words(self) -> str:
        return "by a harvest control rule with fixed bands"
