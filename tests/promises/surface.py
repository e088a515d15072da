"""List what midas promises, one line for each thing.

A line that goes or changes may break a user's program, and a new line is a new promise. Types and help texts are left
out, so that the lines do not depend on the versions of typer, click or pydantic.

`python -m tests.promises.surface` rewrites surface.txt, and refuses to drop a line. After a conflict in that file, take
either side whole, and rewrite it.
"""

import dataclasses
import enum
import functools
import importlib
import inspect
import json
import re
import sys
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Annotated, Literal, get_args, get_origin

import typer.main
from pydantic import BaseModel

import midas
from midas.cli import app
from midas.data.reading.names import ROLES
from midas.management.interface import ESTIMATES
from midas.performance.export import TABLES
from midas.performance.measures import MEASURES
from midas.scenario.catalogue import catalogue
from midas.scenario.correlations import Correlations
from midas.scenario.distributions import Distribution
from midas.scenario.loading import bundled_scenarios
from midas.schema.monitoring import SOURCES
from midas.simulation.variables import DONE, FAILURES, stored_variables
from midas.stock_status.given_values import GivenValues
from tests.promises.shorthand import expand, shorten

LIST = Path(__file__).with_name("surface.txt")
# Members that midas's own packages share, and that users are not promised, by the name of their class.
INTERNAL = {
    "Assessment": "biology given samples species",
    "CaseRuns": "first last worst_year",
    "ConventionalZ": "fit",
    "Design": "known_measures",
    "Mean": "excludes of of_shares",
    "ReadOptions": "changed column_names",
    "Results": "assessments batches blocks campaign failure_names finished known_measures load name readers shard "
    "failure_counts recorded_measures shared_measures short_runs start_warnings warned_counts warned_measures "
    "with_measures",
    "MethodResult": "fits resamples",
    "Scenario": "drawn_keys with_procedures",
    "Slurm": "merge_script task_script",
    "Verdict": "currency difference economics known_measures ranked",
}
INTERNAL_CLASSES = ("Histories", "Line", "States")
# Exported to be named in annotations. Only midas makes them, so their fields may come in any order.
MADE_BY_MIDAS = ("Account", "Assessment", "Reading", "Results", "Scenario")


def plain(value):
    """Turn a default into JSON's types, whose text is the same everywhere."""
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, BaseModel):
        return {name: plain(getattr(value, name)) for name in sorted(value.model_fields_set)}
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, PurePath):
        return value.as_posix()
    return int(value) if isinstance(value, float) and value.is_integer() else value


def text(value):
    return json.dumps(plain(value), separators=(",", ":"))


def parameters(name, function):
    """Yield a line for each parameter. One that can be given by position says which."""
    given = [
        parameter
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name not in ("self", "cls")
    ]
    for place, parameter in enumerate(given, 1):
        if parameter.kind is parameter.VAR_POSITIONAL:
            yield f"python {name}(*) position {place}"
        elif parameter.kind is parameter.VAR_KEYWORD:
            yield from (f"python {name}({key}=)" for key in further_keywords(name))
        else:
            position = "" if parameter.kind is parameter.KEYWORD_ONLY else f" position {place}"
            yield f"python {name}({parameter.name}=){position}{default_of(parameter)}"


def further_keywords(name):
    """Return the keywords that a function takes through `**`."""
    if name == "midas.plot.score_surface":
        return ["window", "damp_sparse", "max_age"]
    if name != "midas.assess" and not name.startswith("midas.read"):
        raise ValueError(f"{name} takes **keywords. List them here.")
    return [field.name for field in dataclasses.fields(GivenValues if name == "midas.assess" else midas.ReadOptions)]


def default_of(parameter):
    if parameter.default is parameter.empty:
        return " required"
    is_factory = repr(parameter.default) == "<factory>"
    return "" if parameter.default is None or is_factory else f" default {text(parameter.default)}"


def classes_in(annotation, module):
    """Yield the classes of midas that an annotation names."""
    annotation = getattr(annotation, "__forward_arg__", annotation)
    if isinstance(annotation, str):
        for word in re.findall(r"\b[A-Z]\w+", annotation):
            yield from class_named(word, module)
    elif get_origin(annotation) is not Literal:
        origin = get_origin(annotation) or annotation
        if isinstance(origin, type) and origin.__module__.startswith("midas."):
            yield origin
        for argument in get_args(annotation):
            for inner in argument if isinstance(argument, list) else [argument]:
                yield from classes_in(inner, module)


def class_named(word, module):
    """Find a class whose annotation is quoted. Its module may import it only for the type checker."""
    space = vars(sys.modules[module])
    if word not in space:
        source = inspect.getsource(sys.modules[module])
        home = re.search(rf"from (midas[\w.]*) import .*\b{word}\b", source)
        space = vars(importlib.import_module(home[1])) if home else {}
    if word in space:
        yield from classes_in(space[word], module)


def members(cls):
    """Return each promised member's annotation or function, and the module that defines it, by name."""
    inherited = {}
    for owner in reversed(cls.__mro__):
        if not owner.__module__.startswith("midas."):
            continue
        declared = dict(inspect.get_annotations(owner))
        if "__init__" in vars(owner) and not dataclasses.is_dataclass(owner) and not issubclass(owner, BaseModel):
            declared |= dict.fromkeys(re.findall(r"self\.(\w+)(?=: |, self| = )", inspect.getsource(owner.__init__)))
        for name, member in vars(owner).items():
            if isinstance(member, property | functools.cached_property):
                getter = member.fget if isinstance(member, property) else member.func
                declared[name] = inspect.get_annotations(getter).get("return")
            elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
                declared[name] = getattr(cls, name)
            elif hasattr(member, "__get__"):
                declared.setdefault(name, None)
        inherited |= {name: (member, owner.__module__) for name, member in declared.items()}
    internal = INTERNAL.get(cls.__name__, "").split()
    return {name: entry for name, entry in inherited.items() if not name.startswith("_") and name not in internal}


def lines_under(path, annotation, module, listed):
    """Yield the members of what a path gives. Its class is not named, and so stays free to be renamed or moved.

    `listed` has the path under which each class is already listed. A part of a scenario is passed over, since its
    attributes are the scenario's keys.
    """
    for cls in classes_in(annotation, module):
        if cls in listed:
            yield f"python {path} is like {listed[cls]}"
        elif not issubclass(cls, BaseModel) and cls.__name__ not in INTERNAL_CLASSES:
            listed[cls] = path
            yield from class_lines(path, cls, listed)


def function_lines(name, function, listed):
    yield from parameters(name, function)
    yield from lines_under(f"{name}()", inspect.signature(function).return_annotation, function.__module__, listed)


def class_lines(name, cls, listed):
    if issubclass(cls, enum.Enum):
        yield from (f"python {name}.{member.name} is {text(member)}" for member in cls)
        return
    if issubclass(cls, tuple):
        yield f"python {name} unpacks as {','.join(cls._fields)}"
    for attribute, (member, module) in members(cls).items():
        yield f"python {name}.{attribute}"
        if inspect.isroutine(member):
            yield from function_lines(f"{name}.{attribute}", member, listed)
        else:
            yield from lines_under(f"{name}.{attribute}", member, module, listed)


def python_lines():
    """Yield the exports, their parameters, and the members of all that they return."""
    modules = midas, midas.fit, midas.plot
    exports = {f"{module.__name__}.{name}": getattr(module, name) for module in modules for name in module.__all__}
    classes = {thing: name for name, thing in exports.items() if isinstance(thing, type)}
    for name, thing in exports.items():
        listed = dict(classes)  # afresh, so that a new export moves no line of another
        yield f"python {name}"
        if isinstance(thing, type):
            if issubclass(thing, Exception):
                yield f"python {name} is a {thing.__base__.__name__}"
            if "__init__" in vars(thing) and not issubclass(thing, enum.Enum) and thing.__name__ not in MADE_BY_MIDAS:
                yield from parameters(name, thing.__init__)
            yield from class_lines(name, thing, listed)
        elif callable(thing):
            yield from function_lines(name, thing, listed)


def command_lines(command, name):
    """Yield a command's arguments and flags, then those of the commands under it."""
    if command.hidden:
        return
    yield f"command {name}"
    arguments = [option for option in command.params if option.param_type_name == "argument" and not option.hidden]
    for place, option in enumerate(arguments, 1):
        yield f"command {name} argument {place}{' repeats' * (option.nargs < 0)}{' required' * option.required}"
    for option in command.params:
        if option in arguments or option.hidden:
            continue
        default = plain(option.default)
        has_default = isinstance(default, str | int | float | list) and default is not False
        notes = " switch" * option.is_flag + " repeats" * option.multiple + " required" * option.required
        for flag in (*option.opts, *option.secondary_opts):
            yield f"command {name} {flag}{notes}" + (f" default {text(default)}" if has_default else "")
            yield from (f"command {name} {flag}={word}" for word in flag_choices(command, option))
    for word in command.list_commands(None) if hasattr(command, "list_commands") else ():
        yield from command_lines(command.get_command(None, word), f"{name} {word}")


def flag_choices(command, option):
    """Return an option's words, from midas's own declaration: an enumeration, or a metavar with bars."""
    if "|" in (option.metavar or ""):
        return option.metavar.split("|")
    declared = inspect.signature(inspect.unwrap(command.callback)).parameters.get(option.name)
    classes = classes_in(declared.annotation, "midas.cli") if declared else ()
    return [member.value for cls in classes if issubclass(cls, enum.Enum) for member in cls]


def key_lines(annotation, path):
    """Yield the keys and the choices under a place in a scenario. `*` stands for a name of the user's."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from (f"choice {path}={choice}" for choice in arguments)
    elif origin is dict:
        yield from key_lines(arguments[1], f"{path}.*")
    elif origin is not None:
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from key_lines(argument, path)
    elif annotation is Distribution and path != "DISTRIBUTION":
        yield f"key {path} may be a DISTRIBUTION"
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield from section_lines(annotation, path)


def section_lines(section, path):
    fields = section.model_fields
    # Kinds of procedure, and of rule, share a place and differ in their keys.
    kinds = get_args(fields["kind"].annotation) if "kind" in fields else ()
    for name, field in fields.items():
        if not field.description:  # midas fills it in, as it does `drawn`
            continue
        key = f"{path}.{field.alias or name}".lstrip(".")
        default = None if field.is_required() or field.default_factory else plain(field.default)
        note = " required" if field.is_required() else "" if default is None else f" default {text(default)}"
        lines = [f"key {key}{note}", *key_lines(field.annotation, key)]
        yield from (f"{line} for {kind}" for line in lines for kind in kinds) if kinds and name != "kind" else lines


def results_lines():
    for name, variable in (stored_variables(has_draws=True) | {"done": DONE}).items():
        yield f"dataset {name}({','.join(variable.axes)}) in {variable.unit}"
    yield from (f"failure {code}={cause}" for code, cause in enumerate(FAILURES))


def word_lines():
    """Yield the other words that users type or read."""
    words = {
        "measure": MEASURES,
        "estimate": ESTIMATES,
        "source": SOURCES,
        "role": ROLES,
        "table": TABLES,
        "species": [entry.name for entry in catalogue().values()],
        "scenario": bundled_scenarios(),
    }
    return [f"{kind} {name}" for kind, names in words.items() for name in names]


def surface():
    """Return every promise, sorted."""
    return sorted(
        {
            *python_lines(),
            *command_lines(typer.main.get_command(app), "midas"),
            *key_lines(type(midas.load_scenario("length_vs_age").base), ""),
            *key_lines(Distribution, "DISTRIBUTION"),
            *key_lines(Correlations, "correlations"),
            "key draws",
            *results_lines(),
            *word_lines(),
        }
    )


def rewrite(path, offered):
    """Write the short form of what is offered over an earlier list, unless one of its promises would be lost."""
    earlier = path.read_text("utf-8")
    if not earlier.startswith("#"):
        sys.exit(f"{path.name} is not in its short form. Restore it, and run this again with no `>`.")
    if lost := sorted(expand(earlier) - set(offered)):
        sys.exit("\n".join(["Nothing was written, since these promises would be lost:", *lost]))
    path.write_text(shorten(offered, earlier), "utf-8", newline="\n")
    for line in sorted(set(offered) - expand(earlier)):
        print(f"new: {line}")


if __name__ == "__main__":
    rewrite(LIST, surface())
