"""The sample sizes, and the numbers of species, at which two procedures are worth the same.

As in Pilling et al. (1999), section 10.2.3.1, revenue stays as it was simulated, and the costs of sampling are in
proportion to the number of fish.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from midas.performance.economics.accounts import KINDS, Accounts
from midas.performance.monte_carlo import jackknife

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


def break_even(first: Accounts, second: Accounts) -> Iterator[BreakEven]:
    """Yield each break-even point that has a meaning: its quantity costs something, and its criterion exists."""
    for criterion in CRITERIA[: 1 if first.why_no_ratio or second.why_no_ratio else 2]:
        pair = _Pair(first, second, criterion)
        for kind in KINDS:
            if (first.totals[f"{kind}_before"] + first.totals[f"{kind}_after"]).any():
                yield pair.sample_size(kind)
        if not np.allclose(first.totals["laboratory"], second.totals["laboratory"]):
            yield pair.species()


@dataclass(frozen=True)
class _Pair:
    first: Accounts
    second: Accounts
    criterion: Criterion

    def sample_size(self, kind: str) -> BreakEven:
        def now(first: _Totals, _: _Totals) -> np.ndarray:
            return first[f"{kind}_fish"] / first[f"{kind}_samples"]

        def lead(first: _Totals, second: _Totals, scale: float) -> np.ndarray:
            before, after = ((scale - 1) * first[f"{kind}_{span}"] for span in ("before", "after"))
            n, k = first["returns"] - after, first["investment"] + before
            return self._lead(n, k, second["returns"], second["investment"])

        return self._solve(kind, now, lead, power=1, least=0)

    def species(self) -> BreakEven:
        def lead(first: _Totals, second: _Totals, scale: float) -> np.ndarray:
            k, second_k = (side["investment"] + (scale - 1) * side["laboratory"] for side in (first, second))
            return self._lead(first["returns"], k, second["returns"], second_k)

        return self._solve("species", lambda *sides: np.maximum(*(side["species"] for side in sides)), lead, -1, 1)

    def _lead(self, n: np.ndarray, k: np.ndarray, second_n: np.ndarray, second_k: np.ndarray) -> np.ndarray:
        """Return something that has the sign of the lead, and is a straight line in any cost."""
        return n * second_k - second_n * k if self.criterion == "n_over_k" else (n - k) - (second_n - second_k)

    def _solve(
        self,
        quantity: str,
        now: Callable[[_Totals, _Totals], np.ndarray],
        lead: Callable[[_Totals, _Totals, float], np.ndarray],
        power: int,
        least: float,
    ) -> BreakEven:
        """Find the scale of some costs at which the lead is 0. They go as the quantity to the `power`."""

        def level(first: _Totals, second: _Totals) -> np.ndarray:
            free, as_run = lead(first, second, 0), lead(first, second, 1)
            return now(first, second) * (free / (free - as_run)) ** power

        totals = self.first.totals, self.second.totals
        value, error = jackknife(level, *totals)
        first, second = ({name: values.mean() for name, values in side.items()} for side in totals)
        free, as_run, present = lead(first, second, 0), lead(first, second, 1), float(now(first, second))
        if not least <= value < np.inf:
            return BreakEven(quantity, self.criterion, present, np.nan, np.nan, "always" if as_run > 0 else "never")
        return BreakEven(
            quantity, self.criterion, present, value, error, "below" if (free > as_run) == (power > 0) else "above"
        )
