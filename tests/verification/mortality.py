"""Survival and catch against closed forms, with a knife edge that fish reach on a birthday."""

import numpy as np
from scipy import integrate

from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Population
from midas.operating_model.year import Year
from midas.streams import Streams
from tests.scenarios import FLEET, case
from tests.verification.checks import agrees, mean_is
from tests.verification.theory import MAX_AGE, PLAIN, RECRUITS, WEIGHT_A, F, M, length_at

FIRST_AGE, FISH, REPLICATES = 2, 200, 4000
KNIFE_EDGE = {f"{FLEET}.selectivity": {"l50": float(length_at(FIRST_AGE))}, "simulation.individuals": FISH}
AGES = np.arange(MAX_AGE)


def survival(age, f=F):
    return np.exp(-M * age - f * np.maximum(age - FIRST_AGE, 0))


def caught_at_age(f=F):
    """Baranov's equation, per recruit."""
    return (AGES >= FIRST_AGE) * f / (f + M) * (survival(AGES, f) - survival(AGES + 1, f))


def tonnes_from(first_age, f=F):
    per_recruit, _ = integrate.quad(
        lambda age: survival(age, f) * WEIGHT_A * length_at(age) ** 3, first_age, MAX_AGE, points=[FIRST_AGE]
    )
    return per_recruit * RECRUITS / 1000


def year_0(model, seed, replicate):
    """Return the year's totals, and each cohort's survival to its end, youngest first."""
    population = Population([model], [Streams(seed, replicate)])
    totals = Year(population.advance([[model.past_controls[0]]]), 0, 0).stocks[0].totals
    return totals, population.stocks[0].living[0].fish.number[0].sum(axis=(1, 2), dtype=float)[-AGES % MAX_AGE]


def checks(seed):
    totals, alive = year_0(OperatingModel(case(PLAIN, KNIFE_EDGE)), seed, 0)
    control, f = "F 1% higher", 1.01 * F
    yield agrees("survival at age", alive, survival(AGES + 1), control, survival(AGES + 1, f), tolerance=1e-4)
    landed = totals.deaths[2] / RECRUITS
    yield agrees("catch in numbers", landed, caught_at_age().sum(), control, caught_at_age(f).sum(), tolerance=1e-4)
    # Weighing fish at mid-step errs by about Z × the relative growth in weight × step² / 12, which is under 0.001.
    right, wrong = F * tonnes_from(FIRST_AGE), 1.05 * F * tonnes_from(FIRST_AGE, 1.05 * F)
    yield agrees("yield", totals.catch, right, "F 5% higher", wrong, tolerance=1e-3)
    yield agrees("mean biomass", totals.biomass, tonnes_from(0), control, tonnes_from(0, f), tolerance=1e-3)
    yield from whole_fish(seed)


def whole_fish(seed):
    """Each cohort's survivors, and its catch, are binomial. Cohorts are independent."""
    model = OperatingModel(case(PLAIN, KNIFE_EDGE, {"simulation.mortality": "whole"}))
    years = [year_0(model, seed, replicate) for replicate in range(REPLICATES)]
    alive = FISH * np.array([own[:6] for _, own in years])
    p, wrong = survival(AGES[:6] + 1), survival(AGES[:6] + 1, 1.05 * F)
    yield mean_is("whole fish, survivors", alive.sum(1), FISH * p.sum(), "F 5% higher", FISH * wrong.sum())
    squares = ((alive - FISH * p) ** 2).sum(1)
    yield mean_is("whole fish, variance of survivors", squares, FISH * p @ (1 - p), "Poisson", FISH * p.sum())

    landed = FISH / RECRUITS * np.array([totals.deaths[2] for totals, _ in years])
    p, wrong = caught_at_age(), caught_at_age(1.05 * F)
    yield mean_is("whole fish, catch", landed, FISH * p.sum(), "F 5% higher", FISH * wrong.sum())
    variance = FISH * p @ (1 - p)
    yield mean_is("whole fish, variance of catch", (landed - FISH * p.sum()) ** 2, variance, "20% more", 1.2 * variance)
