"""`midas report`."""

from collections.abc import Container
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import midas
from midas.cli.options import OverwriteOption, PluginOption, RepriceOption, ResultsArgument, open_repriced, option
from midas.errors import InputError


class FigureFormat(StrEnum):
    """How figures are saved."""

    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


def report(
    results: ResultsArgument,
    out: Annotated[Path | None, option("FILE.html", "The page. [default: beside RESULTS]")] = None,
    cases: Annotated[str | None, option("N,...", "The cases to draw, counted from 0. [default: up to four]")] = None,
    stocks: Annotated[str | None, option("NAME,...", "The stocks to draw.")] = None,
    procedures: Annotated[str | None, option("NAME,...", "The procedures to draw.")] = None,
    figures: Annotated[Path | None, option("FOLDER", "Save each figure here too.")] = None,
    figure_format: Annotated[
        FigureFormat, typer.Option(case_sensitive=False, help="The format of those figures.")
    ] = FigureFormat.PNG,
    settings: RepriceOption = None,
    overwrite: OverwriteOption = False,
    plugins: PluginOption = None,
) -> None:
    """Write one offline HTML page that says which management procedure to pick, and shows why."""
    opened = open_repriced(results, settings, plugins)
    page = midas.report(
        opened,
        out=out,
        cases=_case_numbers(cases),
        stocks=_names(stocks, opened.scenario.base.stocks),
        procedures=_names(procedures, opened.scenario.base.procedures),
        figures=figures,
        figure_format=figure_format.value,
        overwrite=overwrite,
    )
    print(f"The report is in {page}" + (f", and its figures are in {figures}" if figures else ""))


def _case_numbers(text: str | None) -> list[int] | None:
    try:
        return None if text is None else [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--cases is {text}. Give whole numbers with commas between them, such as 0,3.") from None


def _names(text: str | None, known: Container[str]) -> list[str] | None:
    if text is None:
        return None
    return [text] if text in known else [part.strip() for part in text.split(",")]
