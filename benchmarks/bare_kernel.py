"""The kernel's own loops, with only what the main scenario uses: the measure of what switched-off features cost."""

import numba

import midas.operating_model.layout as at
from midas.operating_model.kernel.dying import full_hazard, kill_weighted
from midas.operating_model.kernel.growing import grow, grow_and_gain, weigh
from midas.operating_model.kernel.ogives import classify, ogive
from midas.operating_model.vector_math import HALF, mean_decay, use_widest_vectors


@numba.njit(fastmath=True, error_model="numpy", _nrt=False)
def live_bare(fish, cohorts, ages, biology, conditions, fishing, mode, work, record, tallies):
    use_widest_vectors()
    gear, steps, selected = fishing.gear[0, 0], len(biology.growth_time), work.selected[0]
    for job in range(len(cohorts)):
        cohort, age = cohorts[job], ages[job]
        length = fish.length[cohort, 0]
        for i in range(len(length)):
            half = HALF * fish.k[cohort, 0, i] * biology.growth_time[0]
            work.linf[i], work.half_step[i] = fish.linf[cohort, 0, i], half * mean_decay(half)
        grows_slowly = all_large = False
        for step in range(steps):
            n, natural = biology.born[age, step], conditions.natural[0, age, step]
            if grows_slowly:
                grow_and_gain(n, length, biology.weight[0, 1], work)
            else:
                grow(n, length, work)
                grows_slowly = weigh(n, biology.weight[0], work) and n == len(length)
            ogive(n, gear[at.RISE_L50], gear[at.RISE_SLOPE], length, work, selected)
            all_large = classify(n, length, 0, age, step, biology, all_large, work)
            exploitable = work.mass if all_large else work.exploitable
            for branch in range(len(tallies)):
                tally, number, rate = (
                    tallies[branch, job],
                    fish.number[branch, cohort, 0],
                    full_hazard(fishing, branch, 0, step),
                )
                sums = kill_weighted(n, number, natural, rate, selected, exploitable, True, work)
                tally[at.BIOMASS] += sums.biomass / steps
                tally[at.EXPLOITABLE] += sums.exploitable / steps
                tally[at.SPAWNING] += sums.adult / steps
                tally[at.KILLED] += rate * sums.fished_mass
