"""Each random process has numbers of its own."""

import numpy as np
import pytest
from scipy import stats

from midas.streams import Streams, lognormal_factor
from tests.scenarios import NET, SNAPPER, STATUS_QUO, STOCK, simulate
from tests.simulation.watching import watch

YEARS = 200
LONG = {"years": YEARS, "simulation.individuals": 1}


def assert_uncorrelated(*series):
    correlations = np.corrcoef(series)[np.triu_indices(len(series), 1)]
    assert correlations == pytest.approx(0, abs=4 / np.sqrt(len(series[0])))


def test_a_change_in_any_part_of_the_key_gives_unrelated_numbers():
    def draws(seed=1, replicate=2, process="lengths", subject="emperor", year=3):
        return Streams(seed, replicate).of(process, subject, year).random(2000)

    changes = [{"seed": 2}, {"replicate": 1}, {"seed": 2, "replicate": 1}, {"process": "ages"}, {"subject": "snapper"}]
    series = [draws(), draws(year=4), draws(year=-3), *(draws(**change) for change in changes)]
    assert_uncorrelated(*series)
    assert np.unique(series).size == np.size(series)  # nor is one stream another that starts further on


@pytest.mark.parametrize("cv", [0.2, 1.5])
def test_a_lognormal_factor_has_a_mean_of_one_and_its_cv(cv):
    scores, weights = np.polynomial.hermite_e.hermegauss(40)
    factors, weights = np.array([lognormal_factor(cv, score) for score in scores]), weights / weights.sum()
    assert [weights @ factors, weights @ (factors - 1) ** 2] == pytest.approx([1, cv**2])


def test_each_stock_has_its_own_recruitment_and_each_fleet_its_own_implementation_error():
    noisy = {"model": "constant", "cv": 0.5}
    two = {f"{STOCK}.recruitment": noisy, "stocks.snapper": SNAPPER | {"recruitment": noisy}, "fleets.net": NET}
    run = simulate(STATUS_QUO, LONG, two, {"implementation.cv": 0.2})
    assert_uncorrelated(*np.log(run["recruits"][0, 0, 1:].T), *np.log(run["effort"][0, 0, 1:].T))


def test_catch_reports_and_a_hyperstable_index_have_errors_of_their_own_and_of_the_stated_size():
    errors = {"monitoring.catch.cv": 0.3, "monitoring.index": {"cv": 0.3, "hyperstability": 0.5}}
    run, seen = watch(("catch", "index"), LONG, errors)
    reported, index = (np.array([data[year] for year in range(YEARS + 1)]) for data in (seen.catch, seen.index))
    logs = np.log(reported / run["catch"]), np.log(index / run["catch"] ** 0.5)  # effort stays at 1
    assert_uncorrelated(*logs)
    variance = np.log(1 + 0.3**2)
    for own in logs:
        assert stats.kstest(own, stats.norm(-variance / 2, np.sqrt(variance)).cdf).pvalue > 0.001
        assert own.std() == pytest.approx(np.sqrt(variance), rel=0.2)


def test_a_shared_stream_gives_the_streams_own_draws_whatever_was_asked_of_it_before():
    streams, uniform, normal = Streams(1, 0), np.random.Generator.random, np.random.Generator.standard_normal
    for sizes in (3, 4, 2), (3, 4, 2), (3, 5, 2), (2, 4, 2), (3, 6000, 2), (3, 6000, 2), (3, 4, 1):
        shared, plain = streams.shared("lengths", "fish", 7), Streams(1, 0).of("lengths", "fish", 7)
        for draw, size in zip((uniform, normal, uniform), sizes, strict=True):
            assert (shared.take(draw, size) == draw(plain, size)).all()
    assert streams.shared("lengths", "fish", 7).take(uniform, 3) is streams.shared("lengths", "fish", 7).take(
        uniform, 3
    )
