"""The errors that midas raises on purpose."""

import difflib
import functools
import re
from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


class InputError(ValueError):
    """A wrong scenario, data file, option or results file. The message gives the place, the cause and the remedy."""


class ProcedureError(InputError):
    """A user's own procedure raised an exception, or gave advice that cannot be followed."""


class ScenarioWarning(UserWarning):
    """A scenario runs, but is unlikely to mean what its author meant."""


class RunError(RuntimeError):
    """A campaign was stopped by the machines that run it. Its finished batches are kept."""


class WorkerError(RunError):
    """Workers died again and again, at about the same batch."""

    def __init__(self, batch: object) -> None:
        super().__init__(batch)
        self.batch = batch

    def __str__(self) -> str:
        return (
            f"workers kept dying, near {self.batch}. They may lack memory, or a plugin may crash them. "
            "The finished batches are kept: try again with fewer --jobs or more memory."
        )


class Cause(StrEnum):
    """Why an assessment gave no answer. Results files store these names."""

    TOO_FEW_FISH = "too_few_fish"
    TOO_FEW_POINTS = "too_few_points"
    NO_DECLINE = "no_decline"
    NO_ASCENDING_LIMB = "no_ascending_limb"
    NO_GROWTH_SIGNAL = "no_growth_signal"
    BEYOND_LINF = "beyond_linf"
    NOT_CONVERGED = "not_converged"
    NO_DATA = "no_data"
    NO_TARGET = "no_target"
    OTHER = "other"


class AssessmentError(Exception):
    """The data cannot support an estimate."""

    def __init__(self, cause: Cause | str, message: str = "") -> None:
        super().__init__(cause, message)
        self.cause = Cause(cause)
        self.message = message

    def __str__(self) -> str:
        return self.message


def suggest(word: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the valid word nearest to a wrong one, or lists them all."""
    choices = list(valid)
    nearest = difflib.get_close_matches(word.lower(), [choice.lower() for choice in choices], n=1)
    if nearest:
        return f"Did you mean {next(choice for choice in choices if choice.lower() == nearest[0])}?"
    return f"Choose from: {', '.join(choices)}." if choices else "There are none to choose from."


def naming_keywords(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Note the keyword for each flag that an error names. A traceback shows the note, and a command does not."""

    @functools.wraps(function)
    def noting(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Returned:
        try:
            return function(*arguments, **options)
        except (InputError, RunError) as error:
            keywords = [
                f"--{name} is {name}={'True' if kind is bool else '...'}"
                for name, kind in function.__annotations__.items()
                if re.search(rf"--{name}\b", str(error))
            ]
            if keywords:
                error.add_note(f"In Python, {' and '.join(keywords)}")
            raise

    return noting
