"""The kinds of value that a key can take."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, AllowInfNan, BeforeValidator, Discriminator, Field, Strict, Tag

from midas.schema.section import KeyProblem, Section


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _season(season: tuple[float, float]) -> tuple[float, float]:
    if season[0] == season[1] or season == (1, 0):
        raise KeyProblem("", f"is {list(season)}, which has no length. Give a start and an end, such as [0.2, 0.5].")
    return season


def _rising(bounds: tuple[float, ...]) -> tuple[float, ...]:
    if any(low >= high for low, high in pairwise(bounds)):
        raise KeyProblem("", f"is {list(bounds)}. Its values must rise.")
    return bounds


def _name(name: str) -> str:
    if not 0 < len(name) <= 100 or "\0" in name:
        raise KeyProblem("", "is not a usable name. Give from 1 to 100 characters of text.")
    return name


Number = Annotated[float, Strict(), AllowInfNan(False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Whole = Annotated[int, Strict(), BeforeValidator(_whole)]
Switch = Annotated[bool, Strict()]
Name = Annotated[str, Strict(), AfterValidator(_name)]
Season = Annotated[tuple[Share, Share], AfterValidator(_season)]
Range = Annotated[tuple[NonNegative, NonNegative], AfterValidator(_rising)]
PositiveRange = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]
Rising = Annotated[tuple[Number, ...], AfterValidator(_rising)]

# A key that takes several kinds of value is checked as the kind that it holds, so that an error is about that kind.
AS_NUMBER, AS_TEXT, AS_LIST, AS_TABLE = Tag("<number>"), Tag("<text>"), Tag("<list>"), Tag("<table>")
AS_OTHER_TABLE = Tag("<other>")  # where two kinds of table are told apart by their keys


def has_any_key(given: Any, *names: str) -> bool:
    """Whether a value is a table with one of these keys."""
    return isinstance(given, Mapping) and any(name in given for name in names)


def _kind_of(value: Any) -> str:
    if isinstance(value, Mapping | Section):
        return AS_TABLE.tag
    if isinstance(value, list | tuple):
        return AS_LIST.tag
    return AS_TEXT.tag if isinstance(value, str) else AS_NUMBER.tag


def one_of(kinds: str) -> Discriminator:
    """Mark a union of tagged kinds. `kinds` names them for the error message."""
    return Discriminator(_kind_of, custom_error_type="wrong_kind", custom_error_message=f"Input should be {kinds}")
