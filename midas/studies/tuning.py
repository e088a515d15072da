"""Chapter 8: the multipliers that bring the mean final F to F0.1, and how far they carry."""

import math

from midas.studies import published
from midas.studies.management import SOURCE_PROCEDURES, on_target, outcomes
from midas.studies.multipliers import GOAL, tuned_multiplier
from midas.studies.published import STARTING_FS
from midas.studies.store import INITIAL_F, Runs, Store
from midas.studies.tables import Row, Statistic, StudyTable, mean, table

_CASES = ("light", "at_target", "heavy", "linf_35", "linf_70")
_TUNINGS = (*((name, case) for name in SOURCE_PROCEDURES for case in _CASES), ("fully_age_based", "at_target"))


def tuning(store: Store) -> list[StudyTable]:
    """Rerun section 8.3.3, and tune at two strengths of density dependence."""
    tuned = {(name, case): tuned_multiplier(store, case, name) for name, case in _TUNINGS}
    rows: dict[Row, list[Statistic]] = {}
    for (name, case), multiplier in tuned.items():
        measures = multiplier.fresh.measures()
        rows[name, case if multiplier.reached else f"{case}, not reached"] = [
            Statistic(multiplier.value, multiplier.error if multiplier.reached else math.nan),
            mean(measures["final_f"]),
            on_target(measures["final_f"]),
            mean(measures["final_f_miss"]),
            mean(measures["years_below_limit"]),
            mean(measures["mean_catch"]),
        ]
    title = f"Multipliers for a mean final F of {GOAL}, and their outcomes on fresh random numbers"
    columns = {
        "multiplier": 2,
        "final F": 2,
        "final F 0.35-0.45": 0,
        "error in F": 2,
        "years below limit": 1,
        "mean catch": 1,
    }

    changes = {f"procedures.{name}.target_multiplier": tuned[name, "at_target"].value for name in SOURCE_PROCEDURES}
    cases = {"name": "pilling_tuned_elsewhere", "cases": {}, f"sweep.{INITIAL_F}": list(STARTING_FS)}
    results = store.run(store.load("pilling_tuning", {**cases, **changes, "procedures.fully_age_based": None}))
    elsewhere = Runs.by_f(results, SOURCE_PROCEDURES)
    return [
        table(title, ["procedure", "case"], columns, rows, published.MULTIPLIERS),
        outcomes("Outcomes with the multipliers tuned from F = 0.4", elsewhere, published.TUNED_ELSEWHERE),
    ]
