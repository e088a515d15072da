"""Weight, maturity, sex and recruitment."""

from typing import Annotated, Any

import typer

from midas.cli.fit.columns import complete, has
from midas.cli.fit.method import figure, method
from midas.cli.fit.mortality_from_ages import Start
from midas.cli.fit.options import AgeRange, choice_option, number_option
from midas.cli.fit.outcome import Outcome, fitted_range, outcome
from midas.cli.fit.sources import AGE_COUNTS, Sample, fish
from midas.cli.reading import BIOLOGY_OPTIONS
from midas.errors import InputError

FirstSex = Annotated[Any, choice_option("--first-sex", "female|male", "The sex that every fish starts as.")]

_KINDS = ("total", "fork", "standard")
_NO_WEIGHT, _NO_AGE = ("weight_unit",), ("age_unit",)
_WEIGHTS = fish(
    "Each fish's length and weight.", need=("length", "weight"), without=("mature", "mature_from", *_NO_AGE)
)
_TWO_LENGTHS = fish(
    "Two or three of each fish's total, fork and standard length.",
    want=[f"{kind}_length" for kind in _KINDS],
    without=(*BIOLOGY_OPTIONS, *_NO_AGE),
)
_SEXES = fish("Each fish's sex.", need=("sex",), without=BIOLOGY_OPTIONS + _NO_AGE)
_SEXES_AND_LENGTHS = fish("Each fish's length and sex.", need=("length", "sex"), without=BIOLOGY_OPTIONS + _NO_AGE)
_OGIVE = "the ogive, over the shares seen"


@method(_WEIGHTS, plot="the curve and its residuals")
def length_weight(sample: Sample) -> Outcome:
    """W = a L^b, on logarithms, with the correction for bias."""
    from midas.estimators.life_history.length_weight import length_weight

    unit, weight_unit = sample.account.unit, sample.account.units.get("weight")
    fit = length_weight(sample.data["length"], sample.data["weight"], unit=unit, weight_unit=weight_unit)
    units = f"{weight_unit} at 1 {unit}" if unit and weight_unit else "in the file's units"
    return outcome(
        fit,
        show="a b mean_a bias_correction sigma r_squared fish",
        meanings={
            "a": f"for the median weight, {units}",
            "b": "exponent",
            "mean_a": "a for the mean weight, and a scenario",
            "bias_correction": "mean_a over a",
            "sigma": "residual standard deviation of ln(weight)",
            "r_squared": "on logarithms",
        },
        details={"log_a_se": fit.log_a_se, "weight_unit": weight_unit},
        plot=lambda: figure("length_weight", fit),
    )


@method(_TWO_LENGTHS, plot="the line and its residuals")
def length_conversion(
    sample: Sample,
    source: Annotated[Any, choice_option("--from", "|".join(_KINDS), "By default, the first in this list.")] = None,
    target: Annotated[Any, choice_option("--to", "|".join(_KINDS), "By default, the next that the file has.")] = None,
    regression: Annotated[
        Any, choice_option("--regression", "ordinary|geometric-mean", "The second gives one line for both directions.")
    ] = "ordinary",
) -> Outcome:
    """The line between total, fork and standard length."""
    from midas.estimators.life_history.length_conversion import length_conversion

    others = [kind for kind in _KINDS if has(sample, f"{kind}_length") and kind not in (source, target)]
    source, target = (kind or (others.pop(0) if others else None) for kind in (source, target))
    if not source or not target or source == target:
        raise InputError(
            f"{sample.account.source}: a conversion needs two different kinds of length. Name their columns, as in "
            "--column total_length=TL --column fork_length=FL."
        )
    first, second = f"{source}_length", f"{target}_length"
    units = {sample.account.units.get(role) for role in (first, second)}
    rows, names = complete(sample, first, second), (f"{source} length", f"{target} length")
    if len(units) > 1:
        raise InputError(f"{sample.account.source} states the unit of only one length. Give the other's with --unit.")
    fit = length_conversion(rows[first], rows[second], regression=regression, names=names, unit=units.pop())
    return outcome(
        fit,
        show="intercept slope ratio sigma r_squared fish",
        meanings={
            "intercept": f"{target} = intercept + slope × {source}{{length}}",
            "slope": f"{target} length for each unit of {source}",
            "ratio": f"{target} over {source}, as one factor",
            "sigma": "residual standard deviation{length}",
            "r_squared": "of the line",
        },
        details={"from": first, "to": second},
        plot=lambda: figure("length_conversion", fit),
    )


@method(
    fish("Each fish's length and maturity.", need=("length", "maturity"), without=_NO_WEIGHT + _NO_AGE), plot=_OGIVE
)
def maturity(sample: Sample) -> Outcome:
    """The length at maturity, by logistic regression."""
    from midas.estimators.life_history.maturity import maturity_ogive

    return _ogive(maturity_ogive(sample.data["length"], sample.data["maturity"], unit=sample.account.unit), "maturity")


@method(fish("Each fish's age and maturity.", need=("age", "maturity"), without=(*_NO_WEIGHT, "unit")), plot=_OGIVE)
def maturity_at_age(sample: Sample) -> Outcome:
    """The age at maturity."""
    from midas.estimators.life_history.maturity import maturity_at_age

    return _ogive(maturity_at_age(sample.data["age"], sample.data["maturity"]), "maturity_at_age")


@method(_SEXES_AND_LENGTHS, plot=_OGIVE)
def sex_change(sample: Sample, first_sex: FirstSex = "female") -> Outcome:
    """The length at which fish change sex."""
    from midas.estimators.life_history.sex_change import sex_change_ogive

    fit = sex_change_ogive(sample.data["length"], sample.data["sex"], first_sex=first_sex, unit=sample.account.unit)
    return _ogive(fit, "sex_change")


@method(fish("Each fish's age and sex.", need=("age", "sex"), without=(*BIOLOGY_OPTIONS, "unit")), plot=_OGIVE)
def sex_change_at_age(sample: Sample, first_sex: FirstSex = "female") -> Outcome:
    """The age at which fish change sex."""
    from midas.estimators.life_history.sex_change import sex_change_at_age

    return _ogive(sex_change_at_age(sample.data["age"], sample.data["sex"], first_sex=first_sex), "sex_change_at_age")


@method(_SEXES, plot="the count of each sex")
def sex_ratio(
    sample: Sample,
    expected_share: Annotated[float, number_option("--expected-share", "SHARE", "Of females, to test against.")] = 0.5,
    by_length: Annotated[bool, typer.Option("--by-length", help="Use measured fish, and plot by length too.")] = False,
) -> Outcome:
    """The share of females, with Yates's χ²."""
    from midas.estimators.life_history.sex_ratio import sex_ratio

    if by_length:
        (sample,) = _SEXES_AND_LENGTHS.read(sample.path, sample.options.changed(**sample.group))
    lengths = sample.data.get("length")
    found = sex_ratio(sample.data["sex"], expected_share=expected_share, lengths=lengths, unit=sample.account.unit)
    return outcome(
        found,
        show="female_share females_per_male females males chi_squared p_value exact_p_value",
        meanings={
            "female_share": "share of sexed fish that are female",
            "females_per_male": "the same as a ratio",
            "females": "fish sexed as female",
            "males": "and as male",
            "chi_squared": f"against a share of {expected_share:g}, by Yates",
            "p_value": "of that χ²",
            "exact_p_value": "of the binomial test",
        },
        plot=lambda: figure("sex_ratio", found),
    )


@method(AGE_COUNTS, plot="the catch curve, and the strength of each year class")
def recruitment_cv(
    sample: Sample,
    z: Annotated[float | None, number_option("--z", "RATE", "Total mortality. By default, the catch curve's.")] = None,
    fit_range: AgeRange = None,
    start: Start = "after-mode",
) -> Outcome:
    """How much year classes differ, from one year's ages."""
    from midas.estimators.life_history.recruitment_cv import recruitment_cv

    found = recruitment_cv(sample.data, z=z, fit_range=fit_range, start=start)
    dates = sample.account.dates
    pooled = "The fish are of several years, which blurs the year classes and lowers the CV. Give --by year, or --year."
    return outcome(
        found,
        show="cv net_cv z fish",
        values=fitted_range(found, "age"),
        meanings={"cv": "CV of the counts carried back to age 0", "net_cv": "the same net of chance, for a scenario"},
        table={"age": found.ages, "count": found.counts, "recruits": found.recruits},
        warnings=[pooled] if dates and dates[0][:4] != dates[1][:4] else [],
        plot=lambda: figure("recruitment_cv", found),
    )


def _ogive(fit: Any, name: str) -> Outcome:
    letter, measure, unit = ("t", "age", ", years") if name.endswith("age") else ("l", "length", "{length}")
    points = {f"{letter}{share}": f"{measure} at {share}% {fit.states.after}{unit}" for share in (50, 75, 95)}
    return outcome(
        fit,
        show=f"{' '.join(points)} intercept slope deviance fish",
        meanings={
            **points,
            "intercept": f"log odds at {measure} 0",
            "slope": f"their rise with {measure}",
            "deviance": "of the fit",
        },
        details={"covariance": fit.covariance, "penalised": fit.penalised},
        plot=lambda: figure(name, fit),
    )
