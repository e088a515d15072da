import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from midas.data import LengthFrequency
from midas.errors import InputError
from midas.estimators.growth_from_lengths.elefan import elefan_score, elefan_surface, restructure
from midas.estimators.growth_from_lengths.elefan.score import steps_of
from midas.estimators.growth_from_lengths.elefan.sweep import sweep
from tests.estimators.growth_from_lengths.elefan import plain

seeds = st.integers(0, 2**32)
TWO_PEAKS = LengthFrequency(np.arange(10, 21), [9, 2, 1, 3, 8, 12, 7, 2, 1, 1], times=[2000.0])


def ragged_samples(seed):
    """Samples with gaps, empty ends, uneven classes and repeated times of year."""
    random = np.random.default_rng(seed)
    samples, classes = random.integers(1, 7), random.integers(4, 40)
    counts = random.poisson(random.choice([0.5, 5, 50]) * random.exponential(size=(samples, classes)))
    counts[:, : random.integers(0, classes // 2)] = 0
    counts[random.random(samples) < 0.15] = 0
    edges = random.choice([0, 7]) + np.append(0, random.uniform(0.5, 2, classes).cumsum())
    times = random.integers(-5, 2030, samples) + random.choice(random.random(3), samples)
    lengths = LengthFrequency(edges, counts, times=times)
    assume(restructure(lengths).max() > 0)
    return lengths, random


def test_restructured_scores_equal_tropfishr(public_case, public_data):
    lengths, reference = public_case
    table = pd.read_csv(public_data / reference["restructured_file"])
    for name, setting in reference["settings"].items():
        expected = table.pivot(index="date", columns="length_mid", values=name)
        np.testing.assert_allclose(restructure(lengths, window=setting["MA"]), expected, rtol=0, atol=1e-12)


def test_asp_esp_and_rn_equal_tropfishr(public_case):
    lengths, reference = public_case
    entries = [(s, entry) for s in reference["settings"].values() for entry in s["scores"] if entry["flagging_out"]]
    entries += [(search, search["refined"] | search["refined"]["par"]) for search in reference["fine_search"]]
    assert len(entries) >= 12
    for setting, entry in entries:
        score = elefan_score(
            lengths,
            **{name.lower(): entry[name] for name in ("Linf", "K", "t_anchor", "C", "ts")},
            window=setting["MA"],
            max_age=entry["agemax"] if entry.get("agemax_given") else None,
        )
        assert (score.asp, score.esp, score.rn) == pytest.approx((setting["ASP"], entry["ESP"], entry["Rn"]), abs=1e-9)


@settings(max_examples=150)
@given(seeds, st.sampled_from([3, 5, 9]), st.booleans(), st.sampled_from([None, 0.5, 1, 2.5, 4, 30]), st.booleans())
def test_score_equals_the_plain_restatement(seed, window, damp_sparse, max_age, seasonal):
    lengths, random = ragged_samples(seed)
    restructured = restructure(lengths, window=window, damp_sparse=damp_sparse)
    assume(restructured.max() > 0)
    expected = [plain.restructure(row, window, damp_sparse) for row in lengths.counts.tolist()]
    np.testing.assert_allclose(restructured, expected, atol=1e-10)

    curves = {
        "linf": lengths.edges[-1] * random.uniform(0.5, 1.5, 8),
        "k": np.exp(random.uniform(-3.5, 1, 8)),
        "t_anchor": random.random(8),
        "c": (seasonal and not (max_age or 0) % 1) * random.random(8),  # part of a year is read on the seasonal clock
        "ts": random.random(8),
    }
    options = {"window": window, "damp_sparse": damp_sparse, "max_age": max_age}
    score = elefan_score(lengths, **curves, **options)
    esp, asp = np.transpose([plain.score(lengths, *curve, **options) for curve in zip(*curves.values(), strict=True)])
    np.testing.assert_allclose(score.esp, esp, atol=1e-9)
    assert score.asp == pytest.approx(asp[0])


@given(seeds, st.sampled_from([0.0, 0.8]))
def test_surface_and_sweep_equal_trying_each_t_anchor(seed, c):
    lengths, random = ragged_samples(seed)
    linf, k = lengths.edges[-1] * random.uniform(0.7, 1.5, 2), np.exp(random.uniform(-3, 1, 2))
    anchors = (np.arange(40_000) + 0.5) / 40_000
    tried = elefan_score(lengths, linf=linf[:, None, None], k=k[:, None], t_anchor=anchors, c=c, ts=0.3).esp.max(axis=2)
    np.testing.assert_allclose(elefan_surface(lengths, linf=linf, k=k, c=c, ts=0.3).esp, tried, atol=1e-9)

    curves = np.array([linf.repeat(2), np.tile(k, 2), [c] * 4, [0.3] * 4])
    swept = sweep(steps_of(lengths, window=5, damp_sparse=False, max_age=None), curves, 2**14)
    np.testing.assert_allclose(swept, tried.ravel(), atol=2e-3)


@pytest.mark.parametrize("damp_sparse", [False, True])
def test_leading_empty_classes_change_nothing(damp_sparse):
    """TropFishR damps by the wrong class's count after empty classes, and drops all troughs without them."""
    padded = LengthFrequency(np.arange(21), np.append(np.zeros(10), TWO_PEAKS.counts), times=[2000.0])
    assert restructure(TWO_PEAKS)[0, 0] > 0
    curves = {"linf": 22, "k": 0.3, "t_anchor": np.linspace(0.01, 0.99, 50), "damp_sparse": damp_sparse}
    esp = elefan_score(TWO_PEAKS, **curves).esp
    np.testing.assert_allclose(esp, elefan_score(padded, **curves).esp, atol=1e-12)
    assert esp.min() < 0


def test_tropfishr_damps_as_we_do_until_an_empty_class_shifts_its_counts():
    ours = restructure(TWO_PEAKS, damp_sparse=True)[0, [0, 4, 5, 9]]
    assert ours == pytest.approx([0.499751613, 0.093477386, 0.560114118, 0.010102898], abs=1e-9)
    # After one empty class, version 1.6.5 damps each peak by the count before it, so the first is lost.
    theirs = [0, 0.080953791, 0.541121647, 0.010102898]
    before = TWO_PEAKS.counts[0, [3, 4, 8]]
    assert restructure(TWO_PEAKS)[0, [4, 5, 9]] / np.sqrt(1 + 2 / before) == pytest.approx(theirs[1:], abs=1e-9)


def test_tropfishr_scores_as_we_do_unless_the_first_class_is_a_peak():
    esp = elefan_score(TWO_PEAKS, linf=22, k=0.3, t_anchor=[0.1, 0.3, 0.5, 0.7]).esp
    after_an_empty_class = [0.088240572, -0.412240927, -0.528200204, 0.488794556]
    without_it = np.array([0.621853258, 0.121371759, 0.121371759, 1.174349455])
    assert esp == pytest.approx(after_an_empty_class, abs=1e-9)
    assert without_it - esp == pytest.approx(0.6, abs=0.1)  # the troughs that version 1.6.5 drops


def test_a_cohort_of_exactly_the_maximum_age_counts_despite_rounding():
    lengths = LengthFrequency(TWO_PEAKS.edges, TWO_PEAKS.counts, times=[2001.35])
    k = -np.log(1 - 15.5 / 30)  # 15.5 cm at one year
    assert elefan_score(lengths, linf=30, k=k, t_anchor=0.35, max_age=1).esp == pytest.approx(
        restructure(lengths)[0, 5]
    )


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"linf": 0}, "linf"),
        ({"k": 0}, "at least"),
        ({"k": np.nan}, "missing"),
        ({"c": 1.2}, "shrink"),
        ({"linf": [20, 30], "k": [1, 2, 3]}, "broadcast"),
    ],
)
def test_parameters_that_make_no_curve_are_refused(wrong, message):
    with pytest.raises(InputError, match=message):
        elefan_score(TWO_PEAKS, **{"linf": 20, "k": 0.5, "t_anchor": 0.1} | wrong)
