"""Each estimator against simulated truth, a closed form or scipy."""

import numpy as np
import pytest

from benchmarks import simulated_fish as simulated
from midas import fit
from midas.errors import InputError
from tests.estimators.samples import assert_centred_and_covered


def back_calculate(table, **options):
    return fit.back_calculate(*(table[c] for c in ("fish", "ring", "radius", "length", "capture_radius")), **options)


def test_back_calculation_recovers_the_lengths(rng):
    table = simulated.rings(rng)
    assert back_calculate(table, intercept=1.5).lengths == pytest.approx(table.true_length)
    found, last = back_calculate(table, regression="geometric_mean"), table.groupby("fish").last()
    assert found.line.slope == pytest.approx(last.length.std() / last.capture_radius.std())
    assert found.lengths == pytest.approx(table.true_length, abs=0.5)


def test_rings_that_cannot_be_are_refused_or_named(rng):
    table = simulated.rings(rng, 30)
    found = back_calculate(table, capture_ages=np.minimum(table.age, 3))
    assert found.rings.tolist() == [1, 2, 3]
    assert f"{(table.ring > 3).sum()} of the rings are numbered above" in found.warnings[-1]
    assert "beyond the radius at capture" in back_calculate(table.assign(radius=1.1 * table.radius)).warnings[0]
    assert not back_calculate(table, intercept=-50).converged
    with pytest.raises(InputError, match="length at capture of both"):
        back_calculate(table.assign(fish=table.fish // 2))
    with pytest.raises(InputError, match="ring 1 twice"):
        back_calculate(table.assign(ring=1))


def test_gulland_holt_on_an_exact_curve_has_its_known_bias():
    ages = np.arange(1, 9)
    found = fit.gulland_holt_at_age(ages, 48 * (1 - np.exp(-0.1 * (ages + 0.5))))
    assert (found.linf, found.k) == pytest.approx((48, 2 * np.tanh(0.05)))
    assert found.t0 == pytest.approx(-0.5, abs=0.01)


def test_gulland_holt_centres_on_the_truth_and_its_intervals_cover_it(rng):
    fits = [fit.gulland_holt(*simulated.tagged(rng)) for _ in range(150)]
    assert_centred_and_covered(fits, {"linf": 48, "k": 0.25})
