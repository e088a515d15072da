"""The base of every table in a scenario, and how its keys are declared and refused."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

from midas.errors import suggest

REQUIRED: Any = ...


class KeyProblem(ValueError):
    """A wrong value. `key` is dotted, from the table being checked, and `problem` continues a sentence after it."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key} {problem}")
        self.key = key
        self.problem = problem


def check_known(place: str, names: Iterable[str | None], known: Iterable[str], kind: str) -> None:
    """Refuse a key that names a stock, a fleet or a procedure that the scenario does not have."""
    for name in names:
        if name is not None and name not in known:
            raise KeyProblem(place, f"names {name}, which is not a {kind} of this scenario. {suggest(name, known)}")


def key(default: Any, description: str, **limits: Any) -> Any:
    """Declare a key. Its description goes into the reference of scenario keys."""
    if isinstance(default, type) and issubclass(default, Section):
        section = default
        default = functools.cache(lambda: section())  # it is frozen, so the cases of a large sweep can share one
    if callable(default):
        return Field(default_factory=default, description=description, **limits)
    return Field(default, description=description, **limits)


class Section(BaseModel):
    """A table of a scenario: frozen, and with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = cls.model_fields
            for name in given:
                if name not in known:
                    raise KeyProblem(str(name), f"is not a key here. {suggest(str(name), known)}")
        return given

    def given(self, *names: str) -> list[str]:
        """Return those of these optional keys that have a value."""
        return [name for name in names if getattr(self, name) is not None]
