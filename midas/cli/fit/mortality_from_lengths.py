"""Total mortality and selectivity from length samples, with growth known."""

from typing import Annotated

import typer

from midas.cli.fit.method import figure, method
from midas.cli.fit.options import T0, K, LengthRange, Line, Linf, curve, number_option
from midas.cli.fit.outcome import Outcome, fitted_range, outcome
from midas.cli.fit.sources import LENGTHS, Sample, pooled
from midas.cli.options import numbers

FromLength = Annotated[
    float | None,
    number_option("--from-length", "LENGTH", "The length of full selection. By default, the modal class's upper edge."),
]

_FROM_LENGTH = {"from_length": "length of full selection{length}"}


@method(LENGTHS, plot="the catch curve, with the classes fitted marked")
def length_catch_curve(
    sample: Sample, linf: Linf, k: K, t0: T0 = 0.0, fit_range: LengthRange = None, method: Line = "regression"
) -> Outcome:
    """Z from the length-converted catch curve."""
    from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve

    fit = length_catch_curve(pooled(sample), curve(linf, k, t0), fit_range=fit_range, method=method)
    return outcome(
        fit,
        show="z intercept fish",
        values=fitted_range(fit, "length"),
        plot=lambda: figure("length_catch_curve", fit),
    )


@method(LENGTHS, plot="the selection ogive")
def selectivity(
    sample: Sample, linf: Linf, k: K, t0: T0 = 0.0, fit_range: LengthRange = None, method: Line = "regression"
) -> Outcome:
    """The selection ogive, from the left of that catch curve."""
    from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
    from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity

    line = length_catch_curve(pooled(sample), curve(linf, k, t0), fit_range=fit_range, method=method)
    ogive = catch_curve_selectivity(line)
    return outcome(
        ogive,
        line,
        show="l50 l75 l95 t50 t75 t95 z",
        values=fitted_range(line, "length"),
        meanings={
            **{f"l{share}": f"length at {share}% selection{{length}}" for share in (50, 75, 95)},
            **{f"t{share}": f"age at {share}% selection, years" for share in (50, 75, 95)},
        },
        plot=lambda: figure("selectivity", ogive, line),
    )


@method(LENGTHS, plot="the lengths, with the fish used and their mean")
def beverton_holt_z(sample: Sample, linf: Linf, k: K, from_length: FromLength = None) -> Outcome:
    """Z from the mean length of fully selected fish."""
    from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
    from midas.estimators.mortality_from_lengths.full_selection import past_the_mode

    start = past_the_mode(sample.data) if from_length is None else from_length
    fit = beverton_holt_z(pooled(sample), curve(linf, k), from_length=start)
    return outcome(
        fit,
        show="z mean_length from_length fish",
        meanings={**_FROM_LENGTH, "mean_length": "mean length of fully selected fish{length}"},
        plot=lambda: figure("beverton_holt_z", fit, sample.data),
    )


@method(LENGTHS, plot="mean length and Z over the years")
def gedamke_hoenig(
    sample: Sample,
    linf: Linf,
    k: K,
    from_length: FromLength = None,
    changes: Annotated[int | None, typer.Option(metavar="N", help="Changes in Z. By default a test chooses.")] = None,
    change_years: Annotated[str | None, typer.Option(metavar="YEAR,...", help="When Z changed, if known.")] = None,
) -> Outcome:
    """A Z that has changed, from mean length over the years."""
    from midas.estimators.mortality_from_lengths.gedamke_hoenig import gedamke_hoenig

    years = numbers("--change-years", change_years)
    fit = gedamke_hoenig(sample.data, curve(linf, k), from_length=from_length, changes=changes, change_years=years)
    lower, upper = zip(*fit.z_intervals, strict=True)
    return outcome(
        fit,
        show="z changes from_length",
        meanings={**_FROM_LENGTH, "z": "total mortality in the last period, per year", "changes": "changes in Z"},
        table={
            "period": range(1, fit.changes + 2),
            "period_start": (None, *fit.change_years),
            "period_start_se": (None, *fit.change_years_se),
            "period_z": fit.z_by_period,
            "period_z_se": fit.z_by_period_se,
            "period_z_lower": lower,
            "period_z_upper": upper,
        },
        plot=lambda: figure("gedamke_hoenig", fit, sample.data),
    )
