"""ELEFAN's explained sum of peaks (ESP), rewritten as a sum of steps so that it is quick to search.

Let N(a) be the number of cohorts, on a sample's date, that are no older than a. One starts each year, so up to a
constant N(a) = floor(a - date + t_anchor). A class that fish enter at age a1 and leave at a2 holds N(a2) - N(a1)
cohorts, so the troughs add up to a weighted sum of N at the ages of the class edges.

A peak from age `low` to age `high` counts once, however many cohorts it holds. It earns its highest score if a cohort
lies between `low` and min(`high`, `low` + 1). It gives back the shortfall of the class hit if that cohort is alone,
which is when it lies between `high` - 1 and `low` + 1. Both are again sums of N, at ages clamped to that span. So

    ESP = Σ weight × floor(age - date + t_anchor),    age = min(max(age at edge, high - 1), low + 1),

with one term, a *step*, for each edge. Samples from the same time of year share the steps of their troughs. Seasonal
growth needs nothing more than to read `date` and `t_anchor` on the seasonal clock.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from midas.biology.growth import seasonal_clock
from midas.compiled import kernel
from midas.data.arrays import Floats

Indices = NDArray[np.int64]

TIME_DECIMALS = 9
"""Times closer than this many decimals of a year are the same: 2001.35 - 2001 is not quite 0.35."""


class Steps(NamedTuple):
    """The terms of ESP. The first five arrays have the shape (steps,).

    Attributes:
        edge: The index in `edges` at which the step lies.
        low, high: The indices in `edges` of the bounds of its peak. Both equal `edge` for a step that is not clamped.
        date: The index in `dates` of its sample's time of year.
        weight: The change in ESP when one more cohort is below the step.
        edges: Lengths, from the first edge that has a step to the last.
        dates: The distinct times of year.
        max_age: The years for which a cohort is followed, or 0 for as long as it takes to reach 95% of L∞.
        asp: The available sum of peaks, which adds up each peak's highest score.
    """

    edge: Indices
    low: Indices
    high: Indices
    date: Indices
    weight: Floats
    edges: Floats
    dates: Floats
    max_age: float
    asp: float


def tabulate(scores: Floats, edges: Floats, times: Floats, max_age: float) -> Steps:
    """Return the steps of restructured scores of shape (samples, classes), of which at least one is positive."""
    in_year = [round(time % 1, TIME_DECIMALS) % 1 for time in times.tolist()]
    is_scored = scores != 0
    dates = np.array(sorted(set(itertools.compress(in_year, is_scored.any(axis=1).tolist()))))
    used = is_scored.any(axis=0).nonzero()[0]
    scores, edges = scores[:, used[0] : used[-1] + 1].copy(), edges[used[0] : used[-1] + 2].copy()

    shared = np.zeros((len(dates), edges.size))
    places = np.empty((4, 2 * len(scores) * edges.size), dtype=np.int64)
    weights = np.empty(places.shape[1])
    count, asp = _tabulate(scores, dates.searchsorted(in_year), shared, places, weights)
    edge, low, high, date = places[:, :count]
    return Steps(edge, low, high, date, weights[:count], edges, dates, max_age, asp)


@kernel(allocates=False)
def _tabulate(scores: Floats, dates: Indices, shared: Floats, places: Indices, weights: Floats) -> tuple[int, float]:
    """Write the steps into `places` (edge, low, high, date) and `weights`. Return how many there are, and ASP.

    `shared` gathers, by date and edge, the weights of the steps that are not clamped.
    """
    samples, classes = scores.shape
    count, asp = 0, 0.0
    for sample in range(samples):
        score, date = scores[sample], dates[sample]
        for low in range(classes):
            if score[low] < 0:
                shared[date, low] -= score[low]
                shared[date, low + 1] += score[low]
            elif score[low] > 0 and (low == 0 or score[low - 1] <= 0):
                high, top = low, 0.0
                while high < classes and score[high] > 0:
                    high, top = high + 1, max(top, score[high])
                asp += top
                shared[date, low] -= top
                for edge in range(low, high + 1):
                    weights[count] = (score[edge - 1] if edge > low else top) - (score[edge] if edge < high else 0.0)
                    places[0, count], places[1, count], places[2, count], places[3, count] = edge, low, high, date
                    count += weights[count] != 0
    for date in range(len(shared)):
        for edge in range(classes + 1):
            if shared[date, edge] != 0:
                weights[count] = shared[date, edge]
                places[0, count], places[1, count], places[2, count], places[3, count] = edge, edge, edge, date
                count += 1
    return count, asp


@kernel(inline=True)
def oldest_age(max_age: float, k: float) -> float:
    """Return the years for which a cohort is followed: as given, or else ceil(-ln(0.05) / K)."""
    return max_age if max_age else np.ceil(-math.log(0.05) / k)


@kernel(inline=True)
def growth_to(length: float, linf: float) -> float:
    """Return K times the age at a length, -ln(1 - length / L∞), or a huge number if it is never reached."""
    return -math.log(1 - length / linf) if length < linf else 1e20


@kernel(allocates=False)
def _place(steps: Steps, linf: Floats, k: Floats, offsets: Floats, ages: Floats, positions: Floats) -> None:
    """Fill `positions`, by curve and step, with the step's age less its date's offset. `ages` is room to work in."""
    for curve in range(len(linf)):
        oldest = oldest_age(steps.max_age, k[curve])
        for edge in range(len(ages)):
            ages[edge] = min(growth_to(steps.edges[edge], linf[curve]) / k[curve], oldest)
        for step in range(len(steps.weight)):
            age = min(max(ages[steps.edge[step]], ages[steps.high[step]] - 1), ages[steps.low[step]] + 1)
            positions[curve, step] = age - offsets[curve, steps.date[step]]


@kernel()
def _explained(steps: Steps, linf: Floats, k: Floats, offsets: Floats) -> Floats:
    ages, positions, esp = np.empty(len(steps.edges)), np.empty((1, len(steps.weight))), np.empty(len(linf))
    for curve in range(len(linf)):
        _place(steps, linf[curve : curve + 1], k[curve : curve + 1], offsets[curve : curve + 1], ages, positions)
        total = 0.0
        for step in range(len(steps.weight)):
            total += steps.weight[step] * np.floor(positions[0, step])
        esp[curve] = total
    return esp


def explained(steps: Steps, curves: Floats, t_anchor: Floats) -> Floats:
    """Return the ESP of each curve. `curves` has the rows L∞, K, C and ts, and a column for each curve."""
    linf, k, c, ts = curves
    offsets = _read_clock(steps.dates, c, ts) - _read_clock(t_anchor[:, None], c, ts)
    return _explained(steps, linf, k, offsets.round(TIME_DECIMALS))


def best_anchors(steps: Steps, curves: Floats) -> tuple[Floats, Floats]:
    """Return each curve's highest ESP over every t_anchor, and the middle of the span of t_anchor that gives it.

    The anchors are on the seasonal clock. As one moves through a year it meets each step once, so sorting the steps
    gives every value that ESP takes.
    """
    linf, k, c, ts = curves
    positions = np.empty((linf.size, steps.weight.size))
    _place(steps, linf, k, _read_clock(steps.dates, c, ts), np.empty(steps.edges.size), positions)
    whole = np.floor(positions)
    meetings = 1 - (positions - whole)
    esp, anchors = (whole * steps.weight).sum(axis=1), np.empty(linf.size)
    _best_spans(steps.weight, meetings, meetings.argsort(axis=1), esp, anchors)
    return esp, anchors % 1


@kernel(allocates=False)
def _best_spans(weights: Floats, meetings: Floats, order: Indices, esp: Floats, anchors: Floats) -> None:
    """Raise each curve's `esp` from that at the year's start to its highest, and note where that is in `anchors`."""
    for curve in range(len(esp)):
        at_start, rise, highest = esp[curve], 0.0, -math.inf
        for i in range(len(weights)):
            met, rise = meetings[curve, order[curve, i]], rise + weights[order[curve, i]]
            is_last = i == len(weights) - 1
            span = meetings[curve, order[curve, 0 if is_last else i + 1]] + is_last - met
            # Steps that coincide are met together. Of spans that tie, the widest is taken.
            merit = at_start + rise + 1e-10 * span
            if span > 1e-7 and merit > highest:
                highest, esp[curve], anchors[curve] = merit, at_start + rise, met + span / 2


def _read_clock(times: Floats, c: Floats, ts: Floats) -> Floats:
    """Read times on each curve's seasonal clock, with a row for each curve."""
    if not np.count_nonzero(c):  # the sines would cost as much as the score
        return times + np.zeros((c.size, 1))
    return seasonal_clock(times, c[:, None], ts[:, None])  # type: ignore[arg-type]
