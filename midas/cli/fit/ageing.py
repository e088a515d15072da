"""Checks on ages, and ages from otolith weight."""

from typing import Annotated, Any

import typer

from midas.cli.fit.columns import if_complete, require
from midas.cli.fit.method import figure, method
from midas.cli.fit.options import choice_option
from midas.cli.fit.outcome import Outcome, outcome, table_columns
from midas.cli.fit.sources import Sample, fish
from midas.cli.reading import BIOLOGY_OPTIONS

_UNUSED = (*BIOLOGY_OPTIONS, "unit")
_READERS = fish("A column of ages for each reader.", need=("readers",), without=_UNUSED)
_MARGINS = fish(
    "Each otolith's marginal increment, and its date or month.",
    need=("month", "marginal_increment"),
    want=("age",),
    without=_UNUSED,
)
_EDGES = fish("Each otolith's type of edge, and its date or month.", need=("month", "edge"), without=_UNUSED)
_OTOLITHS = fish(
    "Each otolith's weight, with an age for those that were read.",
    need=("otolith_weight",),
    want=("age",),
    without=_UNUSED,
)
_CYCLE = {"cycles_per_year": "1, 2, or 0 for none that is clear", "p_value": "of the test that there is no cycle"}


@method(_READERS, plot="each reader's ages against another's")
def reader_precision(sample: Sample) -> Outcome:
    """Agreement, APE and CV between readers, and their bias."""
    from midas.estimators.ageing.reader_precision import reader_precision

    found = reader_precision(sample.data.filter(like="reader_"))
    names = "first_reader", "second_reader", "pair_fish", "difference", "p_value"
    return outcome(
        found,
        show="agreement within_one_year ape cv fish readers",
        meanings={
            "agreement": "fish on which all agree, %",
            "within_one_year": "or differ by a year at most, %",
            "ape": "average percent error",
            "cv": "average CV, %",
            "readers": "readers compared",
        },
        table=table_columns(names, found.pairs),
        plot=lambda: figure("reader_precision", found),
    )


@method(_MARGINS, plot="the mean margin in each month")
def marginal_increments(
    sample: Sample,
    raw: Annotated[bool, typer.Option("--raw", help="Do not divide each margin by the mean at its age.")] = False,
) -> Outcome:
    """The otolith's margin by month: does a ring form once a year?"""
    from midas.estimators.ageing.marginal_increments import marginal_increments

    ages = None if raw else if_complete(sample, "age", "no margin was divided by the mean at its age")
    found = marginal_increments(sample.data["month"], sample.data["marginal_increment"], ages=ages)
    return outcome(
        found,
        show="cycles_per_year p_value lowest_month relative fish",
        meanings={**_CYCLE, "lowest_month": "month of the narrowest margin", "relative": "over the mean at each age"},
        table={"month": found.months, "month_fish": found.month_fish, "mean": found.means, "mean_se": found.means_se},
        plot=lambda: figure("marginal_increments", found),
    )


@method(_EDGES, plot="the share of one type of edge in each month")
def edge_types(
    sample: Sample,
    edge: Annotated[str | None, typer.Option("--edge", metavar="TYPE", help="To follow. By default, opaque.")] = None,
) -> Outcome:
    """The same from the type of zone at the edge."""
    from midas.estimators.ageing.edge_types import edge_types

    found = edge_types(sample.data["month"], sample.data["edge"], edge=edge)
    lower, upper = found.shares_interval
    return outcome(
        found,
        show="edge cycles_per_year p_value peak_month fish",
        meanings={**_CYCLE, "edge": "type followed", "peak_month": "month in which it is most common"},
        table={
            "month": found.months,
            "month_fish": found.month_fish,
            "share": found.shares,
            "share_lower": lower,
            "share_upper": upper,
        },
        details={"types": found.types, "counts": found.counts},
        plot=lambda: figure("edge_types", found),
    )


@method(_OTOLITHS, plot="the line, and the ages that it gives")
def otolith_weight(
    sample: Sample,
    regression: Annotated[
        Any,
        choice_option(
            "--regression", "weight-on-age|age-on-weight", "The second is closer for one fish, but raises Z."
        ),
    ] = "weight-on-age",
) -> Outcome:
    """Ages of unread otoliths from their weight.

    It counts the unread otoliths at each age. With --format csv, it prints a file that the catch curves can read.
    """
    from midas.estimators.ageing.otolith_weight import otolith_weight_ages

    require(sample, "age")
    weights, read = sample.data["otolith_weight"], sample.data["age"].notna()
    fit = otolith_weight_ages(
        weights[read],
        sample.data["age"][read],
        unread_weights=weights[~read],
        regression=regression,
        weight_unit=sample.account.units.get("otolith_weight"),
    )
    line = f"of {regression.replace('_', ' ')}"
    return outcome(
        fit,
        show="intercept slope r_squared age_error agreement within_one_year",
        values={"read_fish": fit.fish, "unread_fish": fit.estimated_ages.size},
        meanings={
            **dict.fromkeys(("intercept", "slope", "r_squared"), line),
            "age_error": "root mean square error, years",
            "agreement": "read ages matched, %",
            "within_one_year": "or missed by a year at most, %",
            "read_fish": "otoliths in the regression",
            "unread_fish": "otoliths aged by it",
        },
        table={"age": fit.frequency.ages, "count": fit.frequency.counts},
        details={"estimated_ages": fit.estimated_ages, "estimated_lines": weights.index[~read].tolist()},
        warnings=["Every otolith was read, so the counts are those of their own estimates."] if read.all() else [],
        plot=lambda: figure("otolith_weight", fit),
    )
