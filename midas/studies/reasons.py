"""Experiments that each change one thing, to test a reason for a gap from the source."""

import itertools

from midas.studies.estimators import growth_bias, mortality_bias
from midas.studies.management import SOURCE_PROCEDURES, outcome_shares, outcomes
from midas.studies.published import F01, LINF, SPREADSHEET_BIAS, STARTING_FS, K, M
from midas.studies.spreadsheet import spreadsheet_growth
from midas.studies.store import INITIAL_F, Runs, Store
from midas.studies.tables import Row, Statistic, StudyTable, bias, table

# The fishery of chapter 7, and the F, that each case of pilling_given_growth has its growth from.
_GIVEN = {
    "light": ("established", 0.05),
    "moderate": ("established", 0.25),
    "high": ("established", 0.7),
    "heavy": ("established", 1.2),
    "high_linf_70": ("established_linf", 0.7),
    "heavy_linf_70": ("established_linf", 1.2),
}
_ALIKE = {"stocks.emperor.growth.variability": {"cv_linf": 0.0}}
_FULLY_AGE_BASED = {"growth": "otoliths", "total_mortality": "age_catch_curve", "natural_mortality": "pauly"}


def reasons(store: Store) -> list[StudyTable]:
    """Run each experiment."""
    return [
        _source_growth(store),
        _spreadsheet(store),
        _given_mortality(store),
        *_given_management(store),
        _alike_management(store),
        _age_catch_curve(store),
        _fully_age_based(store),
    ]


def _source_growth(store: Store) -> StudyTable:
    changes: dict[str, object] = {
        "cases": {},
        "procedures.otoliths": None,
        "procedures.elefan.growth_search.max_age": 10,
    }
    short = store.run(store.load("pilling_estimators", {"name": "pilling_short_cohorts", **changes}))
    whole = store.run(store.load("pilling_estimators"))
    rows = Runs.by_f(short, ["elefan"]) | Runs.by_f(whole, ["otoliths"], case="smaller_fish")
    return growth_bias("Bias in growth, %, with ELEFAN's cohorts cut at age 10, and otoliths from smaller fish", rows)


def _spreadsheet(store: Store) -> StudyTable:
    only = {"cases": {}, "stocks.emperor.growth.linf": 43.9, "stocks.emperor.growth.k": 0.12}
    rows: dict[Row, list[Statistic]] = {}
    for stock, changes in ("48.5, 0.14", {"cases": {}}), ("43.9, 0.12", only):
        for case in store.load("pilling_estimators", changes).cases:
            fits = (spreadsheet_growth(case, as_simulated=weighted) for weighted in (False, True))
            rows[stock, case.fleets["handline"].initial_f] = [
                figure for linf, k in fits for figure in (bias(linf, LINF), bias(k, K))
            ]
    title = "Bias in growth, %, from the otolith spreadsheet as described, and then sampled as our simulator is"
    columns = dict.fromkeys(("L∞", "K", "then L∞", "then K"), 0)
    return table(title, ["stock's L∞, K", "F"], columns, rows, SPREADSHEET_BIAS)


def _given_mortality(store: Store) -> StudyTable:
    as_in_chapter_7 = {
        "name": "pilling_given_growth_estimators",
        "years": 0,
        "stocks.emperor.recruitment.cv": 0.0,
        "procedures.age_based.total_mortality": "beverton_holt",
        "procedures.age_based.natural_mortality": "pauly",
    }
    results = store.run(store.load("pilling_given_growth", as_in_chapter_7))
    rows: dict[Row, Runs] = {
        (method, *fishery): Runs.find(results, procedure, case=case)
        for method, procedure in (("elefan", "length_based"), ("otoliths", "age_based"))
        for case, fishery in _GIVEN.items()
        if case != "light"
    }
    return mortality_bias("Bias in mortality, %, given the source's mean growth estimates", rows)


def _given_management(store: Store) -> list[StudyTable]:
    results = store.run(store.load("pilling_given_growth"))
    rows: dict[str, dict[Row, Runs]] = {"established": {}, "established_linf": {}}
    for name in SOURCE_PROCEDURES:
        for case, (fishery, f) in _GIVEN.items():
            rows[fishery][name, f] = Runs.find(results, name, case=case)
    given = "given the source's mean growth estimates"
    return [
        outcome_shares(f"Shares of runs, %, {given}", rows["established"]),
        outcomes(f"Outcomes with density dependence, {given}", rows["established_linf"]),
    ]


def _alike_management(store: Store) -> StudyTable:
    changes = _ALIKE | {
        "name": "pilling_alike_management",
        "cases": {},
        f"sweep.{INITIAL_F}": [0.05],
        "procedures": {"perfect_information": {"kind": "perfect_information", "target": F01["none"]}},
    }
    runs = Runs.find(store.run(store.load("pilling_management", changes)), "perfect_information")
    title = "Shares of runs, %, with fish that grow alike and the source's F0.1"
    return outcome_shares(title, {("perfect_information", 0.05): runs})


def _age_catch_curve(store: Store) -> StudyTable:
    procedures = {
        method: _FULLY_AGE_BASED | {"catch_curve": method, "growth": {"linf": LINF, "k": K}, "lc50": 22.8}
        for method in ("regression", "poisson")
    }
    changes = {"name": "pilling_age_catch_curves", "cases": {"differ": {}, "alike": _ALIKE}, "procedures": procedures}
    results = store.run(store.load("pilling_estimators", changes))
    rows: dict[Row, list[Statistic]] = {}
    for case, f in itertools.product(("differ", "alike"), STARTING_FS):
        fits = [Runs.find(results, method, case=case, f=f) for method in procedures]
        rows[case, f] = [bias(runs.estimate("z"), f + M) for runs in fits] + [runs.warned("mortality") for runs in fits]
    columns = dict.fromkeys([*procedures, *(f"{method} warned" for method in procedures)], 0)
    return table("Bias, %, in the age catch curve's Z", ["fish", "F"], columns, rows)


def _fully_age_based(store: Store) -> StudyTable:
    procedures = {
        "true_m": _FULLY_AGE_BASED | {"natural_mortality": M},
        "poisson": _FULLY_AGE_BASED | {"catch_curve": "poisson"},
        "true_m_and_poisson": _FULLY_AGE_BASED | {"natural_mortality": M, "catch_curve": "poisson"},
    }
    changes = {"name": "pilling_fully_age_based", "cases": {}, "procedures": procedures}
    results = store.run(store.load("pilling_management", changes))
    rows = Runs.by_f(results, procedures)
    return outcomes("Outcomes of the fully age-based procedure, given the true M or a Poisson catch curve", rows)
