"""The keys of a stock's growth."""

import functools
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from midas.schema.curves import GrowthCurve, Schedule
from midas.schema.section import KeyProblem, Section, key
from midas.schema.values import AS_LIST, AS_NUMBER, Number, Rising, Share, one_of

_Row = tuple[Number, Number, Number]
_Gradient = Annotated[Number, Field(ge=-500)]


class Variability(Section):
    """How individuals differ in growth. Give the CVs, or the covariance."""

    cv_linf: Share | None = key(None, "CV of L∞ between fish, lognormal.")
    cv_k: Share | None = key(None, "CV of K between fish, lognormal.")
    correlation: Number | None = key(None, "Correlation of ln L∞ and ln K.", ge=-1, le=1)
    covariance: tuple[_Row, _Row, _Row] | None = key(
        None, "Covariance of ln(L∞ - L0), ln K and L0, the length at age 0 in cm."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.covariance is None:
            return self
        if others := self.given("cv_linf", "cv_k", "correlation"):
            raise KeyProblem(others[0], "is given as well as covariance. Keep the CVs or the covariance.")
        _check_covariance(self.covariance)
        return self


@functools.lru_cache(maxsize=64)  # it is checked again for each replicate that draws its growth
def _check_covariance(covariance: tuple[_Row, _Row, _Row]) -> None:
    matrix = np.array(covariance)
    if not np.allclose(matrix, matrix.T, rtol=1e-9, atol=0):
        raise KeyProblem("covariance", "is not symmetric. Each entry must equal its mirror across the diagonal.")
    if np.linalg.eigvalsh(matrix)[0] < -1e-12 * np.abs(matrix).max():
        raise KeyProblem("covariance", "is not positive definite. Its covariances are too large for its variances.")
    if max(matrix[0, 0], matrix[1, 1]) > 1:
        raise KeyProblem("covariance", "has a variance above 1 in its first two rows. Those are of logarithms.")


class DensityDependence(Section):
    """Faster growth in a thinner stock."""

    parameter: Literal["linf", "k"] = key("linf", "The growth parameter that responds.")
    gradient: Annotated[
        Annotated[_Gradient, AS_NUMBER] | Annotated[tuple[_Gradient, ...], AS_LIST], one_of("a number or a list")
    ] = key(
        0.0, "-70 makes the parameter 70% larger in an empty sea, and 0 is off. A list has one for each size class."
    )
    size_breaks: Rising = key((), "Lengths, cm, that cut the stock into size classes.", max_length=20)

    @model_validator(mode="after")
    def _check(self) -> Self:
        classes = len(self.size_breaks) + 1
        if len(self.gradients) != classes:
            raise KeyProblem(
                "gradient", f"has {len(self.gradients)} values for {classes} size classes. Give {classes}."
            )
        if (highest := max(self.gradients)) > 0:
            raise KeyProblem("gradient", f"is {highest:g}. Crowding slows growth, so it is negative: try {-highest:g}.")
        if self.size_breaks and self.size_breaks[0] <= 0:
            raise KeyProblem("size_breaks", f"starts at {self.size_breaks[0]:g}. Give lengths above 0.")
        return self

    @property
    def gradients(self) -> tuple[float, ...]:
        """The gradient of each size class."""
        return self.gradient if isinstance(self.gradient, tuple) else (self.gradient,) * (len(self.size_breaks) + 1)


class SeasonalGrowth(Section):
    """K by time of year. Give the sine form or a table."""

    c: Share | None = key(None, "Amplitude: K is multiplied by 1 + c cos(2π (t - ts)).")
    ts: Share | None = key(None, "The time of year of fastest growth. 0 if not given.")
    table: Schedule | None = key(None, "Multipliers of K by time of year, from 0 to 1.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.table and (others := self.given("c", "ts")):
            raise KeyProblem(others[0], "is given as well as table. Keep the sine form or the table.")
        if self.table and not 0 <= self.table.at[0] <= self.table.at[-1] <= 1:
            raise KeyProblem("table.at", "reaches outside 0 to 1. Times of year are fractions of a year.")
        if self.table and not 0 < max(self.table.values) <= 10:
            raise KeyProblem("table.values", "must be multipliers of K, at most 10 and not all 0.")
        return self


class StockGrowth(GrowthCurve):
    """Growth. `linf`, `k` and `t0` are the centre around which individuals differ."""

    variability: Variability = key(Variability, "How individuals differ. By default they do not.")
    density_dependence: DensityDependence = key(DensityDependence, "Faster growth in a thinner stock.")
    seasonal: SeasonalGrowth = key(SeasonalGrowth, "K by time of year. By default it is constant.")
