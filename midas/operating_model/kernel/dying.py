"""Death over one step of one branch."""

from typing import Any, NamedTuple

import numpy as np

import midas.operating_model.layout as at
from midas.compiled import part
from midas.operating_model.kernel.ogives import part_of_step_above
from midas.operating_model.layout import Biology, Fishing, Scratch
from midas.operating_model.vector_math import ONE, ZERO, exp2, gentle_mean_decay, log2, mean_decay, use_widest_vectors

_NO_LIMIT = np.float32(1e6)  # cm


class Sums(NamedTuple):
    """A step's sums over the fish, each at its mean number. `fished` weights each by its hazard from fishing."""

    fish: Any
    fished: Any
    fished_mass: Any
    biomass: Any
    exploitable: Any
    adult: Any


@part
def full_hazard(fishing: Fishing, branch: int, fleet: int, step: int) -> np.float32:
    """Return one fleet's hazard in a step to a fish that it selects fully."""
    return np.float32(fishing.effort[branch, fleet] * fishing.rate[branch, fleet, step])


@part
def is_regulated(gear: np.ndarray) -> bool:
    """Whether a fleet's hazard is more than F × its selectivity."""
    return gear[at.AREA_CLOSED] + gear[at.SIZE_LIMIT] + gear[at.MAX_SIZE_LIMIT] > ZERO


@part
def set_natural(n: int, at_reference: Any, biology: Biology, work: Scratch) -> None:
    """Give each fish its natural hazard, as a power of its length."""
    use_widest_vectors()
    power, log2_reference, least = biology.m_by_length[0], biology.m_by_length[1], biology.m_by_length[2]
    for i in range(n):
        work.natural[i] = at_reference * exp2(power * (log2(max(work.mid[i], least)) - log2_reference))


@part
def add_natural(n: int, fished: np.ndarray, work: Scratch) -> None:
    """Add each fish's own natural hazard to that from fishing."""
    use_widest_vectors()
    for i in range(n):
        work.hazard[i] = fished[i] + work.natural[i]


@part
def natural_deaths(n: int, work: Scratch) -> Any:
    """Add up the deaths from each fish's own natural hazard."""
    use_widest_vectors()
    deaths = ZERO
    for i in range(n):
        deaths += work.present[i] * work.natural[i]
    return deaths


@part
def set_hazards(n: int, length: np.ndarray, branch: int, step: int, fishing: Fishing, work: Scratch) -> int:
    """Give each fish its hazard from each cause, and from all if there are several. Return how many there are."""
    use_widest_vectors()
    causes = fleets = len(work.selected)
    released = work.killed[fleets]
    for fleet in range(fleets):
        gear, rate, landed = fishing.gear[branch, fleet], full_hazard(fishing, branch, fleet, step), work.killed[fleet]
        for i in range(n):
            landed[i] = rate * work.selected[fleet, i]
        if gear[at.AREA_CLOSED]:
            for i in range(n):
                landed[i] *= fishing.exposure[branch, fleet, i]
        if gear[at.SIZE_LIMIT] or gear[at.MAX_SIZE_LIMIT]:
            least = gear[at.SIZE_LIMIT] if gear[at.SIZE_LIMIT] else -_NO_LIMIT
            most = gear[at.MAX_SIZE_LIMIT] if gear[at.MAX_SIZE_LIMIT] else _NO_LIMIT
            for i in range(n):
                too_large = part_of_step_above(most, length[i], work.per_cm[i])
                legal = max(part_of_step_above(least, length[i], work.per_cm[i]) - too_large, ZERO)
                earlier = released[i] if causes > fleets else ZERO
                released[i] = earlier + landed[i] * (ONE - legal) * gear[at.RELEASE_MORTALITY]
                landed[i] *= legal
            causes = fleets + 1
    for cause in range(1, causes):
        for i in range(n):
            work.fished[i] = (work.killed[0, i] if cause == 1 else work.fished[i]) + work.killed[cause, i]
    return causes


@part
def kill_weighted(
    n: int,
    number: np.ndarray,
    natural: Any,
    scale: Any,
    fished: np.ndarray,
    exploitable: np.ndarray,
    is_gentle: bool,
    work: Scratch,
) -> Sums:
    """The Baranov equation: each cause kills its hazard × the mean number. That from fishing is `scale` × `fished`."""
    use_widest_vectors()
    sums = Sums(ZERO, ZERO, ZERO, ZERO, ZERO, ZERO)
    if is_gentle:
        for i in range(n):
            share, hazard = fished[i], natural + scale * fished[i]
            sums = _add(sums, i, _thin(i, hazard, gentle_mean_decay(hazard), number, work), share, exploitable, work)
    else:
        for i in range(n):
            share, hazard = fished[i], natural + scale * fished[i]
            sums = _add(sums, i, _thin(i, hazard, mean_decay(hazard), number, work), share, exploitable, work)
    return sums


@part
def _thin(i: int, hazard: Any, mean_survival: Any, number: np.ndarray, work: Scratch) -> Any:
    present = number[i] * mean_survival
    number[i], work.present[i] = max(number[i] - hazard * present, ZERO), present
    return present


@part
def _add(sums: Sums, i: int, present: Any, fished: Any, exploitable: np.ndarray, work: Scratch) -> Sums:
    mass = present * work.mass[i]
    return Sums(
        sums.fish + present,
        sums.fished + present * fished,
        sums.fished_mass + mass * fished,
        sums.biomass + mass,
        sums.exploitable + present * exploitable[i],
        sums.adult + present * work.adult[i],
    )


@part
def kill_whole(
    n: int,
    number: np.ndarray,
    hazard_left: np.ndarray,
    cause_draw: np.ndarray,
    natural: Any,
    fished: np.ndarray,
    causes: int,
    exploitable: np.ndarray,
    work: Scratch,
) -> tuple[Sums, Any]:
    """A fish dies when its hazards pass its `hazard_left`, of a cause picked in proportion to them.

    Each cause's hazard becomes 1 if it was picked, and else 0. Return the sums, and the natural deaths.
    """
    use_widest_vectors()
    pick = work.spare
    for i in range(n):
        hazard = natural + fished[i]
        work.present[i] = number[i] * min(max(hazard_left[i], ZERO) / hazard, ONE)
        hazard_left[i] -= hazard
        work.dead[i] = number[i] if hazard_left[i] < 0 else ZERO
        number[i] -= work.dead[i]
        pick[i] = cause_draw[i] * hazard
    for cause in range(causes):
        killed = work.killed[cause]
        for i in range(n):
            hazard = killed[i]
            killed[i] = ONE if (pick[i] >= 0) & (pick[i] < hazard) else ZERO
            pick[i] -= hazard
    sums, deaths = Sums(ZERO, ZERO, ZERO, ZERO, ZERO, ZERO), ZERO
    for i in range(n):
        deaths += work.dead[i] if pick[i] >= 0 else ZERO
        sums = _add(sums, i, work.present[i], ZERO, exploitable, work)
    return sums, deaths
