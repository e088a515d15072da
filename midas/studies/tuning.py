"""Chapter 8: the multipliers that bring the mean final F to F0.1, and how far they carry."""

import math
from collections.abc import Mapping
from typing import Any

from midas.campaign.progress import Reporter
from midas.performance.monte_carlo import standard_error
from midas.performance.results import Results
from midas.performance.tuning import tune
from midas.scenario.scenario import Scenario
from midas.studies.management import SOURCE_PROCEDURES, on_target, outcomes
from midas.studies.published import F01, MULTIPLIERS, STARTING_FS, TUNED_ELSEWHERE
from midas.studies.store import INITIAL_F, WARNED_COLUMNS, Runs, Store
from midas.studies.tables import Row, Statistic, StudyTable, mean, table

GOAL = F01["none"]

_CASES = ("light", "at_target", "heavy", "linf_35", "linf_70")
_TUNINGS = (*((name, case) for name in SOURCE_PROCEDURES for case in _CASES), ("fully_age_based", "at_target"))
_STEP = 1.25
_DESCRIPTIONS = {True: "Around the tuned multiplier.", False: "Around the multiplier that came nearest to the goal."}


def tuning(store: Store) -> list[StudyTable]:
    """Rerun section 8.3.3, and tune at two strengths of density dependence."""
    tuned, carried = {}, {}
    for name, case in _TUNINGS:
        tuned[name, case] = multiplier, _, _ = tuned_multiplier(store, case, name)
        if case == "at_target" and name in SOURCE_PROCEDURES:
            carried[f"procedures.{name}.target_multiplier"] = multiplier.value
    changes = {"name": "pilling_tuned_elsewhere", "cases": {}, f"sweep.{INITIAL_F}": list(STARTING_FS)}
    results = store.run(store.load("pilling_tuning", {**changes, **carried, "procedures.fully_age_based": None}))
    elsewhere = Runs.by_f(results, SOURCE_PROCEDURES)
    return [
        multipliers_table(tuned),
        outcomes("Outcomes with the multipliers tuned from F = 0.4", elsewhere, TUNED_ELSEWHERE),
    ]


def multipliers_table(tuned: Mapping[tuple[str, str], tuple[Statistic, bool, Runs]]) -> StudyTable:
    """Tabulate what `tuned_multiplier` gave, by procedure and case."""
    rows: dict[Row, list[Statistic]] = {}
    for (name, case), (multiplier, reached, runs) in tuned.items():
        measures = runs.measures()
        rows[name, case if reached else f"{case}, not reached"] = [
            multiplier,
            mean(measures["final_f"]),
            on_target(measures["final_f"]),
            *(mean(measures[measure]) for measure in ("final_f_miss", "years_below_limit", "mean_catch")),
            *runs.all_warned(),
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
    return table(title, ["procedure", "case"], columns | WARNED_COLUMNS, rows, MULTIPLIERS)


def tuned_multiplier(
    store: Store, case: str, procedure: str, keys: Mapping[str, Any] | None = None
) -> tuple[Statistic, bool, Runs]:
    """Tune one procedure in one case of pilling_tuning, unless its results file already holds the answer.

    `keys` are those of a procedure that is not in that scenario.

    Returns:
        The `target_multiplier` at which the mean final F meets the goal or comes nearest, whether it meets it, and
        runs at that value on random numbers that the search did not see. The multiplier's error is that of the mean
        final F, over the slope of that mean. It is NaN if the goal is not met or the mean does not rise.
    """
    whole, name = store.load("pilling_tuning"), f"pilling_tuning_{case}_{procedure}"
    settings = whole.cases[whole.case_columns["case_name"].index(case)].model_dump(
        mode="json", exclude_none=True, exclude={"drawn"}
    )
    settings |= {"name": name, "procedures": {procedure: keys or settings["procedures"][procedure]}}

    if store.path(name).exists() and not store.overwrite:
        # `store.run` below refuses the file if anything else in its scenario differs.
        stored = Results(store.path(name)).scenario.base
        value = getattr(stored.procedures.get(procedure), "target_multiplier", 1.0)
        reached = stored.description == _DESCRIPTIONS[True]
    else:
        Reporter(store.progress).note(f"{name}: tuning.")
        asked = {"procedure": procedure, "setting": "target_multiplier", "measure": "final_f"}
        (tuning,) = tune(Scenario.from_dict(settings), **asked, goal=GOAL, jobs=store.jobs)  # type: ignore[arg-type]
        value, reached = tuning.value, tuning.reached

    # As procedures, and not cases, the three share each replicate's history.
    values = {"lower": value / _STEP, procedure: value, "higher": value * _STEP}
    around = {
        key: settings["procedures"][procedure] | {"target_multiplier": multiplier} for key, multiplier in values.items()
    }
    changes = {"seed": settings["seed"] + 1, "description": _DESCRIPTIONS[reached], "procedures": around}
    results = store.run(Scenario.from_dict(settings | changes))
    lower, middle, higher = (Runs(results, 0, key).yearly("f")[:, -1] for key in values)
    slope = float((higher - lower).mean()) / (values["higher"] - values["lower"])
    error = standard_error(middle) / slope if reached and slope > 0 else math.nan
    return Statistic(value, error), reached, Runs(results, 0, procedure)
