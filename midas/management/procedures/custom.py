"""A user's own procedure, with its mistakes caught and placed."""

import copy
import math
import traceback
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields
from numbers import Real
from types import FrameType
from typing import Any, Literal

from pydantic import JsonValue

from midas.errors import AssessmentError, ProcedureError, suggest
from midas.management.interface import ESTIMATES, FITS, Advice, Observations, Procedure
from midas.management.settings import Context, ReadsData
from midas.schema.monitoring import SOURCES
from midas.schema.section import REQUIRED, key
from midas.schema.values import Name

DEFAULT_SOURCES = ("lengths", "ages", "catch", "index")

Plugins = Mapping[str, type]  # a user's class for each custom procedure, by the procedure's name


class CustomSettings(ReadsData):
    """A class of your own. The scenario only names it: the code comes from `--plugin`, the API or an entry point."""

    kind: Literal["custom"] = key(REQUIRED, "The kind of procedure.")
    plugin: Name | None = key(None, "The name of the class or entry point. The procedure's own name if not given.")
    options: dict[str, JsonValue] = key(dict, "Keyword arguments for the class.")
    digest: str = key("", "A hash of the code, which a run fills in so that results of other code are not mixed in.")

    def start(self, context: Context) -> Procedure:
        assert context.users_class is not None
        return CustomProcedure(context.users_class, self.options)

    def in_words(self) -> str:
        return "is your own class"


class CustomProcedure:
    """Runs an instance of a user's class. `sources` there is optional: a list of names, or a method of the year."""

    def __init__(self, users_class: type, options: Mapping[str, Any]) -> None:
        self._name = users_class.__name__
        when = f"{self._name} failed as it was made"
        self._inner = _attempt(when, lambda: users_class(**copy.deepcopy(dict(options))))

    def sources(self, year: int) -> Collection[str]:
        """Return the sources that the class asks for."""
        given, when = getattr(self._inner, "sources", DEFAULT_SOURCES), f"{self._name} failed in year {year}"
        named = _attempt(when, lambda: given(year)) if callable(given) else given
        names = [named] if isinstance(named, str) else _attempt(when, lambda: list(named))
        for name in names:
            if name not in SOURCES:
                raise ProcedureError(f"{when}: its sources name {name!r}. {suggest(str(name), SOURCES)}")
        return names

    def advise(self, observations: Observations) -> Advice:
        """Return the class's advice, once it is known to make sense."""
        when = f"{self._name} failed in year {observations.year}"
        try:
            advice = _attempt(when, lambda: self._inner.advise(observations))
        finally:
            if problem := _problem_with_estimates(observations):
                raise ProcedureError(f"{when}: {problem}")
        if problem := _problem_with_advice(advice, observations.fleets):
            raise ProcedureError(f"{when}: {problem}")
        return advice


def _attempt(when: str, call: Callable[[], Any]) -> Any:
    try:
        return call()
    except AssessmentError:
        raise
    except Exception as error:
        frames = list(traceback.walk_tb(error.__traceback__))[2:3]  # past this function and its lambda
        place = "".join(f" ({_file_of(frame)}, line {line})" for frame, line in frames)
        raise ProcedureError(f"{when}: {type(error).__name__}: {error}{place}") from error


def _file_of(frame: FrameType) -> str:
    """Code that was pickled for a worker may lose the name of its file, which its module's variables keep."""
    name = frame.f_code.co_filename
    return frame.f_globals.get("__file__", name) if name.startswith("<") else name


def _is_number(value: Any, *, below: float = math.inf) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < below


def _problem_with_estimates(observations: Observations) -> str | None:
    for name, value in observations.estimates.items():
        if name not in ESTIMATES:
            return f"it wrote an estimate named {name!r}. {suggest(str(name), ESTIMATES)}"
        if not isinstance(value, Real) or not math.isfinite(value):
            return f"its estimate of {name} is {value!r}. Raise midas.AssessmentError when there is no answer."
    for fit, warnings in observations.fit_warnings.items():
        if fit not in FITS:
            return f"it wrote fit_warnings under {fit!r}. {suggest(str(fit), FITS)}"
        if not isinstance(warnings, list | tuple):
            return f"its fit_warnings for {fit} are {warnings!r}. Give a list of sentences, such as a fit's warnings."
    year = observations.data_year
    if not isinstance(year, Real) or year % 1 or not year < observations.year:
        return f"it set data_year to {year!r}, which is not a year gone by."
    return None


def _problem_with_advice(advice: Any, fleets: tuple[str, ...]) -> str | None:
    if not isinstance(advice, Advice):
        return f"advise returned {advice!r}. Return a midas.Advice: Advice() changes nothing."
    for control in fields(advice):
        if (given := getattr(advice, control.name)) is None:
            continue
        for fleet in given if isinstance(given, Mapping) else ():
            if fleet not in fleets:
                return f"its {control.name} names the fleet {fleet!r}. {suggest(str(fleet), fleets)}"
        for value in given.values() if isinstance(given, Mapping) else [given]:
            if control.name == "closed_season":
                is_pair = isinstance(value, tuple | list) and len(value) == 2
                if not (is_pair and all(_is_number(time, below=1.000001) for time in value)):
                    return f"its closed_season is {value!r}. Give a start and an end, each from 0 to 1."
            elif not _is_number(value, below=1 if control.name == "closed_area" else math.inf):
                limit = "below 1" if control.name == "closed_area" else "finite"
                return f"its {control.name} is {value!r}, and must be a number that is {limit} and not negative."
    return None
