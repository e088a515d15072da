import json

import numpy as np
import pandas as pd
import pytest

from benchmarks import simulated_fish as simulated
from midas import fit, plot
from midas.data import AgeReadings


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Simulated files, with the tables behind them."""
    rng, folder = np.random.default_rng(0), tmp_path_factory.mktemp("life_history")
    ages, lengths = simulated.aged(rng, 240)
    months, margins, edges = simulated.margins(rng, 240)
    tables = {
        "biology": pd.DataFrame(
            {
                "age": ages,
                "length_cm": lengths,
                "weight_g": 0.02 * lengths**2.9 * rng.lognormal(0, 0.1, 240),
                "maturity": np.where(lengths + rng.logistic(0, 2, 240) > 28, "mature", "immature"),
                "sex": np.where(lengths + rng.logistic(0, 3, 240) > 40, "M", "F"),
                "place": ["$north^{", "_south", ""] * 80,
            }
        ),
        "edges": pd.DataFrame({"year": 2020, "month": months, "marginal_increment": margins, "edge": edges}),
        "otoliths": pd.DataFrame({"otolith_weight_g": 0.02 + 0.03 * ages + rng.normal(0, 0.01, 240), "age": ages}),
        "lengths": pd.DataFrame(dict(zip(["TL (cm)", "FL (cm)"], simulated.two_lengths(rng), strict=True))),
        "readers": pd.DataFrame(simulated.readings(rng), columns=["reader1", "reader2"]),
        "counts": pd.DataFrame(dict(zip(["age", "count"], simulated.year_classes(rng), strict=True))),
        "rings": simulated.rings(rng, 60).drop(columns="true_length").rename(columns={"length": "length_cm"}),
    }
    tables["otoliths"].loc[200:, "age"] = np.nan
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder


def as_json(command, *arguments):
    ran = command("fit", *arguments, "--format", "json")
    assert ran.status == 0, ran.err
    return json.loads(ran.out)


@pytest.mark.parametrize(
    ("words", "key", "truth", "within"),
    [
        ("back-calculate rings --regression geometric-mean", "intercept", 1.5, 0.8),
        ("growth-variability rings --intercept 1.5", "k", simulated.K, 0.02),
        ("gulland-holt biology", "linf", 48, 2),
        ("reader-precision readers", "agreement", 80, 8),
        ("marginal-increments edges", "cycles_per_year", 1, 0),
        ("edge-types edges", "peak_month", 5, 1),
        ("otolith-weight otoliths", "unread_fish", 40, 0),
        ("length-weight biology", "a", 2e-5, 4e-6),
        ("length-conversion lengths --from fork", "slope", 1 / 0.9, 0.02),
        ("maturity biology", "l50", 28, 2),
        ("sex-change-at-age biology", "t50", 6.7, 1.5),
        ("sex-ratio biology --by-length", "female_share", 0.47, 0.1),
        ("recruitment-cv counts --ages 4:15", "z", 0.4, 0.15),
        ("compare-growth biology --between place", "linf", [48, 48], 2),
        ("compare-samples biology --measure age", "mean", [7.5, 7.5], 1.3),
        ("compare-length-at-age biology", "fish", 140, 20),
    ],
)
def test_each_method_finds_the_truth_and_draws_it(command, files, tmp_path, words, key, truth, within):
    name, file, *options = words.split()
    found = as_json(command, name, files / f"{file}.csv", *options, "--plot", "figure.svg")
    assert found["converged"]
    assert found[key] == pytest.approx(truth, abs=within)
    assert (tmp_path / "figure.svg").stat().st_size > 5000
    assert all(name.replace("-", "_") in module.__all__ for module in (fit, plot))


def test_back_calculated_lengths_go_on_to_growth_variability(command, files, tmp_path):
    lengths = command("fit", "back-calculate", files / "rings.csv", "--each-fish", "--format", "csv").out
    (tmp_path / "lengths.csv").write_text(lengths)
    direct, by_file = (as_json(command, "growth-variability", file) for file in (files / "rings.csv", "lengths.csv"))
    for key in "linf", "k", "t0", "covariance":
        assert np.array(by_file[key]) == pytest.approx(np.array(direct[key]), rel=1e-3)
    assert np.shape(direct["covariance"]) == (3, 3)
    assert by_file["unit"] == "cm"


def test_smallmouth_bass_grow_in_a_straight_line_and_the_command_says_so(command, public_data):
    found = as_json(command, "growth-variability", public_data / "backcalc_smbass_wb.csv", "--unit", "mm")
    assert (found["fish"], found["converged"]) == (445, False)
    assert "hardly slow" in found["warnings"][0]
    # The curve still runs through the mean lengths at rings 1, 3 and 5.
    curve = found["linf"] * (1 - np.exp(-found["k"] * (np.array([1, 3, 5]) - found["t0"])))
    assert curve == pytest.approx([8.79, 14.97, 20.50], rel=0.04)


def test_tagged_fish(command, tmp_path):
    first, last, years = simulated.tagged(np.random.default_rng(0), 50, years=1)
    days = pd.to_timedelta(np.r_[365.25 * years, np.zeros(51)].round(), "D")
    captures = {
        "tag": [*range(50), *range(51)],
        "date": pd.Timestamp("2020-01-20") + days,
        "length": [*last, *first, 30],
    }
    pd.DataFrame(captures).to_csv(tmp_path / "tags.csv", index=False)
    found = as_json(command, "gulland-holt", "tags.csv", "--tags")
    assert found["k"] == pytest.approx(fit.gulland_holt(first, last, years).k, rel=0.005)
    assert "1 of the fish have no tag or were seen on one date only" in found["warnings"][0]
    assert "Give --tags" in command("fit", "gulland-holt", "tags.csv").err


def test_fish_with_no_place_are_counted_and_the_table_is_that_of_python(command, files):
    fish = pd.read_csv(files / "biology.csv")
    groups = {place: AgeReadings(rows.age, rows.length_cm) for place, rows in fish.groupby("place")}
    ran = command("fit", "compare-growth", files / "biology.csv", "--between", "place")
    assert "80 of the fish have no place" in ran.err
    assert f"{fit.compare_growth(groups).tests['curve'].chi_squared:.4g}" in ran.out


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("compare-growth rings", "--column sex=NAME"),
        ("length-conversion lengths --from fork --to fork", "two different kinds of length"),
        ("edge-types edges --edge opake", "Did you mean opaque?"),
        ("growth-variability rings --method isaac --linf 40", "--linf is for the random-effects method"),
        ("sex-ratio biology --expected-share 50", "--expected-share is 50"),
    ],
)
def test_bad_input_names_the_way_out(command, files, words, told):
    name, file, *options = words.split()
    ran = command("fit", name, files / f"{file}.csv", *options)
    assert (ran.status, ran.out) == (2, "")
    assert told in ran.err


def test_shares_means_and_counts_are_those_of_the_file(command, files):
    """Their sampling error would hide a swap of the sexes, or of the groups."""
    file = files / "biology.csv"
    fish = pd.read_csv(file)
    assert as_json(command, "sex-ratio", file)["female_share"] == pytest.approx((fish.sex == "F").mean())
    samples = as_json(command, "compare-samples", file, "--measure", "age")
    assert samples["mean"] == pytest.approx(fish.groupby("place").age.mean()[samples["groups"]].tolist())
    at_age = as_json(command, "compare-length-at-age", file)
    assert at_age["fish"] + at_age["left_out"] == fish.place.count()


def test_ages_from_otolith_weight_go_on_to_a_catch_curve(command, tmp_path):
    weights, ages = simulated.otoliths(np.random.default_rng(0), 2000)
    otoliths = {"otolith_weight_g": weights, "age": np.where(np.arange(2000) < 300, ages, np.nan)}
    pd.DataFrame(otoliths).to_csv(tmp_path / "otoliths.csv", index=False)
    (tmp_path / "ages.csv").write_text(command("fit", "otolith-weight", "otoliths.csv", "--format", "csv").out)
    assert as_json(command, "chapman-robson", "ages.csv", "--ages", "5:40")["z"] == pytest.approx(0.4, rel=0.12)
