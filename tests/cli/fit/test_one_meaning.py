"""An option means the same in each command, and in Python."""

import json

import numpy as np
import pandas as pd
import pytest

import midas

CURVE = midas.Growth(50, 0.3, -0.5)


@pytest.mark.parametrize(("flags", "t0"), [([], -1.0), (["--decimal-ages"], -0.5)])
def test_every_growth_fit_takes_ages_as_read_unless_asked(command, flags, t0):
    ages = np.tile(np.arange(1, 13), 4)
    lengths = CURVE.length_at(ages + 0.5) + np.repeat([0.01, -0.01, 0.02, -0.02], 12)
    fish = {"date": "2020-07-02", "age": ages, "length_cm": lengths, "place": np.repeat(["a", "b"], 24)}
    pd.DataFrame(fish).to_csv("fish.csv", index=False)
    readings, options = midas.read_ages("fish.csv").data, {"decimal_ages": True} if flags else {}

    def printed(*method):
        return json.loads(command("fit", *method, "fish.csv", *flags, "--format", "json").out)["t0"]

    found = [printed("growth"), printed("two-phase-growth"), *printed("compare-growth", "--between", "place")]
    found += [midas.fit.growth(readings, **options).t0, midas.fit.two_phase_growth(readings, **options).t0]
    found.append(midas.fit.compare_growth({"a": readings, "b": readings}, **options).pooled.t0)
    assert found == pytest.approx([t0] * 7, abs=0.01)


def test_decimal_ages_need_dates():
    with pytest.raises(midas.InputError, match="date of each fish"):
        midas.fit.growth(midas.AgeReadings(range(1, 9), CURVE.length_at(range(1, 9))), decimal_ages=True)


@pytest.mark.usefixtures("unrendered")
def test_assess_takes_an_open_range_of_ages_and_stops_short_of_a_plus_group(command):
    counts = np.round(1e4 * np.exp(-0.5 * np.arange(9)))
    pd.DataFrame({"age": [*range(1, 10), "10+"], "count": [*counts, 900]}).to_csv("ages.csv", index=False)
    known = "--linf", 50, "--k", 0.3, "--natural-mortality", 0.2, "--bootstrap", 0
    ran = command("assess", "--ages", "ages.csv", "--fit-ages", "3:", *known, "--format", "json")
    assert json.loads(ran.out)["routes"]["age"]["z"]["value"] == pytest.approx(0.5, abs=0.005)


def test_a_range_of_one_number_is_given_and_not_estimated(examples):
    sardine = examples / "simulated_sardine_lengths.csv"
    values = midas.assess(lengths=sardine, k_range=(0.9, 0.9), natural_mortality=1.4, bootstrap=0).lead.values
    assert (values["k"].value, values["k"].origin, values["linf"].origin) == (0.9, "given", "estimated")


def test_a_readers_result_in_place_of_its_data_says_what_to_give():
    reading = midas.read_lengths(pd.DataFrame({"length_cm": [20, 21, 25]}))
    with pytest.raises(midas.InputError, match=r"Give its \.data, the LengthFrequency"):
        midas.fit.length_catch_curve(reading, CURVE)
    assert not hasattr(reading, "edges")


def test_assess_says_where_a_filter_goes():
    with pytest.raises(midas.InputError, match=r"ReadOptions\(species="):
        midas.assess(lengths="lengths.csv", species="emperor")
