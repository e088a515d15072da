"""The catch-at-age model, against finite differences, closed forms and the individual-based simulator."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest

import midas
from midas.biology.growth_types import SCORES, SHARES
from midas.biology.ogives import Ogive
from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.numerical.cholesky import inverse_root
from midas.estimators.status.integrated import parameters
from midas.estimators.status.integrated.data import FisheryData, Grid, tabulate
from midas.estimators.status.integrated.estimate import integrated
from midas.estimators.status.integrated.fit import integrated_assessment
from midas.estimators.status.integrated.growth_types import type_changes
from midas.estimators.status.integrated.likelihood import negative_log_likelihood, predict
from midas.estimators.status.integrated.model import project, schedule_of
from midas.estimators.status.integrated.parameters import STRUCTURAL
from midas.estimators.status.integrated.per_recruit import TypesPerRecruit
from midas.estimators.status.integrated.scoring import score_and_information
from midas.management.procedures.integrated import fishery_data
from midas.simulation.simulator import Simulator
from tests.scenarios import FLEET, SNAPPER, STOCK, case, yield_curve

YEARS = 12
LARGE = {
    "monitoring.lengths.fish": 4000,
    "monitoring.ages.fish": 2500,
    "monitoring.growth_sample.per_bin": 50,
    "simulation.individuals": 4000,  # so that such samples do not meet the same simulated fish again and again
}
FAST_GROWER = {STOCK: SNAPPER | {"recruitment": {"cv": 0.4}}, "monitoring.growth_sample.source": "catch"}
STOCKS = {
    "emperor": {},
    "snapper": FAST_GROWER,
    "snapper, surveyed": FAST_GROWER | {"monitoring.lengths.source": "population"},
}


@functools.cache
def observed(name):
    """A simulated stock's data while F swings between 0.9 and 0.3, and its truth."""
    kept = []

    class Cutter:
        def sources(self, year):
            return ["lengths", "ages", "catch"] + ["growth_sample"] * (year == 0)

        def advise(self, seen):
            kept.append(seen)
            return midas.Advice(effort=1.0 if seen.year in (1, 2, 7, 8, 9) else 1 / 3)

    plan = {"seed": 5, "years": YEARS, f"{FLEET}.initial_f": 0.9, "procedures": {"cut": {"kind": "custom"}}}
    truth = Simulator(case(LARGE, STOCKS[name], plan)).run(range(1), plugins={"cut": Cutter})
    return fishery_data(kept[-1]), truth


@functools.cache
def fitted(name):
    return integrated_assessment(observed(name)[0])


def until(data, last):
    names = "effort", "ages", "lengths", "growth_sample", "catch"
    return replace(data, **{name: {y: own for y, own in getattr(data, name).items() if y <= last} for name in names})


def predicted(values, design):
    expected = project(values, design, schedule_of(values, design))
    return expected, predict(expected, design)


def sharp_gear(*, l50, m, f):
    """One curve, 50 (1 - exp(-0.3 t)), and a knife edge."""
    values = np.zeros(STRUCTURAL)
    young, old = 50 * -np.expm1(-0.3 * np.array([2, 8]))
    places = [
        getattr(parameters, name) for name in ("YOUNG_LENGTH", "LENGTH_GAIN", "K", "CV", "L50", "WIDTH", "M", "Q")
    ]
    values[places] = np.log([young, old - young, 0.3, 1e-3, l50, 1e-3, m, f])
    return values, Grid(2.0, 30, 2.0, 8.0)


def test_ages_pooled_above_a_cap_give_nearly_the_fit_of_exact_ones():
    data, exact = observed("emperor")[0], fitted("emperor")

    def pooled(samples):
        return {year: AgeReadings(part.ages.clip(0, 6), part.lengths, plus_group=6) for year, part in samples.items()}

    fit = integrated_assessment(replace(data, ages=pooled(data.ages), growth_sample=pooled(data.growth_sample)))
    assert (fit.m, fit.f[YEARS - 1]) == pytest.approx((exact.m, exact.f[YEARS - 1]), rel=0.15)
    assert fit.growth.length_at([4, 10]) == pytest.approx(exact.growth.length_at([4, 10]), rel=0.04)


@pytest.mark.parametrize("name", STOCKS)
def test_the_fit_recovers_simulated_truth(name):
    fit, truth = fitted(name), observed(name)[1]
    assert fit.m == pytest.approx(truth["true_m"].item(), rel=0.1)
    assert [fit.f[0], fit.f[YEARS]] == pytest.approx([0.9, 0.3], rel=0.1)
    assert fit.selectivity.l50 == pytest.approx(22.8, rel=0.02)
    assert fit.growth.linf == pytest.approx(truth["true_linf"].item(), rel=0.1)
    assert fit.growth.k == pytest.approx(truth["true_k"].item(), rel=0.15)
    assert fit.per_recruit.f01() == pytest.approx(truth["f01"].item(), rel=0.15)
    recruits = [fit.recruitment[year] for year in range(9)]
    assert np.corrcoef(np.log(recruits), np.log(truth["recruits"][0, 0, :9, 0]))[0, 1] > 0.95


def test_the_spr_is_near_that_of_the_individual_based_stock():
    assert fitted("emperor").per_recruit.f_at_spr(0.4) == pytest.approx(yield_curve().f_at_spr(0.4), rel=0.1)


@pytest.mark.parametrize("name", STOCKS)
def test_the_score_is_the_slope_of_the_likelihood(name):
    data = until(observed(name)[0], 4)
    tables, start = tabulate(data, fitted(name).point.grid), fitted(name).point.values[:STRUCTURAL]
    values = np.concatenate([start, np.zeros(2 * (tables.design.ages + len(data.effort) - 1))])
    values += np.random.default_rng(1).normal(0, 0.05, values.size)
    score, information = score_and_information(values, *predicted(values, tables.design), tables, catch_sd=0.05)

    def cost(moved):
        return negative_log_likelihood(predicted(moved, tables.design)[1], tables, 0.05)

    slopes = np.array([(cost(values - step) - cost(values + step)) / 2e-4 for step in 1e-4 * np.eye(values.size)])
    assert score == pytest.approx(slopes, rel=0.01, abs=0.02)
    assert information == pytest.approx(information.T)


def test_the_information_is_the_curvature_where_the_data_are_as_expected():
    data, fit = observed("emperor")[0], fitted("emperor")
    tables, values = tabulate(data, fit.point.grid), fit.point.values
    every_cell = np.argwhere(np.ones((*tables.ages.shape, fit.point.grid.classes)))
    design = tables.design._replace(otolith_cells=np.ascontiguousarray(every_cell))
    expected, at = predicted(values, design)
    perfect = tables._replace(
        design=design,
        ages=250 * at.ages,
        lengths=400 * at.lengths,
        stratified=10 * at.stratified,
        otoliths=(250 * at.ages[:, :, None] * at.otoliths.reshape(expected.for_ages.shape)).ravel(),
        catch=np.exp(at.log_catch),
    )
    information = score_and_information(values, expected, at, perfect, catch_sd=0.05)[1]
    cohort = values.size - YEARS
    recruitment = cohort - (values.size - STRUCTURAL) // 2
    for places in [parameters.M], [parameters.Q, parameters.L50], [parameters.K, cohort], [recruitment, cohort - 1]:
        step = 1e-3 * np.isin(np.arange(values.size), places)
        low, middle, high = (
            negative_log_likelihood(predicted(values + way * step, design)[1], perfect, 0.05) for way in (-1, 0, 1)
        )
        assert step @ information @ step == pytest.approx(low - 2 * middle + high, rel=0.02)


def test_an_update_lands_where_a_fresh_fit_does():
    data, fit = observed("emperor")[0], None
    for last in range(YEARS + 1):
        fit = integrated_assessment(until(data, last), start=fit)
    assert (fit.m, fit.catchability) == pytest.approx((fitted("emperor").m, fitted("emperor").catchability), rel=0.05)


def test_a_change_in_effort_is_what_tells_f_from_m():
    assert integrated_assessment(until(observed("emperor")[0], 2)).f_over_m_se > 2 * fitted("emperor").f_over_m_se


def test_the_units_of_effort_and_catch_and_the_first_year_do_not_matter():
    data, fit = observed("snapper")[0], fitted("snapper")
    moved = {
        name: {2000 + y: own for y, own in getattr(data, name).items()} for name in ("ages", "lengths", "growth_sample")
    }
    scaled = {name: {2000 + y: 64 * own for y, own in getattr(data, name).items()} for name in ("effort", "catch")}
    other = integrated_assessment(replace(data, **moved, **scaled))
    assert (other.m, other.f[2000], 64 * other.catchability) == pytest.approx((fit.m, fit.f[0], fit.catchability), 1e-4)


def test_a_fully_selected_stock_follows_baranov():
    values, grid = sharp_gear(l50=0.5, m=0.2, f=0.5)
    design = tabulate(until(observed("emperor")[0], -4), grid).design._replace(weight_b=0.0)
    expected = predicted(np.concatenate([values, np.zeros(2 * design.ages)]), design)[0]
    sampled = expected.for_ages[0, 2:].sum(axis=1)  # from an age that is well past the gear
    assert sampled[1:] / sampled[:-1] == pytest.approx(math.exp(-0.7), rel=1e-4)
    in_january = sampled * math.exp(0.7 * 0.35)
    assert expected.catch[0, 2:] == pytest.approx(in_january * 0.5 / 0.7 * -math.expm1(-0.7), rel=1e-4)


def test_per_recruit_curves_are_beverton_and_holts_for_one_growth_curve():
    curves = TypesPerRecruit(*sharp_gear(l50=0.01, m=0.3, f=1), weight_b=3.0, maturity=Ogive(0.01, 0.02))

    def biomass(f):
        return sum(u / (0.3 + f + 0.3 * n) for n, u in enumerate([1, -3, 3, -1]))

    assert curves.spr(0.2) == pytest.approx(biomass(0.2) / biomass(0), rel=0.005)
    f = curves.f01()
    assert ((f + 1e-6) * biomass(f + 1e-6) - f * biomass(f)) / 1e-6 == pytest.approx(0.1 * biomass(0), rel=0.02)


def test_changes_of_type_keep_every_fish_and_fade_its_rank_at_the_stated_rate():
    values = np.full(STRUCTURAL, math.log(0.1))
    changes = type_changes(values, 3.0)
    assert changes.sum(axis=1) == pytest.approx(1)
    assert SHARES @ changes == pytest.approx(SHARES)
    assert (SHARES * SCORES) @ changes @ SCORES == pytest.approx(math.exp(-0.3), rel=0.01)


def test_the_inverse_root_inverts():
    columns = np.random.default_rng(0).normal(size=(30, 12))
    root = inverse_root(columns.T @ columns)
    assert root.T @ root == pytest.approx(np.linalg.inv(columns.T @ columns))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ages": {0: AgeReadings([3, 4], [20, 25])}}, Cause.TOO_FEW_FISH),
        ({"ages": {0: AgeReadings([3] * 60, np.linspace(20, 30, 60))}}, Cause.NO_GROWTH_SIGNAL),
        ({"effort": {0: 0.0}}, Cause.NO_DATA),
    ],
)
def test_data_that_cannot_be_fitted_fail_with_their_cause(changes, cause):
    data = FisheryData(effort={0: 1}, ages={0: observed("emperor")[0].ages[0]}, weight_b=3, maturity=Ogive(27, 28))
    with pytest.raises(AssessmentError) as error:
        integrated_assessment(replace(data, **changes))
    assert error.value.cause == cause


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"effort": {0: 1, 2: 1}}, "no effort for 1"),
        ({"catch": {0: math.nan}}, "catch of 0 is nan"),
        ({"season": (0.6, 0.2)}, "rising fractions"),
        ({"weight_b": 0}, "power of length"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        FisheryData(**{"effort": {0: 1}, "ages": {}, "weight_b": 3, "maturity": Ogive(27, 28)} | changes)


def public_arguments(name):
    data = observed(name)[0]
    names = "ages", "lengths", "effort", "catch", "growth_sample", "maturity", "weight_b", "season"
    return {key: getattr(data, key) for key in names}


def test_the_public_function_is_the_procedures_fit_and_its_errors_reach_the_truth():
    fit, truth = integrated(**public_arguments("snapper")), observed("snapper")[1]
    assert (fit.converged, fit.warnings) == (True, ())
    assert dict(zip(fit.years, fit.f_by_year, strict=True)) == pytest.approx(fitted("snapper").f)
    for name, true in {"natural_mortality": truth["true_m"].item(), "f": 0.3, "sl50": 22.8}.items():
        error = getattr(fit, f"{name}_se")
        assert abs(getattr(fit, name) - true) < 3 * error < 0.15 * true, name
    assert fit.f01 == pytest.approx(truth["f01"].item(), rel=0.15)


def test_dated_samples_are_split_by_year_and_steady_effort_is_warned_of():
    data = until(observed("emperor")[0], 0)
    rows = [(sample.ages, sample.lengths, np.full(sample.fish, year + 0.3)) for year, sample in data.ages.items()]
    ages, lengths, times = np.concatenate(rows, axis=1)
    known = {"effort": data.effort, "maturity": data.maturity, "season": data.season}
    dated = integrated(ages=AgeReadings(ages, lengths, times=times), **known)
    assert dated.f == pytest.approx(integrated(ages=data.ages, **known).f)
    assert "hardly tell F from M" in dated.warnings[-1]


def test_a_length_class_that_straddles_two_of_the_models_is_shared_between_them():
    data = replace(until(observed("emperor")[0], 0), lengths={0: LengthFrequency([3.5, 4.5, 5.5], [10, 4])})
    assert tabulate(data, Grid(2.0, 4, 2.0, 8.0)).lengths[-1].tolist() == [0, 5, 9, 0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"effort": [1, 2]}, "effort must map whole years"),
        ({"catch": {0.5: 3}}, "catch must map whole years"),
        ({"ages": AgeReadings([3], [20])}, "with dates"),
        ({"ages": {"first": AgeReadings([3], [20])}}, "Give whole years"),
        ({"ages": {0: AgeReadings([3], [20], unit=None)}}, "needs cm"),
        ({"surveys": ["length"]}, "Did you mean lengths"),
        ({"maturity": 27}, "must be an Ogive"),
    ],
)
def test_the_public_function_refuses_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        integrated(**{"ages": {}, "effort": {0: 1}, "maturity": Ogive(27, 28)} | changes)
