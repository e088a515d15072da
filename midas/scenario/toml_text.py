"""Read TOML within limits. Past them, the parser or the checks after it would exhaust the memory or the stack."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from midas.errors import InputError
from midas.words import encodable, shortened

MOST_LEVELS = 50
MOST_CHARACTERS = 1000  # of a key, or of a number as it is written
MOST_DIGITS = 308  # of a whole number, which then still converts to a float

_TOO_DEEP = f"is nested more than {MOST_LEVELS} levels deep, which no scenario needs."
_LARGEST = 10**MOST_DIGITS
_MOST_KEY_PARTS = 500_000  # the parser takes 1 kB for each. A text over 5 MB, as a stored one may be, gets more.
# The closing quotes are optional, so that text without them is not searched again from each later quote.
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5})?'
    r"|'''(?:[^']++|'(?!''))*+(?:'{3,5})?"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_LONG_WORD = re.compile(rf"(?<![\w-])[\w-]{{{MOST_CHARACTERS + 1}}}")
_KEY_PARTS = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){2,}+")  # a number has one point at most


def parse_toml(text: str) -> dict[str, Any]:
    """Parse some TOML. `check_value` has the limits on what it then holds.

    Raises:
        InputError: If it is past a limit.
        tomllib.TOMLDecodeError: If it is not TOML.
    """
    bare = _TEXT_OR_COMMENT.sub(lambda match: "_" + "\n" * match[0].count("\n"), text)

    def line_of(match: re.Match[str]) -> int:
        return bare.count("\n", 0, match.start()) + 1

    if word := _LONG_WORD.search(bare):
        raise InputError(f"line {line_of(word)} has a number or a key of over {MOST_CHARACTERS:,} characters.")
    parts, most_parts = 0, max(_MOST_KEY_PARTS, len(text) // 10)
    for key in _KEY_PARTS.finditer(bare):
        if (dots := key[0].count(".")) >= MOST_LEVELS:
            raise InputError(f"the dotted key on line {line_of(key)} {_TOO_DEEP}")
        if (parts := parts + dots) > most_parts:
            raise InputError(f"by line {line_of(key):,}, the dotted keys have over {most_parts:,} parts. Use fewer.")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"a list or a table {_TOO_DEEP}") from None


def check_key(key: str, levels: int = 1) -> None:
    """Refuse a key that is too long, has too many parts, or could not be stored."""
    if len(key) > MOST_CHARACTERS:
        raise InputError(f"the key {shortened(key)} has {len(key):,} characters, and the limit is {MOST_CHARACTERS:,}.")
    if levels > MOST_LEVELS:
        raise InputError(f"the key {shortened(key)} {_TOO_DEEP}")
    if encodable(key) != key:
        raise InputError(f"the key {shortened(encodable(key))} is not UTF-8 text. Type it again.")


def check_value(value: Any, path: tuple[str, ...] = ()) -> None:
    """Refuse anything in a value, which lies at a path, that is past a limit or could not be stored."""
    if len(path) > MOST_LEVELS:
        problem = _TOO_DEEP
    elif isinstance(value, int) and abs(value) >= _LARGEST:
        problem = f"is a number of over {MOST_DIGITS} digits. Give a smaller one."
    elif isinstance(value, str) and encodable(value) != value:
        problem = "is not UTF-8 text. Type it again."
    else:
        if isinstance(value, list | tuple):
            for index, part in enumerate(value):
                check_value(part, (*path, str(index)))
        elif isinstance(value, Mapping):
            for name, part in value.items():
                check_key(str(name))
                check_value(part, (*path, str(name)))
        return
    raise InputError(f"{shortened('.'.join(path))} {problem}")
