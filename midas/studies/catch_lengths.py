"""Chapter 5: the mean length of the catch, with and without density-dependent growth."""

import numpy as np

from midas.studies import published
from midas.studies.store import INITIAL_F, Runs, Store
from midas.studies.tables import Row, Statistic, StudyTable, mean, table

_CASES = {"linf_35": "L∞ -35", "linf_70": "L∞ -70", "k_60": "K -60", "k_120": "K -120"}
_YEARS = (1, 2, 3, 4, 5, 7, 10)


def mean_lengths(runs: Runs, year: int = 0) -> np.ndarray:
    """Return each replicate's mean length, cm, which a results file holds only as Z = K (L∞ - mean) / (mean - Lc)."""
    linf, k, lc, z = (runs.yearly(f"assessed_{name}")[:, year] for name in ("linf", "k", "lc50", "z"))
    return (k * linf + z * lc) / (k + z)


def catch_lengths(store: Store) -> list[StudyTable]:
    """Rerun sections 5.3.2.1 and 5.3.2.2."""
    return [_established(store), _developing(store)]


def _established(store: Store) -> StudyTable:
    """Each rise is paired by replicate."""
    results, rows = store.run(store.load("pilling_catch_lengths")), {}
    for f in published.STARTING_FS:
        plain, *others = (mean_lengths(Runs.find(results, "mean_length", case=case, f=f)) for case in ("none", *_CASES))
        key: Row = (f,)
        rows[key] = [mean(plain), *(mean(100 * (lengths - plain) / plain.mean()) for lengths in others)]
    title = "Mean length of the catch, cm, and its rise, %, at each gradient of density dependence"
    columns = {"mean length": 2} | dict.fromkeys(_CASES.values(), 1)
    return table(title, ["F"], columns, rows, published.MEAN_LENGTH_RISE)


def _developing(store: Store) -> StudyTable:
    changes = {
        "name": "pilling_developing_catch_lengths",
        "years": _YEARS[-1] - 1,
        "fleets.handline.effort_history": {"at": [-1, 0], "values": [0, 1], "interpolate": False},
        "procedures.mean_length.rule": {"kind": "stepwise", "max_increase": 1e-9},  # effort stays as it is
        **{f"cases.{case}": None for case in _CASES if case != "linf_70"},
        f"sweep.{INITIAL_F}": [0.25, 1.2],
    }
    results = store.run(store.load("pilling_catch_lengths", changes))
    rows: dict[Row, list[Statistic]] = {
        (case, f): [mean(mean_lengths(Runs.find(results, "mean_length", case=case, f=f), year - 1)) for year in _YEARS]
        for f in (0.25, 1.2)
        for case in ("none", "linf_70")
    }
    title = "Mean length of the catch, cm, in each year of a new fishery"
    return table(title, ["density dependence", "F"], {f"year {year}": 2 for year in _YEARS}, rows)
