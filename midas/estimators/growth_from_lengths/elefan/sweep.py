"""The search's inner loop: the best ESP over evenly spaced values of t_anchor, for many curves at once.

Each step (see `steps`) is dropped into the slot of the year in which t_anchor meets it, and a running sum over the
slots gives ESP at all of them. Ages are whole numbers of ticks and sums are float32, so that the processor works on
several curves in one instruction. That is close enough to rank curves. The winners are scored again exactly.

The casts keep numba from widening to 64 bits, and from testing each index for a negative value.
"""

import numpy as np
from numpy.typing import NDArray

from midas.biology.growth import seasonal_clock
from midas.compiled import kernel, local_array
from midas.data.arrays import Floats
from midas.estimators.growth_from_lengths.elefan.steps import Steps, growth_to, oldest_age

Ticks = NDArray[np.int32]
Singles = NDArray[np.float32]

TICK_BITS = 16
YEAR = 1 << TICK_BITS
"""The ticks in a year, of 8 minutes each."""

BLOCK = 64
"""Curves handled together: few enough that their tables stay in the processor's nearest cache."""

RUN = 32
"""Curves whose ages are found together, from the logarithms of one L∞."""

_PADDED = BLOCK + RUN
_clock = kernel(inline=True)(seasonal_clock)


def sweep(steps: Steps, curves: Floats, slots: int) -> Singles:
    """Return each curve's best ESP over `slots` values of t_anchor, a power of 2.

    `curves` has the rows L∞, K, C and ts. It is quickest when sorted by L∞, whose logarithms are then reused.
    """
    esp, growth = np.empty(curves.shape[1], dtype=np.float32), np.empty(steps.edges.size, dtype=np.float32)
    ages = np.zeros((steps.edges.size, _PADDED), dtype=np.int32)
    dates = np.zeros((steps.dates.size, BLOCK), dtype=np.int32)
    rises = np.zeros(slots * BLOCK, dtype=np.float32)
    _sweep(steps, curves, TICK_BITS + 1 - slots.bit_length(), growth, ages, dates, rises, esp)
    return esp


@kernel(fastmath=True, allocates=False)
def _sweep(
    steps: Steps,
    curves: Floats,
    slot_bits: int,
    growth: Singles,
    ages: Ticks,
    dates: Ticks,
    rises: Singles,
    esp: Singles,
) -> None:
    """Fill `esp`. A slot lasts 2 ** `slot_bits` ticks. The other arrays are room to work in, with `rises` all 0."""
    scale, oldest = local_array(_PADDED, np.float32), local_array(_PADDED, np.float32)
    level, best, cells = local_array(BLOCK, np.float32), local_array(BLOCK, np.float32), local_array(BLOCK, np.uint32)
    linf = 0.0
    for start in range(0, curves.shape[1], BLOCK):
        # Each curve's ticks for a unit of growth, its oldest age, and its clock on every date.
        count = min(BLOCK, curves.shape[1] - start)
        for i in range(count):
            curve = np.uint64(start + i)
            k, c, ts = curves[1, curve], curves[2, curve], curves[3, curve]
            scale[i], oldest[i] = YEAR / k, YEAR * oldest_age(steps.max_age, k)
            for date in range(len(dates)):
                dates[date, i] = YEAR * (_clock(steps.dates[date], c, ts) if c else steps.dates[date])

        # Its age at every class edge. A run may spill on to curves of the next L∞, whose own run then overwrites it.
        next_run = 0
        for first in range(count):
            if curves[0, np.uint64(start + first)] != linf:
                linf, next_run = curves[0, np.uint64(start + first)], first
                for edge in range(len(growth)):
                    growth[edge] = growth_to(steps.edges[edge], linf)
            if first == next_run:
                next_run += RUN
                for edge in range(len(growth)):
                    grown = growth[edge]
                    for i in range(RUN):
                        ages[edge, np.uint64(first + i)] = np.int32(min(grown * scale[first + i], oldest[first + i]))

        # A step's whole years go to `level`, the ESP at the year's start, and the rest says in which slot it rises.
        for i in range(BLOCK):
            level[i] = 0
        for step in range(len(steps.weight)):
            weight, on = np.float32(steps.weight[step]), np.uint64(steps.date[step])
            at, low, high = np.uint64(steps.edge[step]), np.uint64(steps.low[step]), np.uint64(steps.high[step])
            for i in range(BLOCK):
                age = min(max(ages[at, i], np.int32(ages[high, i] - YEAR)), np.int32(ages[low, i] + YEAR))
                position = np.int32(age - dates[on, i])
                level[i] += weight * np.float32(np.int32(position >> TICK_BITS))
                wait = np.uint32(~position & (YEAR - 1))
                cells[i] = np.uint32(wait >> np.uint32(slot_bits & 15)) * BLOCK + i
            for i in range(BLOCK):  # apart, because this loop cannot be vectorised and the one above can
                rises[cells[i]] += weight

        # Run through the year, and keep the highest level.
        for i in range(BLOCK):
            best[i] = level[i]
        for slot in range(len(rises) // BLOCK):
            for i in range(BLOCK):
                cell = np.uint64(slot * BLOCK + i)
                level[i] += rises[cell]
                rises[cell] = 0
                best[i] = max(best[i], level[i])
        for i in range(count):
            esp[np.uint64(start + i)] = best[i]
