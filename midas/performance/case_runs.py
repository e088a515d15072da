"""The simulated arrays that performance measures are worked out from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from midas.errors import InputError
from midas.scenario.objectives import managed_years
from midas.simulation.variables import VARIABLES, YEARLY_BY_REPLICATE

Span = tuple[int, int]


@dataclass(frozen=True)
class Criteria:
    """The first and last year that are judged, and the share of unfished spawning biomass that is the limit."""

    years: Span
    limit: float

    @classmethod
    def within(cls, last_year: int, years: Span | None, limit: float) -> "Criteria":
        """Check a user's choice. The years are by default those under management, or year 0 if there are none."""
        if not 0 < limit <= 1:
            raise InputError(f"limit is {limit:g}. It is a share of unfished spawning biomass, such as 0.2.")
        first, last = years or managed_years(last_year)
        if not 0 <= first <= last <= last_year or first % 1 or last % 1:
            raise InputError(
                f"years are {first:g} to {last:g}. Give a rising span of whole years from 0 to {last_year}."
            )
        return cls((int(first), int(last)), limit)


class CaseRuns:
    """Some replicates of one case, read as they are needed. Yearly arrays are (procedure, replicate, year, stock)."""

    def __init__(
        self,
        read: Callable[[str], np.ndarray],
        criteria: Criteria,
        worst_year: Callable[[], np.ndarray] | None = None,
    ) -> None:
        """For a block of a case, `worst_year` gives the `riskiest_year` of the whole case."""
        self._read, self._worst_year = read, worst_year
        self._arrays: dict[str, np.ndarray] = {}
        self.first, self.last = criteria.years
        self.limit = criteria.limit

    def read(self, name: str) -> np.ndarray:
        """Return a variable in all its years, or a reference point as (replicate, stock). What is missing is NaN."""
        if name not in self._arrays:
            values = self._read(name).astype(float)
            if name in VARIABLES and VARIABLES[name].since > 1:
                values[values == VARIABLES[name].missing] = np.nan
            if name in YEARLY_BY_REPLICATE:
                values = np.broadcast_to(values, self.read("ssb").shape)
            values.flags.writeable = False  # every measure is given this same array
            self._arrays[name] = values
        return self._arrays[name]

    def yearly(self, name: str) -> np.ndarray:
        """Return the years that are judged."""
        return self.read(name)[:, :, self.first : self.last + 1]

    def final(self, name: str) -> np.ndarray:
        """Return the last of those years."""
        return self.read(name)[:, :, self.last]

    def ratio(self, name: str, reference: str) -> np.ndarray:
        """Return the years that are judged, over a reference point."""
        return self.yearly(name) / np.maximum(self.read(reference), 1e-300)[:, None]

    @property
    def below_limit(self) -> np.ndarray:
        """Whether spawning biomass is below the limit in each year."""
        return self.ratio("ssb", "ssb0") < self.limit

    @property
    def worst_year(self) -> np.ndarray:
        """The place of the year with the most risk among those judged, as (procedure, 1, 1, stock)."""
        return self._worst_year() if self._worst_year else riskiest_year([self])


def riskiest_year(blocks: Iterable[CaseRuns]) -> np.ndarray:
    """Return the place of the year in which the most replicates of some blocks are below the limit."""
    return np.argmax(sum(runs.below_limit.sum(axis=1, keepdims=True) for runs in blocks), axis=2, keepdims=True)
