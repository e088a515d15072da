"""A last age that holds all older fish: how it is declared, and that every method gives back the simulated truth."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import midas
from tests.estimators.samples import assert_centred_and_covered, draw_ages, warns

Z, CAP, CURVE = 0.3, 8, midas.Growth(60, 0.2)


def simulated_catch(fish, seed=1):
    """Fish that die at Z from birth and are selected by age, caught at mid-year."""
    random, ages = np.random.default_rng(seed), np.arange(1, 60)
    shares = np.exp(-Z * ages) / (1 + np.exp(-3 * (ages - 2)))
    ages = random.choice(ages, fish, p=shares / shares.sum())
    lengths = CURVE.length_at(ages + 0.5) * random.lognormal(0, 0.08, fish)
    return pd.DataFrame({"age": ages, "length_cm": lengths.round(1), "sex": random.choice(["F", "M"], fish)})


CATCH = simulated_catch(4000)
POOLED = int((CATCH["age"] >= CAP).sum())


@pytest.fixture
def files(command):
    capped = CATCH.assign(age=CATCH["age"].clip(upper=CAP))
    capped.to_csv("capped.csv", index=False)
    capped.assign(age=capped["age"].astype(str).replace(str(CAP), f"{CAP}+")).to_csv("labelled.csv", index=False)


@pytest.mark.parametrize("reader", [midas.read_ages, midas.read_age_frequency, midas.read_fish])
def test_it_is_declared_by_a_label_or_an_option_and_otherwise_suspected(files, reader):
    for reading in reader("labelled.csv"), reader("capped.csv", age_plus_group=CAP), reader(CATCH, age_plus_group=CAP):
        assert reading.account.plus_group == CAP
        assert reader is midas.read_fish or reading.data.plus_group == CAP
        assert f"age 8 is a plus group: {POOLED} fish" in str(reading.account)
        assert not reading.account.warnings
    assert warns(reader("capped.csv").account, "give --age-plus-group 8")
    assert not reader(CATCH).account.warnings


def test_a_plus_on_every_age_is_a_way_to_write_whole_ages():
    reading = midas.read_ages(pd.DataFrame({"age": ["0+", "1+", "2+"], "length": [10, 20, 25]}))
    assert reading.data.plus_group is None
    assert warns(reading.account, "without the plus")


def test_each_species_has_its_own_plus_group():
    table = pd.DataFrame({"species": list("aabbcc"), "age": [1, "5+", 1, "9+", 1, 20], "length": 20})
    groups = midas.read_ages_by(table, by="species")
    assert [group.data.plus_group for group in groups.values()] == [5, 9, None]


@pytest.mark.parametrize("kind", ["ages", "age-frequency", "fish"])
def test_the_tidy_table_keeps_it(files, command, kind):
    tidy = command("read", "capped.csv", "--age-plus-group", CAP, "--as", kind, "--format", "csv").out
    Path("tidy.csv").write_text(tidy)
    counts = midas.read_age_frequency("tidy.csv").data
    assert (counts.plus_group, counts.counts[-1]) == (CAP, POOLED)


@pytest.mark.parametrize("age", ["0", "-3", "nan"])
def test_an_impossible_one_is_refused(files, command, age):
    ran = command("read", "capped.csv", "--age-plus-group", age)
    assert (ran.status, "--age-plus-group is" in ran.err) == (2, True)


@pytest.mark.parametrize(
    "method", ["catch-curve", "catch-curve --method poisson", "chapman-robson", "logistic-catch-curve"]
)
def test_z_is_recovered(files, fit, method):
    result = fit(method, "labelled.csv")
    assert result["z"] == pytest.approx(Z, abs=0.04)
    assert f"The {POOLED} fish of the plus group" in " ".join(result["warnings"])


def test_chapman_robson_is_centred_and_covered():
    random = np.random.default_rng(3)
    samples = [draw_ages(Z, 400, random) for _ in range(150)]
    fits = [
        midas.fit.chapman_robson(midas.AgeFrequency(ages.ages, ages.counts, plus_group=16), fit_range=(3, 99))
        for ages in samples
    ]
    assert_centred_and_covered(fits, {"z": Z})


def test_a_key_hands_it_on_to_the_catch_curves(files, command, fit):
    Path("key.csv").write_text(command("fit", "age-length-key", "labelled.csv", "--format", "csv").out)
    assert fit("chapman-robson key.csv")["z"] == pytest.approx(Z, abs=0.02)
    assert fit("age-length-key labelled.csv")["age"][-1] == CAP


@pytest.mark.parametrize(
    "method",
    [
        *("growth", "two-phase-growth", "gulland-holt", "recruitment-cv", "compare-growth", "maturity-at-age"),
        *("compare-length-at-age --between sex", "otolith-weight", "reader-precision"),
    ],
)
def test_methods_that_need_exact_ages_fit_the_other_fish(fit, method):
    random, catch = np.random.default_rng(4), CATCH[:600]
    catch = catch.assign(
        mature=(catch["age"] > random.normal(3, 1, 600)).astype(int),
        otolith_weight=catch["age"] * random.lognormal(-4, 0.1, 600),
    )
    if method == "reader-precision":
        catch = pd.DataFrame({"reader1": catch["age"], "reader2": catch["age"] - random.integers(0, 2, 600)})
    catch.to_csv("all.csv", index=False)
    (young := catch[catch.iloc[:, 0] < CAP]).to_csv("young.csv", index=False)
    result, expected = fit(method, "all.csv --age-plus-group 8"), fit(method, "young.csv")
    left_out = re.findall(r"The (\d+) fish of the plus group, 8\+, have no exact age", " ".join(result["warnings"]))
    assert sum(map(int, left_out)) == 600 - len(young)
    for name in expected.keys() - {"warnings", "left_out"}:
        assert result[name] == expected[name], name


@pytest.mark.usefixtures("unrendered")
def test_assess_recovers_growth_and_z(files, command):
    given = "--natural-mortality", 0.15, "--recruitment-cv", 0, "--bootstrap", 0, "--format", "json"
    declared, undeclared = (
        json.loads(command("assess", "--ages", file, *given).out)["routes"]["age"]
        for file in ("labelled.csv", "capped.csv")
    )
    assert [declared[name]["value"] for name in ("linf", "k", "z")] == pytest.approx([60, 0.2, Z], rel=0.1)
    assert undeclared["z"]["value"] != pytest.approx(Z, rel=0.2)


def test_the_oldest_age_of_a_plus_group_gives_no_m(files, command):
    ran = command("assess", "--ages", "labelled.csv", "--natural-mortality", "hoenig", "--bootstrap", 0)
    assert (ran.status, "Give --max-age" in ran.err) == (2, True)


def test_the_public_snapper_key_is_suspected(public_data):
    assert warns(midas.read_ages(public_data / "alk_snapper_hg2.csv").account, "give --age-plus-group 16")
