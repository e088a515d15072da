"""`midas summary`."""

from typing import Annotated

import typer

from midas.cli.options import (
    Format,
    FormatOption,
    LimitOption,
    PluginOption,
    RepriceOption,
    ResultsArgument,
    YearsOption,
    open_repriced,
    option,
    span,
)
from midas.cli.printing import print_records, warn
from midas.errors import InputError


def summary(
    results: ResultsArgument,
    output_format: FormatOption = Format.TABLE,
    measures: Annotated[
        str | None, option("NAME,...", "The measures to show, or all. [default: a few in a table]")
    ] = None,
    years: YearsOption = None,
    limit: LimitOption = None,
    against: Annotated[str | None, option("PROCEDURE", "Show paired differences from it.")] = None,
    pooled: Annotated[bool, typer.Option("--pooled", help="Pool the cases of each set.")] = False,
    estimates: Annotated[bool, typer.Option("--estimates", help="Show the bias and CV of the estimates.")] = False,
    verdict: Annotated[bool, typer.Option("--verdict", help="Show only the finding.")] = False,
    economics: Annotated[
        bool, typer.Option("--economics", help="Show net present value and N/K, by cost set.")
    ] = False,
    break_even: Annotated[bool, typer.Option("--break-even", help="Show break-even samples and species.")] = False,
    cash_flow: Annotated[bool, typer.Option("--cash-flow", help="Show each year's costs and revenue.")] = False,
    settings: RepriceOption = None,
    plugins: PluginOption = None,
) -> None:
    """Print the performance measures, the verdict and the economics of a campaign, or of as much as is done."""
    from midas.cli import comparison

    flags = {"estimates": estimates, "verdict": verdict, "economics": economics}
    asked = [name for name, is_on in (flags | {"break-even": break_even, "cash-flow": cash_flow}).items() if is_on]
    if len(asked) > 1:
        raise InputError(f"--{asked[0]} and --{asked[1]} are different tables. Ask for one at a time.")
    opened = open_repriced(results, settings, plugins)
    names = [name.strip() for name in measures.split(",") if name] if measures else None
    names = list(opened.recorded_measures(pooled=pooled)) if measures == "all" else names
    options = {"years": span("--years", years), "limit": limit, "against": against, "pooled": pooled}
    if not asked and output_format is Format.TABLE:
        comparison.print_summary(opened, names, **options)
    else:
        opened, table = comparison.summarise(opened, table=[*asked, "measures"][0], measures=names, **options)
        if output_format is not Format.TABLE:
            print_records(table, output_format)
        elif verdict:
            comparison.print_finding(opened, pooled=pooled)
        elif economics:
            comparison.print_economics(opened, table, pooled=pooled)
        elif estimates:
            comparison.print_accuracy(opened, table)
        else:
            (comparison.print_break_even if break_even else comparison.print_cash_flow)(opened, table)
    is_priced = asked or (output_format is Format.TABLE and not (measures or years))
    if not is_priced and any(setting.startswith("economics") for setting in settings or ()):
        warn("no cost or price changes these measures. Add --economics to see its effect.")
