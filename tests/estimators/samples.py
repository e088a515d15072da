"""Samples whose truth is known, samples of any shape, and the check that every estimator must pass on them."""

import dataclasses
import warnings

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from midas.biology.growth import Growth
from midas.data.ages import AgeFrequency
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError

EMPEROR = Growth(48.5, 0.14, -0.78)


def public_lengths(public_data, entry):
    table = pd.read_csv(public_data / entry["file"])
    if entry.get("date"):
        table = table[table.date == entry["date"]]
    mids = table.length_mid.to_numpy()
    half = (mids[1] - mids[0]) / 2
    return LengthFrequency(np.append(mids - half, mids[-1] + half), table["count"])


def public_ages(public_data, entry):
    table = pd.read_csv(public_data / entry["file"])
    return AgeFrequency(table.age, table.catch)


def expected_lengths(z, *, selectivity, width=1.0, fish=1e6):
    """The catch of identical emperors that die at Z from birth, summed over fine slices of length."""
    edges = np.arange(0, EMPEROR.linf, width)
    slices = np.linspace(0, edges[-1], 100 * (edges.size - 1) + 1)
    deaths = -np.diff((1 - slices / EMPEROR.linf) ** (z / EMPEROR.k))
    catch = (deaths * selectivity((slices[1:] + slices[:-1]) / 2)).reshape(-1, 100).sum(axis=1)
    return LengthFrequency(edges, fish * catch / catch.sum())


def draw_lengths(expected, fish, rng):
    return LengthFrequency(expected.edges, rng.multinomial(fish, expected.pooled / expected.fish))


def draw_ages(z, fish, rng):
    """Fish that are all selected from age 3."""
    counts = np.bincount(2 + rng.geometric(-np.expm1(-z), fish))
    return AgeFrequency(np.arange(counts.size), counts)


def coverage(intervals, truth):
    return np.mean([low <= truth <= high for low, high in intervals])


def relative_width(intervals, estimates):
    """Return the intervals' median width over the width that the estimates' spread calls for.

    Coverage alone is met by an interval that holds anything. From n estimates, this has an error of 1 / sqrt(2 n).
    """
    return np.median(np.diff(intervals)) / (2 * 1.96 * np.std(estimates))


def assert_centred_and_covered(fits, truths):
    """The bounds are for 150 fits."""
    for name, truth in truths.items():
        estimates = [getattr(fit, name) for fit in fits]
        assert abs(np.median(estimates) - truth) <= 0.35 * np.std(estimates), name
        assert 0.89 < coverage([getattr(fit, f"{name}_interval") for fit in fits], truth) < 0.995, name


_count = st.one_of(st.integers(0, 3), st.integers(0, 500), st.floats(1e-6, 1e9))
_counts = st.lists(_count, min_size=1, max_size=40)
any_counts = st.one_of(
    _counts,
    _counts.map(sorted),
    _counts.map(lambda counts: sorted(counts, reverse=True)),
    _counts.map(lambda counts: sorted(counts[::2]) + sorted(counts[1::2], reverse=True)),
    st.builds(lambda count, size: [count] * size, _count, st.integers(1, 20)),
)
any_lengths = st.builds(
    lambda counts, first, width: LengthFrequency(first + width * np.arange(len(counts) + 1), counts),
    any_counts,
    st.sampled_from([0, 5, 20]),
    st.sampled_from([0.1, 1, 5]),
)
any_ages = st.builds(
    lambda counts, first, step: AgeFrequency(first + step * np.arange(len(counts)), counts),
    any_counts,
    st.sampled_from([0, 0.5, 3]),
    st.sampled_from([1, 1, 4]),
)
any_growth = st.builds(Growth, st.one_of(st.integers(1, 200), st.floats(1, 200)), st.floats(0.01, 5), st.floats(-5, 1))
any_range = st.one_of(st.none(), st.builds(lambda low, span: (low, low + span), st.integers(0, 30), st.integers(1, 99)))


def finite_or_named_failure(estimator, *arguments, **options):
    """Return an estimator's result, having checked every number in it, or None if it failed by name."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            result = estimator(*arguments, **options)
        except AssessmentError:
            return None
        intervals = [getattr(result, name) for name in dir(result) if name.endswith("_interval")]
    assert np.isfinite(intervals).all()
    for field in dataclasses.fields(result):
        value = getattr(result, field.name)
        if field.name == "warnings":
            assert isinstance(value, tuple)
            assert all(sentence.endswith(".") for sentence in value)
        elif isinstance(value, float | tuple | np.ndarray):
            assert np.isfinite(value).all(), field.name
    return result


def cause_of(estimator, *arguments, **options):
    """Return why an estimator failed, or None if it did not."""
    try:
        estimator(*arguments, **options)
    except AssessmentError as error:
        return error.cause
    return None


def warns(result, words):
    return any(words in sentence for sentence in result.warnings)
