"""`midas design`."""

from typing import TYPE_CHECKING, Annotated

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
from midas.cli.printing import paragraph, print_records, print_written

if TYPE_CHECKING:
    from midas.performance.design import Design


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

    from midas.cli.comparison import warn_of_trouble

    if plot:
        from midas.report.figures.design import plot_design
        from midas.report.style import check_figure_name, save_figure

        check_figure_name(plot)
    opened = open_repriced(results, settings, plugins)
    designs = midas.design(opened, pooled=pooled)
    warn_of_trouble(opened)
    if output_format is Format.TABLE:
        for fishery in designs:
            _print(fishery, every)
    else:
        print_records(pd.concat([fishery.table() for fishery in designs], ignore_index=True), output_format)
    if plot:
        save_figure(plot_design(designs), plot)
        print_written(plot)


def _print(fishery: "Design", every: bool) -> None:
    from midas.cli.comparison import print_page_table
    from midas.report.campaign.comparisons import programmes_table
    from midas.report.campaign.conclusion import design_finding
    from midas.report.campaign.finding import bounds_in_words, risk_in_words

    named = fishery.cheapest, fishery.cheapest_sure, fishery.nearest_miss
    if fishery.label:
        paragraph(f"{fishery.label}:")
    paragraph(f"{bounds_in_words(fishery)} {risk_in_words(fishery.objectives)}".strip())
    finding = design_finding([fishery])
    print()
    paragraph(" ".join([finding.headline, *finding.paragraphs]))
    shown = [programme for programme in fishery.programmes if every or programme.on_frontier or programme in named]
    print()
    print_page_table(programmes_table(fishery, shown))
    print()
    paragraph(
        f"{len(shown):,} of {len(fishery.programmes):,} programmes. Costs are present values, in {fishery.cost_set}. "
        "± is a standard error. ✓ meets the objectives, ✗ does not, and ? is within Monte Carlo error."
    )
    print()
