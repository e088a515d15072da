"""How far the comparison of lengths with otoliths hangs on the settings of their estimators. The source has none."""

from collections.abc import Mapping

from midas.studies.published import LINF, K
from midas.studies.store import INITIAL_F, WARNED_COLUMNS, Runs, Store
from midas.studies.tables import Row, Statistic, StudyTable, bias, mean, share, table
from midas.studies.tuning import multipliers_table, tuned_multiplier

_SCENARIO = "pilling_sensitivity"
_RECRUITMENT = "stocks.emperor.recruitment"
# Births that are even through the year, and alike in every year, leave no cohort to follow.
NO_COHORTS = {f"{_RECRUITMENT}.peaks": [{"time": tenth / 10, "sd": 0.1} for tenth in range(10)]}
_LATER_YEARS = (11, 20)
_TUNED = ("window_11", "classes_2_cm", "fully_both")


def sensitivity(store: Store) -> list[StudyTable]:
    """Estimate growth, manage and tune under each setting."""
    scenario = store.load(_SCENARIO)
    procedures = scenario.base.model_dump(mode="json", exclude_none=True)["procedures"]
    changes = {
        "name": "pilling_sensitivity_dependent",
        "stocks.emperor.growth.density_dependence.gradient": -70,
        f"sweep.{INITIAL_F}": [0.7],
    }
    dependent = Runs.by_f(store.run(store.load(_SCENARIO, changes)), procedures, [0.7])
    tuned = {
        (name, case): tuned_multiplier(store, case, name, procedures[name])
        for name in _TUNED
        for case in ("light", "at_target", "heavy")
    }
    return [
        _growth(store, {name: keys for name, keys in procedures.items() if keys.get("growth") == "elefan"}),
        _outcomes("Outcomes under each setting", Runs.by_f(store.run(scenario), procedures)),
        _outcomes("The same with density dependence in L∞ at -70", dependent),
        multipliers_table(tuned),
    ]


def _growth(store: Store, procedures: Mapping[str, object]) -> StudyTable:
    as_in_chapter_7 = {
        "name": "pilling_sensitivity_growth",
        "years": 0,
        f"{_RECRUITMENT}.cv": 0.0,
        "cases": {"cohorts": {}, "no_cohorts": NO_COHORTS},
        "procedures": procedures,
    }
    results = store.run(store.load(_SCENARIO, as_in_chapter_7))
    without = Runs.by_f(results, procedures, case="no_cohorts")
    rows: dict[Row, list[Statistic]] = {}
    for key, runs in Runs.by_f(results, procedures, case="cohorts").items():
        k, k_without = runs.estimate("k"), without[key].estimate("k")
        rows[key] = [bias(runs.estimate("linf"), LINF), bias(k, K), mean(k), mean(k_without), runs.warned("growth")]
    columns = {"bias in L∞": 0, "bias in K": 0, "K": 3, "K without cohorts": 3, "growth warned": 0}
    title = "ELEFAN under each setting: its bias, %, and its K where births are even through the year"
    return table(title, ["procedure", "F"], columns, rows)


def _outcomes(title: str, rows: Mapping[Row, Runs]) -> StudyTable:
    figures = {}
    for key, runs in rows.items():
        measures = runs.measures()
        figures[key] = [
            mean(measures["mean_catch_ratio"]),
            mean(measures["final_f_miss"]),
            share(runs.measures(_LATER_YEARS)["risk_1"]),
            share(measures["collapse_under_management"]),
            share(measures["collapse"]),
            *runs.all_warned(),
        ]
    columns = {"catch / MSY": 2, "error in F": 2, "risk": 0, "managed collapse": 0, "collapse": 0} | WARNED_COLUMNS
    title += f". Risk is over years {_LATER_YEARS[0]} to {_LATER_YEARS[1]}. It and the columns after it are in %"
    return table(title, ["procedure", "first F"], columns, figures)
