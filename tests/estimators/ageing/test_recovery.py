"""Each estimator against simulated truth, a closed form or scipy."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import simulated_fish as simulated
from midas import fit
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from tests.estimators.samples import assert_centred_and_covered


def test_precision_with_missing_readings_and_a_reader_who_reads_older():
    found = fit.reader_precision([[4, 5, 6], [0, 0, np.nan], [3, np.nan, np.nan]])
    assert (found.fish, found.agreement, found.ape, found.cv) == pytest.approx((2, 50, 100 / 15, 10))
    assert "1 of the fish have under two readings" in found.warnings[0]
    (pair,) = fit.reader_precision([[5, 6]] * 10 + [[5, 5]] * 30).pairs
    assert (pair.difference, pair.p_value) == pytest.approx((0.25, 2 * 0.5**10))


@pytest.mark.parametrize("per_year", [0, 1, 2])
def test_margins_and_edges_count_the_rings_in_a_year(rng, per_year):
    months, margins, edges = simulated.margins(rng, 300, per_year)
    by_margin, by_edge = fit.marginal_increments(months, margins), fit.edge_types(months, edges)
    assert by_margin.cycles_per_year == by_edge.cycles_per_year == per_year
    assert by_margin.means[0] == pytest.approx(margins[months == 1].mean())
    assert by_margin.means_se[0] == pytest.approx(stats.sem(margins[months == 1]))
    assert by_edge.shares[3] == np.mean(edges[months == 4] == "opaque")
    if per_year == 1:
        assert {by_margin.lowest_month, by_edge.peak_month} <= {4, 5, 6}


def test_a_season_of_old_fish_or_one_brief_peak_does_not_mislead(rng):
    months = np.repeat(np.arange(1, 13), 30)
    ages = rng.integers(2, 6, 360) + 2 * (months > 6)
    margins = rng.lognormal(0, 0.2, 360) / ages
    assert fit.marginal_increments(months, margins).cycles_per_year == 1
    assert fit.marginal_increments(months, margins, ages=ages).cycles_per_year == 0
    assert fit.edge_types(months, np.where(months == 3, "Opaque", "clear")).cycles_per_year == 1


def test_otolith_weights_give_z(rng):
    unread, _ = simulated.otoliths(rng, 20_000)
    found = fit.otolith_weight(*simulated.otoliths(rng, 2000), unread_weights=unread)
    assert found.frequency.fish == 20_000
    assert chapman_robson(found.frequency, fit_range=(5, 99)).z == pytest.approx(0.4, rel=0.06)
    assert found.warnings == ()
    weights, ages = simulated.otoliths(rng, 500)
    assert "not on a straight line" in fit.otolith_weight(np.log(100 * weights), ages).warnings[-1]


def test_the_line_of_otolith_weight_centres_on_the_truth_and_its_intervals_cover_it(rng):
    fits = [fit.otolith_weight(*simulated.otoliths(rng)) for _ in range(150)]
    assert_centred_and_covered(fits, {"intercept": 0.02, "slope": 0.03})


def test_reader_precision_centres_on_the_truth_and_its_intervals_cover_it(rng):
    fits = [fit.reader_precision(simulated.readings(rng)) for _ in range(150)]
    assert_centred_and_covered(fits, simulated.PRECISION)
