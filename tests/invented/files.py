"""Read the invented files without midas's readers."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

import midas

FOLDER = Path(__file__).parent
ANSWERS = json.loads((FOLDER / "peer_answers.json").read_text("utf-8"))
YEARS = "2021", "2022", "2023"
GROWTH = midas.Growth(60, 0.2)  # of lengths.csv


def table(name):
    return pd.read_csv(FOLDER / f"{name}.csv", comment="#")


def lengths_in(year):
    """Return one year of lengths.csv."""
    return midas.LengthFrequency(np.arange(0, 81, 2), table("lengths").query(f"year == {year}")["count"])


def catch_at_age():
    counts = table("catch_at_age")
    return midas.AgeFrequency(counts["age"], counts["count"])


def values_of(result, names):
    """Return a result's attributes, by name."""
    return {name: getattr(result, name) for name in names}
