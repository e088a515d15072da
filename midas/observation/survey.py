"""An index of biomass from a survey, which does not depend on the fishery."""

from typing import Any

import numpy as np

from midas.biology.seasons import step_overlap, step_span
from midas.compiled import kernel
from midas.operating_model.layout import Record
from midas.operating_model.stock import StockModel
from midas.operating_model.totals import KG_PER_TONNE
from midas.schema.monitoring import Monitoring
from midas.streams import Streams

_DECADES = 4  # catchability is log-uniform over this many powers of 10, up to 1
# A fish's weight × its selectivity is interpolated in a table, with this many points to L∞, that ends at 4 L∞.
_POINTS = 2000


class Survey:
    """Weighs the fish of one stock that a survey's gear selects."""

    def __init__(self, monitoring: Monitoring, stock: StockModel, record: Record, steps: int) -> None:
        in_season, recorded = (step_span(monitoring.survey_season, steps, first) for first in (0, record.first_step))
        overlap = step_overlap(monitoring.survey_season, steps)[in_season]
        self._name, self._shares = stock.name, overlap / overlap.sum()
        self._length, self._numbers = record.length[recorded], [branch[0, recorded] for branch in record.number]

        self._per_cm = np.float32(_POINTS / max(sex.growth.linf for sex in stock.sexes))
        lengths, gear = np.arange(4 * _POINTS) / float(self._per_cm), monitoring.index.selectivity
        selected = gear.ogive.at(lengths) if gear else 1
        self._table = np.array([sex.weight.at(lengths) * selected for sex in stock.sexes], np.float32)

    def index(self, branch: int, recruits: np.ndarray, streams: Streams) -> float:
        """Return catchability × the selected tonnes of one branch, averaged over the survey's season.

        Each replicate has its own catchability. A fixed one would give away the biomass, or else the depletion.
        """
        stream = streams.shared("survey catchability", self._name, 0)
        catchability = 10 ** (_DECADES * (stream.take(np.random.Generator.random) - 1))
        kg = _weigh(self._length, self._numbers[branch], self._shares, recruits, self._table, self._per_cm)
        return catchability * kg / KG_PER_TONNE


@kernel(fastmath=True, allocates=False)
def _weigh(
    length: np.ndarray, number: np.ndarray, shares: np.ndarray, recruits: np.ndarray, table: np.ndarray, per_cm: Any
) -> float:
    steps, ages, sexes, fish = length.shape
    total, last = 0.0, np.int32(table.shape[1] - 2)
    for step in range(steps):
        for age in range(ages):
            for sex in range(sexes):
                per_recruit = np.float32(0)
                for i in range(fish):
                    place = length[step, age, sex, i] * per_cm
                    point = np.int32(place) if np.int32(place) < last else last
                    below, above = table[sex, np.uint32(point)], table[sex, np.uint32(point + 1)]
                    per_recruit += number[step, age, sex, i] * (below + (place - np.float32(point)) * (above - below))
                total += shares[step] * recruits[age] * per_recruit
    return total
