"""Comparing sexes and places."""

from dataclasses import replace
from typing import Any

from midas.errors import InputError
from midas.estimators.declaration import Method, Plot
from midas.estimators.options import DECIMAL_AGES, ERRORS, FIXED_T0, choice
from midas.estimators.sources import AGES, Sample, Source, fish

_BETWEEN = choice("between", "sex|place|gear|year", "The groups to compare.", "place")


def _groups(sample: Sample, source: Source, role: str) -> dict[str, Any]:
    """Read a sample again, split by a role. Fish for which that is not known make no group."""
    try:
        groups = source.read(sample.path, sample.options.changed(**sample.group), [role])
    except InputError as error:
        raise InputError(str(error).replace("--by", f"--between {role}")) from None
    return {str(group.group[role]): group.data for group in groups}


def _count_left_out(sample: Sample, count: int, lacking: str) -> None:
    if count:
        sample.warnings.append(f"{count} of the fish have no {lacking}, and were left out.")


def _aged_groups(sample: Sample, role: str) -> dict[str, Any]:
    groups = _groups(sample, AGES, role)
    _count_left_out(sample, sample.data.fish - sum(group.fish for group in groups.values()), role)
    return groups


def _compare_growth(fit: Any, sample: Sample, between: str, **options: Any) -> Any:
    sample.check_decimal_ages(options["decimal_ages"])
    return fit.compare_growth(_aged_groups(sample, between), **options)


def _compare_samples(fit: Any, sample: Sample, between: str, measure: str) -> Any:
    groups = {name: rows[measure] for name, rows in _groups(sample, fish("", measure), between).items()}
    _count_left_out(sample, len(sample.data) - sum(map(len, groups.values())), f"{between} or no {measure}")
    if measure == "age" and (plus_group := sample.account.plus_group):
        # To leave them out would hide that one group has more old fish.
        groups = {name: ages.clip(upper=plus_group) for name, ages in groups.items()}
        pooled = sum(int((ages == plus_group).sum()) for ages in groups.values())
        sample.warnings.append(
            f"The {pooled:,} fish of the plus group count as age {plus_group:g}. The tests hold, but the means are low."
        )
    return fit.compare_samples(groups, measure=measure, unit=sample.unit)


METHODS = (
    Method(
        "compare_growth",
        "Whether groups share a growth curve, by Kimura's and Chen's tests.\n\n"
        "The table has a test for the whole curve, and for each parameter alone. A small p-value says that the groups "
        "differ.",
        AGES,
        [replace(_BETWEEN, default="sex"), FIXED_T0, ERRORS, DECIMAL_AGES],
        plots=[Plot("each group's fish and curve")],
        call=_compare_growth,
    ),
    Method(
        "compare_samples",
        "Whether groups differ in length or age, by GT-2 and Kolmogorov-Smirnov.",
        fish("Each fish's length or age, and its place.", want="length age"),
        [_BETWEEN, choice("measure", "length|age", "What to compare.", "length")],
        plots=[Plot("each group's distribution, and Gabriel's intervals on its mean")],
        call=_compare_samples,
    ),
    Method(
        "compare_length_at_age",
        "Whether groups differ in mean length at each age, by GT-2.",
        AGES,
        [_BETWEEN],
        plots=[Plot("Gabriel's intervals on mean length at each age")],
        call=lambda fit, sample, between: fit.compare_length_at_age(_aged_groups(sample, between)),
    ),
)
