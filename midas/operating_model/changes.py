"""How a stock's biology differs in each year from its stated values."""

from typing import NamedTuple

import numpy as np

from midas.biology.seasons import mid_steps
from midas.scenario.changes import Changes, Regimes
from midas.schema.curves import Schedule, value_at
from midas.streams import Streams


class Change(NamedTuple):
    """One year's multipliers. That of M has a value for each step."""

    natural_mortality: np.ndarray
    recruitment: float
    linf: float
    k: float


def changes_by_year(changes: Changes | None, years: range, steps: int, streams: Streams | None) -> dict[int, Change]:
    """Return each year's multipliers, or nothing for a stock that never changes.

    Without streams, the first of any regimes holds.
    """
    if changes is None:
        return {}
    times = np.array(years)[:, None] + mid_steps(steps)

    def by_step(setting: Schedule | Regimes | None) -> np.ndarray:
        if isinstance(setting, Regimes):
            return np.take(setting.regimes, _regime_by_year(setting, years, streams))[:, None].repeat(steps, axis=1)
        return value_at(setting or 1.0, times)

    yearly = [by_step(setting).mean(axis=1).tolist() for setting in (changes.recruitment, changes.linf, changes.k)]
    return dict(zip(years, map(Change, by_step(changes.natural_mortality), *yearly), strict=True))


def _regime_by_year(setting: Regimes, years: range, streams: Streams | None) -> list[int]:
    """Follow a Markov chain, which leaves a regime for any other alike. All stocks meet one environment."""
    if streams is None:
        return [0] * len(years)
    regime, count, by_year = 0, len(setting.regimes), {}
    for year in range(setting.start, years.stop):
        leaves, goes_to = streams.of("regime", "environment", year).random(2)
        if leaves * setting.mean_years[regime] < 1:
            regime = (regime + 1 + int(goes_to * (count - 1))) % count
        by_year[year] = regime
    return [by_year.get(year, 0) for year in years]
