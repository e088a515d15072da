"""From a declared option to one that Typer parses."""

import inspect
import math
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from midas.cli.options import numbers, span
from midas.errors import InputError
from midas.estimators.options import REQUIRED, Option

_SMALLEST, _LARGEST = 1e-12, 1e6
_PARSED_BY_TYPER = {"whole": int, "switch": bool, "text": str, "file": Path}


def parameter_of(option: Option) -> inspect.Parameter:
    """Return the parameter of a command that takes an option."""
    default = inspect.Parameter.empty if option.default is REQUIRED else option.default
    annotation = Annotated[_PARSED_BY_TYPER.get(option.kind, Any), _typer_option(option)]  # type: ignore[valid-type]
    return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def range_option(flag: str, help: str, metavar: str = "LOW:HIGH") -> Any:
    """Declare a range for another command, to be read as those of `midas fit` are."""
    return _typer_option(Option(flag, "range", metavar, help, typed_as=flag))


def _typer_option(option: Option) -> Any:
    def parser(text: Any) -> Any:
        try:
            return _PARSERS[option.kind](option, text)
        except InputError as error:
            raise typer.BadParameter(str(error).removeprefix(f"{option.flag} is ")) from None

    is_ours = option.kind in _PARSERS
    return typer.Option(
        option.flag, metavar=option.metavar, help=option.help, max=option.most, parser=parser if is_ours else None
    )


def _number(option: Option, text: Any) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{option.flag} is {text}. Give one number, with a point for decimals, such as 0.5.")
    if value and not _SMALLEST <= abs(value) <= _LARGEST:
        raise InputError(f"{option.flag} is {text}, which is out of all range. Check the number and its unit.")
    return value


def _range(option: Option, text: str) -> Any:
    """LOW alone is LOW:LOW, and LOW: has no end."""
    if re.fullmatch(r"(\d+\.?\d*|\.\d+):?", text):
        text += "inf" if text.endswith(":") else f":{text}"
    return span(option.flag, text)


def _choice(option: Option, text: str) -> str:
    if text.lower().replace("_", "-") not in (words := str(option.metavar).split("|")):
        raise InputError(f"{option.flag} is {text}. Choose from: {', '.join(words)}.")
    return text.lower().replace("-", "_")


_PARSERS = {
    "number": _number,
    "range": _range,
    "choice": _choice,
    "numbers": lambda option, text: numbers(option.flag, text),
}
