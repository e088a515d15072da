"""What is kept of one step of one branch: the year's tally, and the record that samples are drawn from."""

from typing import Any

import numpy as np

import midas.operating_model.layout as at
from midas.compiled import part
from midas.operating_model.kernel.dying import Sums
from midas.operating_model.kernel.ogives import has_sexes, part_of_step_above
from midas.operating_model.layout import Biology, Scratch
from midas.operating_model.vector_math import HALF, ONE, ZERO, use_widest_vectors

_TWO, _TWELFTH, _PART_IN_720 = np.float32(2), np.float32(1 / 12), np.float32(1 / 720)


@part
def tally_deaths(n: int, cause: int, at_risk: np.ndarray, work: Scratch, tally: np.ndarray) -> None:
    """Add up the mass and the number that one cause takes of the fish at risk."""
    use_widest_vectors()
    share = work.killed[cause]
    mass = fish = ZERO
    for i in range(n):
        killed = share[i] * at_risk[i]
        mass += killed * work.mass[i]
        fish += killed
    tally[at.KILLED + 2 * cause] += mass
    tally[at.KILLED + 2 * cause + 1] += fish


@part
def count(
    n: int, length: np.ndarray, step: int, passed: int, sums: Sums, biology: Biology, work: Scratch, tally: np.ndarray
) -> None:
    """Add the step's mean biomasses to the year's. Every fish is above the first `passed` size breaks."""
    use_widest_vectors()
    steps = len(biology.growth_time)
    tally[at.BIOMASS] += sums.biomass / steps
    tally[at.EXPLOITABLE] += sums.exploitable / steps
    tally[at.ADULT] += sums.adult / steps

    spawning = sums.adult
    if has_sexes(biology):
        fish = males = female_mass = ZERO
        for i in range(n):
            fish += work.present[i] * work.mature[i]
            males += work.present[i] * work.mature[i] * work.male[i]
            female_mass += work.present[i] * work.adult[i] * max(ONE - work.male[i], ZERO)
        tally[at.MATURE_FISH] += fish / steps
        tally[at.MATURE_MALES] += males / steps
        spawning = sums.adult if biology.males_spawn else female_mass
    tally[at.SPAWNING] += spawning * biology.spawning_share[step]

    for index in range(len(biology.size_breaks)):
        size_break, above = biology.size_breaks[index], sums.biomass if index < passed else ZERO
        for i in range(0 if index < passed else n):
            above += work.present[i] * work.mass[i] * part_of_step_above(size_break, length[i], work.per_cm[i])
        tally[at.KILLED + 2 * len(work.killed) + index] += above / steps


@part
def add_catch_moments(
    n: int,
    natural: Any,
    scale: Any,
    fished: np.ndarray,
    killing: np.ndarray,
    releases: bool,
    met: np.ndarray,
    work: Scratch,
    tally: np.ndarray,
) -> None:
    """Add up the landings, times the powers 0 to 3 of the hazard from fishing that each fish had `met` when caught.

    A fish's hazard in this step is `natural` + `scale` × `killing`, of which `scale` × `fished` is from fishing.
    """
    use_widest_vectors()
    released, share_released = work.killed[len(work.selected)], ONE if releases else ZERO
    catch = first = second = third = ZERO
    for i in range(n):
        hazard, z = scale * fished[i], min(natural + scale * killing[i], _TWO)
        landed = (hazard - share_released * released[i]) * work.present[i] * work.mass[i]
        # Within the step, deaths come at a mean time of 1/2 - z/12 + z³/720, with a variance near 1/12.
        mean = met[i] + hazard * (HALF - z * (_TWELFTH - z * z * _PART_IN_720))
        variance = _TWELFTH * hazard * hazard
        square = mean * mean + variance
        catch += landed
        first += landed * mean
        second += landed * square
        third += landed * mean * (square + _TWO * variance)
        met[i] += hazard
    tally[0] += catch
    tally[1] += first
    tally[2] += second
    tally[3] += third


@part
def keep(n: int, values: np.ndarray, kept: np.ndarray) -> None:
    """Copy the first n values."""
    use_widest_vectors()
    for i in range(n):
        kept[i] = values[i]


@part
def keep_landed(n: int, scale: Any, hazard: np.ndarray, at_risk: np.ndarray, landed: np.ndarray) -> None:
    """Record the number of each fish that one fleet landed."""
    use_widest_vectors()
    for i in range(n):
        landed[i] = scale * hazard[i] * at_risk[i]
