"""The sample sizes, and the numbers of species, at which two procedures are worth the same.

As in Pilling et al. (1999), section 10.2.3.1, revenue stays as it was simulated, and the costs of sampling are in
proportion to the number of fish.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from midas.performance.economics.ledger import KINDS, Ledger
from midas.performance.intervals import jackknife

Criterion = Literal["net_present_value", "n_over_k"]
CRITERIA: tuple[Criterion, ...] = ("net_present_value", "n_over_k")

_Totals = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class BreakEven:
    """Where a procedure draws level with another.

    Attributes:
        quantity: "lengths" or "otoliths" in each of its own samples, or "species" that share the otolith equipment.
        now: That quantity, as it was simulated.
        value: The quantity at which the two are level. NaN if there is none.
        ahead: Where the procedure is worth more: "below" or "above" the value, or with no value, "always" or "never".
    """

    quantity: str
    criterion: Criterion
    now: float
    value: float
    standard_error: float
    ahead: Literal["below", "above", "always", "never"]


def break_even(own: Ledger, other: Ledger) -> Iterator[BreakEven]:
    """Yield each break-even point that has a meaning: its quantity costs something, and its criterion exists."""
    for criterion in CRITERIA[: 1 if own.why_no_ratio or other.why_no_ratio else 2]:
        pair = _Pair(own, other, criterion)
        for kind in KINDS:
            if (own.totals[f"{kind}_before"] + own.totals[f"{kind}_after"]).any():
                yield pair.sample_size(kind)
        if not np.allclose(own.totals["laboratory"], other.totals["laboratory"]):
            yield pair.species()


@dataclass(frozen=True)
class _Pair:
    own: Ledger
    other: Ledger
    criterion: Criterion

    def sample_size(self, kind: str) -> BreakEven:
        def now(own: _Totals, _: _Totals) -> np.ndarray:
            return own[f"{kind}_fish"] / own[f"{kind}_samples"]

        def lead(own: _Totals, other: _Totals, scale: float) -> np.ndarray:
            before, after = ((scale - 1) * own[f"{kind}_{span}"] for span in ("before", "after"))
            return self._lead(own["returns"] - after, own["investment"] + before, other["returns"], other["investment"])

        return self._solve(kind, now, lead, power=1, least=0)

    def species(self) -> BreakEven:
        def lead(own: _Totals, other: _Totals, scale: float) -> np.ndarray:
            mine, theirs = (each["investment"] + (scale - 1) * each["laboratory"] for each in (own, other))
            return self._lead(own["returns"], mine, other["returns"], theirs)

        return self._solve("species", lambda own, other: np.maximum(own["species"], other["species"]), lead, -1, 1)

    def _lead(self, n: np.ndarray, k: np.ndarray, other_n: np.ndarray, other_k: np.ndarray) -> np.ndarray:
        """Return something that has the sign of the lead, and is a straight line in any cost."""
        return n * other_k - other_n * k if self.criterion == "n_over_k" else (n - k) - (other_n - other_k)

    def _solve(
        self,
        quantity: str,
        now: Callable[[_Totals, _Totals], np.ndarray],
        lead: Callable[[_Totals, _Totals, float], np.ndarray],
        power: int,
        least: float,
    ) -> BreakEven:
        """Find the scale of some costs at which the lead is 0. They go as the quantity to the `power`."""

        def level(own: _Totals, other: _Totals) -> np.ndarray:
            free, as_run = lead(own, other, 0), lead(own, other, 1)
            return now(own, other) * (free / (free - as_run)) ** power

        value, error = jackknife(level, self.own.totals, self.other.totals)
        own, other = ({name: values.mean() for name, values in each.totals.items()} for each in (self.own, self.other))
        free, as_run, present = lead(own, other, 0), lead(own, other, 1), float(now(own, other))
        if not least <= value < np.inf:
            return BreakEven(quantity, self.criterion, present, np.nan, np.nan, "always" if as_run > 0 else "never")
        return BreakEven(
            quantity, self.criterion, present, value, error, "below" if (free > as_run) == (power > 0) else "above"
        )
