import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midas.biology.growth import Growth
from midas.errors import InputError
from midas.estimators.per_recruit.relative_yield import relative_yield_per_recruit
from tests.estimators import samples
from tests.estimators.samples import warns

MEHANNA = {"growth": Growth(24.45, 0.40), "natural_mortality": 0.31, "selectivity_l50": 10.8}


def relative_yield(e, m_over_k, size):
    u, m = 1 - size, (1 - e) / m_over_k
    return e * u**m_over_k * (1 - 3 * u / (1 + m) + 3 * u**2 / (1 + 2 * m) - u**3 / (1 + 3 * m))


def test_mehanna():
    points = relative_yield_per_recruit(**MEHANNA)
    assert (round(points.emax, 2), round(points.e05, 2)) == (0.61, 0.36)
    # The paper has 0.56. The exact root rounds to 0.57, and is what an independent calculation gave.
    assert points.e01 == pytest.approx(0.567, abs=0.0005)


@given(st.floats(0.3, 5), st.floats(0, 0.9))
def test_the_points_lie_where_the_textbook_formula_says(m_over_k, size):
    points = samples.finite_or_named_failure(
        relative_yield_per_recruit, Growth(50, 0.2), natural_mortality=0.2 * m_over_k, selectivity_l50=50 * size
    )
    e = np.linspace(0, 1, 10001)
    curve = relative_yield(e, m_over_k, size)
    assert points.yield_at(e[::1000]) == pytest.approx(curve[::1000], abs=1e-8)
    assert (points.emax or 1) == pytest.approx(e[curve.argmax()], abs=2e-4)
    slopes = np.diff(curve)
    assert (points.e01 or 1) == pytest.approx(e[np.count_nonzero(slopes > 0.1 * slopes[0])], abs=2e-3)
    biomass = curve[1:] * (1 - e[1:]) / e[1:]
    assert points.e05 == pytest.approx(e[np.count_nonzero(biomass > 0.5 * biomass[0])], abs=3e-4)
    assert points.biomass_at([0, points.e05, 1]) == pytest.approx([1, 0.5, 0], abs=1e-6)
    assert warns(points, "no Emax") == (points.emax is None)


def test_refuses_an_e_above_1():
    with pytest.raises(InputError, match="from 0 to 1"):
        relative_yield_per_recruit(**MEHANNA).yield_at(61)
