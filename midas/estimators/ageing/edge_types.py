"""The kind of zone at the otolith's edge through the year, which shows when and how often a ring forms."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.errors import InputError, suggest
from midas.estimators.ageing.ring_cycle import CYCLE_MEANINGS, FEWEST_FISH, calendar_months, find_cycle
from midas.estimators.columns import Indices, check_fish, check_same_size, labelled
from midas.estimators.numerical.intervals import share_interval
from midas.estimators.result import Result, Summary, summarise

MOST_TYPES = 12


@dataclass(frozen=True, eq=False)
class EdgeTypes(Result):
    """The share of otoliths with one type of edge, in each month that has fish.

    Attributes:
        edge: The type followed.
        cycles_per_year, p_value: 1 or 2 for the wave that fits better, or 0 if its p-value is 0.05 or more.
        peak_month: The month in which that type is most common.
        months, month_fish, shares, shares_interval: For each month. The interval is Wilson's, of shape (2, months).
        types, counts: Every type in lower case, and its count in each month, of shape (months, types).
    """

    edge: str
    cycles_per_year: int
    p_value: float
    peak_month: int
    fish: int
    months: Indices = field(repr=False)
    month_fish: Indices = field(repr=False)
    shares: Floats = field(repr=False)
    shares_interval: Floats = field(repr=False)
    types: tuple[str, ...]
    counts: Indices = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True

    def _summary(self) -> Summary:
        lower, upper = self.shares_interval
        return summarise(
            self,
            show="edge cycles_per_year p_value peak_month fish",
            meanings={**CYCLE_MEANINGS, "edge": "type followed", "peak_month": "month in which it is most common"},
            table={"month": self.months, "month_fish": self.month_fish, "share": self.shares}
            | {"share_lower": lower, "share_upper": upper},
            details={"types": self.types, "counts": self.counts},
        )


def edge_types(months: ArrayLike, edges: ArrayLike, *, edge: str | None = None) -> EdgeTypes:
    """Count the types of edge by month, and test one of them for a yearly cycle.

    Args:
        months: Of capture, from 1 to 12.
        edges: Each otolith's type, such as "opaque" or "translucent". Letter case makes no difference.
        edge: The type to follow. By default it is "opaque" if there is one, or else the first in alphabetical order.
    """
    caught, (spellings, spelling) = calendar_months(months), labelled("edges", edges)
    check_same_size(months=caught, edges=spelling)
    check_fish(caught.size, FEWEST_FISH, "a test for a yearly cycle")
    names, kind = np.unique([name.strip().lower() for name in spellings], return_inverse=True)
    types, kind = names.tolist(), kind[spelling]
    if len(types) > MOST_TYPES:
        raise InputError(f"edges has {len(types)} types, and can have {MOST_TYPES}. Is it a column of measurements?")
    followed = ("opaque" if "opaque" in types else types[0]) if edge is None else str(edge).strip().lower()
    if followed not in types:
        raise InputError(f"edge is {edge}, and no otolith has that type. {suggest(followed, types)}")
    cycle = find_cycle(caught, (kind == types.index(followed)).astype(float))
    sampled, month = np.unique(caught.astype(np.intp), return_inverse=True)
    counts = np.zeros((sampled.size, len(types)), np.intp)
    np.add.at(counts, (month, kind), 1)
    having, fish = counts[:, types.index(followed)], counts.sum(axis=1)
    return EdgeTypes(
        edge=followed,
        cycles_per_year=cycle.per_year,
        p_value=cycle.p_value,
        peak_month=int(sampled[(having / fish).argmax()]),
        fish=caught.size,
        months=sampled,
        month_fish=fish,
        shares=having / fish,
        shares_interval=np.array([share_interval(*pair) for pair in zip(having / fish, fish, strict=True)]).T,
        types=tuple(types),
        counts=counts,
        warnings=tuple(cycle.warnings),
    )
