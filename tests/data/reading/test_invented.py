"""The invented files read with no options, and agree with a plain reading by pandas."""

import numpy as np
import pandas as pd
import pytest

import midas
from tests.invented.files import FOLDER, table


@pytest.mark.parametrize("name", ["lengths", "modes"])
def test_length_frequencies(name):
    plain, data = table(name), midas.read_lengths(FOLDER / f"{name}.csv").data
    assert data.mid_lengths.tolist() == plain["mid_length_cm"].unique().tolist()
    assert data.counts.ravel().tolist() == plain["count"].tolist()


@pytest.mark.parametrize("header", [False, True])
def test_the_two_layouts_of_lbspr(tmp_path, header):
    """It has a column for each year, of counts beside the classes or of raw lengths."""
    counts = table("lengths").pivot(index="mid_length_cm", columns="year", values="count")
    counts.to_csv(tmp_path / "counts.csv", header=header)
    raw = pd.DataFrame({year: table("fish").length_cm[: year % 100 * 10] for year in counts})
    raw.to_csv(tmp_path / "raw.csv", header=header, index=False)
    classes, fish = (midas.read_lengths(tmp_path / f"{name}.csv").data for name in ("counts", "raw"))
    np.testing.assert_array_equal(classes.counts, counts.T)
    np.testing.assert_array_equal(fish.counts, [np.histogram(raw[year].dropna(), fish.edges)[0] for year in raw])
    assert fish.fish == 660
    assert classes.years == fish.years == ((2021, 2022, 2023) if header else ())


@pytest.mark.parametrize("name", ["fish", "key"])
def test_ages_and_lengths(name):
    plain, data = table(name), midas.read_ages(FOLDER / f"{name}.csv").data
    aged = plain.dropna()
    assert (data.ages.tolist(), data.lengths.tolist()) == (aged.age.tolist(), aged.length_cm.tolist())
    assert data.unaged_lengths.tolist() == plain.length_cm.drop(aged.index).tolist()


def test_the_other_samples():
    np.testing.assert_array_equal(midas.read_fish(FOLDER / "readers.csv", need="readers").data, table("readers"))
    ours, plain = midas.read_fish(FOLDER / "fish.csv", need=["maturity", "weight"]).data, table("fish")
    assert ours["maturity"].tolist() == (plain.maturity == "Mature").tolist()
    assert ours["weight"].tolist() == plain.weight_kg.tolist()
    counts = midas.read_age_frequency(FOLDER / "catch_at_age.csv").data.counts
    assert counts.tolist() == table("catch_at_age")["count"].tolist()
