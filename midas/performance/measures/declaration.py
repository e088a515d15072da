"""How a performance measure is declared, by midas or by a user."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from midas.errors import InputError
from midas.performance.case_runs import CaseRuns

Better = Literal["higher", "lower", None]
Kind = Literal["number", "percentage", "share", "risk"]
MeasureFunction = Callable[[CaseRuns], np.ndarray]

# Why a built-in measure can be NaN. Every reference point that can be missing is an F.
NO_REFERENCE_POINT = "F0.1, or another reference F, lies above max_f"
# The variables that a scenario has to ask for, each with its key.
_RECORDED_ON_REQUEST = {"unfished_ssb": "simulation.dynamic_b0"}


@dataclass(frozen=True)
class Measure:
    """All that is known about a measure. See `measure` for the fields.

    The function of a measure of "money" takes one procedure's `Accounts`, and gives a value for each replicate.
    `needs` names a variable that it cannot do without, and that not all runs have recorded.
    """

    name: str
    function: Callable[[Any], np.ndarray]
    label: str
    phrase: str
    unit: str = ""
    better: Better = None
    kind: Kind | Literal["money"] = "number"
    summed: bool = False
    decimals: int | None = None
    is_users: bool = False
    needs: str | None = None

    @property
    def shown_unit(self) -> str:
        """Its unit, unless the label gives it already."""
        return "" if self.unit.lower() in self.label.lower().split() else self.unit

    @property
    def heading(self) -> str:
        """Its label and unit, for a column or an axis."""
        return f"{self.label} ({self.shown_unit})" if self.shown_unit else self.label

    @property
    def is_share(self) -> bool:
        """Whether its values lie from 0 to 1."""
        return self.kind in ("share", "risk")

    def exists_for(self, runs: CaseRuns) -> bool:
        """Whether some runs recorded what it needs."""
        return self.needs is None or not np.isnan(runs.read(self.needs)).all()

    @property
    def why_missing(self) -> str:
        """Say why some runs do not have it, and how to get it."""
        key = _RECORDED_ON_REQUEST.get(self.needs or "")
        remedy = f"Run the scenario with {key} = true" if key else "Run the scenario again with this midas"
        return f"{self.name} needs the variable {self.needs}, which is not recorded in these runs. {remedy}."

    def of(self, runs: CaseRuns) -> np.ndarray:
        """Return its values, as (procedure, replicate, stock). Those of a user's function are checked."""
        if not self.exists_for(runs):
            raise InputError(self.why_missing)
        if not self.is_users:
            return self.function(runs).astype(float)
        try:
            values = np.asarray(self.function(runs))
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)[1:2]
            place = "".join(f" ({frame.filename}, line {frame.lineno})" for frame in frames)
            raise InputError(f"the measure {self.name} failed: {type(error).__name__}: {error}{place}") from error
        if problem := self._problem_with(values, runs.final("ssb").shape):
            raise InputError(f"the measure {self.name} returned {problem}")
        return values.astype(float)

    def _problem_with(self, values: np.ndarray, shape: tuple[int, ...]) -> str:
        if values.dtype.kind not in "biuf":
            return "something other than numbers. Return an array of (procedure, replicate, stock)."
        if values.shape != shape:
            return f"the shape {values.shape}, and not {shape}, which is (procedure, replicate, stock). Year is axis 2."
        if not np.isfinite(values).all():
            return "NaN or infinity. No replicate is left out, so give a number for each, even with no fish or catch."
        if self.is_share and (outside := values[(values < 0) | (values > 1)]).size:
            return f'{outside[0]:g}, but a {self.kind} lies from 0 to 1. Mend it, or make it kind="number".'
        return ""


def measure(
    label: str,
    *,
    phrase: str | None = None,
    unit: str = "",
    better: Better = None,
    kind: Kind = "number",
    summed: bool = False,
    decimals: int | None = None,
) -> Callable[[MeasureFunction], Callable[..., np.ndarray]]:
    """Declare the function below to be a performance measure.

    The function takes some `runs` of one case, and returns an array of (procedure, replicate, stock). It is given the
    replicates a block at a time, so a replicate's value must depend on no other.

    Args:
        label: Its name at the head of a column, such as "Mean catch".
        phrase: Its name in a sentence. By default the label, with a small first letter unless it starts an acronym.
        unit: Such as "t a year".
        better: "higher" or "lower". Tables shade the better values. By default neither is better.
        kind: A "share" or a "risk" lies from 0 to 1, and has an interval that suits that. Figures show the first risk
            that the objectives bound. Both are written as percentages, and so is a "percentage", a ratio with no limit.
        summed: Add it up over the stocks to choose the best procedure. By default it is averaged.
        decimals: To write a number with. By default it gets three digits.
    """
    if not isinstance(label, str) or not label:
        raise InputError('a measure needs a label, as in @midas.measure("Lowest SSB").')
    for keyword, value, choices in ("better", better, get_args(Better)), ("kind", kind, get_args(Kind)):
        if value not in choices:
            raise InputError(f"{keyword} is {value!r} for {label}. Choose from: {', '.join(map(repr, choices))}.")
    if summed and kind in ("share", "risk"):
        raise InputError(f"{label} is a {kind}, which cannot be summed over stocks. Leave summed out.")
    if decimals not in (None, *range(7)):
        raise InputError(f"decimals is {decimals!r} for {label}. Give a whole number from 0 to 6.")
    in_sentence = phrase or (label[0].lower() + label[1:] if label[1:2].islower() else label)
    return declaring(label, in_sentence, unit, better, kind, summed, decimals)


def declaring(*fields: Any, **named_fields: Any) -> Callable[[Callable[..., np.ndarray]], Callable[..., np.ndarray]]:
    """Return a decorator that attaches a `Measure` with these further fields to a function, and changes no more."""

    def declare(function: Any) -> Any:
        function.performance_measure = Measure(function.__name__, function, *fields, **named_fields)
        return function

    return declare
