"""The keys of a stock whose biology changes with time."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, model_validator

from midas.schema.curves import Schedule
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import AS_OTHER_TABLE, AS_TABLE, NonNegative, Number, Whole, has_any_key

EARLIEST = -1000
_RANGES = {"natural_mortality": (0.01, 100), "recruitment": (0, 100), "linf": (0.01, 5), "k": (0.01, 5)}


class Regimes(Section):
    """A multiplier that switches at random on 1 January. All with the same `mean_years` and `start` switch together."""

    regimes: tuple[NonNegative, ...] = key(REQUIRED, "The multiplier in each regime.", min_length=2, max_length=20)
    mean_years: tuple[Annotated[Number, Field(ge=1)], ...] = key(REQUIRED, "How long each lasts on average.")
    start: Whole = key(1, "The first year that can leave the first regime.", ge=EARLIEST, le=1000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.mean_years) != len(self.regimes):
            raise KeyProblem(
                "mean_years", f"has {len(self.mean_years)} entries for {len(self.regimes)} regimes. Give one for each."
            )
        return self


def _kind_of_change(given: Any) -> str | None:
    if not isinstance(given, Mapping | Section):
        return None
    is_regimes = isinstance(given, Regimes) or has_any_key(given, "regimes", "mean_years")
    return AS_OTHER_TABLE.tag if is_regimes else AS_TABLE.tag


Multiplier = Annotated[
    Annotated[Schedule, AS_TABLE] | Annotated[Regimes, AS_OTHER_TABLE],
    Discriminator(
        _kind_of_change,
        custom_error_type="wrong_kind",
        custom_error_message="Input should be a table of at and values, or of regimes and mean_years. "
        "A step in year 1 is { at = [0, 1], values = [1, 1.5], interpolate = false }",
    ),
]


class Changes(Section):
    """Multipliers over time: a table by time, in which year y starts at time y, or random regimes."""

    natural_mortality: Multiplier | None = key(None, "Multiplies M, step by step.")
    recruitment: Multiplier | None = key(None, "Its mean over a year multiplies that year's recruits.")
    linf: Multiplier | None = key(None, "Its mean over a year multiplies every fish's L∞. No fish shrinks.")
    k: Multiplier | None = key(None, "Its mean over a year multiplies every fish's K.")

    @property
    def starts(self) -> list[float]:
        """The time from which each multiplier can move."""
        return [change.start if isinstance(change, Regimes) else change.at[0] for _, change in self if change]

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, change in self:
            if change is None:
                continue
            place, values = ("regimes", change.regimes) if isinstance(change, Regimes) else ("values", change.values)
            least, most = _RANGES[name]
            if not least <= min(values) <= max(values) <= most:
                raise KeyProblem(f"{name}.{place}", f"must lie from {least} to {most}. A multiplier of 1 is no change.")
            if isinstance(change, Schedule) and not EARLIEST <= change.at[0] <= change.at[-1] <= 1001:
                raise KeyProblem(
                    f"{name}.at",
                    f"runs from {change.at[0]:g} to {change.at[-1]:g}. Times count from the start of year 0, and "
                    f"management takes over at time 1. Give times from {EARLIEST} to 1001, not calendar years.",
                )
        return self
