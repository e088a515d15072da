import io

import numpy as np
import pytest
from matplotlib.text import Text

from midas.biology.ogives import Ogive
from midas.data import AgeReadings, LengthFrequency
from midas.estimators.growth_from_ages.age_length_key import age_length_key
from midas.estimators.growth_from_ages.seasonal_growth import fit_seasonal_growth
from midas.estimators.growth_from_ages.two_phase_growth import fit_two_phase_growth
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from midas.estimators.mortality_from_ages.logistic_catch_curve import logistic_catch_curve
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity
from midas.estimators.per_recruit.monthly_per_recruit import monthly_per_recruit
from midas.estimators.per_recruit.per_recruit_status import isopleths, per_recruit_status
from midas.estimators.per_recruit.relative_yield import relative_yield_per_recruit
from midas.estimators.per_recruit.yield_per_recruit import beverton_holt_reference_points
from midas.report.figures import growth_from_ages, mortality, per_recruit
from tests.estimators.samples import EMPEROR

GEAR = Ogive(22.8, 24.3)
FISHERY = {"growth": EMPEROR, "natural_mortality": 0.4}


def catch(unit):
    rng = np.random.default_rng(1)
    ages = rng.exponential(1 / 0.45, 5000)
    lengths = EMPEROR.length_at(ages) * rng.normal(1, 0.06, ages.size)
    caught = rng.random(ages.size) < GEAR.at(lengths)
    ages, lengths = ages[caught], lengths[caught]
    return AgeReadings(ages[:250], lengths[:250], unit=unit), LengthFrequency.from_lengths(lengths, unit=unit)


def model():
    return monthly_per_recruit(**FISHERY, selectivity=GEAR, maturity=Ogive(27.5, 27.5), weight_a=0.02)


def selectivity(lengths):
    curve = length_catch_curve(lengths, EMPEROR)
    return mortality.plot_selectivity(catch_curve_selectivity(curve), curve)


WITH_LENGTHS = {
    "growth": lambda aged, _: growth_from_ages.plot_growth_fit(fit_von_bertalanffy(aged, weights=aged.ages**-2)),
    "seasonal": lambda aged, _: growth_from_ages.plot_growth_fit(fit_seasonal_growth(aged, errors="lognormal")),
    "two-phase": lambda aged, _: growth_from_ages.plot_growth_fit(fit_two_phase_growth(aged)),
    "key": lambda aged, lengths: growth_from_ages.plot_age_length_key(age_length_key(aged, lengths)),
    "lengths": lambda _, lengths: mortality.plot_length_catch_curve(length_catch_curve(lengths, EMPEROR)),
    "poisson lengths": lambda _, lengths: mortality.plot_length_catch_curve(
        length_catch_curve(lengths, EMPEROR, method="poisson")
    ),
    "mean": lambda _, lengths: mortality.plot_mean_length(beverton_holt_z(lengths, EMPEROR, from_length=24.5), lengths),
    "ogive": lambda _, lengths: selectivity(lengths),
    "isopleths": lambda aged, _: per_recruit.plot_isopleths(isopleths(model()), f=0.4, unit=aged.unit),
}
WITHOUT_LENGTHS = {
    "ages": lambda ages: mortality.plot_age_catch_curve(age_catch_curve(ages)),
    "poisson ages": lambda ages: mortality.plot_age_catch_curve(age_catch_curve(ages, method="poisson")),
    "Chapman-Robson": lambda ages: mortality.plot_chapman_robson(chapman_robson(ages)),
    "logistic": lambda ages: mortality.plot_logistic_catch_curve(logistic_catch_curve(ages)),
    "yield": lambda _: per_recruit.plot_yield_per_recruit(
        beverton_holt_reference_points(**FISHERY, selectivity_l50=22.8), f=0.6
    ),
    "relative": lambda _: per_recruit.plot_relative_yield(
        relative_yield_per_recruit(**FISHERY, selectivity_l50=18), e=0.6
    ),
    "no Emax": lambda _: per_recruit.plot_relative_yield(relative_yield_per_recruit(**FISHERY, selectivity_l50=35)),
    "monthly": lambda _: per_recruit.plot_per_recruit(per_recruit_status(model(), f=0.4), weight_unit="g"),
}


def words(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize("name", WITH_LENGTHS)
def test_says_cm_only_if_the_unit_is_known(name):
    known, unknown = (WITH_LENGTHS[name](*catch(unit)) for unit in ("cm", None))
    known.savefig(io.BytesIO(), format="raw", dpi=30)
    assert "(cm)" in words(known)
    assert "cm" not in words(unknown)


@pytest.mark.parametrize("name", WITHOUT_LENGTHS)
def test_draws_with_both_axes_named(name):
    figure = WITHOUT_LENGTHS[name](catch("cm")[0].frequency())
    figure.savefig(io.BytesIO(), format="raw", dpi=30)
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in figure.axes)


def test_marks_the_points_chosen():
    ages = catch("cm")[0].frequency()
    curve = age_catch_curve(ages, fit_range=(5, 9))
    lines = {
        line.get_label(): line.get_xdata().tolist() for line in mortality.plot_age_catch_curve(curve).axes[0].lines
    }
    assert lines["Used"] == [5, 6, 7, 8, 9]
    assert sorted(lines["Used"] + lines["Not used"]) == ages.ages[ages.counts > 0].tolist()
