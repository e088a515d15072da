"""The keys of what management is meant to achieve. They judge a simulation, and never change it.

Here a measure is only a name. Which names exist depends on the user's plugins, and a results file must open without
them, so `midas.performance.objectives` checks the names.
"""

from typing import Literal, Self

from pydantic import model_validator

from midas.schema.section import KeyProblem, Section, key
from midas.schema.values import Name, Number, Positive, Whole

Years = tuple[Whole, Whole]


class Objectives(Section):
    """What a procedure must achieve, and what makes one the best. Changing it needs no new simulation."""

    at_most: dict[Name, Number] = key(
        lambda: {"risk_1": 0.05}, "Upper bounds on the means of [measures](results.md). `{ risk_1 = 0.05 }` by default."
    )
    at_least: dict[Name, Number] = key(dict, "Lower bounds, such as `{ mean_catch_ratio = 0.7 }`.")
    bound_years: Years | None = key(
        None, "The first and last year of the bounds. The later half by default, so that a stock has time to rebuild."
    )
    maximise: Name | None = key(None, "The measure that is highest in the best procedure. `mean_catch` by default.")
    minimise: Name | None = key(None, "The measure that is lowest in the best procedure, in place of `maximise`.")
    best_years: Years | None = key(None, "The first and last year of that measure. All under management by default.")
    limit: Positive = key(0.2, "The share of unfished spawning biomass that risk is counted against.", le=1)
    stocks: tuple[Name, ...] | None = key(None, "The stocks that are judged. All by default.", min_length=1)
    candidates: tuple[Name, ...] | None = key(
        None, "The procedures that can be chosen. By default, all but those with perfect information.", min_length=1
    )
    confidence: Number = key(0.95, "Of the intervals that say whether a finding is sure.", ge=0.5, le=0.9999)

    @property
    def goal(self) -> tuple[Literal["maximise", "minimise"], str]:
        """Which way is better, and in which measure."""
        return ("minimise", self.minimise) if self.minimise else ("maximise", self.maximise or "mean_catch")

    @property
    def bounds(self) -> list[tuple[str, Literal["at_most", "at_least"], float]]:
        """The measure, the side and the value of each bound."""
        return [(name, side, value) for side in ("at_most", "at_least") for name, value in getattr(self, side).items()]

    def spans(self, last_year: int) -> tuple[tuple[int, int], tuple[int, int]]:
        """Return the years of the bounds, and those of the goal, in a scenario of this many years."""
        later_half = (min(last_year // 2 + 1, last_year), last_year)
        return self.bound_years or later_half, self.best_years or managed_years(last_year)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.maximise and self.minimise:
            raise KeyProblem("minimise", "is given as well as maximise. Keep one, and make the other a bound.")
        for name, side, value in self.bounds:
            if side == "at_least" and value > self.at_most.get(name, value):
                raise KeyProblem(f"at_least.{name}", f"is {value:g}, above at_most.{name}. Nothing can meet both.")
        return self


def managed_years(last_year: int) -> tuple[int, int]:
    """Return the first and last year under management, or year 0 if there are none."""
    return min(1, last_year), last_year
