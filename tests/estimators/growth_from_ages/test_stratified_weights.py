import numpy as np
import pytest

from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.growth_from_ages.stratified_weights import stratified_weights
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from tests.estimators import samples
from tests.estimators.samples import EMPEROR, cause_of, warns


def test_each_fish_stands_for_its_share_of_its_class():
    readings = AgeReadings([1, 1, 2, 3, 4, 1], [10.2, 10.9, 11.0, 13.5, 14.0, 3.0])
    found = stratified_weights(readings, LengthFrequency([10, 11, 12, 13, 14], [30, 8, 2, 0]))
    assert found.weights.tolist() == [15, 15, 8, 0, 0, 0]
    assert found.effective_fish == pytest.approx(38**2 / (2 * 225 + 64))
    assert (found.uncovered, found.uncovered_fish, found.unweighted_fish) == (((12, 13),), 2, 3)
    assert warns(found, "12 to 13, which hold 5.0%")


@pytest.mark.parametrize("t0", [None, -0.78])
@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_whole_weights_fit_as_repeated_fish_do(errors, t0):
    rng = np.random.default_rng(1)
    ages = rng.uniform(1, 15, 60)
    lengths, weights = rng.normal(EMPEROR.length_at(ages), 2), rng.integers(0, 4, 60)
    weighted = fit_von_bertalanffy(AgeReadings(ages, lengths), weights=weights / 7, errors=errors, t0=t0)
    repeated = fit_von_bertalanffy(AgeReadings(ages.repeat(weights), lengths.repeat(weights)), errors=errors, t0=t0)
    assert (weighted.linf, weighted.k, weighted.t0) == pytest.approx((repeated.linf, repeated.k, repeated.t0), rel=1e-5)


def test_weights_remove_the_bias_of_stratifying_and_the_interval_covers():
    rng, plain, weighted = np.random.default_rng(2), [], []
    for _ in range(100):
        ages = 1 + rng.exponential(1 / 0.3, 5000)
        lengths = EMPEROR.length_at(ages) * rng.normal(1, 0.12, ages.size)
        picked = np.concatenate([np.flatnonzero(lengths // 2 == each)[:15] for each in range(40)])
        readings = AgeReadings(ages[picked], lengths[picked])
        weights = stratified_weights(readings, LengthFrequency.from_lengths(lengths), bin_width=2).weights
        plain.append(fit_von_bertalanffy(readings).linf)
        weighted.append(fit_von_bertalanffy(readings, weights=weights))
    assert np.mean(plain) > 1.05 * 48.5
    assert np.mean([fit.linf for fit in weighted]) == pytest.approx(48.5, rel=0.015)
    intervals = [fit.linf_interval for fit in weighted]
    assert samples.coverage(intervals, 48.5) > 0.9
    assert samples.relative_width(intervals, [fit.linf for fit in weighted]) < 1.3


@pytest.mark.parametrize(("counts", "is_selected"), [([90, 70, 50, 30, 10], False), ([2, 20, 90, 50, 10], True)])
def test_warns_of_lengths_that_the_gear_has_selected(counts, is_selected):
    found = stratified_weights(AgeReadings(range(5), range(10, 15)), LengthFrequency(range(10, 16), counts))
    assert warns(found, "gear misses") == is_selected


def test_refuses_wrong_weights():
    readings = AgeReadings([1, 2, 3, 4, 5], [10, 15, 18, 20, 21])
    for wrong in [1, 1], [1, 1, 1, 1, -1], [1, 1, 1, 1, np.nan]:
        with pytest.raises(InputError, match="weights"):
            fit_von_bertalanffy(readings, weights=wrong)
    assert cause_of(fit_von_bertalanffy, readings, weights=[1, 1, 1, 0, 0]) == Cause.TOO_FEW_FISH
