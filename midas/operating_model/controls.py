"""What the fleets are told to do in a year, and the F that comes of it."""

import functools
from typing import NamedTuple

import numpy as np

from midas.operating_model.fishery import Fishery
from midas.operating_model.fleets import Regulation


class CatchLimit(NamedTuple):
    """The tonnes of one stock that one fleet may land, or all fleets together if `fleet` is None."""

    stock: int
    fleet: int | None
    tonnes: float


class Controls(NamedTuple):
    """One year's controls. Lists run over fleets.

    Attributes:
        effort: The effort planned. Fleets that share a TAC keep these proportions.
        pattern: Of shape (fleets, steps), the share of that effort that is spent in each step.
        regulations: Changes to size limits and closures.
        catch_limits: TACs, or limits on one fleet, that the effort of the fleets under them is solved to meet.
        most_effort: A ceiling on the effort so solved, if there is one.
        catchability: Multiplies every fleet's.
    """

    effort: list[float]
    pattern: np.ndarray
    regulations: tuple[Regulation, ...]
    catch_limits: tuple[CatchLimit, ...] = ()
    most_effort: list[float] | None = None
    catchability: float = 1.0


class UnitEffort:
    """What a unit of each fleet's effort does under some controls. It seldom changes from year to year.

    Attributes:
        f: By stock, then by fleet.
        spent: The share of each fleet's effort that is not lost to closures.
        fishing: Each stock's, as the kernel takes it.
    """

    def __init__(self, fishery: Fishery, controls: Controls, year: int) -> None:
        gears = fishery.gears(controls.regulations)
        by_step = np.array([gear.f(controls.pattern, year) for gear in gears]) * controls.catchability
        self.f: list[list[float]] = by_step.sum(2).tolist()
        self.spent: list[float] = (controls.pattern.sum(1) * gears[0].effort_kept).tolist()
        self.fishing = [gear.fishing(f) for gear, f in zip(gears, by_step, strict=True)]
        self._controls, self._is_steady = controls, all(gear.is_steady for gear in gears)

    def holds_for(self, controls: Controls) -> bool:
        """Whether it is the same in any year, under these controls."""
        first = self._controls
        is_alike = controls.pattern is first.pattern and controls.regulations is first.regulations
        return self._is_steady and is_alike and controls.catchability == first.catchability

    @functools.cached_property
    def most_hazard(self) -> tuple[list[list[float]], list[list[float]]]:
        """By stock and fleet, the most that any fish meets in a year, and in a step."""
        rates = np.concatenate([fishing.rate for fishing in self.fishing])
        return rates.sum(axis=2).tolist(), rates.max(axis=2).tolist()


def within_max_f(effort: np.ndarray, f_per_effort: np.ndarray, max_f: float) -> tuple[np.ndarray, np.ndarray]:
    """Scale down the fleets on any stock whose F would pass the cap. Return their effort, and each stock's F.

    The last axis of `effort` is the fleet, and the last two of `f_per_effort` are the stock and the fleet.
    """
    f = (f_per_effort * effort[..., None, :]).sum(axis=-1)
    if f.max() > max_f:
        effort = effort / np.where(f_per_effort > 0, f[..., None] / max_f, 1).max(axis=-2).clip(min=1)
        f = (f_per_effort * effort[..., None, :]).sum(axis=-1)
    return effort, f
