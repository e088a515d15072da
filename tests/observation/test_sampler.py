from collections import defaultdict

import numpy as np
import pytest
from scipy import stats

from midas.data.lengths import LengthFrequency
from midas.simulation.simulator import Simulator
from tests.scenarios import FLEET, NET, NO_NOISE, STATUS_QUO, STOCK, case, simulate
from tests.simulation.watching import watch

# One growth curve, born on 1 January, with knife-edged gear: the catch at age then has a closed form.
PLAIN = {
    f"{STOCK}.growth.variability": {},
    f"{STOCK}.recruitment": {"model": "constant"},
    f"{STOCK}.unfished_recruits": 1e9,
    f"{FLEET}.selectivity": {"l50": 48.5 * -np.expm1(-0.14 * 4.78)},
}


def collect(source, *overrides, replicates=1):
    """Return what a source collects in each year, over some replicates."""
    collected = defaultdict(list)

    def on_year(year, samplers, streams):
        if sample := samplers[0].collect(source, year, streams):
            collected[year.year].append(sample)

    Simulator(case(STATUS_QUO, {"years": 0}, *overrides)).run(range(replicates), on_year=on_year)
    return collected


def one(source, *overrides):
    return collect(source, *overrides)[0][0].data


@pytest.mark.parametrize("source", ["catch", "population"])
def test_ages_follow_the_closed_form(source):
    readings = one("ages", PLAIN, {"monitoring.ages": {"fish": 200_000, "source": source}})
    ages, times = np.arange(17)[:, None], np.array([0.25, 0.35, 0.45])
    alive = np.exp(-0.4 * (ages + times) - 0.4 * np.maximum(ages + times - 4, 0))
    expected = (alive * (ages >= 4 if source == "catch" else 1)).sum(axis=1)
    counts = np.bincount(readings.ages.astype(int), minlength=17)
    assert not counts[expected == 0].any()
    assert stats.chisquare(counts[expected > 0], 200_000 * expected[expected > 0] / expected.sum()).pvalue > 0.001
    assert np.unique(readings.times) == pytest.approx(times)
    np.testing.assert_allclose(readings.lengths, 48.5 * -np.expm1(-0.14 * (readings.decimal_ages + 0.78)), rtol=1e-5)


def test_a_sample_weighs_each_cohort_by_its_size_and_each_step_by_its_share_of_the_season():
    design = {"monitoring.season": [0.27, 0.46], "monitoring.ages": {"fish": 20_000, "every": 16}, "years": 16}
    run, observations = watch(("ages",), PLAIN, design, {f"{STOCK}.recruitment.cv": 0.6})
    ages, times = np.arange(4, 17)[:, None], np.array([0.25, 0.35, 0.45])
    expected = run["recruits"][16 - ages] * np.exp(-0.8 * (ages + times)) * [0.03, 0.1, 0.06]
    fish = observations.ages[16]
    counts = np.histogram2d(fish.ages, fish.times % 1, [[*range(4, 11), 17], [0.2, 0.3, 0.4, 0.5]])[0]
    expected = np.add.reduceat(expected, range(7))  # the oldest are too few to count apart
    assert stats.chisquare(counts.ravel(), 20_000 * expected.ravel() / expected.sum()).pvalue > 0.001


def test_the_mean_weight_of_a_whole_years_sample_is_that_of_the_catch():
    years = []
    settings = case(STATUS_QUO, {"years": 0, "monitoring.season": [0, 1], "monitoring.ages.fish": 50_000})
    Simulator(settings).run(
        range(1), on_year=lambda y, samplers, s: years.append((y, samplers[0].collect("ages", y, s)))
    )
    year, sample = years[-1]
    weights, totals = 8.06e-5 * sample.data.lengths**2.74, year.stocks[0].totals
    assert weights.mean() == pytest.approx(1000 * totals.catch / totals.deaths[2], abs=3.5 * stats.sem(weights))


def test_lengths_are_one_sample_dated_mid_season_in_bins_that_reach_the_largest_fish():
    samples = collect("lengths", {"monitoring.lengths.bin_width": 2.0})
    assert sorted(samples) == [-4, -3, -2, -1, 0]
    lengths = samples[-2][0].data
    assert lengths.times == pytest.approx([-1.65])
    assert lengths.fish == 400
    assert lengths.edges == pytest.approx(2 * np.arange(lengths.edges.size))
    assert lengths.counts[0, -1] > 0


def test_several_samples_a_year_share_its_fish_and_show_growth():
    several = {"season": [0, 1], "samples_per_year": 5, "lengths": {"fish": 5003, "bin_width": 0.1}}
    lengths = one("lengths", PLAIN, {"monitoring": several})
    assert lengths.times == pytest.approx([0.1, 0.3, 0.5, 0.7, 0.9])
    assert lengths.counts.sum(axis=1).tolist() == [1001, 1001, 1001, 1000, 1000]
    assert (np.diff((lengths.counts > 0).argmax(axis=1)) > 0).all()


def test_a_source_keeps_its_own_interval():
    assert sorted(collect("ages", {"monitoring.ages.every": 3})) == [-3, 0]


def test_one_fleets_catch_can_be_sampled():
    def mean_length(**fleet):
        return one("ages", {"fleets.net": NET, "monitoring.ages": {"fish": 5000, **fleet}}).lengths.mean()

    assert mean_length(fleet="net") + 1 < mean_length() < mean_length(fleet="handline") - 1


def test_the_growth_sample_takes_up_to_its_number_from_each_class():
    assert np.histogram(one("growth_sample").lengths, np.arange(4, 52, 2))[0].tolist() == [0, *[10] * 21, 0]
    from_catch = one("growth_sample", PLAIN, {"monitoring.growth_sample.source": "catch"})
    assert from_catch.lengths.min() > 23


def test_the_sample_for_a_key_is_spread_evenly():
    counts = LengthFrequency.from_lengths(one("age_length_key").lengths, bin_width=2).pooled
    assert counts.sum() == 250
    assert np.ptp(counts[8:25]) <= 1


def test_a_sample_is_short_when_too_few_whole_fish_were_caught():
    sample = collect("lengths", {"simulation.mortality": "whole"})[0][0]
    assert 0 < sample.fish == sample.data.fish < 100
    assert sample.short == 400 - sample.fish


def test_a_sample_is_short_when_the_stock_is_tiny():
    sample = collect("ages", {f"{STOCK}.unfished_recruits": 1000})[0][0]
    assert 0 < sample.fish < 100
    assert sample.short == 250 - sample.fish


def test_errors_in_length_and_age_have_their_stated_size():
    many = {"monitoring.ages.fish": 40_000}
    errors = {
        "monitoring.length_error": {"bias": -0.5, "sd": 1.5},
        "monitoring.ageing_error": {"bias": -0.1, "cv": 0.15},
    }
    true, read = one("ages", many), one("ages", many, errors)
    assert [np.mean(read.lengths - true.lengths), np.std(read.lengths - true.lengths)] == pytest.approx(
        [-0.5, 1.5], abs=0.03
    )
    assert read.ages.mean() / true.ages.mean() == pytest.approx(0.9, abs=0.004)
    assert read.ages[true.ages == 5].var() == pytest.approx(0.75**2 + 0.25 + 1 / 12, rel=0.06)


def test_length_frequencies_carry_the_error_in_length():
    one_length = {f"{STOCK}.max_age": 8, f"{FLEET}.selectivity": {"l50": 48.5 * -np.expm1(-0.14 * 7.78)}}
    design = {"season": [0.3, 0.4], "lengths": {"fish": 10_000, "bin_width": 0.1}}
    lengths = one("lengths", PLAIN, one_length, {"monitoring": design | {"length_error": {"bias": -0.5, "sd": 1.5}}})
    errors = np.repeat(lengths.mid_lengths, lengths.pooled.astype(int)) - 48.5 * -np.expm1(-0.14 * (7.35 + 0.78))
    assert [errors.mean(), errors.std()] == pytest.approx([-0.5, 1.5], abs=0.06)


def test_unreadable_otoliths_are_taken_but_give_no_age():
    sample = collect("ages", {"monitoring.ages.fish": 10_000, "monitoring.ageing_error.unreadable": 0.2})[0][0]
    assert sample.fish == 10_000
    assert sample.data.fish == pytest.approx(8000, abs=140)


def test_otolith_weights_give_unbiased_noisy_ages():
    exact, noisy = (
        one("otolith_weights", PLAIN, {"monitoring.otolith_weights": {"fish": 200_000, "cv": cv}}) for cv in (0, 0.2)
    )
    sixes = noisy.ages[exact.ages == 6]
    assert [sixes.mean(), sixes.var()] == pytest.approx([6, (0.2 * 6.35) ** 2 + 1 / 12], rel=0.06)


def test_otolith_weights_inherit_the_bias_of_the_readings_and_not_their_noise():
    design = {"monitoring.otolith_weights": {"fish": 40_000, "cv": 0}}
    true = one("otolith_weights", design)
    predicted = one("otolith_weights", design, {"monitoring.ageing_error": {"bias": -0.04, "cv": 0.5}})
    fives = predicted.ages[true.ages == 5]
    assert [fives.mean(), *np.unique(fives)] == pytest.approx([4.8, 4, 5], abs=0.02)


def test_clustering_inflates_the_variance_of_mean_length_by_its_design_effect():
    def mean_lengths(*overrides):
        years = collect(
            "ages", NO_NOISE, {"monitoring.history": 200, "simulation.individuals": 256}, *overrides, replicates=2
        )
        return np.array([sample.data.lengths.mean() for samples in years.values() for sample in samples])

    plain, clustered = mean_lengths(), mean_lengths({"monitoring.clustering": {"trips": 10, "correlation": 0.25}})
    assert clustered.mean() == pytest.approx(plain.mean(), abs=3.5 * stats.sem(clustered))
    assert clustered.var() / plain.var() == pytest.approx(1 + 24 * 0.25, rel=0.3)


def test_sexes_are_sampled_with_their_own_growth_and_by_the_ogive_of_sex_change():
    many = {"monitoring.ages": {"fish": 20_000, "source": "population"}}
    fish = one(
        "ages", PLAIN, many, {f"{STOCK}.males": {"share": 0.3, "growth": {"linf": 60.0, "k": 0.14, "t0": -0.78}}}
    )
    male = fish.sexes == "M"
    assert male[fish.ages == 0].mean() == pytest.approx(0.3, abs=0.02)
    linf = fish.lengths / -np.expm1(-0.14 * (fish.decimal_ages + 0.78))
    np.testing.assert_allclose(linf, np.where(male, 60, 48.5), rtol=1e-5)
    fish = one("ages", many, {f"{STOCK}.sex_change": {"l50": 20.0, "l75": 23.0}})
    assert (fish.sexes[abs(fish.lengths - 23) < 1] == "M").mean() == pytest.approx(0.75, abs=0.04)


def test_reported_catch_has_its_bias_and_cv():
    settings = PLAIN, {"monitoring.history": 200, "simulation.individuals": 1}
    true = one("catch", *settings)
    years = collect("catch", *settings, {"monitoring.catch": {"bias": -0.2, "cv": 0.3}}, replicates=10)
    reports = np.array([sample.data for samples in years.values() for sample in samples]) / true
    assert [reports.mean(), stats.variation(reports)] == pytest.approx([0.8, 0.3], abs=0.02)


def test_the_index_is_catch_over_relative_effort_to_a_power_and_needs_fishing():
    history = {f"{FLEET}.effort_history": {"at": [-4, -3, 0], "values": [0, 0.5, 1], "interpolate": False}}
    catch, index = collect("catch", history), collect("index", history, {"monitoring.index.hyperstability": 0.5})
    assert -4 not in index
    assert index[-2][0].data == pytest.approx((catch[-2][0].data / 0.5) ** 0.5)


def test_only_the_samples_that_a_procedure_uses_are_drawn():
    run = simulate({"years": 3})
    taken = {source: run[f"sampled_{source}"][:, 0, :, 0].tolist() for source in ("lengths", "ages", "growth_sample")}
    none = [0, 0, 0, 0]
    assert taken["lengths"] == [[2000, 400, 400, 400], [800, 400, 400, 400], [400, 0, 0, 0], none]
    assert taken["ages"] == [none, none, [250, 250, 250, 250], none]
    assert taken["growth_sample"] == [none, [210, 0, 0, 0], [210, 0, 0, 0], none]
