"""Growth from rings and increments."""

from typing import Any

from midas.errors import InputError
from midas.estimators.declaration import Method, Plot
from midas.estimators.options import choice, number, switch
from midas.estimators.sources import Sample, fish

_RING = "ring radius capture_radius"
_INTERCEPT = (
    choice("regression", "ordinary|geometric-mean", "Of length on radius, for the intercept.", "ordinary"),
    number("intercept", "LENGTH", "Use this intercept, and no regression."),
)


def _back_calculate(sample: Sample, **options: Any) -> Any:
    from midas.estimators.growth_from_rings.back_calculation import back_calculate_table

    rings = sample.complete(*_RING.split()).data
    if sample.account.plus_group:  # age serves only to drop rings beyond it, and these fish may be older than they say
        rings = rings.assign(age=rings["age"].mask(rings["age"] >= sample.account.plus_group))
    return back_calculate_table(rings, unit=sample.unit, **options)


def _variability(fit: Any, sample: Sample, regression: str, intercept: float | None, **options: Any) -> Any:
    if sample.has("radius"):
        rings = _back_calculate(sample, regression=regression, intercept=intercept)
        columns = [rings.names, rings.ages, rings.lengths]
        sample.notes.append(f"lengths were back-calculated, with an intercept of {rings.intercept:.4g}")
        sample.cautions.extend(rings.warnings)
    elif intercept is not None or regression != "ordinary":
        raise InputError(f"--intercept and --regression are for rings, and {sample.account.source} has no radii.")
    else:
        columns = sample.complete("age").with_exact_ages().columns("fish age length")
    if not sample.unit:
        sample.cautions.append("The file states no unit. A scenario needs L∞ and the covariance in cm: give --unit.")
    return fit.growth_variability(*columns, unit=sample.unit, **options)


def _gulland_holt(fit: Any, sample: Sample, tags: bool) -> Any:
    if tags:
        return fit.gulland_holt(*_recaptures(sample), unit=sample.unit)
    if not sample.has("age") and sample.has("date"):
        raise InputError(f"{sample.account.source} has no ages. Give --tags for recaptures, or --column age=NAME.")
    return fit.gulland_holt_at_age(*sample.complete("age").with_exact_ages().columns("age length"), unit=sample.unit)


def _recaptures(sample: Sample) -> tuple[Any, Any, Any]:
    """Return each fish's first and last lengths, and the years between them."""
    rows = sample.complete("fish", "date").data
    captures = rows[rows["fish"] != ""].sort_values("time", kind="stable").groupby("fish")[["time", "length"]]
    first, last = captures.first(), captures.last()
    years = last["time"] - first["time"]
    if once := int((years == 0).sum() + (rows["fish"] == "").sum()):
        sample.warnings.append(f"{once} of the fish have no tag or were seen on one date only, and were left out.")
    return first["length"][years > 0], last["length"][years > 0], years[years > 0]


METHODS = (
    Method(
        "back_calculate",
        "Lengths at earlier ages from rings, by Fraser-Lee.",
        fish("Each ring's radius, with the fish's length and radius at capture.", f"{_RING} length", "age"),
        [*_INTERCEPT, switch("each_fish", "Print every length, and not the means.")],
        plots=[Plot("length against radius, and each fish's lengths")],
        call=lambda fit, sample, each_fish, **options: _back_calculate(sample, **options),
        summary=lambda rings, options: rings._summary(each_fish=options["each_fish"]),
    ),
    Method(
        "growth_variability",
        "How individuals differ in growth, as a scenario takes it.\n\n"
        "A file of rings is back-calculated first, by --regression or from --intercept.",
        fish(
            "A row for each length of each fish: fish, age, length. Or a file of rings.", "fish length", f"age {_RING}"
        ),
        [
            choice(
                "method",
                "random-effects|isaac",
                "Isaac's fits each fish alone, and overstates the spread.",
                "random-effects",
            ),
            choice("errors", "normal|lognormal", "About each fish's curve. By default, the more likely."),
            number("linf", "LENGTH", "Hold the centre's L∞ here."),
            *_INTERCEPT,
        ],
        plots=[Plot("each fish's growth, the fitted spread and the residuals")],
        call=_variability,
    ),
    Method(
        "gulland_holt",
        "L∞ and K from increments between ages, or from tagged fish.",
        fish(
            "Lengths at age, as means or single fish. With --tags, a row for each capture: fish, date, length.",
            "length",
            "age fish date",
        ),
        [switch("tags", "Take each fish's growth from first to last capture.")],
        plots=[Plot("the growth rate against length")],
        call=_gulland_holt,
    ),
)
