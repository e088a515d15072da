import math

import numpy as np
import pytest

from midas.operating_model.fixed_point import Estimate, solve
from midas.operating_model.peaks import Peak, climb, refine


def test_the_other_values_are_those_at_the_fixed_point():
    estimate, values = solve(lambda x: np.append(np.cos(x), x**2), Estimate(np.ones(1)))
    assert estimate.x == pytest.approx([0.7390851332], abs=2e-6)
    assert values == pytest.approx([0.7390851332**2], abs=4e-6)


def test_a_fixed_point_beside_the_edge_of_collapse_is_found():
    estimate, _ = solve(lambda x: np.sqrt(np.maximum(0.02 - x, 0)), Estimate(np.ones(1)))
    assert estimate.x == pytest.approx([(math.sqrt(1.08) - 1) / 2], abs=2e-6)


def test_a_jump_across_the_fixed_point_is_refused():
    with pytest.raises(ArithmeticError):
        solve(lambda x: np.where(x < 0.5, 1.0, 0.0), Estimate(np.ones(1)))


@pytest.mark.parametrize("start", [0.2, 0.97, 1.5, 3.0])
@pytest.mark.parametrize("highest", [3.0, 30.0])
def test_a_peak_is_reached_from_either_side(start, highest):
    peak = climb(lambda f: (f * math.exp(-f), f**2), start, 0.02, highest)
    assert peak.f == pytest.approx(1, abs=3e-4)
    assert peak.values == pytest.approx((1 / math.e, peak.f**2), rel=1e-5)


@pytest.mark.parametrize("start", [0.3, 0.69, 0.7])
def test_a_curve_that_still_rises_stops_at_the_highest_f(start):
    assert climb(lambda f: (f * math.exp(-f),), start, 0.02, 0.7).f == 0.7


def test_a_peak_at_a_kink_is_narrowed_down():
    def curve(f):
        return (min(f, 1.3 - 0.3 * f),)

    assert refine(curve, climb(curve, 0.8, 0.08, 5), 5).f == pytest.approx(1, abs=5e-4)


def test_a_plateau_ends_the_search():
    assert refine(lambda f: (1.0,), Peak(2.0, (1.0,), 0), 5).values == (1.0,)
