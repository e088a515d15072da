"""Whether mean length at age differs between places, one age at a time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from midas.data.ages import AgeReadings, is_exact, youngest_plus_group
from midas.errors import AssessmentError, Cause
from midas.estimators.columns import check_groups, common_unit, measured, varies
from midas.estimators.comparisons.gt2 import PAIR_COLUMNS, ComparedMeans, compare_means
from midas.estimators.plus_group import left_out_warnings
from midas.estimators.result import Result, Summary, summarise, table_columns

FEWEST_AT_AGE = 3


@dataclass(frozen=True, eq=False)
class LengthAtAgeComparison(Result):
    """A GT-2 comparison at each whole age. Its 5% holds within an age, and not over all the ages.

    Attributes:
        names: Of every group.
        by_age: The groups that have at least three fish of the age, wherever two groups do.
        fish, left_out: The numbers of fish compared, and not.
    """

    names: tuple[str, ...]
    by_age: Mapping[int, ComparedMeans]
    fish: int
    left_out: int
    unit: str | None
    warnings: tuple[str, ...]
    converged: bool = True

    def _summary(self) -> Summary:
        rows = [(age, *pair) for age, means in self.by_age.items() for pair in means.pairs]
        by_age = [
            {
                "age": age,
                "groups": means.names,
                "mean": means.means,
                "comparison_intervals": means.comparison_intervals.T,
            }
            for age, means in self.by_age.items()
        ]
        return summarise(
            self,
            show="fish left_out",
            meanings={"left_out": "fish in a plus group, or at ages with too few to compare"},
            table=table_columns(f"age {PAIR_COLUMNS}", rows),
            details={"by_age": by_age},
        )


def compare_length_at_age(groups: Mapping[str, AgeReadings]) -> LengthAtAgeComparison:
    """Compare the groups' mean lengths at each whole age, by GT-2.

    It assumes no growth curve, but does assume that the groups were sampled in the same season, by the same gear.
    """
    check_groups(groups)
    unit = common_unit(groups)
    columns = {
        str(name): (np.floor(readings.ages), measured("lengths", readings.lengths)) for name, readings in groups.items()
    }
    by_age = {}
    every_age, plus_group = (
        np.concatenate([ages for ages, _ in columns.values()]),
        youngest_plus_group(*groups.values()),
    )
    exact = is_exact(every_age, plus_group and math.floor(plus_group))
    for age in np.unique(every_age[exact]):
        at_age = {name: lengths[ages == age] for name, (ages, lengths) in columns.items()}
        at_age = {name: lengths for name, lengths in at_age.items() if lengths.size >= FEWEST_AT_AGE}
        if len(at_age) > 1 and any(map(varies, at_age.values())):
            by_age[int(age)] = compare_means(at_age)
    if not by_age:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"At no age do two groups each have {FEWEST_AT_AGE} fish that differ in length. Age more fish.",
        )
    fish = sum(int(means.counts.sum()) for means in by_age.values())
    left_out = sum(readings.fish for readings in groups.values()) - fish
    warnings = left_out_warnings(pooled := int((~exact).sum()), plus_group)
    if left_out > pooled:
        warnings.append(f"{left_out - pooled} of the fish were left out, at ages with too few to compare.")
    return LengthAtAgeComparison(tuple(columns), by_age, fish, left_out, unit, tuple(warnings))
