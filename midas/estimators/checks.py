"""The checks that the estimators' options share."""

import math
from collections.abc import Collection

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.errors import InputError, suggest

Range = tuple[float, float]

# So that a range typed as 0.3:0.9 holds a class whose middle was computed as 0.1 + 0.2.
RANGE_SLACK = 1e-9


def check_positive(name: str, value: float, *, or_zero: bool = False) -> None:
    """Refuse what is not a finite number above zero."""
    try:
        is_valid = 0 < value < math.inf or (or_zero and value == 0)
    except (TypeError, ValueError):
        is_valid = False
    if not is_valid:
        raise InputError(f"{name} is {value}. Give a finite number{', 0 or more' if or_zero else ' above 0'}.")


def check_growth(growth: Growth) -> None:
    """Refuse a curve along which no fish could grow."""
    check_positive("linf", growth.linf)
    check_positive("k", growth.k)
    if not math.isfinite(growth.t0):
        raise InputError(f"t0 is {growth.t0}. Give a finite age, or 0 if it is not known.")


def check_ogive(name: str, ogive: Ogive) -> None:
    """Refuse an ogive that does not rise with length."""
    if not isinstance(ogive, Ogive):
        raise InputError(f"{name} is {ogive!r}, and must be an Ogive, such as Ogive.from_l95(29, 34).")
    if not 0 <= ogive.l50 <= ogive.l75 < math.inf:
        raise InputError(
            f"{name} reaches 50% at {ogive.l50:g} and 95% at {ogive.l95:g}. Give two lengths, the lower first."
        )


def check_choice(name: str, value: str, valid: Collection[str]) -> None:
    """Refuse a word that is not among the valid ones."""
    if value not in valid:
        raise InputError(f"{name} is {value!r}. {suggest(str(value), valid)}")


def range_bounds(fit_range: Range, what: str, *, name: str = "fit_range") -> Range:
    """Return the bounds of a range of ages or lengths, a hair wider so that both ends are inside."""
    try:
        low, high = fit_range
        is_valid = 0 <= low < high
    except (TypeError, ValueError):
        is_valid = False
    if not is_valid:
        raise InputError(f"{name} is {fit_range}. Give two {what}, 0 or more, with the lower one first.")
    return low - RANGE_SLACK, high + RANGE_SLACK
