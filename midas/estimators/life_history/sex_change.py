"""The length or age at which fish change sex, by logistic regression."""

from typing import Literal

from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.estimators.checks import check_choice
from midas.estimators.columns import females
from midas.estimators.life_history.logistic import AgeOgiveFit, LengthOgiveFit, States, fit_ogive

Sex = Literal["female", "male"]


def sex_change_ogive(
    lengths: ArrayLike, sexes: ArrayLike, *, first_sex: Sex = "female", unit: str | None = "cm"
) -> LengthOgiveFit:
    """Fit the share of fish that are of the second sex to their length, by maximum likelihood.

    It assumes that every fish starts as one sex, and would change if it lived. Sexes that only grow to different sizes
    give a rising curve too, so the fit is no evidence that fish change sex.

    Args:
        sexes: "F" or "M".
        first_sex: "female" for a protogynous species, and "male" for a protandrous one.
    """
    return LengthOgiveFit(**fit_ogive("length", lengths, "sexes", *_changed(sexes, first_sex)), unit=unit)


def sex_change_at_age(ages: ArrayLike, sexes: ArrayLike, *, first_sex: Sex = "female") -> AgeOgiveFit:
    """Fit the share of fish that are of the second sex to their age in years, as `sex_change` does to length."""
    return AgeOgiveFit(**fit_ogive("age", ages, "sexes", *_changed(sexes, first_sex)))


def _changed(sexes: ArrayLike, first_sex: Sex) -> tuple[Floats, States]:
    check_choice("first_sex", first_sex, ("female", "male"))
    starts_female = first_sex == "female"
    return (females(sexes) != starts_female).astype(float), States(first_sex, "male" if starts_female else "female")
