"""Conversions between total, fork and standard length."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.estimators.columns import check_same_size, measured
from midas.estimators.numerical.lines import LineFit, Regression, describe_line, line_warnings, rising_line
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True, eq=False)
class LengthConversion(LineFit, Result):
    """to length = intercept + slope × from length. `LineFit` describes the line.

    Attributes:
        ratio: The sum of the to lengths over that of the from lengths, for those who want one factor.
        names: Of the two kinds of length.
    """

    ratio: float
    regression: Regression
    names: tuple[str, str]
    from_lengths: Floats = field(repr=False)
    to_lengths: Floats = field(repr=False)
    unit: str | None
    warnings: tuple[str, ...]
    converged: bool = True

    def convert(self, length: ArrayLike) -> Any:
        """Turn lengths of the first kind into the second."""
        return self.line.at(np.asarray(length, dtype=float))

    def _summary(self) -> Summary:
        source, target = self.names
        return summarise(
            self,
            show="intercept slope ratio sigma r_squared fish",
            meanings={
                "intercept": f"{target} = intercept + slope × {source}{{length}}",
                "slope": f"{target} for each unit of {source}",
                "ratio": f"{target} over {source}, as one factor",
                "sigma": "residual standard deviation{length}",
                "r_squared": "of the line",
            },
            details={"from": source.replace(" ", "_"), "to": target.replace(" ", "_")},
        )


def length_conversion(
    from_lengths: ArrayLike,
    to_lengths: ArrayLike,
    *,
    regression: Regression = "ordinary",
    names: tuple[str, str] = ("first length", "second length"),
    unit: str | None = "cm",
) -> LengthConversion:
    """Fit the line that turns one kind of length into another, from fish measured both ways.

    Args:
        regression: "ordinary" predicts best, in one direction only. "geometric_mean" gives the same line both ways.
        names: What the two lengths are, for the figure.
    """
    x, y = measured("from_lengths", from_lengths), measured("to_lengths", to_lengths)
    check_same_size(from_lengths=x, to_lengths=y)
    line, r_squared = rising_line(x, y, (f"{names[0]}s", f"{names[1]}s"), regression=regression)
    warnings, ratio = line_warnings(line, x, y), float(y.sum() / x.sum())
    if not 0.5 < ratio < 2:
        warnings.append(f"The {names[1]} is {ratio:.3g} times the {names[0]}. Are both in the same unit?")
    if r_squared < 0.9:
        warnings.append(f"r² is {r_squared:.2f}, which is low for two lengths of one fish. Check the rows and columns.")
    return LengthConversion(
        **describe_line(line, r_squared, x, y),
        ratio=ratio,
        regression=regression,
        names=names,
        from_lengths=x,
        to_lengths=y,
        unit=unit,
        warnings=tuple(warnings),
    )
