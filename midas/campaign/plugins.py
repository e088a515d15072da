"""Find users' own procedures: passed in, in a file that the user names, or installed as an entry point."""

import contextlib
import hashlib
import importlib.metadata
import inspect
import os
import sys
import traceback
import types
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from midas.errors import InputError, suggest
from midas.management.procedures.custom import CustomSettings, Plugins
from midas.scenario.case import Case
from midas.scenario.scenario import Scenario

ENTRY_POINTS = "midas.procedures"

_PLAIN = (int, float, str, bytes, tuple, list, dict, type(None))


def load_plugin_file(path: str | os.PathLike[str]) -> dict[str, type]:
    """Run a Python file, and return each public class in it that has an `advise` method."""
    try:
        source = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"the plugin {os.fspath(path)} cannot be read: {error.strerror}.") from None
    # The name holds the hash of the source. The module is not left importable, so its classes travel to workers whole.
    module = types.ModuleType(f"midas_plugin_{hashlib.sha256(source).hexdigest()[:16]}")
    module.__file__ = os.fspath(path)
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, module.__file__, "exec"), vars(module))
    except Exception as error:
        lines = [f", line {frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)[1:2]]
        raise InputError(f"{module.__file__}{''.join(lines)}: {type(error).__name__}: {error}") from error
    finally:
        del sys.modules[module.__name__]
    classes = {
        name: value
        for name, value in vars(module).items()
        if _is_procedure(value) and value.__module__ == module.__name__ and not name.startswith("_")
    }
    if not classes:
        raise InputError(
            f"{module.__file__} defines no procedure. Write a class with a method advise(self, observations)."
        )
    return classes


def load_plugin_files(paths: Iterable[Path]) -> dict[str, type]:
    """Run each file, and return all their procedures by name."""
    classes: dict[str, type] = {}
    for path in paths:
        found = load_plugin_file(path)
        for name in found.keys() & classes.keys():
            raise InputError(f"{path} defines {name}, and so does an earlier plugin. Rename one.")
        classes |= found
    return classes


def with_plugins(scenario: Scenario, given: Mapping[str, type]) -> Scenario:
    """Add a procedure for each class that the scenario does not name, and stamp each with a hash of its code."""
    for name, value in given.items():
        if not _is_procedure(value):
            raise InputError(
                f"the procedure {name} is {value!r}. Give a class with a method advise(self, observations)."
            )
    named = {own.plugin or name for case in scenario.cases for name, own in _customs(case).items()}
    for name in (given.keys() - named) & scenario.base.procedures.keys():
        raise InputError(f'the scenario already has a procedure {name}. Rename the class, or make it kind = "custom".')
    added = {name: {"kind": "custom"} for name in given if name not in named}
    if added:
        scenario = scenario.with_procedures(added)
    codes: dict[str, set[str]] = {}
    for case in scenario.cases:
        for name, found in find_plugins(case, given).items():
            codes.setdefault(name, set()).add(_fingerprint(found))
    digests = {name: hashlib.sha256("".join(sorted(own)).encode()).hexdigest()[:16] for name, own in codes.items()}
    return scenario.with_procedures({name: {"digest": own} for name, own in digests.items()}) if digests else scenario


def find_plugins(case: Case, given: Mapping[str, type]) -> Plugins:
    """Return the class of each custom procedure of a case."""
    found = {}
    for name, settings in _customs(case).items():
        wanted = settings.plugin or name
        found[name] = given.get(wanted) or _installed(wanted, name, list(given))
    return found


def _customs(case: Case) -> dict[str, CustomSettings]:
    return {name: own for name, own in case.procedures.items() if isinstance(own, CustomSettings)}


def _is_procedure(value: Any) -> bool:
    return isinstance(value, type) and callable(getattr(value, "advise", None))


def _installed(wanted: str, procedure: str, given: list[str]) -> type:
    installed = importlib.metadata.entry_points(group=ENTRY_POINTS)
    if wanted not in installed.names:
        raise InputError(
            f"procedures.{procedure} needs the class {wanted}, which is neither installed nor given with --plugin. "
            + suggest(wanted, [*given, *installed.names])
        )
    try:
        loaded = installed[wanted].load()
    except Exception as error:
        raise InputError(f"the entry point {wanted} does not load: {type(error).__name__}: {error}") from error
    if not _is_procedure(loaded):
        raise InputError(f"the entry point {wanted} is not a class with a method advise(self, observations).")
    return loaded


def _fingerprint(users_class: type) -> str:
    """Describe a class's code, and the plain values that it reads, so that an edit to either shows."""
    parts = [users_class.__module__, users_class.__qualname__]
    with contextlib.suppress(OSError, TypeError, KeyError):  # a notebook or a plugin file has no module to read
        parts.append(inspect.getsource(sys.modules[users_class.__module__]))
    waiting = [
        value
        for base in users_class.__mro__[:-1]
        for name, value in vars(base).items()
        if name[:2] != "__" or name == "__init__"
    ]
    seen: set[int] = set()
    while waiting:
        value = waiting.pop()
        if isinstance(value, _PLAIN):
            parts.append(repr(value))
        elif isinstance(value, types.CodeType):
            parts += [value.co_code.hex(), *value.co_names]
            waiting += value.co_consts
        elif (
            isinstance(value, types.FunctionType)
            and value.__module__ == users_class.__module__
            and id(value) not in seen
        ):
            seen.add(id(value))
            waiting += [
                value.__code__,
                value.__defaults__,
                *(value.__globals__.get(n) for n in value.__code__.co_names),
            ]
            waiting += [cell.cell_contents for cell in value.__closure__ or ()]
    return "\n".join(parts)
