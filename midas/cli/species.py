"""`midas species` and `midas new`, which start from the catalogue."""

import textwrap
from itertools import zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer

import midas
from midas.cli.options import Format, FormatOption, OverwriteOption, option
from midas.cli.printing import as_argument, paragraph, print_csv, print_json, print_table
from midas.scenario.commented import inline_toml

Entry = dict[str, Any]
_VALUE_WIDTH, _SOURCE_WIDTH = 22, 40  # beside the longest key, they fit 100 columns


def species(
    name: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]", help="A species to show. Without one, all are listed.")
    ] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """List the species that a stock can name, or show one with the source of each value."""
    # A Latin name is two words, and should not need quotes.
    described: Any = midas.species(" ".join(name) if name else None)
    if output_format is Format.JSON:
        print_json(described)
    elif output_format is Format.CSV:
        _print_csv([described] if name else described)
    elif name:
        _show(described)
    else:
        _list(described)


def new(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="The scenario to write.")] = Path("scenario.toml"),
    species: Annotated[str, option("NAME", "One of those that `midas species` lists.")] = "Lethrinus mahsena",
    overwrite: OverwriteOption = False,
) -> None:
    """Write a commented scenario that runs as it is, to edit into your own."""
    path = midas.new(file, species=species, overwrite=overwrite)
    entry: Any = midas.species(species)
    print(f"Wrote a scenario on {entry['name']}. Run it with: midas run {as_argument(path)}")


def _print_csv(entries: list[Entry]) -> None:
    import pandas as pd

    table = pd.DataFrame(
        entry | {"key": dotted} | given for entry in entries for dotted, given in entry["values"].items()
    ).drop(columns=["notes", "values"])
    table["value"] = [inline_toml(value) if isinstance(value, list) else value for value in table["value"]]
    print_csv(table)


def _list(entries: list[Entry]) -> None:
    columns = {"growth.linf": "L∞ ", "growth.k": "K ", "natural_mortality": "M ", "maturity.l50": "mature "}
    rows = []
    for entry in entries:
        values = [
            f"{given['value']:g}{'*' if given['assumed'] else ' '}" for given in map(entry["values"].get, columns)
        ]
        rows.append([entry["name"], entry["common_name"], entry["length"], *values, str(entry["oldest"])])
    print_table(["name", "common name", "length", *columns.values(), "oldest"], rows, text_columns=3)
    print()
    paragraph(
        "Lengths are in cm, and are the females' where the sexes differ. * is assumed, since the paper has none. "
        "`midas species NAME` shows every value with its source."
    )


def _show(entry: Entry) -> None:
    paragraph("{name} ({common_name}), {place}, after {paper}".format_map(entry))
    units = f"{entry['length'].capitalize()} lengths in cm, weights in kg, rates per year."
    print(f"{units} Oldest: {entry['oldest']} years.\n")
    rows: list[tuple[str, ...]] = []
    for dotted, given in entry["values"].items():
        # A matrix or a list of peaks takes a line for each of its parts.
        parts = map(inline_toml, given["value"] if isinstance(given["value"], list) else [given["value"]])
        values = [line for part in parts for line in textwrap.wrap(part, _VALUE_WIDTH)]
        rows += zip_longest([dotted], values, textwrap.wrap(given["source"], _SOURCE_WIDTH), fillvalue="")
    print_table(["key", "value", "source"], rows, text_columns=3)
    if entry["notes"]:
        print("\nNotes on the paper and its values:")
    for note in entry["notes"]:
        paragraph(f"- {note}", indent="  ")
    print(f'\nIn a stock: species = "{entry["name"]}"')
