"""Random streams are independent across seeds, replicates, processes, stocks, fleets and years."""

import numpy as np
from scipy import stats

from midas.simulation.simulator import Simulator
from midas.streams import Streams
from tests.scenarios import FLEET, STOCK, case
from tests.verification.checks import Check
from tests.verification.theory import FEW_FISH, PLAIN

REPLICATES, YEARS = 300, 20


def uncorrelated(name, series):
    """Test every pair of some series. The control leaks a tenth of the first into the second."""
    series = stats.zscore([np.ravel(each) for each in series], axis=1)
    leaky = np.vstack([series[0], series[1] + 0.1 * series[0], *series[2:]])

    def largest(rows):
        pairs = np.abs(np.corrcoef(rows)[np.triu_indices(len(rows), 1)])
        return pairs.max(), min(1, pairs.size * 2 * stats.norm.sf(pairs.max() * np.sqrt(rows.shape[1])))

    correlation, p = largest(series)
    return Check(name, f"{len(series)} series, largest r {correlation:.3f}", p, "a leak of 0.1", largest(leaky)[1])


def noise(seed):
    """Return what each process did in a simulation of two like stocks and fleets: (process, replicate, year)."""
    stock = PLAIN[STOCK] | {"recruitment": {"model": "constant", "cv": 0.3}}
    settings = {
        "seed": seed,
        "years": YEARS,
        STOCK: stock,
        "stocks.twin": stock,
        "fleets.twin": PLAIN[FLEET],
        "implementation.cv": 0.1,
        "monitoring": {"history": 1, "catch": {"cv": 0.1}, "index": {"cv": 0.1}},
    }
    rows = []

    def on_year(year, samplers, streams):
        if year.year > 0:
            row = list(year.effort)
            for own, sampler in zip(year.stocks, samplers, strict=True):
                catch, index = (sampler.collect(source, year, streams).data for source in ("catch", "index"))
                row += [own.recruits[0], catch / own.totals.catch, index * year.effort.sum() / own.totals.catch]
            rows.append(row)

    Simulator(case(PLAIN, FEW_FISH, settings)).run(range(REPLICATES), on_year=on_year)
    return np.log(rows).T.reshape(-1, REPLICATES, YEARS)


def sampled_ages(seed):
    """Return the mean age in two samples of a steady stock: (source, replicate, year)."""
    rows = []

    def on_year(year, samplers, streams):
        rows.append([samplers[0].collect(own, year, streams).data.ages.mean() for own in ("ages", "otolith_weights")])

    Simulator(case(PLAIN, FEW_FISH, {"seed": seed, "years": YEARS - 1})).run(range(REPLICATES), on_year=on_year)
    return np.transpose(rows).reshape(-1, REPLICATES, YEARS)


def checks(seed):
    own, of_next_seed = (np.vstack([noise(each), sampled_ages(each)]) for each in (seed, seed + 1))
    yield uncorrelated("processes, stocks and fleets", own)
    yield uncorrelated("and from one year to the next", [*own[:, :, 1:], *own[:, :, :-1]])
    yield uncorrelated("and from one replicate to the next", [*own[:, 1:], *own[:, :-1]])
    yield uncorrelated("a later replicate is not a later year", [*own[:, 1:, :-1], *own[:, :-1, 1:]])
    yield uncorrelated("and from one seed to the next", [*own, *of_next_seed])
    yield uncorrelated("a later replicate is not a later seed", [*own[:, 1:], *of_next_seed[:, :-1]])

    # A year is a stretch of one counter, so a long draw must not run into another year's.
    streams = Streams(seed, 0)
    draws = np.array([streams.of("lengths", "emperor", year).random(20_000) for year in range(-10, 11)])
    yield uncorrelated("long draws in years -10 to 10", draws)
    overlapping = np.append(draws[0], draws[0, 4:])
    repeats, control = (1 - np.unique(each).size / each.size for each in (draws, overlapping))
    yield Check("no number comes twice", f"{draws.size} draws", repeats, "overlapping years", control, tolerance=1e-5)
