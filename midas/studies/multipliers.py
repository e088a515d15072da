"""Tune a procedure's target, and keep the answer in an ordinary results file."""

import math
from dataclasses import dataclass

from midas.campaign.progress import Reporter
from midas.performance.monte_carlo import standard_error
from midas.performance.results import Results
from midas.performance.tuning import tune
from midas.scenario.scenario import Scenario
from midas.studies.store import Runs, Store

GOAL = 0.41  # the source's F0.1

_STEP = 1.25
_DESCRIPTIONS = {True: "Around the tuned multiplier.", False: "Around the multiplier that came nearest to the goal."}


@dataclass(frozen=True)
class Multiplier:
    """The `target_multiplier` at which the mean final F meets the goal, or else comes nearest.

    Attributes:
        error: Its Monte Carlo error: that of the mean final F, over the slope of that mean. NaN if it does not rise.
        fresh: Runs at this value, on random numbers that the search did not see.
    """

    value: float
    error: float
    reached: bool
    fresh: Runs


def tuned_multiplier(store: Store, case: str, procedure: str) -> Multiplier:
    """Tune one procedure in one case of pilling_tuning, unless its results file already holds the answer."""
    whole, name = store.load("pilling_tuning"), f"pilling_tuning_{case}_{procedure}"
    settings = whole.cases[whole.case_columns["case_name"].index(case)].model_dump(
        mode="json", exclude_none=True, exclude={"drawn"}
    )
    settings |= {"name": name, "procedures": {procedure: settings["procedures"][procedure]}}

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
    error = standard_error(middle) / slope if slope > 0 else math.nan
    return Multiplier(value, error, reached, Runs(results, 0, procedure))
