import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.optimize import brentq

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.errors import Cause, InputError
from midas.estimators.mortality_rates.exploitation import exploitation
from midas.estimators.mortality_rates.natural_mortality import hoenig_m
from midas.estimators.per_recruit.monthly_per_recruit import monthly_per_recruit
from midas.estimators.per_recruit.per_recruit_status import isopleths, per_recruit_status
from midas.estimators.per_recruit.yield_per_recruit import beverton_holt_reference_points
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns

SNAPPER, SNAPPER_M = Growth(78.7, 0.14, -1.9), hoenig_m(34)
# Grandcourt et al. (2008), tables 1 and 2: F, F40%, F30%, harvest rate (%), tc50 and SBR (%).
YEARS = {
    1977: (0.06, 0.10, 0.14, 5.3, 6.5, 58.1),
    1979: (0.07, 0.09, 0.13, 6.7, 5.6, 47.6),
    1981: (0.07, 0.08, 0.11, 6.7, 3.8, 41.6),
    1989: (0.10, 0.08, 0.11, 8.8, 3.9, 32.3),
    1990: (0.10, 0.07, 0.10, 8.9, 2.9, 28.4),
    1991: (0.09, 0.07, 0.09, 8.3, 2.7, 30.1),
    1993: (0.08, 0.07, 0.10, 7.7, 2.8, 33.3),
    1994: (0.08, 0.07, 0.09, 7.4, 2.5, 33.4),
    1995: (0.09, 0.07, 0.09, 8.1, 2.7, 31.3),
    1996: (0.09, 0.07, 0.10, 8.3, 3.1, 31.9),
    1997: (0.09, 0.07, 0.09, 8.2, 2.7, 30.8),
    2000: (0.08, 0.08, 0.10, 6.9, 3.5, 38.9),
    2003: (0.10, 0.07, 0.10, 8.9, 3.2, 29.9),
    2004: (0.10, 0.07, 0.10, 9.3, 3.0, 28.0),
    2005: (0.10, 0.08, 0.10, 8.7, 3.4, 30.7),
    2006: (0.09, 0.08, 0.11, 7.9, 4.0, 36.5),
}
STOCK = {"growth": EMPEROR, "natural_mortality": 0.4, "selectivity": Ogive(22.8, 24.3), "maturity": Ogive(27.5, 29)}


def knife_edge(length):
    return Ogive(float(length), float(length))


def snapper(capture_age, maturity=62, **options):
    ogives = {"selectivity": knife_edge(SNAPPER.length_at(capture_age)), "maturity": knife_edge(maturity)}
    weight = {"weight_a": 0.019, "weight_b": 3.01}
    return monthly_per_recruit(SNAPPER, natural_mortality=SNAPPER_M, max_age=28, **ogives, **weight, **options)


def papers_sums(f, capture_age, maturity_age=9.03, effort=(1,) * 12, years=400):
    """The paper's yield and spawner biomass, with the plus group followed month by month until `years`."""
    months = np.arange(12 * years + 1)
    age = np.minimum(months, 12 * 28) / 12
    fishing = f * np.array(effort)[months % 12] / sum(effort) * (age >= capture_age)
    z = fishing + SNAPPER_M / 12
    alive = np.exp(z - np.cumsum(z))
    start, middle = (0.019 * SNAPPER.length_at(t) ** 3.01 for t in (age, age + 1 / 24))
    return (alive * middle * fishing / z * (1 - np.exp(-z))).sum(), (alive * start * (age >= maturity_age)).sum()


@pytest.mark.parametrize("effort", [(1,) * 12, (1, 3, 4, 4, 1, 0, 0, 0, 1, 4, 3, 1)])
@pytest.mark.parametrize("f", [0, 0.1, 2])
def test_equals_the_papers_sums(f, effort):
    # These knife edges fall between months, where averaging over a month changes nothing.
    model = snapper(3, SNAPPER.length_at(9 - 1 / 24), monthly_effort=effort)
    assert (model.yield_at(f), 12 * model.spawner_biomass(f)) == pytest.approx(papers_sums(f, 3, 9, effort))


@pytest.mark.parametrize("year", YEARS)
def test_grandcourt_tables_1_and_2_are_missed_on_the_low_side(year):
    f, f_spr40, f_spr30, _, capture_age, sbr = YEARS[year]
    status = per_recruit_status(snapper(capture_age), f=f)
    assert 0 < f_spr40 - status.f_spr40 < 0.012
    assert 0 < f_spr30 - status.f_spr30 < (0.015 if year in (1979, 1981, 1989, 2006) else 0.012)
    assert 0 < sbr - 100 * status.spr < 5


@pytest.mark.parametrize("year", YEARS)
def test_grandcourt_tables_1_and_2_follow_if_the_plus_group_ends_at_34(year):
    f, f_spr40, f_spr30, harvest, capture_age, sbr = YEARS[year]

    def spr(f):
        return papers_sums(f, capture_age, years=34)[1] / papers_sums(0, capture_age, years=34)[1]

    # The harvest rate is printed to one more digit than F.
    unrounded = brentq(
        lambda f: exploitation(f + SNAPPER_M, natural_mortality=SNAPPER_M).harvest_rate - harvest / 100, 0, 1
    )
    assert unrounded == pytest.approx(f, abs=0.006)
    assert 100 * spr(unrounded) == pytest.approx(sbr, abs=0.9)
    assert brentq(lambda f: spr(f) - 0.4, 0, 1) == pytest.approx(f_spr40, abs=0.007)
    assert brentq(lambda f: spr(f) - 0.3, 0, 1) == pytest.approx(f_spr30, abs=0.007)


@pytest.mark.parametrize("f", [0.1, 1.2])
def test_equals_a_cohort_in_continuous_time(f):
    age = np.linspace(0, 60, 60001)
    length = EMPEROR.length_at(age)
    selected, mature = STOCK["selectivity"].at(length), STOCK["maturity"].at(length)
    unfished = np.exp(-0.4 * age)
    alive = unfished * np.exp(-f * cumulative_trapezoid(selected, age, initial=0))
    model = monthly_per_recruit(**STOCK)
    assert model.spr(f) == pytest.approx(alive @ (mature * length**3) / (unfished @ (mature * length**3)), rel=0.002)
    assert model.yield_at(f) == pytest.approx(trapezoid(f * selected * alive * length**3, age), rel=0.002)
    assert model.immature_share(f) == pytest.approx((alive * selected) @ (1 - mature) / (alive @ selected), rel=0.002)


@pytest.mark.parametrize("length", [12, 18, 26])
def test_knife_edged_f01_and_fmax_equal_beverton_and_holts(length):
    status = per_recruit_status(monthly_per_recruit(**STOCK | {"selectivity": knife_edge(length)}), f=0.4)
    exact = beverton_holt_reference_points(EMPEROR, natural_mortality=0.4, selectivity_l50=length)
    assert (status.f01, status.fmax or 0) == pytest.approx((exact.f01, exact.fmax or 0), rel=0.005)
    assert warns(status, "no Fmax") == (exact.fmax is None)


def test_the_error_of_f_carries_to_spr():
    model = monthly_per_recruit(**STOCK)
    status = per_recruit_status(model, f=0.4, f_se=0.001)
    assert status.spr_interval == pytest.approx(status.spr + np.array([-1.96, 1.96]) * status.spr_se, rel=1e-4)


def test_an_spr_that_no_f_reaches_is_named():
    model = monthly_per_recruit(**STOCK | {"selectivity": knife_edge(40), "maturity": knife_edge(15)})
    assert cause_of(model.f_at_spr, 0.4) == Cause.NO_TARGET
    status = per_recruit_status(model, f=1)
    assert (status.f_spr30, status.f_spr40) == (None, None)
    assert warns(status, "No F brings SPR down to 40%")


def test_an_early_plus_group_is_warned_of_since_it_raises_spr():
    early, default = (per_recruit_status(monthly_per_recruit(**STOCK, max_age=age), f=0.4) for age in (7, None))
    assert early.spr > default.spr
    assert warns(early, "plus group")
    assert not warns(default, "plus group")


@pytest.mark.parametrize(
    "options", [{"selectivity": knife_edge(49)}, {"maturity": Ogive(275, 290)}, {"max_age": 4}], ids=str
)
def test_a_length_that_is_never_reached_is_named(options):
    assert cause_of(monthly_per_recruit, **STOCK | options) == Cause.BEYOND_LINF


def test_isopleths_move_the_ogive_at_its_width():
    grid = isopleths(monthly_per_recruit(**STOCK), f=[0, 0.3, 0.6], selectivity_l50=[15, 30])
    moved = monthly_per_recruit(**STOCK | {"selectivity": Ogive(30, 31.5)})
    assert (grid.yields[1, 2], grid.spr[1, 2]) == pytest.approx((moved.yield_at(0.6), moved.spr(0.6)))
    with pytest.raises(InputError, match="rise"):
        isopleths(moved, f=[0.3, 0.1])


@pytest.mark.parametrize(
    "wrong",
    [
        {"natural_mortality": 0},
        {"selectivity": Ogive(24, 22)},
        {"maturity": 27.5},
        {"weight_b": -3},
        {"max_age": 336},
        {"monthly_effort": [1, 2]},
        {"monthly_effort": [0] * 12},
    ],
)
def test_refuses_wrong_options(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} "):
        monthly_per_recruit(**STOCK | wrong)


def test_refuses_a_negative_f_and_a_percentage():
    with pytest.raises(InputError, match="0 or more"):
        monthly_per_recruit(**STOCK).spr(-0.1)
    with pytest.raises(InputError, match="for F40%"):
        monthly_per_recruit(**STOCK).f_at_spr(40)


@given(samples.any_growth, st.floats(0.5, 4), st.floats(0, 0.8), st.floats(0.1, 0.8), st.sampled_from([0, 0.05]))
def test_spr_falls_with_f_and_its_inverse_agrees(growth, m_over_k, capture, mature, width):
    ogives = [Ogive(share * growth.linf, (share + width) * growth.linf) for share in (capture, mature)]
    options = {"natural_mortality": m_over_k * growth.k, "selectivity": ogives[0], "maturity": ogives[1]}
    model = monthly_per_recruit(growth, **options)
    status = samples.finite_or_named_failure(per_recruit_status, model, f=growth.k)
    assert model.spr(0) == 1 >= status.spr >= model.spr(2 * growth.k) > 0
    assert 0 <= status.immature_share <= 1
    assert status.f_spr40 is None or model.spr(status.f_spr40) == pytest.approx(0.4)
