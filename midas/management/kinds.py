"""Find the kinds of management procedure, or of harvest control rule, that a package's files declare."""

import functools
import importlib
import operator
import pkgutil
from collections.abc import Mapping
from types import ModuleType
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BeforeValidator

from midas.errors import suggest
from midas.schema.section import KeyProblem, Section

Declared = TypeVar("Declared", bound=Section)


def kinds_in(package: ModuleType, base: type[Declared]) -> dict[str, type[Declared]]:
    """Return the subclasses of `base` that a package's files define, by each name that their key `kind` takes.

    They come in the order of the files' names, and then as each file has them.
    """
    kinds: dict[str, type[Declared]] = {}
    for name in sorted(module.name for module in pkgutil.iter_modules(package.__path__)):
        module = importlib.import_module(f"{package.__name__}.{name}")
        for value in vars(module).values():
            if not (isinstance(value, type) and value.__module__ == module.__name__ and issubclass(value, base)):
                continue
            names = get_args(value.model_fields["kind"].annotation) if "kind" in value.model_fields else ()
            if not names or kinds.keys() & names:
                raise TypeError(f"{module.__name__}.{value.__name__} needs a key `kind`: a Literal of a new name.")
            kinds |= dict.fromkeys(names, value)
    return kinds


def any_of(kinds: Mapping[str, type[Section]], *, default: str, what: str) -> Any:
    """Return the annotation of a table that is checked as the class that its `kind` names."""

    def validate(given: Any) -> Any:
        if isinstance(given, Section):
            return given
        if not isinstance(given, Mapping):
            raise KeyProblem("", f'must be a table of keys, such as {{ kind = "{default}" }}.')
        kind = given.get("kind", default)
        if not isinstance(kind, str) or kind not in kinds:
            raise KeyProblem("kind", f"is {kind!r}, which is no kind of {what}. {suggest(str(kind), kinds)}")
        return kinds[kind].model_validate(given)

    return Annotated[functools.reduce(operator.or_, kinds.values()), BeforeValidator(validate)]
