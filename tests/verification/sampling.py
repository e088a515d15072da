"""Each sampling design and error against its distribution in theory, which knows nothing of the simulated fish."""

from collections import defaultdict

import numpy as np
from scipy import stats

from midas.simulation.simulator import Simulator
from tests.scenarios import STOCK, case
from tests.verification.checks import follows, mean_is, samples_are_fair
from tests.verification.theory import PLAIN, F, fish_at_equilibrium, lognormal, ranks_among

CV_LINF, SEASON, REPLICATES, FISH, WIDTH = 0.1, (0.2, 0.5), 600, 200, 4.0
HIGHER_F = "F 20% higher"


def collect(seed, sources, **monitoring):
    """Return each source's data in each replicate, and the true catch."""
    collected = defaultdict(list)

    def on_year(year, samplers, streams):
        collected["true catch"].append(year.stocks[0].totals.catch)
        for source in sources:
            collected[source].append(samplers[0].collect(source, year, streams).data)

    programme = {"history": 1, "season": list(SEASON), **sources, **monitoring}
    settings = {"seed": seed, "monitoring": programme, f"{STOCK}.growth.variability": {"cv_linf": CV_LINF}}
    Simulator(case(PLAIN, settings)).run(range(REPLICATES), on_year=on_year)
    return collected


def kinds_of_fish(**changes):
    return fish_at_equilibrium(CV_LINF, SEASON, **changes)


def fair(name, samples, shares, control, wrong_shares, rng):
    right, wrong = ([ranks_among(sample, own, rng) for sample in samples] for own in (shares, wrong_shares))
    return samples_are_fair(name, right, control, wrong)


def classes_of(frequencies):
    return [np.repeat(np.arange(each.pooled.size), each.pooled.astype(int)) for each in frequencies]


def rounded_normal(means, sds, shares):
    """Return the distribution of a mixture of normals, rounded to whole numbers and held at 0 or more."""
    below = stats.norm.cdf(np.arange(100)[:, None] + 0.5, means, np.maximum(sds, 1e-9)) @ shares
    return np.diff(below, prepend=0)


def checks(seed):
    rng = np.random.default_rng(seed)
    yield from designs(seed, rng)
    yield from errors(seed, rng)
    yield from clustering(seed)


def designs(seed, rng):
    sources = {
        "lengths": {"fish": FISH},
        "ages": {"fish": FISH},
        "age_length_key": {"fish": FISH, "bin_width": WIDTH},
        "growth_sample": {"per_bin": 20, "bin_width": WIDTH, "range": [8.0, 48.0], "source": "population"},
        "otolith_weights": {"fish": FISH, "cv": 0.15},
    }
    data = collect(seed, sources)
    surveys = collect(seed, {"lengths": {"fish": FISH, "source": "population"}})["lengths"]
    for source, samples in ("catch", data["lengths"]), ("population", surveys):
        (_, _, length, share), (*_, wrong) = (kinds_of_fish(source=source, f=f) for f in (F, 1.2 * F))
        right, wrong = (np.bincount(length.astype(int), own) for own in (share, wrong))
        yield fair(f"lengths of the {source}", classes_of(samples), right, HIGHER_F, wrong, rng)

    (age, time, _, share), (*_, wrong) = kinds_of_fish(), kinds_of_fish(f=1.2 * F)
    read = [each.ages for each in data["ages"]]
    yield fair("random ages", read, np.bincount(age, share), HIGHER_F, np.bincount(age, wrong), rng)

    decimal, index = np.unique(age + time, return_inverse=True)
    right, wrong = (rounded_normal(decimal // 1, cv * decimal, np.bincount(index, share)) for cv in (0.15, 0.2))
    yield fair("ages from otolith weight", [each.ages for each in data["otolith_weights"]], right, "CV 0.2", wrong, rng)

    for design, source in ("age_length_key", "catch"), ("growth_sample", "population"):
        right, wrong = (
            ranks_within_classes(data[design], kinds_of_fish(source=source, f=f), rng) for f in (F, 1.2 * F)
        )
        yield samples_are_fair(f"{design}, age given length", right, HIGHER_F, wrong)


def ranks_within_classes(samples, kinds, rng):
    """Rank each fish's age among those of its length class, in the classes from 8 to 48 cm."""
    age, _, length, share = kinds
    classes = range(2, 12)
    key = {own: np.bincount(age, share * (length // WIDTH == own)) for own in classes}
    return [
        np.concatenate([ranks_among(each.ages[each.lengths // WIDTH == own], key[own], rng) for own in classes])
        for each in samples
    ]


def errors(seed, rng):
    sources = {
        "lengths": {"fish": FISH},
        "ages": {"fish": FISH},
        "catch": {"bias": -0.2, "cv": 0.8},
        "index": {"cv": 0.8, "hyperstability": 0.6},
    }
    ageing = {"bias": -0.1, "cv": 0.15, "unreadable": 0.2}
    data = collect(seed, sources, length_error={"bias": 0.5, "sd": 2.0}, ageing_error=ageing)
    age, _, length, share = kinds_of_fish()

    fine = np.bincount((length * 100).astype(int), share)
    centres = (np.arange(fine.size) + 0.5) / 100
    right, wrong = (rounded_normal(centres + 0.5 - 0.5, sd, fine) for sd in (2.0, 2.5))  # a class rounds down
    yield fair("length error", classes_of(data["lengths"]), right, "sd 2.5 for 2", wrong, rng)

    at_age = np.bincount(age, share)
    ages = np.arange(at_age.size)
    down, up = np.divmod(0.9 * ages, 1)
    right, wrong = (
        rounded_normal(down, cv * ages, at_age * (1 - up)) + rounded_normal(down + 1, cv * ages, at_age * up)
        for cv in (0.15, 0.2)
    )
    yield fair("ageing bias and noise", [each.ages for each in data["ages"]], right, "CV 0.2", wrong, rng)
    unread = FISH - np.array([each.fish for each in data["ages"]])
    yield mean_is("unreadable otoliths", unread, 0.2 * FISH, "21% for 20%", 0.21 * FISH)
    yield mean_is("their variance", (unread - 0.2 * FISH) ** 2, 0.16 * FISH, "50% more", 0.24 * FISH)

    catch, control = np.array(data["true catch"]), "no bias correction"
    for name, ratio, mean in ("reported catch", data["catch"] / catch, 0.8), ("index", data["index"] / catch**0.6, 1):
        yield follows(name, ratio, lognormal(mean, 0.8).cdf, control, lognormal(mean * np.hypot(1, 0.8), 0.8).cdf)


def clustering(seed):
    trips, correlation = 10, 0.3
    samples = collect(seed, {"ages": {"fish": FISH}}, clustering={"trips": trips, "correlation": correlation})["ages"]
    *_, length, share = kinds_of_fish()
    order = np.argsort(length)
    ranks = np.interp([each.lengths for each in samples], length[order], np.cumsum(share[order]) - share[order] / 2)
    scores = stats.norm.ppf(ranks)
    right, wrong = (stats.norm(0, np.sqrt((1 + (FISH / trips - 1) * own) / FISH)) for own in (correlation, 0))
    yield follows("clustering, mean normal score", scores.mean(1), right.cdf, "no design effect", wrong.cdf)
    yield mean_is("clustering, each fish is a fair draw", (scores**2).mean(1), 1, "variance 1.1", 1.1)
