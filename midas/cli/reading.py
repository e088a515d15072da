"""The readers' options on the command line, written once for every command that takes a user's file."""

import functools
import inspect
import sys
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import typer

import midas
from midas.cli.printing import printable, warn
from midas.errors import InputError

if TYPE_CHECKING:
    from midas.data.reading import Account

    FileOptions: TypeAlias = midas.ReadOptions
else:
    FileOptions = Any  # the real class would import pandas for `midas --help`

Command = Callable[..., None]
ByOption = Annotated[
    list[str] | None,
    typer.Option("--by", metavar="ROLE", help="One result for each species, sex, gear, place or year."),
]

_TEXT, _TEXTS = str | None, list[str] | None
# By field of ReadOptions: the flag, its type, the word for its value, and its help.
_FLAGS: dict[str, tuple[str, Any, str | None, str]] = {
    "columns": ("--column", _TEXTS, "ROLE=NAME", "Name a column, as in length=FL. Repeat for more or other names."),
    "unit": ("--unit", _TEXT, "UNIT", "Of the file's lengths, if it states none: mm, cm, m or in."),
    "weight_unit": ("--weight-unit", _TEXT, "UNIT", "Of its weights: mg, g, kg, oz or lb."),
    "age_unit": ("--age-unit", _TEXT, "UNIT", "Of its ages: days, weeks, months or years."),
    "age_plus_group": ("--age-plus-group", float | None, "AGE", "The last age, if it holds all older fish too."),
    "bin_width": ("--bin-width", float | None, "WIDTH", "Of length classes, in the unit of the output."),
    "closed": ("--closed", _TEXT, "SIDE", "The edge that a bin of raw lengths holds: left or right."),
    "class_labels": ("--class-labels", _TEXT, "KIND", "What names a length class: mid, lower or upper."),
    "samples": ("--samples", _TEXT, "RULE", "A length sample for each date, month, quarter or year, or all."),
    "species": ("--species", _TEXTS, "NAME", "Keep this species."),
    "pool_species": ("--pool-species", bool, None, "Read several species as one."),
    "sex": ("--sex", _TEXTS, "F|M", "Keep this sex."),
    "gear": ("--gear", _TEXTS, "NAME", "Keep this gear. Repeat for more."),
    "place": ("--place", _TEXTS, "NAME", "Keep this place. Repeat for more."),
    "year": ("--year", _TEXTS, "YEAR", "Keep this year, or a span such as 2010:2015."),
    "day_first": ("--day-first/--month-first", bool | None, None, "How to read 01/06/2021."),
    "layout": ("--layout", _TEXT, "NAME", "fish, classes, classes-down, classes-across or raw-columns."),
    "sheet": ("--sheet", _TEXT, "NAME", "The sheet of a workbook."),
    "header_line": ("--header-line", int | None, "N", "The line with the column names, or 0 for none."),
    "encoding": ("--encoding", _TEXT, "NAME", "The text's code page, such as cp1252."),
    "separator": ("--separator", _TEXT, "MARK", "Between columns: a character, tab or space."),
    "decimal": ("--decimal", _TEXT, "MARK", "The decimal mark: . or ,"),
    "missing": ("--missing", _TEXTS, "TEXT", "A mark of a missing value, such as -99."),
    "female": ("--female", _TEXTS, "CODE", "The file's code for females."),
    "male": ("--male", _TEXTS, "CODE", "The file's code for males."),
    "mature": ("--mature", _TEXTS, "STAGE", "A stage that counts as mature. Repeat for more."),
    "mature_from": ("--mature-from", float | None, "STAGE", "The lowest numbered stage that counts as mature."),
}


def reads_files(*, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command the readers' flags, gathered into its parameter `reading`.

        @reads_files(without=["bin_width"])
        def growth(file: Path, *, reading: FileOptions) -> None:
            ages = midas.read_ages(file, reading)
            print_account(ages.account)

    Args:
        without: Fields of ReadOptions to offer no flag for, as when the command has its own of that name.
    """
    flags = {name: flag for name, flag in _FLAGS.items() if name not in without}
    added = [
        inspect.Parameter(
            f"reading_{name}",
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=Annotated[kind, typer.Option(flag, metavar=metavar, help=text, show_default=False)],
        )
        for name, (flag, kind, metavar, text) in flags.items()
    ]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_flags(*arguments: Any, **given: Any) -> None:
            settings = {name: given.pop(f"reading_{name}") for name in flags}
            named = list(map(_role_and_name, settings.get("columns") or []))
            settings["columns"] = {role: [name for other, name in named if other == role] for role, _ in named}
            command(*arguments, **given, reading=midas.ReadOptions(**settings))

        declared = [parameter for name, parameter in inspect.signature(command).parameters.items() if name != "reading"]
        set_parameters(with_flags, [*declared, *added])
        return with_flags

    return decorate


def set_parameters(command: Command, parameters: list[inspect.Parameter]) -> None:
    """Have Typer take these as a command's arguments and options. It reads both the signature and the annotations."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


def print_account(account: "Account", *, warnings: bool = True) -> None:
    """Say on standard error what was read, and unless the caller will, what to check."""
    print("read", "\n".join(map(printable, account.lines())), file=sys.stderr)
    for warning in account.warnings if warnings else ():
        warn(warning)


def _role_and_name(text: str) -> tuple[str, str]:
    role, equals, name = text.partition("=")
    if not equals:
        raise InputError(f"--column is {text}. Give a role and a name, such as --column length=FL.")
    return role.strip(), name
