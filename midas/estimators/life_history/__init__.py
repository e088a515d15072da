"""Life history."""

from typing import Any

from midas.errors import InputError
from midas.estimators.declaration import Method, Plot
from midas.estimators.options import AGE_RANGE, START, Option, choice, number, switch
from midas.estimators.sources import AGE_COUNTS, AGE_OPTIONS, BIOLOGY_OPTIONS, Sample, fish

_KINDS = ("total", "fork", "standard")
_NO_AGE = (*BIOLOGY_OPTIONS, *AGE_OPTIONS)
_FIRST_SEX = choice("first_sex", "female|male", "The sex that every fish starts as.", "female")


def _ogive(name: str, label: str, measure: str, state: str, *options: Option) -> Method:
    """Declare the ogive of maturity or of sex, by length or by age."""

    def call(fit: Any, sample: Sample, **options: Any) -> Any:
        unit = {"unit": sample.unit} if measure == "length" else {}
        sample = sample.with_exact_ages()
        return getattr(fit, name)(sample.data[measure], sample.data[state], **unit, **options)

    unused = (
        *(BIOLOGY_OPTIONS if state == "sex" else ["weight_unit"]),
        *(AGE_OPTIONS if measure == "length" else ["unit"]),
    )
    source = fish(f"Each fish's {measure} and {state}.", f"{measure} {state}", without=unused)
    return Method(name, label, source, options, plots=[Plot("the ogive, over the shares seen")], call=call)


def _length_weight(fit: Any, sample: Sample) -> Any:
    weight_unit = sample.account.units.get("weight")
    return fit.length_weight(*sample.columns("length weight"), unit=sample.unit, weight_unit=weight_unit)


def _length_conversion(fit: Any, sample: Sample, source: str | None, target: str | None, regression: str) -> Any:
    others = [kind for kind in _KINDS if sample.has(f"{kind}_length") and kind not in (source, target)]
    source, target = (kind or (others.pop(0) if others else None) for kind in (source, target))
    if not source or not target or source == target:
        raise InputError(
            f"{sample.account.source}: a conversion needs two different kinds of length. Name their columns, as in "
            "--column total_length=TL --column fork_length=FL."
        )
    first, second = f"{source}_length", f"{target}_length"
    units = {sample.account.units.get(role) for role in (first, second)}
    rows, names = sample.complete(first, second).data, (f"{source} length", f"{target} length")
    if len(units) > 1:
        raise InputError(f"{sample.account.source} states the unit of only one length. Give the other's with --unit.")
    return fit.length_conversion(rows[first], rows[second], regression=regression, names=names, unit=units.pop())


def _sex_ratio(fit: Any, sample: Sample, expected_share: float, by_length: bool) -> Any:
    if by_length:
        sample = sample.read_again(fish("", "length sex"))
    lengths = sample.data.get("length")
    return fit.sex_ratio(sample.data["sex"], expected_share=expected_share, lengths=lengths, unit=sample.unit)


def _recruitment_cv(fit: Any, sample: Sample, **options: Any) -> Any:
    if (dates := sample.account.dates) and dates[0][:4] != dates[1][:4]:
        sample.cautions.append(
            "The fish are of several years, which blurs the year classes and lowers the CV. Give --by year, or --year."
        )
    return fit.recruitment_cv(sample.data, **options)


METHODS = (
    Method(
        "length_weight",
        "W = a L^b, on logarithms, with the correction for bias.",
        fish("Each fish's length and weight.", "length weight", without=("mature", "mature_from", *AGE_OPTIONS)),
        plots=[Plot("the curve and its residuals")],
        call=_length_weight,
    ),
    Method(
        "length_conversion",
        "The line between total, fork and standard length.",
        fish(
            "Two or three of each fish's total, fork and standard length.",
            want="total_length fork_length standard_length",
            without=_NO_AGE,
        ),
        [
            choice("source", "|".join(_KINDS), "By default, the first in this list.", typed_as="--from"),
            choice("target", "|".join(_KINDS), "By default, the next that the file has.", typed_as="--to"),
            choice(
                "regression", "ordinary|geometric-mean", "The second gives one line for both directions.", "ordinary"
            ),
        ],
        plots=[Plot("the line and its residuals")],
        call=_length_conversion,
    ),
    _ogive("maturity", "The length at maturity, by logistic regression.", "length", "maturity"),
    _ogive("maturity_at_age", "The age at maturity.", "age", "maturity"),
    _ogive("sex_change", "The length at which fish change sex.", "length", "sex", _FIRST_SEX),
    _ogive("sex_change_at_age", "The age at which fish change sex.", "age", "sex", _FIRST_SEX),
    Method(
        "sex_ratio",
        "The share of females, with Yates's χ².",
        fish("Each fish's sex.", "sex", without=_NO_AGE),
        [
            number("expected_share", "SHARE", "Of females, to test against.", 0.5),
            switch("by_length", "Use measured fish, and plot by length too."),
        ],
        plots=[Plot("the count of each sex")],
        call=_sex_ratio,
    ),
    Method(
        "recruitment_cv",
        "How much year classes differ, from one year's ages.",
        AGE_COUNTS,
        [number("z", "RATE", "Total mortality. By default, the catch curve's."), AGE_RANGE, START],
        plots=[Plot("the catch curve, and the strength of each year class")],
        call=_recruitment_cv,
    ),
)
