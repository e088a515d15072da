"""What the fleets are told to do in a year, and the effort that comes of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from midas.operating_model.fixed_point import fixed_point
from midas.operating_model.fleets import Regulation

_TINY = 1e-30


@dataclass(frozen=True)
class CatchLimit:
    """The tonnes of one stock that one fleet may land, or all fleets together if `fleet` is None."""

    stock: int
    fleet: int | None
    tonnes: float


class Controls(NamedTuple):
    """One year's controls. Arrays run over fleets.

    Attributes:
        effort: The effort planned. Fleets that share a TAC keep these proportions.
        pattern: Of shape (fleets, steps), the share of that effort that is spent in each step.
        regulations: Changes to size limits and closures.
        catch_limits: TACs, or limits on one fleet, that the effort of the fleets under them is solved to meet.
        most_effort: A ceiling on the effort so solved, if there is one.
        catchability: Multiplies every fleet's.
    """

    effort: np.ndarray
    pattern: np.ndarray
    regulations: tuple[Regulation, ...]
    catch_limits: tuple[CatchLimit, ...] = ()
    most_effort: np.ndarray | None = None
    catchability: float = 1.0


def within_max_f(effort: np.ndarray, f_per_effort: np.ndarray, max_f: float) -> tuple[np.ndarray, list[float]]:
    """Scale down the fleets on any stock whose F would pass the cap. Return their effort, and each stock's F.

    `f_per_effort` is of shape (stocks, fleets).
    """
    f = f_per_effort.dot(effort).tolist()
    if max(f) > max_f:
        effort = effort / np.where(f_per_effort > 0, np.c_[f] / max_f, 1).max(axis=0).clip(min=1)
        f = f_per_effort.dot(effort).tolist()
    return effort, f


def meet_catch_limits(
    controls: Controls, f_per_effort: np.ndarray, max_f: float, catches: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Solve for all fleets' effort at once, so that each stops at the first limit that it reaches.

    `catches` gives the catch by stock and fleet of an effort. A limit that cannot be caught ends at `max_f`.
    """
    fleets = np.arange(controls.effort.size)
    limits = controls.catch_limits
    under = np.array([fleets >= 0 if limit.fleet is None else fleets == limit.fleet for limit in limits])
    stocks, tonnes = np.array([limit.stock for limit in limits]), np.array([limit.tonnes for limit in limits])
    under &= f_per_effort[stocks] > 0

    planned = np.where(under[tonnes == 0].any(axis=0), 0, controls.effort)
    under &= planned > 0
    in_play = under.any(axis=1)
    if not in_play.any():
        return planned
    under, tonnes, stocks = under[in_play], tonnes[in_play], stocks[in_play]

    # The unknowns are the logarithms of the scale that each limit puts on its fleets' planned effort. None needs to
    # pass that at which those fleets alone put max_f on a stock.
    highest = np.log(max_f / ((under * planned) @ f_per_effort.T).max(axis=1))
    most = np.inf if controls.most_effort is None else np.maximum(controls.most_effort, _TINY)
    ceiling = np.log(most / np.maximum(planned, _TINY))

    def scale_by_fleet(scales: np.ndarray) -> np.ndarray:
        tightest = np.where(under, np.clip(scales, np.log(_TINY), highest)[:, None], np.inf).min(axis=0)
        return np.where(under.any(axis=0), np.minimum(tightest, ceiling), 0)

    def update(scales: np.ndarray) -> np.ndarray:
        by_fleet = scale_by_fleet(scales)
        landed = (catches(planned * np.exp(by_fleet))[stocks] * under).sum(axis=1)
        room = np.log(tonnes / np.maximum(landed, _TINY))
        return np.minimum(np.where(under, by_fleet, -np.inf).max(axis=1) + room, highest)

    return planned * np.exp(scale_by_fleet(fixed_point(update, np.minimum(0, highest))))
