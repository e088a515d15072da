"""Turn pydantic's account of a wrong scenario into one sentence with the key, the cause and the remedy."""

import re
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from midas.errors import suggest
from midas.scenario.dotted import NAMED_TABLES, entries_in, split_key
from midas.schema.section import KeyProblem
from midas.words import shortened

_MOST_OFFERED = 4
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "tuple_type": "a list in square brackets",
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
}
_BOUNDS = {
    "greater_than": "above",
    "greater_than_equal": "at least",
    "less_than": "below",
    "less_than_equal": "at most",
}


def describe(error: ValidationError) -> str:
    """Describe the first problem."""
    details = error.errors()[0]
    place = "".join(
        f"[{part}]" if isinstance(part, int) else f".{part}"
        for part in details["loc"]
        if not re.fullmatch(r"<(number|text|list|table|other)>|\[key\]", str(part))
    )
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        return f"{f'{place}.{cause.key}'.strip('.')} {cause.problem}"
    return f"{place.lstrip('.')} {_problem(details)}"


def misplaced(problem: str, overridden: Iterable[str], written: BaseModel) -> str | None:
    """Put a problem down to an override meant for another key, or return None. `written` is the case without them."""
    for dotted in overridden:
        path = split_key(dotted)
        if problem.startswith(f"{path[0]} is not a key here"):
            # Nobody means an empty table, such as the interactions of a lone stock.
            keys = [place for place, value in entries_in(written.model_dump()) if value != {}]
            if whole := [".".join(place) for place in keys if place[-len(path) :] == path]:
                return f"{dotted} is not a whole key. Did you mean {' or '.join(whole[:_MOST_OFFERED])}?"
        elif len(path) > 2 and path[0] in NAMED_TABLES and path[1] not in (names := getattr(written, path[0])):
            table = f"{path[0]}.{path[1]}"
            if problem.startswith((f"{table}.", f"{table} ")):
                return f"there is no {table}. {suggest(path[1], names)} As a new one, it is not complete: {problem}"
    return None


def _problem(details: ErrorDetails) -> str:
    kind, context, given = details["type"], details.get("ctx", {}), _shown(details["input"])
    if kind == "missing":
        return "is missing, and has no default. Add it."
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        return f"is {given}. {suggest(str(details['input']), choices)}"
    if kind in _BOUNDS:
        return f"is {given}, and must be {_BOUNDS[kind]} {next(iter(context.values())):,.12g}."
    if kind == "too_short":
        return f"has {context['actual_length']} entries, and needs at least {context['min_length']}."
    if kind == "too_long":
        return f"has {context['actual_length']} entries, and can have at most {context['max_length']}."
    return f"is {given}, and must be {_EXPECTED.get(kind) or details['msg'].removeprefix('Input should be ')}."


def _shown(value: Any) -> str:
    text = f'"{value}"' if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else str(value)
    return shortened(text)
