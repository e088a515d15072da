"""Growth from each fish's rings, or from increments."""

import sys
from typing import Annotated, Any

import typer

from midas.cli.fit.columns import complete, has
from midas.cli.fit.method import figure, method
from midas.cli.fit.options import choice_option, number_option
from midas.cli.fit.outcome import Outcome, outcome
from midas.cli.fit.sources import Sample, fish
from midas.cli.reading import BIOLOGY_OPTIONS
from midas.errors import InputError

Regression = Annotated[
    Any, choice_option("--regression", "ordinary|geometric-mean", "Of length on radius, for the intercept.")
]
Intercept = Annotated[float | None, number_option("--intercept", "LENGTH", "Use this intercept, and no regression.")]

_RING = ("ring", "radius", "capture_radius")
_RINGS = fish(
    "Each ring's radius, with the fish's length and radius at capture.",
    need=(*_RING, "length"),
    want=("age",),
    without=BIOLOGY_OPTIONS,
)
_HISTORIES = fish(
    "A row for each length of each fish: fish, age, length. Or a file of rings.",
    need=("fish", "length"),
    want=("age", *_RING),
    without=BIOLOGY_OPTIONS,
)
_INCREMENTS = fish(
    "Lengths at age, as means or single fish. With --tags, a row for each capture: fish, date, length.",
    need=("length",),
    want=("age", "fish", "date"),
    without=BIOLOGY_OPTIONS,
)


@method(_RINGS, plot="length against radius, and each fish's lengths")
def back_calculate(
    sample: Sample,
    regression: Regression = "ordinary",
    intercept: Intercept = None,
    each_fish: Annotated[bool, typer.Option("--each-fish", help="Print every length, and not the means.")] = False,
) -> Outcome:
    """Lengths at earlier ages from rings, by Fraser-Lee."""
    found = _back_calculate(sample, regression, intercept)
    means = {
        "ring": found.rings,
        "ring_fish": found.ring_fish,
        "mean_length": found.mean_lengths,
        "mean_length_se": found.mean_lengths_se,
        "length_sd": found.length_sds,
    }
    return outcome(
        found,
        # Further columns of numbers would look like counts to the reader of the next command.
        show="" if each_fish else "intercept r_squared fish",
        meanings={"intercept": "length at a radius of 0{length}", "r_squared": "of length on radius at capture"},
        table={"fish": found.names, "age": found.ages, "length": found.lengths} if each_fish else means,
        plot=lambda: figure("back_calculate", found),
    )


@method(_HISTORIES, plot="each fish's growth, the fitted spread and the residuals")
def growth_variability(
    sample: Sample,
    method: Annotated[
        Any,
        choice_option("--method", "random-effects|isaac", "Isaac's fits each fish alone, and overstates the spread."),
    ] = "random-effects",
    errors: Annotated[
        Any, choice_option("--errors", "normal|lognormal", "About each fish's curve. By default, the more likely.")
    ] = None,
    linf: Annotated[float | None, number_option("--linf", "LENGTH", "Hold the centre's L∞ here.")] = None,
    regression: Regression = "ordinary",
    intercept: Intercept = None,
) -> Outcome:
    """How individuals differ in growth, as a scenario takes it.

    A file of rings is back-calculated first, by --regression or from --intercept.
    """
    from midas.estimators.growth_from_rings.variability import growth_variability

    rings = [_back_calculate(sample, regression, intercept)] if has(sample, "radius") else []
    if rings:
        columns = rings[0].names, rings[0].ages, rings[0].lengths
        print(f"note: lengths were back-calculated, with an intercept of {rings[0].intercept:.4g}", file=sys.stderr)
    elif intercept is not None or regression != "ordinary":
        raise InputError(f"--intercept and --regression are for rings, and {sample.account.source} has no radii.")
    else:
        rows = complete(sample, "age")
        columns = rows["fish"], rows["age"], rows["length"]
    fit = growth_variability(*columns, method=method, errors=errors, linf=linf, unit=sample.account.unit)
    unitless = "The file states no unit. A scenario needs L∞ and the covariance in cm: give --unit."
    return outcome(
        fit,
        *rings,
        show="linf k t0 cv_linf cv_k correlation errors sigma fish left_out covariance",
        meanings={
            "cv_linf": "CV of L∞ between fish",
            "cv_k": "CV of K between fish",
            "correlation": "of ln L∞ and ln K",
            "errors": "about each fish's curve",
            "sigma": "their standard deviation" + (", of ln(length)" if fit.errors == "lognormal" else "{length}"),
            "left_out": "fish with no curve of their own",
            "covariance": "of ln(L∞ - L0), ln K and L0, the length at age 0",
            "covariance_se": "its standard errors",
        },
        details={"centre": fit.centre, "method": fit.method},
        warnings=[] if fit.unit else [unitless],
        plot=lambda: figure("growth_variability", fit),
    )


@method(_INCREMENTS, plot="the growth rate against length")
def gulland_holt(
    sample: Sample,
    tags: Annotated[bool, typer.Option("--tags", help="Take each fish's growth from first to last capture.")] = False,
) -> Outcome:
    """L∞ and K from increments between ages, or from tagged fish."""
    from midas.estimators.growth_from_rings.gulland_holt import gulland_holt, gulland_holt_at_age

    if tags:
        fit = gulland_holt(*_recaptures(sample), unit=sample.account.unit)
    elif not has(sample, "age") and has(sample, "date"):
        raise InputError(f"{sample.account.source} has no ages. Give --tags for recaptures, or --column age=NAME.")
    else:
        rows = complete(sample, "age")
        fit = gulland_holt_at_age(rows["age"], rows["length"], unit=sample.account.unit)
    return outcome(
        fit,
        show="linf k t0 phi_prime increments",
        meanings={"increments": "increments fitted"},
        plot=lambda: figure("gulland_holt", fit),
    )


def _back_calculate(sample: Sample, regression: Any, intercept: float | None) -> Any:
    from midas.estimators.growth_from_rings.back_calculation import back_calculate_table

    rows = complete(sample, *_RING)
    return back_calculate_table(rows, regression=regression, intercept=intercept, unit=sample.account.unit)


def _recaptures(sample: Sample) -> tuple[Any, Any, Any]:
    """Return each fish's first and last lengths, and the years between them."""
    rows = complete(sample, "fish", "date")
    captures = rows[rows["fish"] != ""].sort_values("time", kind="stable").groupby("fish")[["time", "length"]]
    first, last = captures.first(), captures.last()
    years = last["time"] - first["time"]
    if once := int((years == 0).sum() + (rows["fish"] == "").sum()):
        sample.warnings.append(f"{once} of the fish have no tag or were seen on one date only, and were left out.")
    return first["length"][years > 0], last["length"][years > 0], years[years > 0]
