"""Turn pydantic's account of a wrong scenario into one sentence with the key, the cause and the remedy."""

import re
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from midas.errors import suggest
from midas.schema.section import KeyProblem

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
        if not re.fullmatch(r"<(number|text|list|table)>|\[key\]", str(part))
    )
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        return f"{f'{place}.{cause.key}'.strip('.')} {cause.problem}"
    return f"{place.lstrip('.')} {_problem(details)}"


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
    return text if len(text) <= 60 else text[:57] + "..."
