"""Each estimator against simulated truth, a closed form or scipy."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import simulated_fish as simulated
from midas import fit
from midas.data import AgeFrequency
from midas.errors import AssessmentError, Cause, InputError
from tests.estimators.samples import assert_centred_and_covered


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
        (fit.sex_ratio, lambda rng: [rng.choice(["F", "M"], 100, p=[0.6, 0.4])], {"female_share": 0.6}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_estimates_centre_on_the_truth_and_their_intervals_cover_it(rng, estimator, draw, truths):
    assert_centred_and_covered([estimator(*draw(rng)) for _ in range(150)], truths)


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
