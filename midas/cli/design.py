"""`midas design`."""

from typing import TYPE_CHECKING, Annotated

import typer

from midas.cli.comparison import warn_of_trouble, yes_or_no
from midas.cli.judgement import print_sentences
from midas.cli.options import Format, FormatOption, PlotOption, RepriceOption, ResultsArgument, open_repriced
from midas.cli.printing import paragraph, print_records, print_table, print_written
from midas.report.numbers import with_error

if TYPE_CHECKING:
    from midas.performance.design import Design


def design(
    results: ResultsArgument,
    output_format: FormatOption = Format.TABLE,
    settings: RepriceOption = None,
    pooled: Annotated[bool, typer.Option("--pooled", help="Average each programme over each set of cases.")] = False,
    every: Annotated[bool, typer.Option("--all", help="List the programmes that are off the frontier too.")] = False,
    plot: PlotOption = None,
) -> None:
    """Find the cheapest monitoring that meets the objectives, and the frontier of cost against risk and catch."""
    import pandas as pd

    if plot:
        from midas.report.figures.design import plot_design
        from midas.report.style import check_figure_name, save_figure

        check_figure_name(plot)
    opened = open_repriced(results, settings)
    designs = opened.design(pooled=pooled)
    warn_of_trouble(opened)
    if output_format is Format.TABLE:
        for each in designs:
            _print(each, every)
    else:
        table = pd.concat([each.table() for each in designs], ignore_index=True)
        print_records(table, output_format)
    if plot:
        save_figure(plot_design(designs), plot)
        print_written(plot)


def _print(found: "Design", every: bool) -> None:
    from midas.report.campaign.conclusion import design_finding
    from midas.report.campaign.finding import bounds_in_words, risk_in_words
    from midas.report.campaign.wording import wording

    cheapest, sure, nearest = found.cheapest, found.cheapest_sure, found.nearest_miss
    if found.label:
        paragraph(f"{found.label}:")
    paragraph(f"{bounds_in_words(found.objectives, found.bound_years)} {risk_in_words(found.objectives)}".strip())
    finding = design_finding([found])
    print()
    print_sentences(" ".join([finding.headline, *finding.paragraphs]))
    shown = [each for each in found.programmes if every or each.on_frontier or each in (cheapest, sure, nearest)]
    print()
    print_table(
        [
            "procedure",
            "programme",
            f"cost\n({found.currency})",
            wording(found.risk_measure).phrase,
            "mean catch\n(t)",
            "meets",
            "frontier",
        ],
        (
            [
                *(each.procedure, each.description, f"{each.cost.mean:,.0f}"),
                with_error(each.risk.mean, each.risk.standard_error, decimals=3),
                with_error(each.catch.mean, each.catch.standard_error),
                yes_or_no(each.standing),
                "yes" if each.on_frontier else "no",
            ]
            for each in shown
        ),
        text_columns=2,
    )
    print()
    paragraph(
        f"{len(shown):,} of {len(found.programmes):,} programmes. Costs are present values, in {found.cost_set}. "
        "± is a standard error, and ? is within Monte Carlo error."
    )
    print()
