"""Differences between sexes, places, gears or years."""

from typing import Annotated, Any

from midas.cli.fit.growth_from_ages import DecimalAges, check_decimal_ages
from midas.cli.fit.method import figure, method
from midas.cli.fit.options import Errors, FixedT0, choice_option
from midas.cli.fit.outcome import Outcome, outcome, table_columns
from midas.cli.fit.sources import AGES, Sample, fish
from midas.cli.reading import BIOLOGY_OPTIONS
from midas.errors import InputError

Between = Annotated[Any, choice_option("--between", "sex|place|gear|year", "The groups to compare.")]

_SAMPLES = fish("Each fish's length or age, and its place.", want=("length", "age"), without=BIOLOGY_OPTIONS)
_PAIR = ("first", "second", "difference", "lower", "upper", "gt2_p_value")


@method(AGES, plot="each group's fish and curve")
def compare_growth(
    sample: Sample,
    between: Between = "sex",
    t0: FixedT0 = None,
    errors: Errors = "normal",
    decimal_ages: DecimalAges = False,
) -> Outcome:
    """Whether groups share a growth curve, by Kimura's and Chen's tests.

    The table has a test for the whole curve, and for each parameter alone. A small p-value says that the groups differ.
    """
    from midas.estimators.comparisons.growth_comparison import compare_growth

    check_decimal_ages(sample, decimal_ages)
    found = compare_growth(_aged_groups(sample, between), t0=t0, errors=errors, decimal_ages=decimal_ages)
    estimates = ("linf", "linf_se", "k", "k_se", "t0", "t0_se")
    curves = {name: [getattr(fit, name) for fit in found.fits.values()] for name in estimates}
    columns = ("shared_rss", "degrees_of_freedom", "chi_squared", "p_value", "f_ratio", "f_p_value")
    return outcome(
        found,
        show="rss fish",
        values={"groups": list(found.fits), **{name: curves.pop(name) for name in estimates[::2]}},
        meanings={
            "rss": "residual sum of squares of the separate curves",
            "groups": f"by {between}",
            "linf": ", ".join(filter(None, ["asymptotic length L∞", found.unit])),
        },
        table={"shared": list(found.tests), **table_columns(columns, found.tests.values())},
        details={**curves, "group_fish": [fit.fish for fit in found.fits.values()]},
        plot=lambda: figure("compare_growth", found),
    )


@method(_SAMPLES, plot="each group's distribution, and Gabriel's intervals on its mean")
def compare_samples(
    sample: Sample,
    between: Between = "place",
    measure: Annotated[Any, choice_option("--measure", "length|age", "What to compare.")] = "length",
) -> Outcome:
    """Whether groups differ in length or age, by GT-2 and Kolmogorov-Smirnov."""
    from midas.data.reading import read_fish_by
    from midas.estimators.comparisons.sample_comparison import compare_samples

    groups = {name: rows[measure] for name, rows in _groups(read_fish_by, sample, between, need=measure).items()}
    _count_left_out(sample, len(sample.data) - sum(map(len, groups.values())), f"{between} or no {measure}")
    found = compare_samples(groups, measure=measure, unit=sample.account.unit)
    return outcome(
        found,
        values={"groups": list(found.names), "group_fish": found.counts, "mean": found.means},
        meanings={
            "groups": f"by {between}",
            "group_fish": "fish in each",
            "mean": ", ".join(filter(None, [measure, found.unit])),
        },
        table=table_columns(_PAIR, found.pairs)
        | table_columns(("ks_distance", "ks_p_value"), [s[2:] for s in found.shapes]),
        details={"sd": found.sds, "comparison_intervals": found.comparison_intervals.T},
        plot=lambda: figure("compare_samples", found),
    )


@method(AGES, plot="Gabriel's intervals on mean length at each age")
def compare_length_at_age(sample: Sample, between: Between = "place") -> Outcome:
    """Whether groups differ in mean length at each age, by GT-2."""
    from midas.estimators.comparisons.length_at_age_comparison import compare_length_at_age

    found = compare_length_at_age(_aged_groups(sample, between))
    rows = [(age, *pair) for age, means in found.by_age.items() for pair in means.pairs]
    by_age = [
        {"age": age, "groups": each.names, "mean": each.means, "comparison_intervals": each.comparison_intervals.T}
        for age, each in found.by_age.items()
    ]
    return outcome(
        found,
        show="fish left_out",
        meanings={"left_out": "fish at ages with too few to compare"},
        table=table_columns(("age", *_PAIR), rows),
        details={"by_age": by_age},
        plot=lambda: figure("compare_length_at_age", found),
    )


def _groups(reader: Any, sample: Sample, role: str, **settings: Any) -> dict[str, Any]:
    """Read a sample again, split by a role. Fish for which that is not known make no group."""
    try:
        readings = reader(sample.path, sample.options.changed(**sample.group), by=role, **settings)
    except InputError as error:
        raise InputError(str(error).replace("--by", f"--between {role}")) from None
    return {name: reading.data for name, reading in readings.items()}


def _aged_groups(sample: Sample, role: str) -> dict[str, Any]:
    from midas.data.reading import read_ages_by

    groups = _groups(read_ages_by, sample, role)
    _count_left_out(sample, sample.data.fish - sum(group.fish for group in groups.values()), role)
    return groups


def _count_left_out(sample: Sample, fish: int, lacking: str) -> None:
    if fish:
        sample.warnings.append(f"{fish} of the fish have no {lacking}, and were left out.")
