"""Total mortality from counts at age."""

from typing import Annotated, Any

import typer

from midas.cli.fit.method import figure, method
from midas.cli.fit.options import AgeRange, AnyM, Line, choice_option
from midas.cli.fit.outcome import Outcome, fitted_range, outcome
from midas.cli.fit.sources import AGE_COUNTS, Sample

Start = Annotated[Any, choice_option("--start", "mode|after-mode", "Where to start without --ages.")]


@method(AGE_COUNTS, plot="the catch curve, with the ages fitted marked")
def catch_curve(
    sample: Sample,
    fit_range: AgeRange = None,
    start: Start = "after-mode",
    method: Line = "regression",
    weighted: Annotated[bool, typer.Option("--weighted", help="Weight each age by its predicted ln(count).")] = False,
) -> Outcome:
    """Z from a line through ln(count) against age."""
    from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve

    fit = age_catch_curve(sample.data, fit_range=fit_range, start=start, method=method, weighted=weighted)
    return outcome(
        fit, show="z intercept fish", values=fitted_range(fit, "age"), plot=lambda: figure("catch_curve", fit)
    )


@method(AGE_COUNTS, plot="the catch at age, with the ages used marked")
def chapman_robson(sample: Sample, fit_range: AgeRange = None, start: Start = "after-mode") -> Outcome:
    """Z and survival from the mean age of fully selected fish."""
    from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson

    fit = chapman_robson(sample.data, fit_range=fit_range, start=start)
    return outcome(
        fit,
        show="z survival dispersion fish",
        values=fitted_range(fit, "age"),
        meanings={"survival": "share that survives a year"},
        plot=lambda: figure("chapman_robson", fit),
    )


@method(AGE_COUNTS, plot="the fit through both limbs, and its ogive")
def logistic_catch_curve(sample: Sample, fit_range: AgeRange = None, natural_mortality: AnyM = None) -> Outcome:
    """Z and logistic selectivity together, from every age.

    Give M if you can. Without it, young fish take the Z of old ones.
    """
    from midas.estimators.mortality_from_ages.logistic_catch_curve import logistic_catch_curve

    fit = logistic_catch_curve(sample.data, fit_range=fit_range, natural_mortality=natural_mortality)
    return outcome(
        fit,
        show="z t50 t95 dispersion fish",
        values=fitted_range(fit, "age"),
        meanings={f"t{share}": f"age at {share}% selection, years" for share in (50, 95)},
        plot=lambda: figure("logistic_catch_curve", fit),
    )
