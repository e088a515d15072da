"""The keys of a fleet."""

from typing import Annotated, Self

from pydantic import model_validator

from midas.scenario.by_age import ByAge, by_length_or_age
from midas.schema.curves import Logistic, NumberOrSchedule, Schedule
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import AS_OTHER_TABLE, AS_TABLE, Name, NonNegative, Number, Positive, Season, Share, Switch


class Dome(Section):
    """The falling limb of a dome. It multiplies the rising one, and the peak is then scaled to 1."""

    l50: Positive = key(REQUIRED, "The length, cm, at which the limb has fallen half way.")
    l25: Positive | None = key(None, "The length, cm, at which a quarter is left to fall. A knife edge if not given.")
    floor: Share = key(0.0, "The level to which it falls.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.l25 and self.l25 < self.l50:
            raise KeyProblem("l25", f"is {self.l25:g}, below l50 ({self.l50:g}). The limb falls, so l25 is larger.")
        return self


class Selectivity(Logistic):
    """The share of the full F that a fish suffers, by length."""

    dome: Dome | None = key(None, "A falling limb, for gear that large fish escape.")

    @model_validator(mode="after")
    def _check_dome(self) -> Self:
        if self.dome and self.dome.l50 <= self.l50:
            raise KeyProblem("dome.l50", f"is {self.dome.l50:g}. It must be above the rising limb's ({self.l50:g}).")
        return self


AnySelectivity = Annotated[Annotated[Selectivity, AS_TABLE] | Annotated[ByAge, AS_OTHER_TABLE], by_length_or_age()]


class ClosedArea(Section):
    """A part of the ground that the fleet may not fish."""

    share: Number = key(0.0, "The closed share of the ground.", ge=0, le=0.99)
    effort_moves: Switch = key(True, "Effort moves to the open part. If false, the closed part's effort is lost.")


class EffortVariation(Section):
    """Yearly variation of past effort about `effort_history`, from its first time to year 0."""

    cv: NonNegative = key(REQUIRED, "CV of a lognormal multiplier with a mean of 1.", le=5)
    autocorrelation: Number = key(0.0, "Correlation of one year's log multiplier with the next.", gt=-1, lt=1)


class StockInFleet(Section):
    """How a fleet treats one stock. Each key replaces the fleet's own."""

    catchability: NumberOrSchedule | None = key(None, "F for each unit of effort, or a table by time.")
    selectivity: AnySelectivity | None = key(None, "Selectivity, by length or by age.")
    size_limit: NonNegative | None = key(None, "Fish below this length, cm, are released.")
    max_size_limit: NonNegative | None = key(None, "Fish above this length, cm, are released. 0 is no limit.")
    release_mortality: Share | None = key(None, "The share of released fish that die.")


class Fleet(Section):
    """A fleet, or a gear."""

    initial_f: NonNegative = key(
        0.2, "Its F over a year on a fully selected fish of catchability 1, before management."
    )
    selectivity: AnySelectivity | None = key(
        None, "Selectivity, by length or by age. Needed unless each stock has its own, or a species'."
    )
    catchability: NumberOrSchedule = key(1.0, "F for each unit of effort, or a table by time. Year y starts at time y.")
    effort_history: Schedule | None = key(None, "Multipliers of `initial_f` by time, up to 1, when management starts.")
    effort_variation: EffortVariation | None = key(None, "Gives each replicate its own past effort.")
    closed_season: Season | None = key(None, "The part of the year with no fishing. It may wrap, as [0.8, 0.2].")
    closed_area: ClosedArea = key(ClosedArea, "A closed area.")
    size_limit: NonNegative = key(0.0, "Fish below this length, cm, are released.")
    max_size_limit: NonNegative | None = key(None, "Fish above this length, cm, are released. 0 is no limit.")
    release_mortality: Share = key(0.0, "The share of released fish that die.")
    stocks: dict[Name, StockInFleet] = key(dict, "What differs for each stock.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.effort_history and not -1000 <= self.effort_history.at[0] <= self.effort_history.at[-1] <= 1:
            raise KeyProblem(
                "effort_history.at",
                "must lie from -1000 to 1. Times count from the start of year 0, and management takes over at time 1.",
            )
        if self.effort_variation and not self.effort_history:
            raise KeyProblem(
                "effort_variation",
                "needs an effort_history, which says when it starts. A steady one is { at = [-30], values = [1] }.",
            )
        if self.closed_season == (0, 1):
            raise KeyProblem("closed_season", "covers the whole year. For no fishing, set initial_f to 0.")
        return self

    def on(self, stock: str) -> "Fleet":
        """Return the fleet as one stock meets it."""
        gear = self.stocks.get(stock)
        return self.model_copy(update={name: value for name, value in gear if value is not None}) if gear else self
