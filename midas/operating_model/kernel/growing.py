"""Growth in length and weight over one step."""

from typing import Any

import numpy as np

from midas.compiled import part
from midas.operating_model.kernel.ogives import part_of_step_above
from midas.operating_model.layout import Biology, Conditions, Scratch
from midas.operating_model.vector_math import HALF, ONE, ZERO, exp2, log2, mean_decay, use_widest_vectors

_LEAST_GROWTH = np.float32(1e-6)
_SLOW = np.float32(0.06)  # the most growth in a step, over length, for which `grow_and_gain` holds to 1e-7


@part
def breaks_passed(length: np.ndarray, linf: np.ndarray, biology: Biology) -> int:
    """Count the size breaks that every fish of a cohort has grown past."""
    use_widest_vectors()
    for index in range(len(biology.size_breaks)):
        size_break, smaller = biology.size_breaks[index], ZERO
        for i in range(len(length)):
            smaller += linf[i] if length[i] < size_break else ZERO  # the padding has an L∞ of 0
        if smaller > 0:
            return index
    return len(biology.size_breaks)


@part
def set_growth(
    length: np.ndarray,
    linf: np.ndarray,
    k: np.ndarray,
    step: int,
    smallest_class: int,
    biology: Biology,
    conditions: Conditions,
    work: Scratch,
) -> None:
    """Apply the season and density dependence. A fish that crosses a size break shares the step between classes."""
    use_widest_vectors()
    time, linf_factor, k_factor = biology.growth_time[step], conditions.linf_factor, conditions.k_factor
    linf_now, k_time, half_step = work.linf, work.spare, work.half_step
    k_is_new = step == 0 or biology.seasonal
    for size_class in range(smallest_class, len(k_factor)):
        k_is_new |= k_factor[size_class] != k_factor[smallest_class]
    for size_class in range(smallest_class, len(k_factor)):
        linf_change, k_change = linf_factor[size_class], k_factor[size_class] * time
        if size_class == smallest_class:
            for i in range(len(length)):
                linf_now[i], k_time[i] = linf[i] * linf_change, k[i] * k_change
        else:
            size_break = biology.size_breaks[size_class - 1]
            linf_change -= linf_factor[size_class - 1]
            k_change = (k_factor[size_class] - k_factor[size_class - 1]) * time
            for i in range(len(length)):
                growth = max((linf_now[i] - length[i]) * half_step[i] * (ONE + ONE - half_step[i]), _LEAST_GROWTH)
                above = part_of_step_above(size_break - length[i], growth, ONE / growth)
                linf_now[i] += above * linf_change * linf[i]
                k_time[i] += above * k_change * k[i]
        if k_is_new and (size_class == smallest_class or k_change != 0):
            for i in range(len(length)):
                half_step[i] = HALF * k_time[i] * mean_decay(HALF * k_time[i])


@part
def _grow_one(i: int, length: np.ndarray, work: Scratch) -> None:
    """L ← L + (L∞ - L)(1 - exp(-K δ)), in two halves. Weight and the ogives are read between them."""
    first_half = max(work.linf[i] - length[i], ZERO) * work.half_step[i]
    growth = first_half + first_half * (ONE - work.half_step[i])
    work.mid[i] = length[i] + first_half
    work.per_cm[i] = ONE / max(growth, _LEAST_GROWTH)
    length[i] += growth


@part
def grow(n: int, length: np.ndarray, work: Scratch) -> None:
    use_widest_vectors()
    for i in range(n):
        _grow_one(i, length, work)


@part
def weigh(n: int, weight: np.ndarray, work: Scratch) -> bool:
    """W = a L^b. Return whether every fish now grows slowly, as it then will for as long as its curve holds."""
    use_widest_vectors()
    log2_a, b, fast = weight[0], weight[1], ZERO
    for i in range(n):
        work.mass[i] = exp2(log2_a + b * log2(work.mid[i]))
        fast += ONE if _SLOW * work.mid[i] * work.per_cm[i] < ONE else ZERO
    return fast == 0


@part
def grow_and_gain(n: int, length: np.ndarray, b: Any, work: Scratch) -> None:
    """Grow, and scale the last step's weight by (1 + gain)^b. Its binomial series costs half of weighing afresh."""
    use_widest_vectors()
    b2 = b * (b - ONE) * HALF
    b3 = b2 * (b - np.float32(2)) / np.float32(3)
    b4 = b3 * (b - np.float32(3)) / np.float32(4)
    for i in range(n):
        last = work.mid[i]
        _grow_one(i, length, work)
        gain = (work.mid[i] - last) / last
        work.mass[i] += work.mass[i] * gain * (b + gain * (b2 + gain * (b3 + gain * b4)))
