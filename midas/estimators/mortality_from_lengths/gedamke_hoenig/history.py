"""The mean length that a history of Z leaves, and the history that best fits a series of mean lengths."""

import math
from typing import NamedTuple

import numpy as np

from midas.compiled import kernel
from midas.data.arrays import Floats

Z_BOUNDS = (0.005, 20.0)
SHORTEST_PERIOD = 2.0
"""In years, between two changes and after the last. A shorter period can take any Z."""
MOST_STARTS = 16


class Series(NamedTuple):
    """Mean lengths, as their shortfalls (L∞ - mean) / (L∞ - Lc), with their dates and the roots of their fish."""

    times: Floats
    shortfalls: Floats
    weights: Floats
    k: float

    def residuals(self, z: Floats, changes: Floats) -> Floats:
        """Return the weighted errors of a history."""
        return self.weights * (shortfalls_at(self.times, z, changes, self.k) - self.shortfalls)

    def room(self, changes: int) -> float:
        """Return the years left over when each of a number of changes is followed by the shortest period."""
        return float(self.times[-1] - self.times[0]) - changes * SHORTEST_PERIOD


class History(NamedTuple):
    """Z in each period, the dates between the periods, their weighted sum of squares and whether the search settled."""

    z: Floats
    changes: Floats
    squares: float
    settled: bool


@kernel()
def shortfalls_at(times: Floats, z: Floats, changes: Floats, k: float) -> Floats:
    """Return (L∞ - mean) / (L∞ - Lc) on each date, for a Z that steps to its next value at each change.

    Fish that passed Lc a years ago number exp(-∫Z) and fall short of L∞ by a share exp(-K a). Both are integrated over
    a, one period at a time, back to the first, which has lasted for ever.
    """
    shortfalls = np.empty(times.size)
    for i, time in enumerate(times):
        fish = total = 0.0
        alive = short = 1.0
        for period in range(changes.size, -1, -1):
            years = max(time - changes[period - 1], 0.0) if period else math.inf
            survival, slowing = math.exp(-z[period] * years), math.exp(-k * years)
            fish += alive * (1 - survival) / z[period]
            total += alive * short * (1 - survival * slowing) / (z[period] + k)
            alive, short, time = alive * survival, short * slowing, time - years
        shortfalls[i] = total / fish
    return shortfalls


def fit_with_dates(series: Series, changes: Floats) -> History:
    """Fit Z to each period between given dates, starting from the one Z that fits the whole series best."""
    shortfall = np.average(series.shortfalls, weights=series.weights**2)
    z = np.full(changes.size + 1, series.k * shortfall / (1 - shortfall))
    return _descend(series, z, changes, dates_are_free=False)


def add_change(series: Series, simpler: History) -> History:
    """Fit one change more than a history has, trying the new one at dates all through the series."""
    fits = []
    for date in np.linspace(series.times[0], series.times[-1] - SHORTEST_PERIOD, min(series.times.size, MOST_STARTS)):
        period = int(simpler.changes.searchsorted(date))
        z, changes = np.insert(simpler.z, period, simpler.z[period]), np.insert(simpler.changes, period, date)
        # With equal Z on both sides a date has no slope to follow, so Z goes first.
        fits.append(
            _descend(series, _descend(series, z, changes, dates_are_free=False).z, changes, dates_are_free=True)
        )
    return min(fits, key=lambda fit: fit.squares)


def _descend(series: Series, z: Floats, changes: Floats, *, dates_are_free: bool) -> History:
    """Go down to a local least sum of squares. Each parameter is the sine of an angle, which keeps it in bounds."""
    from scipy.optimize import leastsq

    first, room = float(series.times[0]), series.room(changes.size)
    shares = np.log(z / Z_BOUNDS[0]) / math.log(Z_BOUNDS[1] / Z_BOUNDS[0])
    if dates_are_free:
        shares = np.append(shares, (changes - first - SHORTEST_PERIOD * np.arange(changes.size)) / room)
    # MINPACK sizes its steps by the parameters, so they are kept a turn away from 0.
    angles = 2 * np.pi + np.arcsin(2 * shares.clip(0.01, 0.99) - 1)
    angles, _, report, _, status = leastsq(
        lambda angles: series.residuals(*_history(angles, changes, first, room)), angles, full_output=True, factor=0.1
    )
    return History(*_history(angles, changes, first, room), float(report["fvec"] @ report["fvec"]), status != 5)


@kernel()
def _history(angles: Floats, changes: Floats, first: float, room: float) -> tuple[Floats, Floats]:
    """Turn angles into Z and, if there are angles for them, the dates."""
    z, dates = np.empty(changes.size + 1), changes.copy()
    for i in range(angles.size):
        share = 0.5 + 0.5 * math.sin(angles[i])
        if i < z.size:
            z[i] = Z_BOUNDS[0] * (Z_BOUNDS[1] / Z_BOUNDS[0]) ** share
        else:
            change = i - z.size
            earliest = dates[change - 1] + SHORTEST_PERIOD if change else first
            dates[change] = max(first + share * room + change * SHORTEST_PERIOD, earliest)
    return z, dates
