"""The fleets on one stock: from effort and regulations to the F on each fish."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import midas.operating_model.layout as at
from midas.biology.ogives import Ogive
from midas.biology.seasons import mid_steps
from midas.operating_model.layout import Fishing, aligned_zeros
from midas.operating_model.stock import StockModel, kernel_ogive, share_at_age
from midas.scenario.by_age import ByAge
from midas.scenario.fleet import Fleet, Selectivity
from midas.schema.curves import Schedule, value_at


@dataclass(frozen=True)
class Regulation:
    """What management has changed for one fleet. None leaves the scenario's own setting."""

    size_limits: tuple[tuple[str, float], ...] = ()  # by stock
    closed_area: float | None = None
    max_size_limits: tuple[tuple[str, float], ...] = ()


def exposure(home: np.ndarray, closed: float, site_attachment: float) -> np.ndarray:
    """Return the share of each home range that is open.

    The ground is a ring of length 1, closed from 0 to `closed`. A home range starts at `home`, and its length is 1 less
    the site attachment. So the mean exposure is the open share, whatever the attachment.
    """
    reach = max(1 - site_attachment, 1e-9)

    def closed_before(place: np.ndarray) -> np.ndarray:
        return np.floor(place) * closed + np.minimum(place % 1, closed)

    return np.clip(1 - (closed_before(home + reach) - closed_before(home)) / reach, 0, 1)


class FleetsOnStock:
    """The gear and the catchability of every fleet on one stock, under one set of regulations."""

    def __init__(self, stock: StockModel, fleets: list[Fleet], regulations: tuple[Regulation, ...]) -> None:
        self._fleets = [fleet.on(stock.name) for fleet in fleets]
        self._times = mid_steps(len(stock.biology.growth_time))
        self._gear = np.zeros((1, len(fleets), at.GEAR_COLUMNS), np.float32)
        self._selected_at_age = np.array([[share_at_age(fleet.selectivity, stock.ages) for fleet in self._fleets]])
        self._aggregation = stock.aggregation
        self._exposure = aligned_zeros(1, len(fleets), stock.width)
        self.effort_kept = np.ones(len(fleets))  # the share that is not lost to a closed area
        self._rate_per_f = np.ones((1, len(fleets), 1))
        for index, (fleet, regulation) in enumerate(zip(self._fleets, regulations, strict=True)):
            gear = self._gear[0, index]
            if isinstance(fleet.selectivity, ByAge):
                self._rate_per_f[0, index] /= fleet.selectivity.peak
            elif fleet.selectivity:
                gear[: at.SIZE_LIMIT] = _selectivity_columns(fleet.selectivity)
                self._rate_per_f[0, index] /= _peak(fleet.selectivity)
            gear[at.SIZE_LIMIT] = dict(regulation.size_limits).get(stock.name, fleet.size_limit)
            gear[at.MAX_SIZE_LIMIT] = dict(regulation.max_size_limits).get(stock.name, fleet.max_size_limit or 0)
            gear[at.RELEASE_MORTALITY] = fleet.release_mortality
            if closed := fleet.closed_area.share if regulation.closed_area is None else regulation.closed_area:
                gear[at.AREA_CLOSED] = 1
                open_share = exposure(stock.lattice.home, closed, stock.settings.site_attachment)
                self._exposure[0, index, : stock.individuals] = open_share
                self.effort_kept[index] = 1 if fleet.closed_area.effort_moves else 1 - closed
                self._rate_per_f[0, index] /= 1 - closed
        self.is_steady = not any(isinstance(fleet.catchability, Schedule) for fleet in self._fleets)

    def f(self, effort: np.ndarray, year: int) -> np.ndarray:
        """Return the fully selected F of each fleet in each step of a year, from its effort in that step.

        While spawners are gathered, it is the F on them.
        """
        catchability = np.array([value_at(fleet.catchability, year + self._times) for fleet in self._fleets])
        return effort * self.effort_kept[:, None] * catchability * self._aggregation

    def fishing(self, f: np.ndarray) -> Fishing:
        """Return those F as the kernel takes them, as those of a unit of effort in one branch."""
        return Fishing(np.ones((1, len(f))), f * self._rate_per_f, self._gear, self._exposure, self._selected_at_age)


def side_by_side(branches: Sequence[Fishing]) -> Fishing:
    """Return the fishing of several branches as one."""
    return branches[0] if len(branches) == 1 else Fishing._make(map(np.concatenate, zip(*branches, strict=True)))


def _falling_limb(selectivity: Selectivity) -> tuple[Ogive, float]:
    """Return the ogive of how much of the fall is behind a fish, and the depth of the fall."""
    dome = selectivity.dome
    return (Ogive(dome.l50, dome.l25 or dome.l50), 1 - dome.floor) if dome else (Ogive(0, 0), 0.0)


def _selectivity_columns(selectivity: Selectivity) -> tuple[float, ...]:
    fall, depth = _falling_limb(selectivity)
    return *kernel_ogive(selectivity.ogive), *kernel_ogive(fall), depth


@functools.lru_cache(maxsize=64)
def _peak(selectivity: Selectivity) -> float:
    fall, depth = _falling_limb(selectivity)
    if not depth:
        return 1.0
    lengths = np.linspace(0, 2 * fall.l50, 20_001)
    return max(float(np.max(selectivity.ogive.at(lengths) * (1 - depth * fall.at(lengths)))), 1 - depth)
