import math

import pytest

from midas.biology.reference_points import RootSearch

SEARCH = RootSearch(first=0.2, highest=20)


def test_the_points_of_schaefers_parabola():
    def slope(f):
        return 1 - 2 * f / 0.8

    assert (SEARCH.f01(slope), SEARCH.fmax(slope)) == pytest.approx((0.36, 0.4))


def test_f_at_an_spr_of_fish_that_do_not_grow():
    assert SEARCH.f_at_spr(lambda f: 0.2 / (0.2 + f), 0.4) == pytest.approx(0.3)


def test_the_lowest_of_several_roots_is_taken():
    assert SEARCH.first_root(math.cos) == pytest.approx(math.pi / 2)


@pytest.mark.parametrize("function", [lambda f: 20.1 - f, lambda f: -f, lambda f: math.nan])
def test_a_root_that_is_out_of_reach_is_none(function):
    assert SEARCH.first_root(function) is None
