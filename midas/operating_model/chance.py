"""What is random about a stock's cohorts, whatever the fishing: their strength and their fish."""

import math
from typing import NamedTuple

import numpy as np

from midas.operating_model.individuals import rotation
from midas.operating_model.stock import StockModel
from midas.streams import Streams, lognormal_factor


class CohortChance(NamedTuple):
    """One cohort's multiplier of recruitment, and the rotation that gives it its own fish."""

    deviation: float
    turn: np.ndarray


def draw_cohorts(stock: StockModel, streams: Streams, years: range) -> dict[int, CohortChance]:
    """Draw the cohorts of a span of years that includes year 0.

    The AR(1) series runs outwards from year 0, which it can since it looks the same backwards. So no year's deviation
    depends on how long the history is.
    """
    settings = stock.settings.recruitment
    memory = settings.autocorrelation
    scores: dict[int, float] = {}
    cohorts = {}
    for year in sorted(years, key=abs):
        normals = streams.of("cohort", stock.name, year).standard_normal(10)
        scores[year] = normals[0]
        if year:
            scores[year] = memory * scores[year - (1 if year > 0 else -1)] + math.sqrt(1 - memory**2) * normals[0]
        cohorts[year] = CohortChance(lognormal_factor(settings.cv, scores[year]), rotation(normals[1:].reshape(3, 3)))
    return cohorts
