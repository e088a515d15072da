"""Dotted keys, as `--set` and a sweep use them."""

import difflib
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from midas.errors import InputError, suggest
from midas.scenario.toml_text import check_key, parse_toml
from midas.words import shortened

Document = dict[str, Any]
KeyPath = tuple[str, ...]

NAMED_TABLES = ("stocks", "fleets", "procedures")  # whose keys are the user's own names


def split_key(dotted: str) -> KeyPath:
    """Split a dotted key as TOML does, so that a part in quotes may hold dots."""
    check_key(dotted)
    try:
        nested: Any = parse_toml(f"{dotted} = 0") if {'"', "'"} & set(dotted) else None
    except tomllib.TOMLDecodeError:
        nested = None
    path = [part.strip() for part in dotted.split(".")] if nested is None else []
    while isinstance(nested, dict) and nested:
        name, nested = next(iter(nested.items()))
        path.append(name)
    if not all(path):
        raise InputError(f"{dotted!r} is not a dotted key, such as fleets.handline.initial_f.")
    check_key(dotted, len(path))
    return tuple(path)


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split KEY=VALUE. The value is TOML, a bare word (shells strip quotes), or `none` to remove the key."""
    dotted, equals, text = setting.partition("=")
    if not equals or not text.strip():
        raise InputError(f"--set {shortened(setting)} has no value. Write KEY=VALUE, such as --set replicates=20.")
    try:
        return dotted.strip(), parse_toml(f"value = {text}")["value"]
    except InputError as error:
        raise InputError(f"--set {shortened(setting)}: {error}") from None
    except tomllib.TOMLDecodeError as error:
        if text.strip()[0] in "[{\"'":
            raise InputError(
                f"--set {shortened(setting)}: the value is not valid TOML ({error}). Put text in quotes."
            ) from None
        return dotted.strip(), None if text.strip() == "none" else text.strip()


def with_value(document: Mapping[str, Any], path: KeyPath, value: Any) -> Document:
    """Return a copy with one value put in place, or removed if it is None. A number counts from 0 in a list."""
    if len(path) > 2 and path[0] in NAMED_TABLES:
        names = document.get(path[0])
        if isinstance(names, Mapping) and path[1] not in names:
            for near in difflib.get_close_matches(path[1], names, n=1, cutoff=0.85):
                raise InputError(
                    f"{'.'.join(path)}: there is no {path[0]}.{path[1]}. Did you mean {near}? "
                    f"To add one of that name, set {path[0]}.{path[1]} to a whole table."
                )
    return _replaced(document, path, 0, value)


def _replaced(node: Any, path: KeyPath, depth: int, value: Any) -> Any:
    if depth == len(path):
        return value
    part = path[depth]
    if isinstance(node, Mapping):
        if value is None and depth == len(path) - 1:
            if part not in node:
                raise InputError(f"{'.'.join(path)} cannot be removed, since it is not set. {suggest(part, node)}")
            return {name: child for name, child in node.items() if name != part}
        return {**node, part: _replaced(node.get(part, {}), path, depth + 1, value)}
    if isinstance(node, list | tuple) and part.isdecimal() and (index := int(part)) < len(node):
        return [*node[:index], _replaced(node[index], path, depth + 1, value), *node[index + 1 :]]
    parent = ".".join(path[:depth])
    raise InputError(f"{'.'.join(path)} cannot be set, since {parent} has no part {part}. Set {parent} as a whole.")


def overlaid(under: Any, over: Any) -> Any:
    """Return nested tables with the keys of others laid over them."""
    if isinstance(under, Mapping) and isinstance(over, Mapping):
        return {**under, **{name: overlaid(under.get(name), value) for name, value in over.items()}}
    return over


def value_at_path(node: Any, path: KeyPath) -> Any:
    """Return what nested tables hold at a path, or None."""
    for part in path:
        node = node.get(part) if isinstance(node, Mapping) else None
    return node


def entries_in(node: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Yield every value inside nested tables with its path, each table before what it holds."""
    for name, value in node.items() if isinstance(node, Mapping) else ():
        yield (*path, name), value
        yield from entries_in(value, (*path, name))


def plain(value: Any) -> Any:
    """Turn NumPy's numbers and arrays into Python's, and leave out keys with no value, as TOML does."""
    if isinstance(value, Mapping):
        return {name: plain(part) for name, part in value.items() if part is not None}
    if isinstance(value, list | tuple | range):
        return [plain(part) for part in value]
    return value.tolist() if hasattr(value, "tolist") else value
