"""An index of biomass from a survey, which does not depend on the fishery."""

import numpy as np

from midas.biology.seasons import step_overlap
from midas.operating_model.layout import Record
from midas.operating_model.stock import StockModel
from midas.schema.monitoring import Monitoring
from midas.streams import Streams

_LOG10_CATCHABILITY = (-4.0, 0.0)


class Survey:
    """Weighs the fish of one stock that a survey's gear selects."""

    def __init__(self, monitoring: Monitoring, stock: StockModel, record: Record, steps: int) -> None:
        self._stock, self._record, self._selectivity = stock, record, monitoring.index.selectivity
        overlap = step_overlap(monitoring.survey_season, steps)[record.first_step :]
        first, last = np.flatnonzero(overlap)[[0, -1]]
        self._steps = slice(first, last + 1)
        self._shares = overlap[self._steps] / overlap.sum()

    def selected_weight(self) -> np.ndarray:
        """Return each recorded fish's weight in kg × its selectivity, as (steps, ages, sexes, fish)."""
        length = self._record.length[self._steps]
        weight = np.stack([sex.weight.at(length[:, :, i]) for i, sex in enumerate(self._stock.sexes)], axis=2)
        if self._selectivity:
            weight *= self._selectivity.ogive.at(length)
        return weight

    def biomass(self, selected_weight: np.ndarray, branch: int, recruits: np.ndarray) -> float:
        """Return the selected tonnes of one branch, averaged over the survey's season."""
        per_recruit = (selected_weight * self._record.number[branch, 0, self._steps]).sum(axis=(2, 3))
        return float(self._shares @ per_recruit @ recruits) / 1000

    def catchability(self, streams: Streams) -> float:
        """Return a replicate's catchability. A fixed one would give away the biomass, or else the depletion."""
        return 10 ** streams.of("survey catchability", self._stock.name, 0).uniform(*_LOG10_CATCHABILITY)
