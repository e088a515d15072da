"""The length or age at maturity, by logistic regression."""

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats, observed
from midas.errors import InputError
from midas.estimators.life_history.logistic import AgeOgiveFit, LengthOgiveFit, States, fit_ogive

_STATES = States("immature", "mature")


def maturity_ogive(lengths: ArrayLike, mature: ArrayLike, *, unit: str | None = "cm") -> LengthOgiveFit:
    """Fit the share of fish that are mature to their length, by maximum likelihood.

    It assumes that mature and immature fish of one length were equally likely to be sampled, which fails on a spawning
    ground. Where the two do not overlap in length, the fit is Firth's, with a warning.

    Args:
        mature: 1 or True for a mature fish, and 0 or False for an immature one.
    """
    return LengthOgiveFit(**fit_ogive("length", lengths, "mature", _outcomes(mature), _STATES), unit=unit)


def maturity_at_age(ages: ArrayLike, mature: ArrayLike) -> AgeOgiveFit:
    """Fit the share of fish that are mature to their age in years, as `maturity` does to length."""
    return AgeOgiveFit(**fit_ogive("age", ages, "mature", _outcomes(mature), _STATES))


def _outcomes(mature: ArrayLike) -> Floats:
    outcomes = observed("mature", mature)
    if (stages := outcomes[~np.isin(outcomes, (0, 1))]).size:
        raise InputError(f"mature holds {stages[0]:g}. Give 1 for a mature fish and 0 for an immature one.")
    return outcomes
