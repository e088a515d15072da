"""Find users' own procedures and measures: passed in, in a file that the user names, or installed as an entry point."""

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
from typing import Any, NamedTuple

from midas.errors import InputError, suggest
from midas.management.procedures.custom import CustomSettings, Plugins
from midas.scenario.case import Case
from midas.scenario.scenario import Scenario

PROCEDURE_ENTRY_POINTS = "midas.procedures"
MEASURE_ENTRY_POINTS = "midas.measures"

_PLAIN = (int, float, str, bytes, tuple, list, dict, type(None))


class PluginFiles(NamedTuple):
    """What some plugin files define, by name."""

    procedures: dict[str, type]
    measures: dict[str, Any]


def load_plugin_file(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Run a Python file, and return its public classes that have an `advise` method, and its public measures."""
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
    plugins = {
        name: value for name, value in defined_in(module).items() if _is_procedure(value) or declaration_of(value)
    }
    if not plugins:
        raise InputError(
            f"{module.__file__} defines no procedure and no measure. Write a class with a method "
            "advise(self, observations), or a function under @midas.measure(...)."
        )
    return plugins


def load_plugin_files(paths: Iterable[Path]) -> PluginFiles:
    """Run each file, and return all their procedures and measures."""
    loaded = PluginFiles({}, {})
    for path in paths:
        for name, value in load_plugin_file(path).items():
            same_kind = loaded.procedures if _is_procedure(value) else loaded.measures
            if name in same_kind:
                raise InputError(f"{path} defines {name}, and so does an earlier plugin. Rename one.")
            same_kind[name] = value
    return loaded


def defined_in(module: types.ModuleType) -> dict[str, Any]:
    """Return the public classes and functions of a module, in order, without those that it imports."""
    return {
        name: value
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", None) == module.__name__
    }


def declaration_of(value: Any) -> Any:
    """Return the declaration that `midas.measure` attached to a function, or None."""
    return getattr(value, "performance_measure", None)


def load_entry_point(point: importlib.metadata.EntryPoint) -> Any:
    """Return what an installed package offers."""
    try:
        return point.load()
    except Exception as error:
        raise InputError(f"the entry point {point.name} does not load: {type(error).__name__}: {error}") from error


def with_plugins(scenario: Scenario, given: Mapping[str, type]) -> Scenario:
    """Add a procedure for each class that the scenario does not name, and stamp each with a hash of its code."""
    for name, value in given.items():
        if not _is_procedure(value):
            raise InputError(
                f"the procedure {name} is {value!r}. Give a class with a method advise(self, observations)."
            )
    named = {custom.plugin or name for case in scenario.cases for name, custom in _customs(case).items()}
    for name in (given.keys() - named) & scenario.base.procedures.keys():
        raise InputError(f'the scenario already has a procedure {name}. Rename the class, or make it kind = "custom".')
    added = {name: {"kind": "custom"} for name in given if name not in named}
    used = {pair for plugins in plugins_by_case(scenario, given) for pair in plugins.items()}
    codes: dict[str, set[str]] = {}
    for name, users_class in used | {(name, given[name]) for name in added}:
        codes.setdefault(name, set()).add(fingerprint(users_class))
    digests = {name: hashlib.sha256("".join(sorted(code)).encode()).hexdigest()[:16] for name, code in codes.items()}
    stamps = {name: added.get(name, {}) | {"digest": digests[name]} for name in [*added, *digests]}
    return scenario.with_procedures(stamps) if stamps else scenario


def plugins_by_case(scenario: Scenario, given: Mapping[str, type]) -> list[Plugins]:
    """Return `find_plugins` of each case. Installed packages are searched once for all that name the same classes."""
    known: dict[tuple[Any, ...], Plugins] = {}
    by_case = []
    for case in scenario.cases:
        if (wanted := tuple((name, custom.plugin) for name, custom in _customs(case).items())) not in known:
            known[wanted] = find_plugins(case, given)
        by_case.append(known[wanted])
    return by_case


def find_plugins(case: Case, given: Mapping[str, type]) -> Plugins:
    """Return the class of each custom procedure of a case."""
    classes = {}
    for name, settings in _customs(case).items():
        wanted = settings.plugin or name
        classes[name] = given.get(wanted) or _installed(wanted, name, list(given))
    return classes


def _customs(case: Case) -> dict[str, CustomSettings]:
    return {name: settings for name, settings in case.procedures.items() if isinstance(settings, CustomSettings)}


def _is_procedure(value: Any) -> bool:
    return isinstance(value, type) and callable(getattr(value, "advise", None))


def _installed(wanted: str, procedure: str, given: list[str]) -> type:
    installed = importlib.metadata.entry_points(group=PROCEDURE_ENTRY_POINTS)
    if wanted not in installed.names:
        raise InputError(
            f"procedures.{procedure} needs the class {wanted}, which is neither installed nor given with --plugin. "
            + suggest(wanted, [*given, *installed.names])
        )
    if not _is_procedure(loaded := load_entry_point(installed[wanted])):
        raise InputError(f"the entry point {wanted} is not a class with a method advise(self, observations).")
    return loaded


def fingerprint(users_class: type) -> str:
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
