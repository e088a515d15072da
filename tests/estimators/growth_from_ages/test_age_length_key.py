import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.errors import Cause, InputError
from midas.estimators.growth_from_ages.age_length_key import age_length_key
from tests.estimators import samples
from tests.estimators.samples import cause_of, warns

READINGS = AgeReadings([1, 1, 2, 2, 3, 3], [10.1, 10.5, 10.9, 11.0, 11.5, 13.2])
LENGTHS = LengthFrequency([10, 11, 12, 13, 14, 15], [60, 20, 10, 6, 4])


def test_equals_fsa(public_data, reference_values):
    entry = reference_values["age_length_key"]["SnapperHG2"]
    table = pd.read_csv(public_data / entry["file"])
    aged = table.dropna()
    keyed = age_length_key(AgeReadings(aged.age, aged.len), LengthFrequency.from_lengths(table.len))
    assert keyed.ages.tolist() == entry["ages"]
    assert keyed.key.shares[entry["length_bins"]] == pytest.approx(np.array(entry["key_rows_are_lengths"]))
    shares, sizes = pd.DataFrame(entry["alkAgeDist"]), pd.DataFrame(entry["alkMeanVar_BettoliMiranda"])
    assert keyed.proportions == pytest.approx(shares["prop"].to_numpy())
    assert keyed.proportions_se == pytest.approx(shares["se"].to_numpy())
    # FSA puts each fish on its class's lower edge, and we put it in the middle.
    assert keyed.mean_lengths - 0.5 == pytest.approx(sizes["mean"].to_numpy())
    assert keyed.length_sds == pytest.approx(sizes["sd"].to_numpy(), abs=1e-9)
    assert not keyed.warnings


@pytest.mark.parametrize(("uncovered", "counts"), [("nearest", [40, 35, 25]), ("omit", [40, 30, 16])])
def test_uncovered_lengths_are_reported(uncovered, counts):
    keyed = age_length_key(READINGS, LENGTHS, uncovered=uncovered)
    assert keyed.frequency.counts == pytest.approx(counts)
    assert (keyed.uncovered, keyed.uncovered_fish) == (((12, 13), (14, 15)), 14)
    assert warns(keyed, "12 to 13, 14 to 15, which hold 14.0%")


def test_wider_classes_cover_more_and_keep_the_finer_lengths():
    keyed = age_length_key(READINGS, LENGTHS, bin_width=5)
    assert not keyed.uncovered
    assert keyed.proportions == pytest.approx([1 / 3] * 3)
    assert keyed.mean_lengths == pytest.approx([LENGTHS.pooled @ LENGTHS.mid_lengths / 100] * 3)


def test_recovers_the_truth_with_errors_that_match_the_spread():
    rng, truth, means, fits = np.random.default_rng(1), np.array([0.5, 0.3, 0.2]), np.array([20, 25, 29]), []
    for _ in range(400):
        ages = rng.choice(3, 1500, p=truth)
        lengths = rng.normal(means[ages], 2.5)
        picked = np.concatenate([np.flatnonzero(lengths // 1 == each)[:10] for each in range(5, 45)])
        fits.append(age_length_key(AgeReadings(ages[picked], lengths[picked]), LengthFrequency.from_lengths(lengths)))
    for name, value in ("proportions", truth), ("mean_lengths", means):
        estimates, errors = ([getattr(fit, key) for fit in fits] for key in (name, f"{name}_se"))
        assert np.mean(estimates, axis=0) == pytest.approx(value, rel=0.015)
        assert np.mean(errors, axis=0) == pytest.approx(np.std(estimates, axis=0), rel=0.15)
        low, high = np.transpose([getattr(fit, f"{name}_interval") for fit in fits], (1, 0, 2))
        assert ((low < value) & (value < high)).mean() == pytest.approx(0.95, abs=0.03)


def test_one_aged_fish_to_a_class_still_leaves_doubt():
    keyed = age_length_key(AgeReadings([1, 2, 1], [10, 11, 12]), LengthFrequency([10, 11, 12, 13], [1e6] * 3))
    assert keyed.proportions_se.min() > 0.2


def test_an_age_seen_once_is_not_given_an_exact_length():
    keyed = age_length_key(AgeReadings([1, 1, 1, 2], [10, 11, 12, 13]), LengthFrequency(range(10, 15), [50, 50, 50, 5]))
    assert keyed.length_sds[1] == pytest.approx(0)
    assert keyed.mean_lengths_se[1] > 0.5


def test_failures_are_named():
    assert cause_of(age_length_key, AgeReadings([], []), LENGTHS) == Cause.TOO_FEW_FISH
    assert cause_of(age_length_key, READINGS, LengthFrequency([10, 11], [0])) == Cause.TOO_FEW_FISH
    assert cause_of(age_length_key, AgeReadings([1, 2], [101, 115]), LENGTHS) == Cause.TOO_FEW_FISH


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"bin_width": 1.5}, "cuts the length class from 10 to 11"),
        ({"bin_width": 0}, "above 0"),
        ({"uncovered": "near"}, "Did you mean nearest"),
        ({"readings": AgeReadings([1], [10], unit=None)}, "unit"),
    ],
)
def test_refuses_wrong_options(wrong, message):
    with pytest.raises(InputError, match=message):
        age_length_key(**{"readings": READINGS, "lengths": LENGTHS, **wrong})


@settings(max_examples=150)
@given(
    samples.any_lengths,
    st.lists(st.tuples(st.floats(0, 20), st.floats(0, 1.1)), max_size=60),
    st.sampled_from([None, 5]),
    st.sampled_from(["nearest", "omit"]),
)
def test_any_samples_keep_their_fish_or_fail_by_name(lengths, fish, bin_width, uncovered):
    ages, places = np.reshape(fish, (-1, 2)).T
    readings = AgeReadings(ages, lengths.edges[0] + places * np.ptp(lengths.edges))
    options = {"bin_width": bin_width, "uncovered": uncovered}
    if keyed := samples.finite_or_named_failure(age_length_key, readings, lengths, **options):
        assert keyed.frequency.fish + keyed.uncovered_fish * (uncovered == "omit") == pytest.approx(lengths.fish)
