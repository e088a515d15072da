"""The one optimiser, on problems whose answers are known."""

import math

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from midas.estimators.numerical.minimise import Limits, minimise, no_limits

DESIGN = np.random.default_rng(1).normal(size=(20, 4)) + 1
RESPONSE = DESIGN @ [2, -1, 0.5, 3] + np.random.default_rng(2).normal(size=20)


def linear(point, _):
    residuals = DESIGN @ point - RESPONSE
    return residuals @ residuals / 2, DESIGN.T @ residuals, DESIGN.T @ DESIGN


def rosenbrock(point, _):
    x, y = point
    residuals, slopes = np.array([10 * (y - x**2), 1 - x]), np.array([[-20 * x, 10], [-1, 0]])
    return residuals @ residuals / 2, slopes.T @ residuals, slopes.T @ slopes


def test_a_linear_model_gives_its_estimates_and_covariance():
    best = minimise(linear, None, np.zeros(4), no_limits(4), 1e-10)
    assert best.converged
    assert best.point == pytest.approx(np.linalg.lstsq(DESIGN, RESPONSE)[0], rel=1e-10)
    assert best.root.T @ best.root == pytest.approx(np.linalg.inv(DESIGN.T @ DESIGN))


@pytest.mark.parametrize("damping", [0, 1e-2])
def test_a_curved_valley_is_followed_to_its_end(damping):
    best = minimise(rosenbrock, None, np.array([-1.2, 1]), no_limits(2), 1e-12, damping)
    assert best.converged
    assert best.point == pytest.approx([1, 1], abs=1e-8)


@pytest.mark.parametrize("start", [0.5, -9.0, 9.0])
def test_bounds_give_what_scipy_finds(start):
    low, high = np.zeros(4), np.full(4, 2.5)
    best = minimise(linear, None, np.full(4, start), Limits(low, high, np.full(4, math.inf)), 1e-12, 1e-2)
    assert best.converged
    assert best.point == pytest.approx(lsq_linear(DESIGN, RESPONSE, (low, high), method="bvls").x, abs=1e-7)
    assert (best.point[1], best.point[3]) == (0, 2.5)
    assert not best.root[:, [1, 3]].any()


def test_no_step_is_longer_than_allowed_and_running_out_of_them_is_not_convergence():
    best = minimise(linear, None, np.zeros(4), no_limits(4, 0.1), 1e-10, most_steps=3)
    assert not best.converged
    assert np.abs(best.point).max() == pytest.approx(0.3)


@pytest.mark.parametrize("part", range(3))
@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_what_is_not_finite_is_not_convergence(part, bad):
    def broken(point, _):
        return tuple(item + bad if place == part else item for place, item in enumerate(linear(point, None)))

    best = minimise(broken, None, np.zeros(4), no_limits(4), 1e9)
    assert not best.converged
    assert math.isnan(best.expected_gain)


def test_a_step_into_nan_is_shortened():
    def x_less_log_x(point, _):
        return point[0] - math.log(point[0]) if point[0] > 0 else math.nan, 1 - 1 / point, point[None] ** -2

    best = minimise(x_less_log_x, None, np.array([10.0]), no_limits(1), 1e-12)
    assert best.converged
    assert best.point == pytest.approx([1])


@pytest.mark.parametrize("damping", [0, 1e-2])
def test_finding_no_step_that_helps_is_not_convergence(damping):
    def uphill(point, _):
        value, gradient, information = linear(point, None)
        return value, -gradient, information

    best = minimise(uphill, None, np.ones(4), no_limits(4), 1e-6, damping)
    assert not best.converged
    assert best.point.tolist() == [1] * 4


def test_a_parameter_that_the_data_ignore_stays_put_with_an_error_as_wide_as_its_bounds():
    def first_only(point, _):
        return (point[0] - 1) ** 2 / 2, np.array([point[0] - 1, 0]), np.diag([1.0, 0])

    limits = Limits(np.full(2, -5.0), np.full(2, 5.0), np.full(2, math.inf))
    best = minimise(first_only, None, np.array([3.0, 2]), limits, 1e-14)
    assert best.converged
    assert [*best.point, best.root[1, 1]] == pytest.approx([1, 2, 10])


def test_costly_derivatives_are_found_only_where_a_step_starts():
    asked = []

    def derivatives(point, evaluation):
        asked.append(evaluation[0])
        return rosenbrock(point, None)

    start = np.array([-1.2, 1])
    best = minimise(lambda *at: rosenbrock(*at)[:1], None, start, no_limits(2), 1e-12, derivatives=derivatives)
    assert best.point == pytest.approx([1, 1])
    assert (np.diff(asked) < 0).all()
