import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import midas

EXAMPLES = Path(midas.__file__).parent / "data" / "examples"
NAME = "<i>R&D</i> $x^$"


def test_json_and_a_page_on_which_names_stay_text(command):
    ages = EXAMPLES / "pilling_1999_nazareth_ages.csv"
    ran = command(
        "assess",
        "--ages",
        ages,
        "--species",
        "Lethrinus mahsena",
        "--name",
        NAME,
        "--bootstrap",
        20,
        "--format",
        "json",
    )
    printed = json.loads(ran.out)
    assert (ran.status, printed["name"], printed["route"], printed["files"]) == (0, NAME, "age", ["assessment.html"])
    by_ages = printed["routes"]["age"]
    assert by_ages["f"]["value"] == pytest.approx(by_ages["z"]["value"] - 0.4)
    assert by_ages["linf"]["origin"] == "catalogue"
    page = Path("assessment.html").read_text("utf-8")
    assert "&lt;i&gt;R&amp;D&lt;/i&gt; $x^$" in page
    assert not re.search(r"<i>|https?:|<script", page)


def test_no_answer_is_an_error_with_a_page_and_no_scenario(command):
    Path("few.csv").write_text("length_cm\n20\n21\n25\n")
    ran = command("assess", "--lengths", "few.csv", "--write-scenario", "own.toml")
    assert ran.status == 2
    assert "no scenario was written" in ran.err
    assert "--linf and --k" in ran.out
    assert "cannot support an answer" in Path("assessment.html").read_text("utf-8")
    assert not Path("own.toml").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--write-scenario", "mine.txt"], "--overwrite"),
        (["--out", "mine.txt"], "--overwrite"),
        (["--ages", "mine.txt", "--out", "mine.txt", "--overwrite"], "already uses"),
        (["--k-range", "0.2-0.5"], "colon"),
        ([], "--lengths FILE"),
    ],
)
def test_refusals_come_first_and_lose_nothing(command, options, message):
    Path("mine.txt").write_text("mine")
    ran = command("assess", *options)
    assert (ran.status, Path("mine.txt").read_text()) == (2, "mine")
    assert message in ran.err


@pytest.mark.usefixtures("few_individuals", "unrendered")
def test_yelloweye_rockfish_go_from_file_to_run_in_two_commands(command, public_data):
    missing = ["--unit", "cm", "--natural-mortality", 0.05, "--weight-a", 1.7e-5, "--weight-b", 3]
    file = public_data / "maturity_yerockfish.csv"
    ran = command("assess", "--ages", file, *missing, "--bootstrap", 0, "--write-scenario", "yelloweye.toml")
    assert ran.status == 0
    assert re.search(r"Length at 50% maturity \(cm\) +38\.8", ran.out)  # as FSA finds
    assert re.search(r"Lengths: (good|fair)", ran.out)
    assert "The scenario matches" in Path("assessment.html").read_text("utf-8")
    small = (f"--set={setting}" for setting in ("replicates=2", "years=3", "simulation.individuals=100"))
    assert command("run", "yelloweye.toml", "--jobs", 1, *small).status == 0
    assert Path("runs", "yelloweye.h5").exists()


def test_one_unaged_fish_does_not_cost_the_scenario_its_rings(command):
    random = np.random.default_rng(1)
    linf, k = 48 * random.lognormal(0, 0.15, (30, 1)), 0.2 * random.lognormal(0, 0.1, (30, 1))
    sizes = -linf * np.expm1(-k * (np.arange(1, 12) + 0.8)) + random.normal(0, 0.2, (30, 11))
    rings = [
        (fish, 11 if fish else None, lengths[-1], lengths[-1] / 10, age + 1, lengths[age] / 10)
        for fish, lengths in enumerate(sizes)
        for age in range(10)
    ]
    pd.DataFrame(rings, columns=["fish", "age", "length_cm", "radcap", "ring", "radius"]).to_csv("r.csv", index=False)
    ages = EXAMPLES / "pilling_1999_nazareth_ages.csv"
    assessment = midas.assess(ages=ages, biology="r.csv", catalogue="Lethrinus mahsena", bootstrap=0)
    (stock,) = tomllib.loads(midas.scenario_from_assessment(assessment).text)["stocks"].values()
    assert stock["growth"]["variability"]["covariance"][0][0] == pytest.approx(np.log(linf).var(), rel=0.3)
