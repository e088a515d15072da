"""Invented files with every kind of column, so that each command has something to read. No fish here is real."""

from pathlib import Path

import numpy as np
import pandas as pd

FISH = 800


def fish(random):
    """Return fish from two places and two years, with L∞ 48 cm, K 0.2 and Z 0.5."""
    month, age = random.integers(1, 13, 5 * FISH), random.geometric(1 - np.exp(-0.5), 5 * FISH)
    linf = 48 * random.lognormal(0, 0.06, age.size)
    length = -linf * np.expm1(-0.2 * (age + (month - 0.5) / 12))
    caught = np.flatnonzero(random.logistic(20, 1.5, age.size) < length)[:FISH]
    month, age, length = month[caught], age[caught], length[caught]
    return pd.DataFrame(
        {
            "place": random.choice(["north", "south"], FISH),
            "gear": random.choice(["line", "trap"], FISH),
            "date": [f"{year}-{m:02}-15" for year, m in zip(random.integers(2023, 2025, FISH), month, strict=True)],
            "age": age,
            "total_length_cm": length,
            "weight_kg": 1.5e-5 * length**3 * random.lognormal(0, 0.1, FISH),
            "sex": np.where(random.logistic(30, 3, FISH) < length, "M", "F"),
            "maturity": np.where(random.logistic(26, 2, FISH) < length, "mature", "immature"),
            "otolith_weight_g": 0.05 * (age + 1) * random.lognormal(0, 0.1, FISH),
            "marginal_increment": month / 12 * random.lognormal(0, 0.2, FISH),
            "edge": np.where(random.random(FISH) < 0.5 + 0.4 * np.sin(month * np.pi / 6), "opaque", "translucent"),
        }
    )


def histories(random, labels):
    """Return the length of a few fish at each of seven birthdays, and at capture half a year later."""
    labels = labels[["place", "date"]].head(48)
    linf, k = (centre * random.lognormal(0, 0.1, (len(labels), 1)) for centre in (48, 0.2))
    lengths = -linf * np.expm1(-k * np.array([1, 2, 3, 4, 5, 6, 7, 7.5])) + random.normal(0, 0.2, (len(labels), 8))
    rows = labels.rename_axis("fish").reset_index().loc[labels.index.repeat(7)].reset_index(drop=True)
    return rows.assign(
        age=np.tile(np.arange(1, 8), len(labels)),
        length_cm=lengths[:, :7].ravel(),
        at_capture=lengths[:, 7].repeat(7),
    )


def write_files(folder):
    """Write the files that `keys.RUNS` name."""
    random = np.random.default_rng(1)
    caught = fish(random)
    labels, length = caught[["place", "date"]], caught["total_length_cm"]
    grown = histories(random, labels)
    at_age = grown.drop(columns="at_capture")
    tables = {
        "fish": caught,
        "few": caught.assign(place=np.where(caught.index == 0, "west", caught["place"])),
        "no_unit": caught[["age", "total_length_cm"]].rename(columns={"total_length_cm": "length"}),
        "years": labels.assign(date=[f"{2015 + n % 10}-06-15" for n in caught.index], length_cm=length),
        "counts": caught["age"].value_counts().sort_index().reset_index(),
        "classes": (length // 1 + 0.5).rename("mid_length_cm").value_counts().sort_index().reset_index(),
        "two_lengths": labels.assign(total_length_cm=length, fork_length_cm=0.9 * length + random.normal(0, 0.2, FISH)),
        "readers": labels.assign(**{f"reader_{n}": caught["age"] + random.binomial(1, 0.2, FISH) for n in (1, 2)}),
        "unread": labels.assign(age=caught["age"][::2], otolith_weight_g=caught["otolith_weight_g"]),
        "histories": at_age,
        "tags": at_age.assign(date=[f"{2010 + age}-01-15" for age in at_age["age"]]).query(
            "age == fish % 5 + 1 or age == fish % 5 + 2"
        ),
        "rings": grown.assign(
            ring=grown["age"],
            radius=grown["length_cm"] / 10,
            radcap=grown["at_capture"] / 10 + random.normal(0, 0.02, len(grown) // 7).repeat(7),
            length_cm=grown["at_capture"],
            age=7,
        ).drop(columns="at_capture"),
    }
    for name, table in tables.items():
        table.round(3).to_csv(Path(folder, f"{name}.csv"), index=False)
