"""`midas design`."""

from typing import Annotated

import typer

import midas
from midas.cli.options import (
    Format,
    FormatOption,
    PlotOption,
    PluginOption,
    RepriceOption,
    ResultsArgument,
    open_repriced,
)
from midas.cli.printing import print_records, print_written


def design(
    results: ResultsArgument,
    output_format: FormatOption = Format.TABLE,
    settings: RepriceOption = None,
    pooled: Annotated[bool, typer.Option("--pooled", help="Average each programme over each set of cases.")] = False,
    every: Annotated[bool, typer.Option("--all", help="List the programmes that are off the frontier too.")] = False,
    plot: PlotOption = None,
    plugins: PluginOption = None,
) -> None:
    """Find the cheapest monitoring that meets the objectives, and the frontier of cost against risk and catch."""
    import pandas as pd

    from midas.cli.comparison import print_design, warn_of_trouble

    if plot:
        from midas.report.style import check_figure_name, save_figure

        check_figure_name(plot)
    opened = open_repriced(results, settings, plugins)
    designs = midas.design(opened, pooled=pooled)
    warn_of_trouble(opened)
    if output_format is Format.TABLE:
        for fishery in designs:
            print_design(fishery, every=every)
    else:
        print_records(pd.concat([fishery.table() for fishery in designs], ignore_index=True), output_format)
    if plot:
        save_figure(midas.plot.monitoring_design(designs), plot)
        print_written(plot)
