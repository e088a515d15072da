"""`midas summary`."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from midas.cli.comparison import BRIEF_MEASURES, FOUR_MEASURES, print_accuracy, print_comparison, warn_of_trouble
from midas.cli.economics import gives_costs, print_break_even, print_cash_flow, print_economics
from midas.cli.judgement import print_finding, print_methods
from midas.cli.options import (
    Format,
    FormatOption,
    LimitOption,
    RepriceOption,
    ResultsArgument,
    YearsOption,
    open_repriced,
    span,
)
from midas.cli.printing import as_argument, paragraph, print_records, warn
from midas.errors import InputError, suggest

if TYPE_CHECKING:
    from midas.performance.results import Results

_VIEW_OPTIONS = {
    "estimates": ("years", "limit"),
    "verdict": ("limit", "pooled"),
    "economics": ("against", "limit", "pooled"),
    "break-even": ("against", "pooled"),
    "cash-flow": ("pooled",),
}


def summary(
    results: ResultsArgument,
    output_format: FormatOption = Format.TABLE,
    measures: Annotated[
        str | None, typer.Option(metavar="NAME,...", help="The measures to show, or all. [default: a few in a table]")
    ] = None,
    years: YearsOption = None,
    limit: LimitOption = None,
    against: Annotated[str | None, typer.Option(metavar="PROCEDURE", help="Show paired differences from it.")] = None,
    pooled: Annotated[bool, typer.Option("--pooled", help="Pool the cases of each set.")] = False,
    estimates: Annotated[bool, typer.Option("--estimates", help="Show the bias and CV of the estimates.")] = False,
    verdict: Annotated[bool, typer.Option("--verdict", help="Show only the finding.")] = False,
    economics: Annotated[
        bool, typer.Option("--economics", help="Show net present value and N/K, by cost set.")
    ] = False,
    break_even: Annotated[bool, typer.Option("--break-even", help="Show break-even samples and species.")] = False,
    cash_flow: Annotated[bool, typer.Option("--cash-flow", help="Show each year's costs and revenue.")] = False,
    settings: RepriceOption = None,
) -> None:
    """Print the performance measures, the verdict and the economics of a campaign, or of as much as is done."""
    asked = {"estimates": estimates, "verdict": verdict, "economics": economics}
    views = [name for name, is_on in (asked | {"break-even": break_even, "cash-flow": cash_flow}).items() if is_on]
    given = {"measures": measures, "years": years, "limit": limit, "against": against, "pooled": pooled or None}
    _check_options(views, [name for name, value in given.items() if value is not None])
    opened, judged = open_repriced(results, settings), span("--years", years)
    if limit is not None:
        from midas.performance.measures import Criteria

        opened = opened.with_overrides({"objectives.limit": Criteria.within(0, None, limit).limit})
    if views:
        _print_view(opened, views[0], output_format, judged, against, pooled)
        return
    print_measures(opened, output_format, measures, years=judged, limit=limit, against=against, pooled=pooled)
    is_priced = output_format is Format.TABLE and not (measures or years)
    if not is_priced and any(setting.startswith("economics") for setting in settings or ()):
        warn("no cost or price changes these measures. Add --economics to see its effect.")


def _check_options(views: list[str], options: list[str]) -> None:
    if len(views) > 1:
        raise InputError(f"--{views[0]} and --{views[1]} are different tables. Ask for one at a time.")
    for view in views:
        for option in options:
            if option not in _VIEW_OPTIONS[view]:
                takes = " and ".join(f"--{name}" for name in _VIEW_OPTIONS[view])
                raise InputError(f"--{view} cannot go with --{option}. It takes {takes}.")


def _print_view(
    results: "Results", view: str, output_format: Format, years: Any, against: str | None, pooled: bool
) -> None:
    from midas.performance.verdict import verdict_table

    show: Callable[[], None]
    if view == "estimates":
        table = results.estimates(years=years or (0, 0))
        show = partial(print_accuracy, results, table)
    elif view == "verdict":
        table = verdict_table(results, pooled=pooled)
        show = partial(print_finding, results, pooled=pooled)
    elif view == "economics":
        table = results.economics(against=against, pooled=pooled)
        show = partial(print_economics, results, table, pooled=pooled)
    elif view == "break-even":
        table = results.break_even(against=against, pooled=pooled)
        show = partial(print_break_even, results, table)
    else:
        table = results.cash_flow(pooled=pooled)
        show = partial(print_cash_flow, results, table)
    warn_of_trouble(results)
    if output_format is Format.TABLE:
        show()
    else:
        print_records(table, output_format)


def print_measures(
    results: "Results", output_format: Format, measures: str | None, *, brief: bool = False, **options: Any
) -> None:
    """Print some measures, and by default the economics and the verdict. `options` are as in `Results.summary`."""
    from midas.performance.measures import MEASURES
    from midas.scenario.objectives import managed_years

    names = list(MEASURES) if measures == "all" else [name.strip() for name in (measures or "").split(",") if name]
    for name in names:
        if name not in MEASURES:
            raise InputError(f"there is no measure {name}. {suggest(name, MEASURES)}")
    with warnings.catch_warnings(record=True) as caught:
        table = results.summary(**options)
    for warning in caught:
        warn(str(warning.message))
    warn_of_trouble(results)
    if output_format is not Format.TABLE:
        print_records(table[table.measure.isin(names)] if names else table, output_format)
    else:
        base, against = results.scenario.base, options.get("against")
        limit = options.get("limit") or base.objectives.limit
        first, last = options.get("years") or managed_years(base.years)
        counts = table.replicates if results.is_partial else [base.replicates]
        replicates = " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
        pooled, is_whole = options.get("pooled", False), bool(base.years and not measures and not options.get("years"))
        # A bound is on a procedure's own value, and not on a difference.
        verdicts = results.verdicts(pooled=pooled) if is_whole and not against else []
        paragraph(
            f"{'PARTIAL: ' * results.is_partial}{base.name}, years {first:g} to {last:g}: "
            f"mean ± standard error of {replicates} replicates"
            f"{f', less {against}' if against else ''}. "
            f"The limit is {100 * limit:g}% of unfished spawning biomass (SSB)."
            + " A ? means that more replicates could change the answer."
            * any(each.objectives.bounds for each in verdicts)
        )
        if is_whole:
            print()
            print_methods(results)
        print_comparison(results, table, names or (BRIEF_MEASURES if brief else FOUR_MEASURES), verdicts)
        if is_whole:
            print()
            if gives_costs(results):
                worth = results.economics(against=against, pooled=pooled)
                print_economics(results, worth, pooled=pooled, only_used=True)
            else:
                print(f"For net present value and N/K: midas summary {as_argument(results.name)} --economics")
            print()
            print_finding(results, pooled=pooled)
