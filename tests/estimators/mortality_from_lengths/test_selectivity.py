import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.errors import Cause
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns


def logistic_in_age(length):
    return Ogive(3.75, 4.0).at(EMPEROR.age_at(length))


def curve_with(selected):
    """A catch curve at Z = 0.65 whose classes just below 24 cm are thinned to these shares."""
    full = samples.expected_lengths(0.65, selectivity=np.ones_like)
    shares = np.concatenate([np.zeros(24 - len(selected)), selected, np.ones(24)])
    return length_catch_curve(LengthFrequency(full.edges, full.pooled * shares), EMPEROR, fit_range=(24, 40))


@pytest.mark.parametrize("name", ["goatfish", "goatfish_8_15", "synLFQ3"])
def test_equals_tropfishr(public_data, reference_values, name):
    entry = reference_values["length_converted_catch_curve"][name]
    lengths = samples.public_lengths(public_data, entry)
    fit_range = tuple(lengths.mid_lengths[row - 1] for row in entry["reg_int"])
    ogive = catch_curve_selectivity(length_catch_curve(lengths, Growth(entry["Linf"], entry["K"]), fit_range=fit_range))
    assert ogive.observed == pytest.approx(entry["Sobs"])
    for key in "t50", "t75", "L50", "L75", "L95":
        assert getattr(ogive, key.lower()) == pytest.approx(entry[key])


def test_recovers_the_ogive_without_noise():
    lengths = samples.expected_lengths(0.65, selectivity=logistic_in_age, width=0.25)
    ogive = catch_curve_selectivity(length_catch_curve(lengths, EMPEROR, fit_range=(29, 40)))
    assert (ogive.t50, ogive.t75) == pytest.approx((3.75, 4.0), abs=0.02)
    assert (ogive.l50, ogive.l75) == pytest.approx(EMPEROR.length_at([3.75, 4.0]), abs=0.07)
    assert ogive.at_age(np.array([ogive.t50, ogive.t75, ogive.t95])) == pytest.approx([0.5, 0.75, 0.95])
    assert not ogive.warnings


def test_lengths_do_not_depend_on_t0():
    lengths = samples.expected_lengths(0.65, selectivity=logistic_in_age)
    first, second = (catch_curve_selectivity(length_catch_curve(lengths, Growth(48.5, 0.14, t0))) for t0 in (0, -2))
    assert (first.l50, first.l50_se, first.t50 - 2) == pytest.approx((second.l50, second.l50_se, second.t50))


def test_the_standard_error_holds_the_error_of_the_catch_curve():
    curve = curve_with(logistic_in_age(np.arange(19.5, 24)))
    limb = curve.line._replace(y_se=0.01, slope_se=0.002)
    l50s = []
    for up, steeper in np.random.default_rng(1).normal(0, [limb.y_se, limb.slope_se], (1000, 2)):
        drawn = limb._replace(intercept=limb.intercept + up - steeper * limb.centre, slope=limb.slope + steeper)
        l50s.append(catch_curve_selectivity(dataclasses.replace(curve, line=drawn)).l50)
    assert catch_curve_selectivity(dataclasses.replace(curve, line=limb)).l50_se == pytest.approx(
        np.std(l50s), rel=0.07
    )


def test_points_above_the_line_are_left_out():
    ogive = catch_curve_selectivity(curve_with([0.1, 0.3, 0.6, 1.2, 0.9]))
    assert ogive.used.tolist() == [True, True, True, False, True]


def test_warns_when_it_extrapolates():
    ogive = catch_curve_selectivity(curve_with([0.01, 0.02, 0.04]))
    assert warns(ogive, "outside the lengths")
    assert warns(ogive, "above the start")


@pytest.mark.parametrize("selected", [[], [0.2, 0.6], [0.8, 0.5, 0.2], [0.9, 0.901, 0.902]])
def test_no_ascending_limb_is_a_named_failure(selected):
    assert cause_of(catch_curve_selectivity, curve_with(selected)) == Cause.NO_ASCENDING_LIMB


@settings(max_examples=300)
@given(samples.any_lengths, samples.any_growth, samples.any_range)
def test_any_sample_gives_ordered_lengths_or_a_named_failure(lengths, growth, fit_range):
    def estimate():
        return catch_curve_selectivity(length_catch_curve(lengths, growth, fit_range=fit_range))

    if ogive := samples.finite_or_named_failure(estimate):
        assert 0 < ogive.l50 <= ogive.l75 <= ogive.l95 <= growth.linf
