"""Each estimator against simulated truth, a closed form or scipy."""

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks import simulated_fish as simulated
from midas import fit
from midas.data import AgeFrequency, AgeReadings
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.comparisons.gt2 import critical_modulus, modulus_tail
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def sexed(rng):
    lengths, male = simulated.changed(rng)
    return lengths, np.where(male, "M", "F")


@pytest.mark.parametrize(
    ("estimator", "draw", "truths"),
    [
        (fit.maturity, simulated.changed, {"l50": 28, "l95": 34}),
        (fit.sex_change_at_age, sexed, {"t50": 28, "t95": 34}),
        (fit.length_weight, simulated.weighed, {"a": 2e-5, "b": 2.9}),
        (fit.length_conversion, simulated.two_lengths, {"intercept": 0.5, "slope": 0.9}),
        (fit.gulland_holt, simulated.tagged, {"linf": 48, "k": 0.25}),
        (fit.otolith_weight, simulated.otoliths, {"intercept": 0.02, "slope": 0.03}),
        (fit.reader_precision, lambda rng: [simulated.readings(rng)], simulated.PRECISION),
        (fit.sex_ratio, lambda rng: [rng.choice(["F", "M"], 100, p=[0.6, 0.4])], {"female_share": 0.6}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_estimates_centre_on_the_truth_and_their_intervals_cover_it(rng, estimator, draw, truths):
    fits = [estimator(*draw(rng)) for _ in range(150)]
    for name, truth in truths.items():
        values = [getattr(each, name) for each in fits]
        assert np.median(values) == pytest.approx(truth, abs=0.35 * np.std(values))
        low, high = np.array([getattr(each, f"{name}_interval") for each in fits]).T
        assert 0.89 < np.mean((low <= truth) & (truth <= high)) < 0.995


def back_calculate(table, **options):
    return fit.back_calculate(*(table[c] for c in ("fish", "ring", "radius", "length", "capture_radius")), **options)


def test_back_calculation_recovers_the_lengths(rng):
    table = simulated.rings(rng)
    assert back_calculate(table, intercept=1.5).lengths == pytest.approx(table.true_length)
    found, last = back_calculate(table, regression="geometric_mean"), table.groupby("fish").last()
    assert found.line.slope == pytest.approx(last.length.std() / last.capture_radius.std())
    assert found.lengths == pytest.approx(table.true_length, abs=0.5)


def test_rings_that_cannot_be_are_refused_or_named(rng):
    table = simulated.rings(rng, 30)
    found = back_calculate(table, capture_ages=np.minimum(table.age, 3))
    assert found.rings.tolist() == [1, 2, 3]
    assert f"{(table.ring > 3).sum()} of the rings are numbered above" in found.warnings[-1]
    assert "beyond the radius at capture" in back_calculate(table.assign(radius=1.1 * table.radius)).warnings[0]
    assert not back_calculate(table, intercept=-50).converged
    with pytest.raises(InputError, match="length at capture of both"):
        back_calculate(table.assign(fish=table.fish // 2))
    with pytest.raises(InputError, match="ring 1 twice"):
        back_calculate(table.assign(ring=1))


def test_gulland_holt_on_an_exact_curve_has_its_known_bias():
    ages = np.arange(1, 9)
    found = fit.gulland_holt_at_age(ages, 48 * (1 - np.exp(-0.1 * (ages + 0.5))))
    assert (found.linf, found.k) == pytest.approx((48, 2 * np.tanh(0.05)))
    assert found.t0 == pytest.approx(-0.5, abs=0.01)


def test_mean_a_gives_the_biomass_and_wrong_units_are_named(rng):
    lengths, weights = simulated.weighed(rng, 5000, sd=0.4)
    assert fit.length_weight(lengths, weights).weight_at(lengths).sum() == pytest.approx(weights.sum(), rel=0.015)
    assert "Are the units cm and kg?" in fit.length_weight(lengths, 1000 * weights).warnings[-1]


def test_the_geometric_mean_line_converts_both_ways(rng):
    total, fork = simulated.two_lengths(rng)
    there, back = (fit.length_conversion(*pair, regression="geometric_mean") for pair in [(total, fork), (fork, total)])
    assert back.convert(there.convert([10, 50])) == pytest.approx([10, 50])


def test_separated_fish_get_firths_fit():
    # With two lengths, Firth's fit adds half a fish to each of the four cells.
    found = fit.maturity([20] * 5 + [30] * 8, [0] * 5 + [1] * 8)
    assert found.share_at([20, 30]) == pytest.approx([0.5 / 6, 8.5 / 9])
    assert (found.penalised, found.converged) == (True, True)
    lengths = np.linspace(10, 50, 500)
    assert fit.maturity(lengths, lengths > 27.5).l50 == pytest.approx(27.5, abs=0.05)


def test_an_ogive_that_falls_is_a_failure_unless_the_sexes_are_swapped(rng):
    lengths, sexes = sexed(rng)
    with pytest.raises(AssessmentError) as failure:
        fit.sex_change(lengths, sexes, first_sex="male")
    assert failure.value.cause == Cause.NO_ASCENDING_LIMB
    swapped = fit.sex_change(lengths, np.where(sexes == "F", "M", "F"), first_sex="male")
    assert swapped.l50 == fit.maturity(lengths, sexes == "M").l50
    with pytest.raises(InputError, match="mature holds 3"):
        fit.maturity([20, 30], [1, 3])


def test_yates_correction():
    found = fit.sex_ratio(["F"] * 60 + ["M"] * 40)
    assert (found.chi_squared, found.p_value) == pytest.approx(stats.chisquare([59.5, 40.5]))
    assert found.females_per_male == 1.5
    assert fit.sex_ratio(["F"] * 60 + ["M"] * 40, expected_share=0.6).chi_squared == 0


def test_net_cv_takes_out_the_chance_that_the_plain_cv_counts(rng):
    def medians(cv):
        samples = (AgeFrequency(*simulated.year_classes(rng, cv=cv)) for _ in range(40))
        return np.median(
            [(r.cv, r.net_cv) for r in (fit.recruitment_cv(s, fit_range=(4, 15)) for s in samples)], axis=0
        )

    plain, net = medians(0)
    assert plain > 0.2
    assert net < 0.05
    assert medians(0.3)[1] == pytest.approx(0.3, abs=0.06)


def test_precision_with_missing_readings_and_a_reader_who_reads_older():
    found = fit.reader_precision([[4, 5, 6], [0, 0, np.nan], [3, np.nan, np.nan]])
    assert (found.fish, found.agreement, found.ape, found.cv) == pytest.approx((2, 50, 100 / 15, 10))
    assert "1 of the fish have under two readings" in found.warnings[0]
    (pair,) = fit.reader_precision([[5, 6]] * 10 + [[5, 5]] * 30).pairs
    assert (pair.difference, pair.p_value) == pytest.approx((0.25, 2 * 0.5**10))


@pytest.mark.parametrize("per_year", [0, 1, 2])
def test_margins_and_edges_count_the_rings_in_a_year(rng, per_year):
    months, margins, edges = simulated.margins(rng, 300, per_year)
    by_margin, by_edge = fit.marginal_increments(months, margins), fit.edge_types(months, edges)
    assert by_margin.cycles_per_year == by_edge.cycles_per_year == per_year
    assert by_margin.means[0] == pytest.approx(margins[months == 1].mean())
    assert by_margin.means_se[0] == pytest.approx(stats.sem(margins[months == 1]))
    assert by_edge.shares[3] == np.mean(edges[months == 4] == "opaque")
    if per_year == 1:
        assert {by_margin.lowest_month, by_edge.peak_month} <= {4, 5, 6}


def test_a_season_of_old_fish_or_one_brief_peak_does_not_mislead(rng):
    months = np.repeat(np.arange(1, 13), 30)
    ages = rng.integers(2, 6, 360) + 2 * (months > 6)
    margins = rng.lognormal(0, 0.2, 360) / ages
    assert fit.marginal_increments(months, margins).cycles_per_year == 1
    assert fit.marginal_increments(months, margins, ages=ages).cycles_per_year == 0
    assert fit.edge_types(months, np.where(months == 3, "Opaque", "clear")).cycles_per_year == 1


def test_otolith_weights_give_z(rng):
    unread, _ = simulated.otoliths(rng, 20_000)
    found = fit.otolith_weight(*simulated.otoliths(rng, 2000), unread_weights=unread)
    assert found.frequency.fish == 20_000
    assert chapman_robson(found.frequency, fit_range=(5, 99)).z == pytest.approx(0.4, rel=0.06)
    assert found.warnings == ()
    weights, ages = simulated.otoliths(rng, 500)
    assert "not on a straight line" in fit.otolith_weight(np.log(100 * weights), ages).warnings[-1]


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_a_shared_parameter_fits_as_well_as_scipy_can_make_it(rng, errors):
    first, second = simulated.aged(rng), simulated.aged(rng, linf=53)
    found = fit.compare_growth({"a": AgeReadings(*first), "b": AgeReadings(*second)}, errors=errors)
    ages, lengths = np.hstack([first, second])
    scale = np.log if errors == "lognormal" else np.asarray

    def curve(age, linf, k1, k2, t1, t2):
        return scale(linf * (1 - np.exp(-np.repeat([k1, k2], 150) * (age - np.repeat([t1, t2], 150)))))

    best, _ = optimize.curve_fit(curve, ages, scale(lengths), [50, 0.25, 0.25, -0.5, -0.5])
    assert found.tests["linf"].rss == pytest.approx(((scale(lengths) - curve(ages, *best)) ** 2).sum(), rel=1e-6)
    assert found.tests["linf"].p_value < 0.001 < found.tests["k"].p_value
    fixed = fit.compare_growth({"a": AgeReadings(*first), "b": AgeReadings(*first)}, t0=-0.5)
    assert list(fixed.tests) == ["curve", "linf", "k"]
    assert fixed.tests["k"].p_value > 0.99


def test_the_maximum_modulus_against_students_t_and_simulation(rng):
    for freedom in 2, 10, 100_000:
        assert critical_modulus(1, freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-6)
    drawn = np.abs(rng.normal(size=(200_000, 6))).max(axis=1) / np.sqrt(rng.chisquare(12, 200_000) / 12)
    assert modulus_tail(3, 6, 12) == pytest.approx(np.mean(drawn > 3), abs=0.002)


def test_two_samples_compare_as_in_a_t_test_and_three_by_holm(rng):
    groups = {"a": rng.normal(30, 4, 40), "b": rng.normal(33, 4, 60)}
    found, peer = fit.compare_samples(groups), stats.ttest_ind(groups["b"], groups["a"])
    (pair,) = found.pairs
    assert (pair.p_value, pair.lower, pair.upper) == pytest.approx((peer.pvalue, *peer.confidence_interval()))
    assert found.shapes[0][2:] == pytest.approx(tuple(stats.ks_2samp(*groups.values())))
    three = fit.compare_samples({**groups, "c": np.linspace(25, 38, 15)})
    assert three.shapes[0].p_value == pytest.approx(3 * found.shapes[0].p_value)
    equal = fit.compare_samples({"a": groups["a"], "b": groups["b"][:40]})
    assert np.diff(equal.comparison_intervals[:, 0]) == pytest.approx(equal.pairs[0].upper - equal.pairs[0].difference)


def test_length_at_age_differs_only_where_it_was_made_to(rng):
    ages, lengths = simulated.aged(rng, 300)
    longer = AgeReadings([*ages, 20], [*(lengths + 6 * (ages == 5)), 48])
    found = fit.compare_length_at_age({"a": AgeReadings(ages, lengths), "b": longer})
    assert [age for age, means in found.by_age.items() if means.pairs[0].p_value < 0.05] == [5]
    assert (found.fish, found.left_out) == (600, 1)
