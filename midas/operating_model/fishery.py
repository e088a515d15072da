"""The stocks and fleets of a case, as the kernel takes them."""

import numpy as np

import midas.operating_model.layout as at
from midas.biology.seasons import mid_steps, open_steps
from midas.operating_model.fleets import FleetsOnStock, Regulation
from midas.operating_model.kernel import live
from midas.operating_model.layout import Conditions, Fish, Fishing, Record, aligned_zeros, new_scratch
from midas.operating_model.stock import StockModel
from midas.operating_model.totals import tally_columns
from midas.scenario.case import Case
from midas.schema.curves import Schedule, value_at

_NO_FISHING = 1e-200  # dividing by an effort far below this would overflow
_NO_RECORD = Record(0, np.zeros(0, np.int64), aligned_zeros(0, 0, 0, 0), aligned_zeros(0, 0, 0, 0, 0, 0))


class Fishery:
    """Everything about a case's stocks and fleets that no year or replicate changes.

    Effort is in units of the yearly F on a fully selected fish of catchability 1.
    """

    def __init__(self, case: Case, *, individuals: int, mean_curve: bool = False) -> None:
        self.case = case
        self.steps = case.simulation.steps_per_year
        self.stocks = [
            StockModel(name, stock, individuals=individuals, steps=self.steps, mean_curve=mean_curve)
            for name, stock in case.stocks.items()
        ]
        self.fleets = list(case.fleets.values())
        self.initial_effort = np.array([fleet.initial_f * (fleet.initial_f > _NO_FISHING) for fleet in self.fleets])
        self.unregulated = (Regulation(),) * len(self.fleets)
        open_share = np.array([open_steps(fleet.closed_season, self.steps) for fleet in self.fleets])
        self.season = open_share / open_share.sum(axis=1, keepdims=True)  # each step's share of a fleet's year
        self._gears: dict[tuple[Regulation, ...], list[FleetsOnStock]] = {}
        self._scratch = new_scratch(len(self.fleets), self.stocks[0].width)

    @property
    def first_year(self) -> int:
        """The first year that is simulated: the start of sampling, or of a change in fishing or in biology."""
        tables = [fleet.effort_history for fleet in self.fleets] + [
            fleet.on(stock.name).catchability for fleet in self.fleets for stock in self.stocks
        ]
        starts = [int(np.floor(max(table.at[0], -1000))) for table in tables if isinstance(table, Schedule)]
        starts += [
            int(np.floor(time)) for stock in self.case.stocks.values() if stock.changes for time in stock.changes.starts
        ]
        given = [stock.settings.recruitment.past_deviations for stock in self.stocks]
        starts += [deviations.first_year for deviations in given if deviations]
        return min([1 - self.case.monitoring.history, *starts])

    def past_effort(self, year: int) -> np.ndarray:
        """Return each fleet's effort in each step of a year before management."""
        times = year + mid_steps(self.steps)
        history = np.array([value_at(fleet.effort_history or 1.0, times) for fleet in self.fleets])
        return self.initial_effort[:, None] * history * self.season

    def gears(self, regulations: tuple[Regulation, ...]) -> list[FleetsOnStock]:
        """Return the fleets as each stock meets them."""
        if regulations not in self._gears:
            if len(self._gears) > 100:  # a procedure may change its regulations every year
                self._gears.clear()
            self._gears[regulations] = [FleetsOnStock(stock, self.fleets, regulations) for stock in self.stocks]
        return self._gears[regulations]

    def live(
        self,
        stock: StockModel,
        fish: Fish,
        cohorts: np.ndarray,
        ages: np.ndarray,
        conditions: Conditions,
        fishing: Fishing,
        record: Record | None = None,
        *,
        tallies: np.ndarray | None = None,
        trial: bool = False,
    ) -> np.ndarray:
        """Take each cohort in turn through a year at its age. Fish with a `cause_draw` die whole.

        Return the tallies, of shape (branches, cohorts, columns). Any that are given are added to, or with no columns
        spare the counting. A `trial` tallies only the catch moments.
        """
        if tallies is None:
            columns = at.CATCH_MOMENTS if trial else tally_columns(len(self.fleets), stock.gradients.size)
            tallies = np.zeros((len(fish.number), ages.size, columns))
        mode = at.TRIAL if trial else at.WHOLE if fish.cause_draw.size else at.WEIGHTED
        live(
            fish, cohorts, ages, stock.biology, conditions, fishing, mode, self._scratch, record or _NO_RECORD, tallies
        )
        return tallies
