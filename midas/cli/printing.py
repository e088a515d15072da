"""Tables, CSV and JSON on standard output, and warnings on standard error."""

import contextlib
import json
import sys
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from midas.cli.options import Format
from midas.errors import ScenarioWarning
from midas.files import csv_text, json_ready
from midas.words import NAME_MARK, printable

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1) -> None:
    """Print columns that are never cut short: the first few flush left, and the rest flush right."""
    header = [heading.split("\n") for heading in headings]
    depth = max(map(len, header))
    lines = [*zip(*([""] * (depth - len(parts)) + parts for parts in header), strict=True), *rows]
    lines = [[printable(cell) for cell in line] for line in lines]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(depth, ["-" * width for width in widths])
    for line in lines:
        cells = [cell.ljust(widths[i]) if i < text_columns else cell.rjust(widths[i]) for i, cell in enumerate(line)]
        print("  ".join(cells).rstrip())


def paragraph(text: str, *, indent: str = "") -> None:
    """Print some sentences, with `indent` before each line but the first."""
    text = printable(text.replace(NAME_MARK, ""))
    print(textwrap.fill(text, 80, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False))


def as_argument(path: "str | Path") -> str:
    """Write a path for a command that the user is to type. Double quotes work in every shell, Windows' too."""
    return printable(f'"{path}"' if " " in str(path) else str(path))


def print_csv(table: "pd.DataFrame") -> None:
    """Print a table as CSV."""
    sys.stdout.write(csv_text(table))


def print_json(value: Any) -> None:
    """Print strict JSON, in which a missing number is null."""
    print(json.dumps(json_ready(value), indent=2, allow_nan=False))


def print_records(table: "pd.DataFrame", output_format: Format) -> None:
    """Print a table as CSV, or else as a JSON list with an object for each row."""
    if output_format is Format.CSV:
        print_csv(table)
    else:
        print_json(table.to_dict("records"))


def print_written(path: "Path") -> None:
    """Say that a file was written, on standard error."""
    print(printable(f"Wrote {path}."), file=sys.stderr)


def warn(text: str) -> None:
    """Print a warning."""
    print(f"warning: {printable(text)}", file=sys.stderr)


@contextlib.contextmanager
def printing_scenario_warnings() -> Iterator[None]:
    """Print each different `ScenarioWarning` once, as it is given, and without Python's file and line."""
    show_other, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *place: Any, **options: Any) -> None:
        if not issubclass(category, ScenarioWarning):
            show_other(message, category, *place, **options)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    with warnings.catch_warnings(action="always", category=ScenarioWarning):
        warnings.showwarning = show
        yield
