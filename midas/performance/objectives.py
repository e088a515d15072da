"""A scenario's objectives, beside the performance measures that they name."""

import functools
from collections.abc import Container

from midas.errors import InputError
from midas.performance.measures import Measures
from midas.scenario.objectives import Objectives
from midas.scenario.scenario import Scenario


def named_measures(objectives: Objectives) -> dict[str, str]:
    """Return each measure that some objectives name, with a key that names it."""
    return {name: side for name, side, _ in objectives.bounds} | {objectives.goal[1]: objectives.goal[0]}


def check_objectives(scenario: Scenario, measures: Measures, source: str, *, excused: Container[str] = ()) -> None:
    """Refuse a measure that is neither known nor `excused`, one that a case lacks, or a bound that does not suit it.

    The message starts with the `source` of the scenario.
    """
    check_case(scenario.base.objectives, measures, source, excused)
    labels = functools.cache(lambda: scenario.case_labels)
    checked = {id(scenario.base.objectives)}  # the cases of a sweep share most of their tables
    for index, case in enumerate(scenario.cases):
        if id(case.objectives) not in checked:
            check_case(case.objectives, measures, f"{source}: in the case {labels()[index]}", excused)
            checked.add(id(case.objectives))
        for name in () if case.has_dynamic_b0 else named_measures(case.objectives):
            if name in measures and measures[name].needs == "unfished_ssb":
                where = f"in the case {labels()[index]}: " * (len(scenario.cases) > 1)
                raise InputError(f"{source}: {where}in objectives, {measures[name].why_missing}")


def check_case(objectives: Objectives, measures: Measures, source: str, excused: Container[str] = ()) -> None:
    """Do the same for one case."""
    for name, key in named_measures(objectives).items():
        if name not in measures and name not in excused:
            raise InputError(
                f"{source}: objectives.{key} names {name}, which is not a measure. {measures.remedy(name)}"
            )
    for name, side, value in objectives.bounds:
        if name in measures and measures[name].is_share and not 0 <= value <= 1:
            raise InputError(
                f"{source}: objectives.{side}.{name} is {value:g}. It is a share from 0 to 1: write 5% as 0.05."
            )


def bounded_risk(objectives: Objectives, measures: Measures) -> str:
    """Return the first measure of risk that the objectives bound, or else ICES risk 1."""
    return next((name for name in objectives.at_most if measures[name].kind == "risk"), "risk_1")
