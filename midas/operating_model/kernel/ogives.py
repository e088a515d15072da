"""What a fish's length in a step makes it: selected, exploitable, mature or male."""

from typing import Any

import numpy as np

import midas.operating_model.layout as at
from midas.compiled import part
from midas.operating_model.layout import Biology, Fishing, Scratch
from midas.operating_model.vector_math import ONE, ZERO, exp2, use_widest_vectors

_WIDEST_ODDS = np.float32(40)  # keeps products clear of the subnormal numbers, on which processors are far slower


@part
def part_of_step_above(edge: Any, end_length: Any, per_cm: Any) -> Any:
    """Prorate a knife edge within the step in which a fish grows past it."""
    return min(max((end_length - edge) * per_cm, ZERO), ONE)


@part
def ogive(n: int, l50: Any, slope: Any, length: np.ndarray, work: Scratch, out: np.ndarray) -> None:
    """Fill `out` with an ogive that rises from 0 to 1."""
    use_widest_vectors()
    if slope == 0:
        for i in range(n):
            out[i] = part_of_step_above(l50, length[i], work.per_cm[i])
    else:
        for i in range(n):
            out[i] = ONE / (ONE + exp2(min(max(slope * (l50 - work.mid[i]), -_WIDEST_ODDS), _WIDEST_ODDS)))


@part
def select(n: int, length: np.ndarray, age: int, step: int, fishing: Fishing, work: Scratch) -> None:
    """Give each fish its selectivity to each fleet."""
    use_widest_vectors()
    for fleet in range(len(work.selected)):
        gear, selected, at_age = (
            fishing.gear[0, fleet],
            work.selected[fleet],
            fishing.selected_at_age[0, fleet, age, step],
        )
        if at_age == at.BY_LENGTH:
            ogive(n, gear[at.RISE_L50], gear[at.RISE_SLOPE], length, work, selected)
        else:
            for i in range(n):
                selected[i] = at_age
        if gear[at.FALL_DEPTH]:
            ogive(n, gear[at.FALL_L50], gear[at.FALL_SLOPE], length, work, work.spare)
            for i in range(n):
                selected[i] *= max(ONE - gear[at.FALL_DEPTH] * work.spare[i], ZERO)


@part
def aggregate(n: int, catchability: Any, work: Scratch) -> None:
    """Lower the selectivity of the immature fish, in a step whose full F is that on the gathered spawners."""
    use_widest_vectors()
    immature = ONE / catchability
    for fleet in range(len(work.selected)):
        for i in range(n):
            work.selected[fleet, i] *= immature + (ONE - immature) * work.mature[i]


@part
def has_sexes(biology: Biology) -> bool:
    return len(biology.weight) > 1 or biology.sex_change[0] > 0


@part
def classify(
    n: int, length: np.ndarray, sex: int, age: int, step: int, biology: Biology, all_large: bool, work: Scratch
) -> bool:
    """Say how far each fish is mature, male and, unless `all_large`, exploitable. Return whether all now wholly are."""
    use_widest_vectors()
    l50, slope, at_age = biology.maturity[sex, 0], biology.maturity[sex, 1], biology.mature_at_age[sex, age, step]
    if at_age != at.BY_LENGTH:
        for i in range(n):
            work.mature[i], work.adult[i] = at_age, work.mass[i] * at_age
    elif slope or has_sexes(biology) or biology.aggregation[step] > ONE:
        ogive(n, l50, slope, length, work, work.mature)
        for i in range(n):
            work.adult[i] = work.mass[i] * work.mature[i]
    else:
        for i in range(n):
            work.adult[i] = work.mass[i] * part_of_step_above(l50, length[i], work.per_cm[i])
    if biology.sex_change[0]:
        ogive(n, biology.sex_change[0], biology.sex_change[1], length, work, work.male)
    elif has_sexes(biology):
        for i in range(n):
            work.male[i] = sex
    if all_large:
        return True
    lacking = ZERO
    for i in range(n):
        large = part_of_step_above(biology.exploitable_from, length[i], work.per_cm[i])
        work.exploitable[i] = work.mass[i] * large
        lacking += (ONE - large) * work.linf[i]  # the padding has an L∞ of 0
    return lacking == 0 and n == len(length)
