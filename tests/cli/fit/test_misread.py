"""Ordinary files, and options, that once gave a wrong answer in silence."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

FOLDER = Path(__file__).parents[2] / "data" / "misread"


@pytest.fixture(autouse=True)
def in_the_folder(command, monkeypatch):
    monkeypatch.chdir(FOLDER)


def account_and_rows(command, file):
    document = json.loads(command("read", file, "--format", "json").out)
    return document["account"], pd.DataFrame(document["rows"])


def test_02_animals_that_live_for_months(command, fit):
    result = fit("elefan 02_short_lived.csv")
    assert result["fish"] == 960
    assert any("If they live for months, search higher" in text for text in result["warnings"])
    assert fit("elefan 02_short_lived.csv --k 1:12 --max-age 0.5")["k"] > 3


@pytest.mark.parametrize("method", ["length-catch-curve", "beverton-holt-z", "selectivity"])
def test_03_linf_in_mm_is_refused(command, method):
    ran = command("fit", method, "03_linf_in_mm.csv", "--linf", 300, "--k", 0.25)
    assert (ran.status, ran.out) == (2, "")
    assert "linf is 300" in ran.err
    assert "is this in mm?" in ran.err


def test_03_linf_in_cm_is_fitted(command, fit):
    assert fit("length-catch-curve 03_linf_in_mm.csv --linf 30 --k 0.25")["z"] == pytest.approx(0.6985, abs=5e-5)
    account, rows = account_and_rows(command, "03_linf_in_mm.csv")
    assert account["fish"] == 2870
    assert np.average(rows["mid_length_cm"], weights=rows["count"]) == pytest.approx(17.18, abs=0.005)


def test_18_fish_above_linf_are_counted_and_linf_is_doubted(fit):
    low, right = (fit(f"length-catch-curve 18_linf_too_small.csv --linf {linf} --k 0.9") for linf in (15, 24))
    assert "780 of 1,875 fish" in " ".join(low["warnings"])
    assert "L∞ is too low" in " ".join(low["warnings"])
    assert "3 of 1,875 fish" in " ".join(right["warnings"])
    assert "L∞ is too low" not in " ".join(right["warnings"])
    assert right["z"] == pytest.approx(2.23, abs=0.005)


def test_21_merged_ages(fit):
    merged = fit("growth 21_merged_ages.xlsx")
    assert (merged["fish"], merged["linf"]) == (210, pytest.approx(48.46, abs=0.005))
    assert merged == fit("growth 21_same_unmerged.xlsx")


def test_22_serials_from_1904(command):
    assert account_and_rows(command, "22_1904_serials.xlsx")[0]["dates"] == ["2021-03-15", "2021-09-15"]


def test_23_formatted_to_the_edge(command):
    assert account_and_rows(command, "23_formatted_to_the_edge.xlsx")[0]["fish"] == 4000
