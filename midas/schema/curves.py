"""The keys of a curve: of growth, of weight, an ogive, or a value that changes with age or time."""

import bisect
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import AS_NUMBER, AS_TABLE, NonNegative, Number, Positive, Rising, Switch, one_of

_SHORT_TABLE = 64


class GrowthCurve(Section):
    """A von Bertalanffy curve."""

    linf: Positive = key(REQUIRED, "Asymptotic length, cm.", ge=0.5, le=2000)
    k: Positive = key(REQUIRED, "Growth rate, per year.", le=20)
    t0: Number = key(0.0, "Age at length zero, years. No fish is under 0.1 cm, so above 0 it acts as 0.", ge=-50, le=5)

    @property
    def curve(self) -> Growth:
        """The curve that these keys describe."""
        return Growth(self.linf, self.k, self.t0)


class Weight(Section):
    """Weight in kg is a L^b, with L in cm."""

    a: Positive = key(REQUIRED, "The weight, kg, of a fish of 1 cm.")
    b: Number = key(3.0, "The exponent.", ge=1, le=4.5)

    def at(self, length: Any) -> Any:
        """Return the weight in kg at a length in cm."""
        return self.a * length**self.b


class Schedule(Section):
    """A value that changes with age, season or time. It is flat beyond its ends."""

    at: Rising = key(REQUIRED, "Ages or times in years, rising.", min_length=1)
    values: tuple[NonNegative, ...] = key(REQUIRED, "The value at each.")
    interpolate: Switch = key(True, "Join the points with lines. If false, each value holds until the next point.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.values) != len(self.at):
            raise KeyProblem("values", f"has {len(self.values)} entries for {len(self.at)} points. Give one for each.")
        return self


NumberOrSchedule = Annotated[
    Annotated[NonNegative, AS_NUMBER] | Annotated[Schedule, AS_TABLE], one_of("a number, or a table of at and values")
]


def value_at(setting: float | Schedule, points: np.ndarray) -> np.ndarray:
    """Look up a constant or a table at some ages or times."""
    if not isinstance(setting, Schedule):
        return np.full(np.shape(points), setting)
    at, values = setting.at, setting.values
    if len(at) > _SHORT_TABLE and np.size(points):  # so that a year of a long history costs no more than of a short one
        near = slice(max(bisect.bisect(at, np.min(points)) - 1, 0), bisect.bisect(at, np.max(points)) + 1)
        at, values = at[near], values[near]
    if setting.interpolate:
        return np.interp(points, at, values)
    return np.array(values)[np.maximum(np.searchsorted(at, points, side="right") - 1, 0)]


class Logistic(Section):
    """An ogive in length."""

    l50: Positive = key(REQUIRED, "Length at 50%, cm.")
    l75: Positive | None = key(None, "Length at 75%, cm. Equal to `l50`, or with no `l75` or `l95`, a knife edge.")
    l95: Positive | None = key(None, "Length at 95%, cm, in place of `l75`.")

    @model_validator(mode="after")
    def _check_ogive(self) -> Self:
        given = self.given("l75", "l95")
        if len(given) > 1:
            raise KeyProblem("l95", "is given as well as l75. Keep one of them.")
        if given and (upper := getattr(self, given[0])) < self.l50:
            remedy = "Lengths are in cm: is this in mm?" if self.l50 > 5 * upper else "An ogive rises: change one."
            raise KeyProblem("l50", f"is {self.l50:g}, above {given[0]} ({upper:g}). {remedy}")
        return self

    @property
    def ogive(self) -> Ogive:
        """The curve that these keys describe."""
        return Ogive.from_l95(self.l50, self.l95) if self.l95 else Ogive(self.l50, self.l75 or self.l50)

    def in_length(self, growth: Growth) -> Ogive:
        """Return `ogive`. A share that is given by age needs the growth curve for this."""
        return self.ogive
