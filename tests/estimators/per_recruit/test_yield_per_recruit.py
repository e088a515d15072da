import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from midas.biology.growth import Growth
from midas.errors import Cause, InputError
from midas.estimators.per_recruit.yield_per_recruit import beverton_holt_reference_points, beverton_holt_yield
from tests.estimators import samples, table_8_2
from tests.estimators.samples import EMPEROR, cause_of, warns


def test_pilling_table_4_3():
    points = beverton_holt_reference_points(EMPEROR, natural_mortality=0.4, selectivity_l50=EMPEROR.length_at(3.75))
    assert points.f01 == pytest.approx(0.41, abs=0.01)
    assert points.fmax == pytest.approx(3.1, abs=0.05)
    assert warns(points, "poorly defined")


@pytest.mark.parametrize("row", table_8_2.ROWS)
def test_pilling_table_8_2_follows_from_our_curve_by_the_grid_it_used(row):
    for m, published in (row.pauly, row.f01_pauly), (row.ralston, row.f01_ralston):
        points = beverton_holt_reference_points(row.growth, natural_mortality=m, selectivity_l50=row.lc50)
        # The source differenced F in steps of 0.01 from 0.01, so its first slope is too low and its F0.1 too high.
        grid = np.arange(1, 200) / 100
        slopes = np.diff(points.yield_at(grid))
        on_grid = grid[1:][np.abs(slopes - 0.1 * slopes[0]).argmin()]
        assert abs(round(100 * (on_grid - published))) <= 1
        assert 0.017 < published - points.f01 < 0.036


def test_mehanna_emax():
    points = beverton_holt_reference_points(Growth(24.45, 0.40), natural_mortality=0.31, selectivity_l50=10.8)
    assert points.fmax / (points.fmax + 0.31) == pytest.approx(0.61, abs=0.005)
    assert not points.warnings


@pytest.mark.parametrize("f", [0, 0.3, 5])
def test_the_curve_equals_a_cohort_followed_by_quadrature(f):
    recruited, caught = EMPEROR.age_at([13, 22.8])

    def catch_rate(age):
        alive = np.exp(-0.4 * (age - recruited) - f * (age - caught))
        return f * alive * 3.3 * (EMPEROR.length_at(age) / EMPEROR.linf) ** 3

    ours = beverton_holt_yield(
        f, EMPEROR, natural_mortality=0.4, selectivity_l50=22.8, recruit_length=13, asymptotic_weight=3.3
    )
    assert ours == pytest.approx(quad(catch_rate, caught, np.inf)[0])


def test_the_default_curve_is_the_relative_yield_per_recruit():
    f, u = np.array([0.1, 0.4, 2]), 1 - 22.8 / 48.5
    e = f / (f + 0.4)
    m = (1 - e) / (0.4 / 0.14)
    relative = e * u ** (0.4 / 0.14) * (1 - 3 * u / (1 + m) + 3 * u**2 / (1 + 2 * m) - u**3 / (1 + 3 * m))
    assert beverton_holt_yield(f, EMPEROR, natural_mortality=0.4, selectivity_l50=22.8) == pytest.approx(relative)


@given(samples.any_growth, st.floats(0.2, 10), st.floats(0, 0.99))
def test_the_points_lie_where_the_curve_says(growth, m_over_k, size):
    m = m_over_k * growth.k
    points = samples.finite_or_named_failure(
        beverton_holt_reference_points, growth, natural_mortality=m, selectivity_l50=size * growth.linf
    )
    step = 1e-6 * m
    at_origin, before, after = points.yield_at([step, points.f01 - step / 2, points.f01 + step / 2])
    assert (after - before) / at_origin == pytest.approx(0.1, rel=1e-4)
    curve = points.yield_at(m * np.geomspace(0.01, 1000, 100))
    if points.fmax is None:
        assert (np.diff(curve) > 0).all()
        assert warns(points, "no Fmax")
    else:
        assert points.f01 < points.fmax
        assert points.yield_at(points.fmax) >= curve.max() * (1 - 1e-12)


def test_fmax_ends_at_the_optimal_length():
    below, above = (
        beverton_holt_reference_points(EMPEROR, natural_mortality=0.42, selectivity_l50=length)
        for length in (24.24, 24.26)
    )
    assert below.optimal_length == pytest.approx(24.25)
    assert below.fmax > 100
    assert above.fmax is None


def test_capture_beyond_linf_is_a_named_failure():
    cause = cause_of(beverton_holt_reference_points, EMPEROR, natural_mortality=0.4, selectivity_l50=48.5)
    assert cause == Cause.BEYOND_LINF


@pytest.mark.parametrize(
    "wrong", [{"f": -1}, {"natural_mortality": 0}, {"selectivity_l50": np.nan}, {"recruit_length": 30}]
)
def test_refuses_wrong_options(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} "):
        beverton_holt_yield(**{"f": 1, "growth": EMPEROR, "natural_mortality": 0.4, "selectivity_l50": 22.8, **wrong})
