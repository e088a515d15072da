"""How individuals differ in growth and birth date.

A cohort's fish sit on a lattice and are not independent. One fish picked at random from each cohort is.
"""

import numpy as np
from scipy import stats

from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Population
from midas.streams import Streams
from tests.scenarios import FLEET, STOCK, case
from tests.verification.checks import agrees, follows, mean_is
from tests.verification.theory import LINF, MAX_AGE, PLAIN, T0, K, M, length_at, log_sd

REPLICATES, YEARS, FISH = 100, 100, 1000


def one_of_each_cohort(seed, overrides):
    """Return L∞, K, length and survival at the end of the cohort's first year."""
    model = OperatingModel(case(PLAIN, {"years": YEARS, f"{FLEET}.initial_f": 0}, overrides))
    rng, picked = np.random.default_rng(seed), []
    for replicate in range(REPLICATES):
        population = Population([model], [Streams(seed, replicate)])
        for pick in rng.integers(FISH, size=YEARS):
            at = population.advance([[model.past_controls[0]]]).year % MAX_AGE, 0, pick
            fish = population.stocks[0].living[0].fish
            picked.append((fish.linf[at], fish.k[at], fish.length[at], fish.number[0][at] * FISH))
    return np.array(picked, float).T


def checks(seed):
    yield from by_cvs(seed)
    yield from by_covariance(seed)
    yield from births(seed)


def by_cvs(seed):
    cv_linf, cv_k, correlation = 0.2, 0.3, -0.6
    spread = {f"{STOCK}.growth.variability": {"cv_linf": cv_linf, "cv_k": cv_k, "correlation": correlation}}
    linf, k, length, _ = one_of_each_cohort(seed, spread)
    scores = []
    for name, values, centre, cv in ("Linf", linf, LINF, cv_linf), ("K", k, K, cv_k):
        right, wrong = (stats.lognorm(log_sd(cv), scale=median) for median in (centre, centre / np.hypot(1, cv)))
        yield follows(f"{name} is lognormal", values, right.cdf, "the centre as the mean", wrong.cdf)
        scores.append(np.log(values / centre) / log_sd(cv))
    yield mean_is("correlation of ln Linf and ln K", scores[0] * scores[1], correlation, "-0.5", -0.5)
    right, wrong = length_at(1, linf, k), length_at(1.01, linf, k)
    yield agrees("each fish is on its own curve", length, right, "0.01 years older", wrong, tolerance=1e-4)


def by_covariance(seed):
    # L0 is over 4 standard deviations above its floor, which then plays no part.
    covariance = np.array([[0.06, -0.04, -0.12], [-0.04, 0.13, -0.1], [-0.12, -0.1, 1.5]])
    linf, k, length, _ = one_of_each_cohort(seed, {f"{STOCK}.growth.variability": {"covariance": covariance.tolist()}})
    l0, central_l0 = linf - (linf - length) * np.exp(k), length_at(0)
    offsets = np.array([np.log((linf - l0) / (LINF - central_l0)), np.log(k / K), l0 - central_l0])
    scores = np.linalg.solve(np.linalg.cholesky(covariance), offsets)
    for name, own in zip(("ln(Linf - L0)", "ln K given that", "L0 given both"), scores, strict=True):
        yield follows(f"{name} is normal", own, stats.norm.cdf, "sd 20% larger", stats.norm(0, 1.2).cdf)
    right, wrong = stats.chi2(3), stats.chi2(3, scale=1.1)
    yield follows("Mahalanobis distance", (scores**2).sum(0), right.cdf, "covariance 10% larger", wrong.cdf)


def births(seed):
    peaks = [{"time": 0.9, "sd": 0.05, "share": 2}, {"time": 0.4, "sd": 0.1}]
    *_, length, alive = one_of_each_cohort(seed, {f"{STOCK}.recruitment.peaks": peaks})
    age = T0 - np.log(1 - length / LINF) / K

    def born_by(shift):
        return lambda time: (2 * stats.norm.cdf(time - shift, -0.1, 0.05) + stats.norm.cdf(time - shift, 0.4, 0.1)) / 3

    yield follows("birth dates, read from lengths", 1 - age, born_by(0), "a week later", born_by(1 / 52))
    yield agrees("survival from birth", alive, np.exp(-M * age), "from 1 January", np.exp(-M), tolerance=1e-4)
