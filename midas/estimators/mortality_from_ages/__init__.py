"""Mortality from ages."""

from typing import Any

from midas.estimators.declaration import Choice, Method, Plot, estimator
from midas.estimators.options import AGE_RANGE, LINE, START, M, switch
from midas.estimators.sources import AGE_COUNTS


def _z_by_catch_curve(readings: Any, *, method: Any, **_: Any) -> Any:
    return estimator("mortality_from_ages.age_catch_curve")(readings.frequency(), method=method)


def _z_by_chapman_robson(readings: Any, **_: Any) -> Any:
    return estimator("mortality_from_ages.chapman_robson")(readings.frequency())


METHODS = (
    Method(
        "catch_curve",
        "Z from a line through ln(count) against age.",
        AGE_COUNTS,
        [AGE_RANGE, START, LINE, switch("weighted", "Weight each age by its predicted ln(count).")],
        plots=[Plot("the catch curve, with the ages fitted marked")],
        in_procedures=[
            Choice("total_mortality", "age_catch_curve", "a catch curve of ages", ("ages",), _z_by_catch_curve),
            Choice("total_mortality", "otolith_weights", "otolith weights", ("otolith_weights",), _z_by_catch_curve),
        ],
    ),
    Method(
        "chapman_robson",
        "Z and survival from the mean age of fully selected fish.",
        AGE_COUNTS,
        [AGE_RANGE, START],
        plots=[Plot("the catch at age, with the ages used marked")],
        in_procedures=[
            Choice("total_mortality", "chapman_robson", "ages (Chapman-Robson)", ("ages",), _z_by_chapman_robson)
        ],
    ),
    Method(
        "logistic_catch_curve",
        "Z and logistic selectivity together, from every age.\n\n"
        "Give M if you can. Without it, young fish take the Z of old ones.",
        AGE_COUNTS,
        [AGE_RANGE, M.optional()],
        plots=[Plot("the fit through both limbs, and its ogive")],
    ),
)
