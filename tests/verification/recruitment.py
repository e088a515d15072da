"""Recruitment deviations, as the simulation applies them."""

import math

import numpy as np

from midas.simulation.simulator import Simulator
from tests.scenarios import STOCK, case
from tests.verification.checks import follows, mean_is
from tests.verification.theory import FEW_FISH, MAX_AGE, PLAIN, RECRUITS, log_sd, lognormal

CV, MEMORY, YEARS, REPLICATES = 0.6, 0.5, 20, 2000


def checks(seed):
    noise = {f"{STOCK}.recruitment": {"model": "constant", "cv": CV, "autocorrelation": MEMORY}}
    series = []

    def on_year(year, samplers, streams):
        cohorts = year.stocks[0].recruits / RECRUITS
        if year.year == 0:
            series.append(list(cohorts[::-1]))  # the cohorts that a replicate starts with, oldest first
        else:
            series[-1].append(cohorts[0])

    Simulator(case(PLAIN, FEW_FISH, noise, {"seed": seed, "years": YEARS})).run(range(REPLICATES), on_year=on_year)
    deviation, variance = np.array(series), log_sd(CV) ** 2
    score = (np.log(deviation) + variance / 2) / math.sqrt(variance)
    uncorrected = math.exp(variance / 2)

    # The years of a replicate are correlated, so each replicate gives one value.
    yield mean_is("mean", deviation.mean(1), 1, "no bias correction", uncorrected)
    yield mean_is("squared CV", ((deviation - 1) ** 2).mean(1), CV**2, "CV as the log's sd", math.expm1(CV**2))
    yield mean_is("log variance", (score**2).mean(1), 1, "CV of the innovations", 1 / (1 - MEMORY**2))
    for lag in (1, 2):
        products = (score[:, lag:] * score[:, :-lag]).mean(1)
        yield mean_is(f"autocorrelation at lag {lag}", products, MEMORY**lag, "0.55 a year", 0.55**lag)
    across = score[:, MAX_AGE - 2] * score[:, MAX_AGE]
    yield mean_is("autocorrelation from year -1 to 1", across, MEMORY**2, "a fresh start", 0)
    for name, column in ("oldest starting cohort", 0), ("last cohort", -1):
        right, wrong = lognormal(1, CV), lognormal(uncorrected, CV)
        yield follows(f"{name} is lognormal", deviation[:, column], right.cdf, "no bias correction", wrong.cdf)
