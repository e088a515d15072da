"""The options of the estimators, as their declarations give them. Those that several share have one spelling, here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, Self

from midas.errors import InputError

if TYPE_CHECKING:
    from midas.biology.growth import Growth
    from midas.biology.ogives import Ogive

REQUIRED: Any = object()


@dataclass(frozen=True)
class Option:
    """One option.

    Attributes:
        name: The estimator's keyword.
        kind: A "range" is typed LOW:HIGH, "numbers" have commas between them, and a "choice" is one of the words that
            `metavar` has between bars. The estimator gets a choice with _ in place of -.
        typed_as: Its flag, where that is not its name.
        most: The largest whole number allowed.
    """

    name: str
    kind: Literal["number", "whole", "range", "numbers", "choice", "switch", "text", "file"]
    metavar: str | None
    help: str
    default: Any = None
    typed_as: str | None = None
    most: int | None = None

    @property
    def flag(self) -> str:
        """As it is typed."""
        return self.typed_as or f"--{self.name.replace('_', '-')}"

    def optional(self) -> Self:
        """Return the same option where it may be left out."""
        return replace(self, default=None)

    def value(self, given: Mapping[str, Any]) -> Any:
        """Take it from among those given."""
        return given[self.name]


@dataclass(frozen=True)
class Combined:
    """One keyword that is typed as several options, such as a growth curve."""

    name: str
    parts: tuple[Option, ...]
    make: Callable[..., Any]

    def value(self, given: Mapping[str, Any]) -> Any:
        """Make it from its parts among those given."""
        return self.make(*(part.value(given) for part in self.parts))


def number(name: str, metavar: str, help: str, default: Any = None) -> Option:
    """Declare an option that takes one finite number."""
    return Option(name, "number", metavar, help, default)


def span(name: str, help: str, typed_as: str | None = None) -> Option:
    """Declare an option that takes a pair of numbers."""
    return Option(name, "range", "LOW:HIGH", help, typed_as=typed_as)


def choice(name: str, words: str, help: str, default: str | None = None, typed_as: str | None = None) -> Option:
    """Declare an option that takes one of some words, given between bars."""
    return Option(name, "choice", words, help, default, typed_as)


def switch(name: str, help: str) -> Option:
    """Declare an option that is off unless it is given."""
    return Option(name, "switch", None, help, False)


def curve(linf: float, k: float, t0: float = 0.0) -> "Growth":
    """Make a growth curve from --linf, --k and --t0."""
    from midas.biology.growth import Growth

    return Growth(linf, k, t0)


def ogive(name: str, l50: Option, l95: Option) -> Combined:
    """Declare an ogive. Without its length at 95% it is a knife edge."""

    def make(half: float, nearly_all: float | None) -> "Ogive":
        from midas.biology.ogives import Ogive

        if half < 0:
            raise InputError(f"{l50.flag} is {half:g}. Give a length, 0 or more.")
        if nearly_all is not None and nearly_all < half:
            raise InputError(
                f"{l95.flag} is {nearly_all:g}, below {l50.flag} ({half:g}). Give the length at 95%, not the gap."
            )
        return Ogive.from_l95(half, half if nearly_all is None else nearly_all)

    return Combined(name, (l50, l95), make)


LINF = number("linf", "LENGTH", "Asymptotic length, in the unit of the output.", REQUIRED)
K = number("k", "RATE", "Growth coefficient, per year.", REQUIRED)
GROWTH = Combined("growth", (LINF, K), curve)
GROWTH_WITH_T0 = Combined("growth", (LINF, K, number("t0", "AGE", "Age at length 0.", 0.0)), curve)
M = number("natural_mortality", "RATE", "M, per year.", REQUIRED)
F = number("f", "RATE", "Fishing mortality now, per year, on fully selected fish.", REQUIRED)
SELECTIVITY_L50 = number("selectivity_l50", "LENGTH", "Lc50, at which the gear catches half of the fish.", REQUIRED)
MATURITY_L50 = number("maturity_l50", "LENGTH", "At which half of the fish are mature.", REQUIRED)
MATURITY = ogive(
    "maturity", MATURITY_L50, number("maturity_l95", "LENGTH", "At which 95% are mature. By default, a knife edge.")
)

FIXED_T0 = number("t0", "AGE", "Hold t0 at this age.")
ERRORS = choice("errors", "normal|lognormal", "Lognormal lets the spread grow with length.", "normal")
DECIMAL_AGES = switch("decimal_ages", "Add to each whole age the part of the year gone by at capture.")
AGE_RANGE = span("fit_range", "The first and last ages to fit. By default a rule chooses.", "--ages")
LENGTH_RANGE = span("fit_range", "The first and last lengths to fit. By default a rule chooses.", "--lengths")
START = choice("start", "mode|after-mode", "Where to start without --ages.", "after-mode")
LINE = choice("method", "regression|poisson", "Poisson counts empty classes too, and is less biased.", "regression")
