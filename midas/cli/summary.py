"""`midas summary`."""

import warnings
from typing import Annotated, Any

import typer

import midas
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
from midas.cli.printing import as_argument, paragraph, print_records, warn
from midas.errors import InputError

FOUR_MEASURES = ("final_biomass_ratio", "years_below_limit", "final_f", "mean_catch")  # of Pilling et al. (1999)
BRIEF_MEASURES = ("final_ssb_ratio", "final_f", "mean_catch")  # which fit 80 columns beside a bound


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
    from midas.cli.economics import print_break_even, print_cash_flow, print_economics
    from midas.performance.summary import with_limit

    flags = {"estimates": estimates, "verdict": verdict, "economics": economics}
    asked = [name for name, is_on in (flags | {"break-even": break_even, "cash-flow": cash_flow}).items() if is_on]
    if len(asked) > 1:
        raise InputError(f"--{asked[0]} and --{asked[1]} are different tables. Ask for one at a time.")
    opened = with_limit(open_repriced(results, settings, plugins), limit)
    names = [name.strip() for name in measures.split(",") if name] if measures else None
    names = list(opened.known_measures.of_stocks) if measures == "all" else names
    options = {"years": span("--years", years), "against": against, "pooled": pooled}
    if not asked and output_format is Format.TABLE:
        print_summary(opened, names, **options)
    else:
        table = _summarise(opened, table=[*asked, "measures"][0], measures=names, limit=limit, **options)
        if output_format is not Format.TABLE:
            print_records(table, output_format)
        elif verdict:
            comparison.print_finding(opened, pooled=pooled)
        elif economics:
            print_economics(opened, table, pooled=pooled)
        else:
            show = comparison.print_accuracy if estimates else print_break_even if break_even else print_cash_flow
            show(opened, table)
    is_priced = asked or (output_format is Format.TABLE and not (measures or years))
    if not is_priced and any(setting.startswith("economics") for setting in settings or ()):
        warn("no cost or price changes these measures. Add --economics to see its effect.")


def print_summary(
    results: "midas.Results",
    names: list[str] | None = None,
    *,
    brief: bool = False,
    years: tuple[int, int] | None = None,
    against: str | None = None,
    pooled: bool = False,
) -> None:
    """Print some measures. By default print a few, with the user's own, and then the economics and the verdict."""
    from midas.cli.comparison import print_finding, print_measures, print_sentences
    from midas.cli.economics import print_economics
    from midas.report.campaign.methods import methods_in_words
    from midas.scenario.objectives import managed_years

    base = results.scenario.base
    is_whole = bool(base.years and not names and not years)
    names = names or [*(BRIEF_MEASURES if brief else FOUR_MEASURES), *results.known_measures.users]
    table = _summarise(results, measures=[*names, "assessment_failures"], years=years, against=against, pooled=pooled)
    first, last = years or managed_years(base.years)
    counts = table.replicates if results.is_partial else [base.replicates]
    replicates = " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
    verdicts = results.verdicts(pooled=pooled) if is_whole else []
    judged = [] if against else verdicts  # a bound is on a procedure's own value, and not on a difference
    paragraph(
        f"{'PARTIAL: ' * results.is_partial}{base.name}, years {first:g} to {last:g}: "
        f"mean ± standard error of {replicates} replicates{f', less {against}' if against else ''}. "
        f"The limit is {100 * base.objectives.limit:g}% of unfished spawning biomass (SSB)."
        + " A difference between percentages is in points." * bool(against)
        + " A ? means that more replicates could change the answer." * any(case.objectives.bounds for case in judged)
    )
    if is_whole:
        print()
        for line in methods_in_words(results.scenario).values():
            print_sentences(line, indent="  ")
    print_measures(results, table, names, judged)
    if is_whole:
        print()
        if any(case.economics.model_fields_set for case in results.scenario.cases):
            print_economics(results, results.economics(against=against, pooled=pooled), pooled=pooled, only_used=True)
        else:
            print(f"For net present value and N/K: midas summary {as_argument(results.name)} --economics")
        print()
        print_finding(results, pooled=pooled)


def _summarise(results: "midas.Results", **options: Any) -> Any:
    """Call `midas.summary`, and print its warnings and those of the runs."""
    from midas.cli.comparison import warn_of_trouble

    with warnings.catch_warnings(record=True) as caught:
        table = midas.summary(results, **options)
    for warning in caught:
        warn(str(warning.message))
    warn_of_trouble(results)
    return table
