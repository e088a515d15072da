"""The ways of picking fish from a pool, against plain running totals."""

import numpy as np
import pytest
from scipy import stats

from midas.observation.length_classes import LengthClasses
from midas.observation.pool import Pool
from midas.streams import Streams


def random_pool(rng, rows=3, fish=128):
    """Return a pool with many empty fish and an empty row, and the real fish that each stands for."""
    number = (rng.uniform(0.2, 1, rows * fish) * (rng.random(rows * fish) < 0.4)).astype(np.float32)
    scale = np.resize([1e6, 0, 3e6], rows)
    return Pool(rng.uniform(0, 49, rows * fish).astype(np.float32), number, scale, None), number * scale.repeat(fish)


def stream(replicate=0):
    return Streams(1, replicate).shared("sample", "stock", 0)


class Given:
    """Stands for a stream whose next draw is known."""

    def __init__(self, values):
        self.take = lambda *_: values


@pytest.mark.parametrize(
    "pick",
    [
        lambda pool, fish, stream: pool.random(fish, stream),
        lambda pool, fish, stream: LengthClasses().rank(pool, 20).by_trip(fish, fish, 0.5, stream),
        lambda pool, fish, stream: LengthClasses().cut(pool, 0, 50, 50).up_to(fish, stream),
    ],
    ids=["random", "by trip", "in a class"],
)
def test_picks_are_in_proportion_to_number_times_scale(pick):
    rng, p_values = np.random.default_rng(0), []
    for replicate in range(100):
        pool, expected = random_pool(rng)
        counts, there = np.bincount(pick(pool, 10_000, stream(replicate)), minlength=expected.size), expected > 0
        assert not counts[~there].any()
        p_values.append(stats.chisquare(counts[there], 10_000 * expected[there] / expected.sum()).pvalue)
    assert stats.kstest(p_values, "uniform").pvalue > 0.001


@pytest.mark.parametrize(("rows", "fish"), [(1, 64), (7, 192), (51, 1024)])
def test_a_rank_leads_to_the_fish_that_a_running_total_gives_even_at_the_ends(rows, fish):
    rng = np.random.default_rng(rows)
    pool, weights = random_pool(rng, rows, fish)
    ranks = np.sort([0, *rng.random(300), 1 - 2**-53, 1])

    def by_running_total(order, ranks):
        order = order[weights[order] > 0]
        ends = weights[order].cumsum()
        return order[np.searchsorted(ends, ranks * ends[-1], side="right").clip(max=order.size - 1)].tolist()

    assert pool.random(302, Given(ranks[:-1])).tolist() == by_running_total(np.arange(weights.size), ranks[:-1])
    by_class = np.argsort(np.minimum(pool.length // 0.25, 127), kind="stable")
    assert LengthClasses().rank(pool, 20).by_trip(303, 1, 0, Given(ranks)).tolist() == by_running_total(by_class, ranks)
    second_class = LengthClasses().cut(pool, 5, 40, 10).up_to(303, Given((np.ones(303, np.int64), ranks)))
    assert second_class.tolist() == by_running_total(np.flatnonzero((pool.length >= 15) & (pool.length < 25)), ranks)


def test_the_fish_of_a_trip_have_the_stated_correlation():
    rng = np.random.default_rng(0)
    scores = rng.standard_normal(64 * 100)
    pool = Pool((25 + 4 * scores).astype(np.float32), np.ones(scores.size, np.float32), np.ones(100), None)
    ranked = LengthClasses().rank(pool, 48.5)
    within = [scores[ranked.by_trip(200, 1, 0.6, stream(replicate))].var(ddof=1) for replicate in range(300)]
    assert np.mean(within) / scores.var() == pytest.approx(1 - 0.6, abs=0.015)


def test_an_empty_pool_gives_no_fish():
    pool = Pool(np.ones(64, np.float32), np.zeros(64, np.float32), np.ones(1), None)
    assert not pool.random(5, stream()).size
    assert not LengthClasses().rank(pool, 20).by_trip(5, 2, 0.5, stream()).size
    assert not LengthClasses().cut(pool, 0, None, 2).evenly(5, stream()).size
    assert not LengthClasses().cut(pool, 10, 20, 2).up_to(5, stream()).size
