"""What each kind of management procedure declares, and the keys that several kinds share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

from pydantic import Field, JsonValue, model_validator

from midas.management.calendar import Calendar
from midas.management.interface import Procedure
from midas.management.rules import PerRecruit
from midas.schema.monitoring import Monitoring
from midas.schema.section import KeyProblem, Section, check_known, key
from midas.schema.values import AS_NUMBER, AS_TABLE, Name, NonNegative, Number, Season, Whole, one_of
from midas.words import listed

_ClosedShare = Annotated[Number, Field(ge=0, le=0.99)]
_BY_FLEET = one_of("a number, or a table with one for each fleet")
ByFleet = Annotated[Annotated[NonNegative, AS_NUMBER] | Annotated[dict[Name, NonNegative], AS_TABLE], _BY_FLEET]
ShareByFleet = Annotated[Annotated[_ClosedShare, AS_NUMBER] | Annotated[dict[Name, _ClosedShare], AS_TABLE], _BY_FLEET]
Spr = Annotated[Number, Field(gt=0, lt=1)]


def by_fleet_in_words(setting: float | dict[str, float] | None, phrase: Callable[[float], str]) -> list[str]:
    """Return a phrase for a key that is one number, or one for each fleet that its table names."""
    if isinstance(setting, dict):
        return [f"{phrase(value)} for {fleet}" for fleet, value in setting.items()]
    return [] if setting is None else [phrase(setting)]


def _day(time_of_year: float, later: int = 0) -> str:
    day = date(2001, 1, 1) + timedelta(round(365 * time_of_year) + later)
    return f"{day.day} {day:%B}"


@dataclass(frozen=True)
class Outline:
    """The rest of a scenario, as far as a procedure's keys are checked against it. `monitoring` is the procedure's."""

    stocks: tuple[str, ...]
    fleets: tuple[str, ...]
    monitoring: Monitoring


@dataclass(frozen=True)
class Truth:
    """One stock's true curves per recruit, and its true F by year, which the simulation fills in."""

    per_recruit: PerRecruit
    f: dict[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Context:
    """What a procedure starts with. `truth` is only for a kind that `knows_truth`, and `users_class` for `custom`."""

    calendar: Calendar
    truth: Truth | None = None
    users_class: type | None = None


class ProcedureSettings(Section):
    """The keys of every management procedure. A table in place of a number gives each fleet its own.

    A kind of procedure is a subclass in a file of `midas.management.procedures`. It adds the key `kind`, its other keys
    and the two abstract methods. The first line of its docstring goes into the reference of keys.
    """

    knows_truth: ClassVar[bool] = False  # no manager could use such a kind, so it is never recommended

    if TYPE_CHECKING:  # a key here would come first, and so change the order of a stored scenario's keys
        kind: str

    stock: Name | None = key(None, "The stock that it follows. If not given, it follows whichever is weakest.")
    monitoring: dict[str, JsonValue] = key(dict, "Keys of `monitoring` that differ for this procedure.")
    interval: Whole = key(1, "Years between decisions.", ge=1, le=100)
    lag: Whole = key(0, "Extra years before any data reach it.", ge=0, le=50)
    size_limit: ByFleet | None = key(None, "From year 1, fish below this length, cm, are released.")
    max_size_limit: ByFleet | None = key(None, "From year 1, fish above this length, cm, are released. 0 is no limit.")
    closed_season: Season | None = key(None, "From year 1, a further closed season. Its effort is lost.")
    closed_area: ShareByFleet | None = key(None, "From year 1, the closed share of the ground.")

    @abstractmethod
    def start(self, context: Context) -> Procedure:
        """Return a new procedure, for one stock in one replicate."""

    @abstractmethod
    def in_words(self) -> str:
        """Say what it does, for the report: a sentence without its subject, the procedure's name, or its full stop."""

    def remarks(self, *, several_stocks: bool) -> list[str]:
        """Return the report's further sentences, on keys that several kinds share."""
        fish = self.stock if self.stock and several_stocks else "fish"
        regulations = [
            *by_fleet_in_words(
                self.size_limit, lambda cm: f"releases {fish} below {cm:g} cm" if cm else "has no minimum size"
            ),
            *by_fleet_in_words(
                self.max_size_limit, lambda cm: f"releases {fish} above {cm:g} cm" if cm else "has no maximum size"
            ),
            *by_fleet_in_words(self.closed_area, lambda share: f"closes {100 * share:g}% of the ground"),
        ]
        if self.closed_season:
            start, end = self.closed_season
            regulations.append(f"stops fishing from {_day(start)} to {_day(end, -1)}, with the loss of that effort")
        return [f"From year 1, it {listed(regulations, 12)}."] if regulations else []

    def check(self, outline: Outline) -> None:
        """Raise KeyProblem for a key that does not fit the rest of the scenario. An override calls this too."""
        check_known("stock", [self.stock], outline.stocks, "stock")
        self._check_fleets(outline, "size_limit", "max_size_limit", "closed_area")

    def _check_fleets(self, outline: Outline, *keys: str) -> None:
        for name in keys:
            if isinstance(fleets := getattr(self, name), dict | tuple):
                check_known(name, fleets, outline.fleets, "fleet")

    @property
    def sets_tac(self) -> bool:
        """Whether the manager applies its `effort_change` to the last TAC, or at first the last catch."""
        return False


class ReadsData(ProcedureSettings):
    """The keys of a procedure whose assessment can fail."""

    fallback: NonNegative = key(1.0, "Effort or the TAC is multiplied by this when an assessment fails.", le=10)


class SetsTac(ReadsData):
    """A procedure whose advice is always a TAC."""

    @property
    def sets_tac(self) -> bool:
        return True


class GivesMultiplier(ReadsData):
    """The keys of a procedure that advises a multiplier, of effort or of the TAC."""

    control: Literal["effort", "catch"] = key("effort", "What it multiplies: effort, or the last TAC or catch.")
    fleets: tuple[Name, ...] | None = key(None, "The fleets whose effort it sets. All if not given.", min_length=1)

    @model_validator(mode="after")
    def _check_control(self) -> Self:
        if self.fleets and self.sets_tac:
            raise KeyProblem("fleets", "is given for a TAC, which covers all fleets. Remove it.")
        return self

    def remarks(self, *, several_stocks: bool) -> list[str]:
        follows = [f"It follows {self.stock or 'the weakest stock'}."] * several_stocks
        return [*follows, *super().remarks(several_stocks=several_stocks)]

    def check(self, outline: Outline) -> None:
        super().check(outline)
        self._check_fleets(outline, "fleets")

    @property
    def sets_tac(self) -> bool:
        return self.control == "catch"
