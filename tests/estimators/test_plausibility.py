"""Lengths in the wrong unit, an L∞ that the fish contradict, and dates that cannot show growth."""

import numpy as np
import pytest

import midas
from midas import Growth, LengthFrequency, Ogive, fit
from midas.estimators.plausibility import unchecked
from tests.estimators.samples import EMPEROR, expected_lengths, warns

ONE_YEAR = expected_lengths(0.5, selectivity=Ogive(20, 22).at, fish=2000)
CATCH = LengthFrequency(ONE_YEAR.edges, [ONE_YEAR.pooled.round()] * 5, times=2020.5 + np.arange(5))
MATURITY, M = Ogive(27, 29), {"natural_mortality": 0.3}


def curve(times):
    return Growth(EMPEROR.linf * times, EMPEROR.k)


def ogive(times):
    return Ogive(27 * times, 29 * times)


# Each takes the factor by which its length is out.
WITH_LINF = {
    "catch curve": lambda x: fit.length_catch_curve(CATCH, curve(x)),
    "mean length": lambda x: fit.beverton_holt_z(CATCH, curve(x), from_length=22),
    "mean length over time": lambda x: fit.gedamke_hoenig(CATCH, curve(x), from_length=22, changes=0),
    "slca": lambda x: fit.slca(CATCH, linf=(40 * x, 50 * x), effort="quick"),
}
REFUSED = WITH_LINF | {
    "lbspr": lambda x: fit.lbspr(CATCH, linf=48.5 * x, m_over_k=2, maturity=ogive(x)),
    "equilibrium catch": lambda x: fit.equilibrium_catch(CATCH, linf=48.5 * x, k=0.14, maturity=MATURITY, **M),
    "elefan": lambda x: fit.elefan(CATCH, linf=(40 * x, 60 * x), effort="quick"),
    "elefan's score": lambda x: fit.elefan_score(CATCH, linf=48.5 * x, k=0.14, t_anchor=0),
    "projmat": lambda x: fit.projmat(CATCH, linf=(40 * x, 60 * x), effort="quick"),
    "a catch curve's range": lambda x: fit.length_catch_curve(CATCH, EMPEROR, fit_range=(25 * x, 38 * x)),
    "Powell-Wetherall's range": lambda x: fit.powell_wetherall(CATCH, fit_range=(25 * x, 38 * x)),
    "maturity": lambda x: fit.immature_catch(CATCH, ogive(x)),
    "assess, its range": lambda x: midas.assess(lengths=CATCH, linf_range=(40 * x, 60 * x), bootstrap=0),
    "assess, maturity": lambda x: midas.assess(lengths=CATCH, maturity_l50=27 * x, bootstrap=0),
}
DOUBTED = {
    "from_length": lambda x: fit.beverton_holt_z(CATCH, EMPEROR, from_length=22 * x),
    "yield": lambda x: fit.yield_per_recruit(EMPEROR, selectivity_l50=22 * x, **M),
    "relative yield": lambda x: fit.relative_yield(EMPEROR, selectivity_l50=22 * x, **M),
    "per recruit": lambda x: fit.per_recruit(
        fit.per_recruit_model(EMPEROR, selectivity=MATURITY, maturity=ogive(x), **M), f=0.2
    ),
    "concern": lambda x: fit.concern_against_m(0.9, selectivity_l50=22 * x, maturity_l50=27, **M),
}


@pytest.mark.parametrize("factor", [10, 0.1])
@pytest.mark.parametrize("name", REFUSED)
def test_a_length_in_another_unit_is_refused(name, factor):
    with pytest.raises((midas.AssessmentError, midas.InputError), match="Both must be in one unit"):
        REFUSED[name](factor)


def test_assess_gives_no_status_from_an_linf_in_another_unit():
    with pytest.raises(midas.InputError, match=r"--linf is 485.*is this in mm"):
        midas.assess(lengths=CATCH, linf=485, k=0.14, bootstrap=0)
    assert "Both must be in one unit" in midas.assess(lengths=CATCH, linf=4.85, k=0.14).routes["length"].failure


@pytest.mark.parametrize("name", DOUBTED)
def test_a_length_that_is_possible_but_tiny_is_doubted(name):
    assert warns(DOUBTED[name](0.1), "in one unit")
    assert not warns(DOUBTED[name](1), "in one unit")


@pytest.mark.parametrize("name", WITH_LINF)
def test_an_linf_that_many_fish_pass_is_doubted(name):
    assert warns(WITH_LINF[name](0.6), "L∞ is too low")
    assert not warns(WITH_LINF[name](1), "L∞ is too low")


def test_one_stray_fish_neither_hides_a_wrong_unit_nor_condemns_a_right_one():
    with_stray = LengthFrequency([*CATCH.edges, 300, 301], [*CATCH.pooled, 0, 1])
    assert fit.length_catch_curve(with_stray, EMPEROR).z == pytest.approx(0.5, rel=0.1)
    with pytest.raises(midas.AssessmentError, match="in mm"):
        fit.length_catch_curve(with_stray, curve(10))


def test_the_closed_loop_takes_an_estimate_as_it_comes():
    with unchecked():
        assert fit.length_catch_curve(CATCH, curve(10)).z > 5


def one_cohort(k, days):
    random, ages = np.random.default_rng(1), 0.3 / k + np.array(days) / 365
    lengths = [Growth(30, k).length_at(age) * random.lognormal(0, 0.07, 150) for age in ages]
    return LengthFrequency.join(
        [LengthFrequency.from_lengths(fish, time=2020 + age) for fish, age in zip(lengths, ages, strict=True)]
    )


def test_a_k_near_the_top_of_the_default_range_is_doubted_unless_a_range_was_given():
    lengths = one_cohort(2.5, range(0, 360, 30))
    assert warns(fit.projmat(lengths, effort="quick"), "may lie above it")
    assert not warns(fit.projmat(lengths, k=(1, 12), effort="quick"), "may lie above it")


@pytest.mark.parametrize("method", [fit.elefan, fit.slca, fit.projmat])
def test_modes_are_doubted_for_short_lives_and_close_dates(method):
    assert warns(method(one_cohort(8, range(0, 90, 10)), effort="quick"), "live for months")
    assert warns(method(one_cohort(0.8, [0, 1, 3]), effort="quick"), "span only 3 days")
    usual = method(one_cohort(0.8, range(0, 360, 45)), effort="quick")
    assert not warns(usual, "live for months")
    assert not warns(usual, "span only")
