"""Growth curves through aged fish, and age-length keys."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from midas.cli.fit.method import figure, method
from midas.cli.fit.options import Errors, FixedT0, choice_option, number_option, range_option
from midas.cli.fit.outcome import Outcome, outcome
from midas.cli.fit.sources import AGES, Sample, lengths_beside
from midas.errors import InputError

WeightTo = Annotated[
    Path | None,
    typer.Option("--weight-to", metavar="LENGTHS", help="Undo ageing by length class, with a survey's lengths."),
]
BinWidth = Annotated[float | None, number_option("--bin-width", "WIDTH", "Of the length classes of the aged fish.")]
DecimalAges = Annotated[
    bool, typer.Option("--decimal-ages", help="Add to each whole age the part of the year gone by at capture.")
]

_CURVE = "the curve and its residuals"


@method(AGES, plot=_CURVE)
def growth(
    sample: Sample,
    t0: FixedT0 = None,
    errors: Errors = "normal",
    decimal_ages: DecimalAges = False,
    survey: WeightTo = None,
    bin_width: BinWidth = None,
) -> Outcome:
    """The von Bertalanffy curve, by least squares."""
    from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy

    check_decimal_ages(sample, decimal_ages)
    return _curve(fit_von_bertalanffy, sample, "", survey, bin_width, t0=t0, errors=errors, decimal_ages=decimal_ages)


@method(AGES, plot=_CURVE)
def seasonal_growth(
    sample: Sample, t0: FixedT0 = None, errors: Errors = "normal", survey: WeightTo = None, bin_width: BinWidth = None
) -> Outcome:
    """The same with seasons. It needs dates or decimal ages."""
    from midas.estimators.growth_from_ages.seasonal_growth import fit_seasonal_growth

    return _curve(fit_seasonal_growth, sample, "c ts", survey, bin_width, t0=t0, errors=errors)


@method(AGES, plot=_CURVE)
def two_phase_growth(
    sample: Sample,
    t0: FixedT0 = None,
    errors: Errors = "normal",
    decimal_ages: DecimalAges = False,
    th_range: Annotated[Any, range_option("--th", "The ages among which to look for the slowing.")] = None,
    survey: WeightTo = None,
    bin_width: BinWidth = None,
) -> Outcome:
    """The same with a slowing of growth around one age."""
    from midas.estimators.growth_from_ages.two_phase_growth import fit_two_phase_growth

    check_decimal_ages(sample, decimal_ages)
    options = {"t0": t0, "errors": errors, "decimal_ages": decimal_ages, "th_range": th_range}
    return _curve(fit_two_phase_growth, sample, "h th", survey, bin_width, **options)


@method(AGES, plot="the key, and the ages that it gives")
def age_length_key(
    sample: Sample,
    measured: Annotated[
        Path | None,
        typer.Option("--apply-to", metavar="LENGTHS", help="The lengths to age. By default, all those in AGES."),
    ] = None,
    bin_width: BinWidth = None,
    uncovered: Annotated[
        Any, choice_option("--uncovered", "nearest|omit", "For classes with no aged fish: borrow ages, or leave out.")
    ] = "nearest",
) -> Outcome:
    """The ages of measured fish, from those that were also aged.

    With --format csv, it prints a file that the catch curves can read.
    """
    from midas.estimators.growth_from_ages.age_length_key import age_length_key

    keyed = age_length_key(sample.data, lengths_beside(sample, measured, bin_width), uncovered=uncovered)
    return outcome(
        keyed,
        values={
            "measured_fish": keyed.fish,
            "aged_fish": keyed.key.counts.sum(),
            "uncovered_fish": keyed.uncovered_fish,
        },
        meanings={
            "measured_fish": "fish given an age",
            "aged_fish": "fish in the key",
            "uncovered_fish": "fish in classes with no aged fish",
        },
        table={
            "age": keyed.ages,
            "count": keyed.proportions * keyed.fish,
            "proportion": keyed.proportions,
            "proportion_se": keyed.proportions_se,
            "mean_length": keyed.mean_lengths,
            "mean_length_se": keyed.mean_lengths_se,
            "length_sd": keyed.length_sds,
        },
        details={"key": keyed.key.shares, "key_edges": keyed.key.edges, "key_ages": keyed.key.ages},
        plot=lambda: figure("age_length_key", keyed),
    )


def check_decimal_ages(sample: Sample, decimal_ages: bool) -> None:
    """Refuse --decimal-ages for fish with no dates, and mention it where it would change the ages."""
    readings = sample.data
    if decimal_ages and readings.times is None:
        raise InputError(f"--decimal-ages needs a date or month for each aged fish in {sample.path}. Add them.")
    if not decimal_ages and (readings.decimal_ages != readings.ages).any():
        print("note: ages are taken as read. --decimal-ages adds the part of the year gone by", file=sys.stderr)


def _curve(
    estimator: Callable[..., Any], sample: Sample, more: str, survey: Path | None, width: float | None, **options: Any
) -> Outcome:
    from midas.biology.growth import Growth
    from midas.estimators.growth_from_ages.stratified_weights import stratified_weights

    if width is not None and survey is None:
        raise InputError("--bin-width is for the classes of --weight-to. Give both, or neither.")
    strata = [stratified_weights(sample.data, lengths_beside(sample, survey, width))] if survey else []
    fit = estimator(sample.data, weights=strata[0].weights if strata else None, **options)
    return outcome(
        fit,
        *strata,
        show=f"linf k t0 {more} sigma rss fish",
        values={"phi_prime": Growth(fit.linf, fit.k).phi_prime},
        meanings={
            "h": "share by which K falls",
            "th": "age at which growth slows most, years",
            "sigma": "residual standard deviation" + (" of ln(length)" if fit.errors == "lognormal" else "{length}"),
            "rss": "residual sum of squares",
        },
        details={"covariance": fit.covariance},
        plot=lambda: figure("growth", fit),
    )
