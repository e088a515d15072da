"""The sex ratio, and its test against an even or a stated one."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midas.data.arrays import Floats
from midas.errors import InputError
from midas.estimators.checks import Range, check_positive
from midas.estimators.columns import check_fish, check_same_size, females, measured
from midas.estimators.numerical.intervals import share_interval, share_se
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True, eq=False)
class SexRatio(Result):
    """The share of fish that are female.

    Attributes:
        female_share_interval: Wilson's 95% interval.
        females_per_male: None if there are no males.
        chi_squared, p_value: Against `expected_share`, with Yates's correction.
        exact_p_value: Of the binomial test, which is the one to use on a few fish.
        is_female, lengths: Of each fish. `lengths` may be None.
    """

    female_share: float
    female_share_se: float
    female_share_interval: Range
    females_per_male: float | None
    females: int
    males: int
    expected_share: float
    chi_squared: float
    p_value: float
    exact_p_value: float
    is_female: NDArray[np.bool_] = field(repr=False)
    lengths: Floats | None = field(repr=False)
    unit: str | None
    warnings: tuple[str, ...]
    converged: bool = True

    def _summary(self) -> Summary:
        return summarise(
            self,
            show="female_share females_per_male females males chi_squared p_value exact_p_value",
            meanings={
                "female_share": "share of sexed fish that are female",
                "females_per_male": "the same as a ratio",
                "females": "fish sexed as female",
                "males": "and as male",
                "chi_squared": f"against a share of {self.expected_share:g}, by Yates",
                "p_value": "of that χ²",
                "exact_p_value": "of the binomial test",
            },
        )


def sex_ratio(
    sexes: ArrayLike, *, expected_share: float = 0.5, lengths: ArrayLike | None = None, unit: str | None = "cm"
) -> SexRatio:
    """Test the share of females by χ² with Yates's correction.

    It assumes that fish were caught one by one. Where the sexes school apart, the p-value is too small.

    Args:
        sexes: "F" or "M".
        expected_share: The share of females to test against.
        lengths: For the figure, which then shows the ratio by length too.
    """
    from scipy.stats import binomtest, chi2

    check_positive("expected_share", expected_share)
    if expected_share >= 1:
        raise InputError(f"expected_share is {expected_share:g}. Give the share of females, between 0 and 1.")
    is_female, sizes = females(sexes), None if lengths is None else measured("lengths", lengths)
    check_same_size(sexes=is_female, lengths=sizes)
    fish, count = is_female.size, int(is_female.sum())
    check_fish(fish, 2, "a sex ratio")
    share = count / fish
    chi_squared = max(abs(count - fish * expected_share) - 0.5, 0) ** 2 / (fish * expected_share * (1 - expected_share))
    warnings = []
    if fish * min(expected_share, 1 - expected_share) < 5:
        warnings.append("Under 5 fish of one sex are expected, which is too few for χ². Use exact_p_value.")
    if count in (0, fish):
        warnings.append(f"Every fish is {'female' if count else 'male'}. Check the codes for sex.")
    return SexRatio(
        female_share=share,
        female_share_se=share_se(share, fish),
        female_share_interval=share_interval(share, fish),
        females_per_male=count / (fish - count) if count < fish else None,
        females=count,
        males=fish - count,
        expected_share=expected_share,
        chi_squared=chi_squared,
        p_value=float(chi2.sf(chi_squared, 1)),
        exact_p_value=float(binomtest(count, fish, expected_share).pvalue),
        is_female=is_female,
        lengths=sizes,
        unit=unit,
        warnings=tuple(warnings),
    )
