import itertools
import math

import pytest
from scipy import special

from midas.estimators.numerical.quantiles import beta_quantile, student_quantile


@pytest.mark.parametrize("probability", [1e-6, 0.025, 0.3, 0.5, 0.95, 0.9995])
def test_beta_quantiles_are_scipys(probability):
    for a, b in itertools.product([1e-13, 1e-4, 0.03, 0.5, 1, 2.5, 40, 999, 3e5], repeat=2):
        if a + b >= 0.5:
            expected = special.betaincinv(a, b, probability)
            assert beta_quantile(a, b, probability) == pytest.approx(expected, rel=1e-8, abs=1e-30), (a, b)


def test_the_beta_of_many_like_replicates_is_normal():
    a, b = 1e11, 4e11
    sd = math.sqrt(a * b / (a + b) ** 3)
    assert (beta_quantile(a, b, 0.975) - 0.2) / sd == pytest.approx(1.96, abs=1e-3)


@pytest.mark.parametrize("probability", [0.5, 0.55, 0.9, 0.975, 0.99995])
def test_students_quantiles_are_scipys(probability):
    for freedom in 0.3, 1, 2, 3.7, 30, 315, 1e4, 6e6, 1e9, math.inf:
        expected = special.stdtrit(freedom, probability)
        assert student_quantile(freedom, probability) == pytest.approx(expected, rel=1e-8, abs=1e-15), freedom


@pytest.mark.parametrize("freedom", [0, -1, math.nan])
def test_without_degrees_of_freedom_there_is_no_quantile(freedom):
    assert math.isnan(student_quantile(freedom, 0.975))
