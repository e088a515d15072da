"""Ageing."""

from typing import Any

from midas.estimators.declaration import Method, Plot
from midas.estimators.options import Option, choice, switch
from midas.estimators.sources import BIOLOGY_OPTIONS, Sample, fish

_UNUSED = (*BIOLOGY_OPTIONS, "unit")


def _marginal_increments(fit: Any, sample: Sample, raw: bool) -> Any:
    sample = sample if raw else sample.with_exact_ages()
    ages = sample.data["age"] if sample.has("age") and not raw else None
    if ages is not None and (lacking := int(ages.isna().sum())):
        sample.warnings.append(f"{lacking} of the rows have no age, so no margin was divided by the mean at its age.")
        ages = None
    return fit.marginal_increments(*sample.columns("month marginal_increment"), ages=ages)


def _otolith_weight(fit: Any, sample: Sample, regression: str) -> Any:
    sample.require("age")
    weights, ages = sample.with_exact_ages().columns("otolith_weight age")
    read, unit = ages.notna(), sample.account.units.get("otolith_weight")
    sample.details["estimated_lines"] = weights.index[~read].tolist()
    if read.all():
        sample.cautions.append("Every otolith was read, so the counts are those of their own estimates.")
    return fit.otolith_weight(
        weights[read], ages[read], unread_weights=weights[~read], regression=regression, weight_unit=unit
    )


METHODS = (
    Method(
        "reader_precision",
        "Agreement, APE and CV between readers, and their bias.",
        fish("A column of ages for each reader.", "readers", without=_UNUSED),
        plots=[Plot("each reader's ages against another's")],
        call=lambda fit, sample: fit.reader_precision(sample.with_exact_ages().data.filter(like="reader_")),
    ),
    Method(
        "marginal_increments",
        "The otolith's margin by month: does a ring form once a year?",
        fish(
            "Each otolith's marginal increment, and its date or month.",
            "month marginal_increment",
            "age",
            without=_UNUSED,
        ),
        [switch("raw", "Do not divide each margin by the mean at its age.")],
        plots=[Plot("the mean margin in each month")],
        call=_marginal_increments,
    ),
    Method(
        "edge_types",
        "The same from the type of zone at the edge.",
        fish("Each otolith's type of edge, and its date or month.", "month edge", without=_UNUSED),
        [Option("edge", "text", "TYPE", "To follow. By default, opaque.")],
        plots=[Plot("the share of one type of edge in each month")],
        call=lambda fit, sample, edge: fit.edge_types(*sample.columns("month edge"), edge=edge),
    ),
    Method(
        "otolith_weight",
        "Ages of unread otoliths from their weight.\n\n"
        "It counts the unread otoliths at each age. Its CSV is a file that the catch curves can read.",
        fish("Each otolith's weight, with an age for those that were read.", "otolith_weight", "age", without=_UNUSED),
        [
            choice(
                "regression",
                "weight-on-age|age-on-weight",
                "The second is closer for one fish, but raises Z.",
                "weight-on-age",
            )
        ],
        plots=[Plot("the line, and the ages that it gives")],
        call=_otolith_weight,
    ),
)
