"""A year of the operating model: in arrays over a batch of replicates, and as one branch of one replicate has it."""

from dataclasses import dataclass, field

import numpy as np

from midas.operating_model.layout import Conditions
from midas.operating_model.totals import Totals


@dataclass(slots=True)
class Years:
    """One year of every branch. Each array's first two axes are the replicate and the branch. Lists run over stocks.

    Attributes:
        nominal_effort, effort: By fleet, before and after any loss to closures.
        f: By stock.
        recruits: Each cohort's size at birth, youngest first.
        conditions: By replicate, then by stock.
        tallies: The kernel's, summed over cohorts. They are there once the year has ended.
    """

    year: int
    nominal_effort: np.ndarray
    effort: np.ndarray
    f: np.ndarray
    recruits: list[np.ndarray]
    conditions: list[list[Conditions]]
    tallies: list[np.ndarray] = field(default_factory=list)

    def totals(self, stock: int) -> Totals:
        """Return a stock's totals, each as an array."""
        return Totals(self.tallies[stock], self.effort.shape[-1])


class Year:
    """One branch's part of `Years`."""

    __slots__ = ("_at", "_years", "branch", "year")

    def __init__(self, years: Years, row: int, branch: int) -> None:
        self._years, self._at, self.year, self.branch = years, (row, branch), years.year, branch

    @property
    def nominal_effort(self) -> np.ndarray:
        """Each fleet's effort, before any loss to closures."""
        return self._years.nominal_effort[self._at]

    @property
    def effort(self) -> np.ndarray:
        """The effort that each fleet spent."""
        return self._years.effort[self._at]

    @property
    def stocks(self) -> list["StockYear"]:
        """What happened to each stock."""
        return [StockYear(self._years, self._at, stock) for stock in range(len(self._years.recruits))]


@dataclass(slots=True)
class StockYear:
    """One stock's part of a `Year`."""

    _years: Years
    _at: tuple[int, int]
    _stock: int

    @property
    def totals(self) -> Totals:
        """Its biomasses, catches and deaths, once the year has ended."""
        return Totals(self._years.tallies[self._stock][self._at], self._years.effort.shape[-1])

    @property
    def f(self) -> float:
        """Its fully selected F."""
        return self._years.f.item(*self._at, self._stock)

    @property
    def recruits(self) -> np.ndarray:
        """Each cohort's size at birth, youngest first. Any beyond the stock's lifespan are of no account."""
        return self._years.recruits[self._stock][self._at]

    @property
    def conditions(self) -> Conditions:
        """Its growth and natural mortality."""
        return self._years.conditions[self._at[0]][self._stock]
