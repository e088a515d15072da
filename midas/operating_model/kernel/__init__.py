"""Growth and death of individual fish: the one piece of code behind simulations and equilibria alike.

A cohort lives through a whole year at a time, so that its arrays stay in the processor's cache. Each step is a few
short loops with no jump and no random draw. A feature that is switched off skips its loop.

Growth and the ogives are most of the work, and fishing does not change them within a year. So they are worked out
once for all the branches, one for each management procedure, that share the fish.
"""

import numpy as np

import midas.operating_model.layout as at
from midas.compiled import kernel
from midas.operating_model.kernel.counting import add_catch_moments, count, keep, keep_landed, tally_deaths
from midas.operating_model.kernel.dying import (
    add_natural,
    full_hazard,
    is_regulated,
    kill_weighted,
    kill_whole,
    natural_deaths,
    set_hazards,
    set_natural,
)
from midas.operating_model.kernel.growing import breaks_passed, grow, grow_and_gain, set_growth, weigh
from midas.operating_model.kernel.ogives import aggregate, classify, select
from midas.operating_model.layout import Biology, Conditions, Fish, Fishing, Record, Scratch
from midas.operating_model.vector_math import GENTLE, ONE, ZERO, use_widest_vectors

_FEWEST = np.float32(1e-18)  # keeps products clear of the subnormal numbers, on which processors are far slower


@kernel(fastmath=True, allocates=False)
def live(
    fish: Fish,
    cohorts: np.ndarray,
    ages: np.ndarray,
    biology: Biology,
    conditions: Conditions,
    fishing: Fishing,
    mode: int,
    work: Scratch,
    record: Record,
    tallies: np.ndarray,
) -> None:
    """Take each of `cohorts` in turn through the year of its life in `ages`, and add to its row of `tallies`.

    Those are of shape (branches, cohorts, columns). With no columns, they spare all the weighing and counting.
    """
    use_widest_vectors()
    whole, tallied = mode == at.WHOLE, tallies.shape[2] > 0
    fleets, m_by_length = len(work.selected), biology.m_by_length[0] != 0
    for job in range(len(cohorts)):
        cohort, age = cohorts[job], ages[job]
        for sex in range(fish.length.shape[1]):
            length, linf = fish.length[cohort, sex], fish.linf[cohort, sex]
            passed = breaks_passed(length, linf, biology)
            growth_varies = biology.seasonal or passed < len(biology.size_breaks)
            grows_slowly = all_large = False
            for step in range(len(biology.growth_time)):
                n, natural = biology.born[age, step], conditions.natural[sex, age, step]
                row = step - record.first_step
                is_recorded = 0 <= row < len(record.length)

                # Grow, alike in every branch.
                if step == 0 or growth_varies:
                    set_growth(length, linf, fish.k[cohort, sex], step, passed, biology, conditions, work)
                    grows_slowly = False
                if grows_slowly:
                    grow_and_gain(n, length, biology.weight[sex, 1], work)
                else:
                    grow(n, length, work)
                    if tallied:
                        grows_slowly = weigh(n, biology.weight[sex], work) and n == len(length)
                select(n, length, age, step, fishing, work)
                if (tallied and mode != at.TRIAL) or biology.aggregation[step] > ONE:
                    all_large = classify(n, length, sex, age, step, biology, all_large, work)
                if biology.aggregation[step] > ONE:
                    aggregate(n, biology.aggregation[step], work)
                if m_by_length:
                    set_natural(n, natural, biology, work)
                    natural = ZERO
                exploitable = work.mass if all_large else work.exploitable
                if is_recorded:
                    keep(n, work.mid, record.length[row, age, sex])

                for branch in range(len(tallies)):
                    # Die. A cause's hazard is `scale` × its row of `hazards`: for one plain fleet, F × its selectivity.
                    most = natural
                    if whole or fleets > 1 or m_by_length or is_regulated(fishing.gear[branch, 0]):
                        causes, scale, hazards = set_hazards(n, length, branch, step, fishing, work), ONE, work.killed
                    else:
                        causes, scale, hazards = 1, full_hazard(fishing, branch, 0, step), work.selected
                    for fleet in range(fleets):
                        most += full_hazard(fishing, branch, fleet, step)
                    number, fished = fish.number[branch, cohort, sex], hazards[0] if causes == 1 else work.fished
                    if m_by_length:
                        add_natural(n, fished, work)
                    killing = work.hazard if m_by_length else fished
                    if whole:
                        hazard_left, cause_draw = fish.hazard_left[branch, cohort, sex], fish.cause_draw[cohort, sex]
                        sums, died = kill_whole(
                            n, number, hazard_left, cause_draw, natural, killing, causes, exploitable, work
                        )
                    else:
                        is_gentle = most <= GENTLE and not m_by_length
                        sums = kill_weighted(n, number, natural, scale, killing, exploitable, is_gentle, work)
                        died = natural_deaths(n, work) if m_by_length else natural * sums.fish
                    if not tallied:
                        continue

                    # Count.
                    tally, at_risk = tallies[branch, job], work.dead if whole else work.present
                    if mode == at.TRIAL:
                        met = fish.hazard_left[branch, cohort, sex]
                        add_catch_moments(n, natural, scale, fished, killing, causes > fleets, met, work, tally)
                        continue
                    tally[at.NATURAL_DEATHS] += died
                    if whole or causes > 1 or m_by_length:
                        for cause in range(causes):
                            tally_deaths(n, cause, at_risk, work, tally)
                    else:
                        tally[at.KILLED] += scale * sums.fished_mass
                        tally[at.KILLED + 1] += scale * sums.fished
                    count(n, length, step, passed, sums, biology, work, tally)
                    if is_recorded and record.wanted[branch] >= at.CATCH:
                        for fleet in range(fleets):
                            landed = record.number[branch, 1 + fleet, row, age, sex]
                            keep_landed(n, scale, hazards[fleet], at_risk, landed)
                    if is_recorded and record.wanted[branch] == at.CATCH_AND_POPULATION:
                        keep(n, work.present, record.number[branch, 0, row, age, sex])

            for branch in range(len(tallies)):
                number = fish.number[branch, cohort, sex]
                for i in range(len(number)):
                    number[i] = number[i] if number[i] > _FEWEST else ZERO
