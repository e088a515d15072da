"""Harvest control rules. The schema takes each `HarvestControlRule` that a file here defines."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from midas.schema.section import Section

# The source's floor on F = Z - M, which keeps the sign of the advice right when Z is estimated below M.
LEAST_F = 0.0001


@dataclass(frozen=True)
class PerRecruit:
    """What targets and status are read from: a procedure's estimates, or else the truth."""

    m: float
    f01: float | None
    fmax: float | None
    spr: Callable[[float], float]
    f_at_spr: Callable[[float], float | None]


class HarvestControlRule(Section):
    """From an estimate of F and its target to a multiplier of effort or of the TAC.

    A kind of rule adds the key `kind`, its other keys and these two methods. The first line of its docstring goes into
    the reference of keys.
    """

    @abstractmethod
    def apply(self, f: float, target: float, per_recruit: PerRecruit, estimates: dict[str, float]) -> float:
        """Return the multiplier. One of 0 closes the fishery until the next decision.

        `f` is at least LEAST_F. What the rule adds to `estimates` is stored with the procedure's.
        """

    @abstractmethod
    def in_words(self) -> str:
        """Continue the report's sentence "It aims at F0.1, ...", without its full stop."""
