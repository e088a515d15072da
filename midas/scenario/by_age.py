"""The keys of maturity or selectivity that follows age, as published assessments give it."""

from typing import Any, Self

import numpy as np
from pydantic import Discriminator, model_validator

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.schema.curves import Schedule, value_at
from midas.schema.section import KeyProblem, Section, key
from midas.schema.values import AS_OTHER_TABLE, AS_TABLE, Positive, Rising, Share, Switch, has_any_key


class ByAge(Section):
    """A share that follows age, whatever a fish's length: an ogive, or a table that is flat beyond its ends."""

    a50: Positive | None = key(None, "Age at 50%, years.")
    a95: Positive | None = key(None, "Age at 95%, years. A knife edge if not given.")
    at: Rising | None = key(None, "Ages in years, rising, in place of `a50`.", min_length=1)
    values: tuple[Share, ...] | None = key(None, "The share at each of those ages.")
    interpolate: Switch = key(True, "Join the points with lines. If false, each value holds until the next age.")

    @model_validator(mode="before")
    @classmethod
    def _refuse_lengths(cls, given: Any) -> Any:
        if has_any_key(given, "l50", "l75", "l95", "dome"):
            raise KeyProblem(
                "",
                f"mixes keys by length and by age ({', '.join(map(str, given))}). Give the whole table in one or the "
                "other, such as { a50 = 3, a95 = 5 }.",
            )
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given("a50", "a95", "at", "values") not in (["a50"], ["a50", "a95"], ["at", "values"]):
            raise KeyProblem("", "by age needs either a50, with a95 if you have it, or both at and values.")
        if self.a50 and self.a95 and self.a95 < self.a50:
            raise KeyProblem("a50", f"is {self.a50:g}, above a95 ({self.a95:g}). An ogive rises: change one.")
        if self.at and self.values is not None:
            if len(self.values) != len(self.at):
                raise KeyProblem(
                    "values", f"has {len(self.values)} entries for {len(self.at)} ages. Give one for each."
                )
            if not any(self.values):
                raise KeyProblem("values", "are all 0. Give the share at each age, from 0 to 1.")
        return self

    @property
    def _table(self) -> Schedule:
        return Schedule.model_construct(at=self.at or (), values=self.values or (), interpolate=self.interpolate)

    @property
    def peak(self) -> float:
        """The highest share."""
        return max(self.values) if self.values else 1.0

    def share_at(self, ages: np.ndarray) -> np.ndarray:
        """Return the share at some ages."""
        if self.a50:
            return Ogive.from_l95(self.a50, self.a95 or self.a50).at(ages)
        return value_at(self._table, ages)

    def age_at(self, share: float) -> float:
        """Return the first age that reaches a share of the peak."""
        if self.a50:
            return self.a50 + float(np.log(share / (1 - share))) / Ogive.from_l95(self.a50, self.a95 or self.a50).slope
        at, values = self._table.at, self._table.values
        reached = next(index for index, value in enumerate(values) if value >= share * self.peak)
        if not reached:
            return 0.0
        rise = slice(reached - 1, reached + 1)
        return float(np.interp(share * self.peak, values[rise], at[rise]) if self.interpolate else at[reached])

    def in_length(self, growth: Growth) -> Ogive:
        """Return the ogive in length through the points at which a growth curve reaches 50% and 75%."""
        return Ogive(*(max(float(growth.length_at(self.age_at(share))), 0.1) for share in (0.5, 0.75)))


def by_length_or_age() -> Discriminator:
    """Mark a union of an ogive in length, tagged AS_TABLE, and `ByAge`, tagged AS_OTHER_TABLE."""

    def kind_of(given: Any) -> str:
        is_by_age = isinstance(given, ByAge) or has_any_key(given, *ByAge.model_fields)
        return AS_OTHER_TABLE.tag if is_by_age else AS_TABLE.tag

    return Discriminator(kind_of)
