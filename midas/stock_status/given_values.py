"""What the user or the catalogue says of a stock, and where each value of an assessment came from."""

from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, Literal

from midas.data.reading.options import ReadOptions, flag
from midas.errors import InputError, suggest
from midas.estimators.checks import Range
from midas.estimators.plausibility import Sizes, doubts, scale_fault
from midas.estimators.status.equilibrium_catch.likelihood import LATEST_T0
from midas.scenario.catalogue import Species

Origin = Literal["estimated", "given", "catalogue", "assumed"]

M_FORMULAS = {
    "pauly": "Pauly's formula, from growth and temperature",
    "ralston": "Ralston's formula, from K",
    "hoenig": "Hoenig's formula, from the oldest age",
    "then_age": "the formula of Then et al., from the oldest age",
    "then_growth": "the formula of Then et al., from growth",
}

_LENGTH = 0.01, 20_000.0
_LENGTHS = "linf", "selectivity_l50", "selectivity_l95", "maturity_l50", "maturity_l95"


def _within(low: float, high: float) -> Any:
    return field(default=None, metadata={"limits": (low, high)})


@dataclass(frozen=True)
class Value:
    """A number, how it was come by, and its 95% interval if it has one."""

    value: Any
    origin: Origin
    source: str = ""
    interval: Range | None = None

    @property
    def provenance(self) -> str:
        """The origin and the source, in words."""
        origin = "from the catalogue" if self.origin == "catalogue" else self.origin
        return f"{origin}: {self.source}" if self.source else origin


@dataclass(frozen=True, kw_only=True)
class GivenValues:
    """Values to take as they are, in place of any estimate. Lengths are in the unit of the output, and rates per year.

    Attributes:
        linf, k, t0, cv_linf: Growth, and the CV of L∞ between fish. Ages count from 1 January.
        natural_mortality: M, or the name of a formula: "pauly", "ralston", "hoenig", "then_age" or "then_growth".
        natural_mortality_cv: M's uncertainty in the bootstrap. By default 0 for a number, and otherwise 0.3.
        temperature, max_age: For M's formulas: the mean water temperature in °C, and the oldest age ever found.
        f: The present F on fully selected fish, where the samples cannot show it.
        selectivity_l50, selectivity_l95, maturity_l50, maturity_l95: The lengths at 50% and 95%.
        weight_a, weight_b: Weight in kg is a L^b, with L in cm.
        recruitment_cv, steepness: Of recruitment. Steepness is for a scenario alone.
    """

    linf: float | None = _within(*_LENGTH)
    k: float | None = _within(0.005, 20.0)
    t0: float | None = _within(-50.0, LATEST_T0)
    cv_linf: float | None = _within(0.01, 0.5)
    natural_mortality: float | str | None = _within(0.01, 20.0)
    natural_mortality_cv: float | None = _within(0.0, 1.0)
    temperature: float | None = _within(0.1, 40.0)
    max_age: float | None = _within(0.3, 300.0)
    f: float | None = _within(0.0, 5.0)
    selectivity_l50: float | None = _within(*_LENGTH)
    selectivity_l95: float | None = _within(*_LENGTH)
    maturity_l50: float | None = _within(*_LENGTH)
    maturity_l95: float | None = _within(*_LENGTH)
    weight_a: float | None = _within(1e-9, 1.0)
    weight_b: float | None = _within(1.0, 4.5)
    recruitment_cv: float | None = _within(0.0, 5.0)
    steepness: float | None = _within(0.21, 1.0)

    def __post_init__(self) -> None:
        for option in fields(self):
            name, value, (low, high) = option.name, getattr(self, option.name), option.metadata["limits"]
            if name == "natural_mortality" and isinstance(value, str):
                if value not in M_FORMULAS:
                    raise InputError(
                        f"{flag(name)} is {value}. Give a number, or a formula. {suggest(value, M_FORMULAS)}"
                    )
            elif value is not None:
                if not (isinstance(value, Real) and low <= float(value) <= high):
                    raise InputError(f"{flag(name)} is {value}. Give a number from {low:g} to {high:g}.")
                object.__setattr__(self, name, float(value))
        for ogive in "selectivity", "maturity":
            l50, l95 = getattr(self, f"{ogive}_l50"), getattr(self, f"{ogive}_l95")
            if l95 is not None and (l50 is None or l50 > l95):
                raise InputError(f"--{ogive}-l95 is {l95:g}. Give --{ogive}-l50 too, and no larger than that.")
            if l50 is not None and self.linf is not None and l50 >= self.linf:
                raise InputError(f"--{ogive}-l50 is {l50:g}, not below --linf ({self.linf:g}). Are both in one unit?")
        if self.weight_a is not None and self.weight_b is None:
            raise InputError("--weight-a means little without the exponent that goes with it. Give --weight-b too.")
        if self.natural_mortality == "pauly" and self.temperature is None:
            raise InputError("Pauly's formula for M needs the mean water temperature. Give --temperature, in °C.")

    @classmethod
    def from_keywords(cls, values: dict[str, Any]) -> "GivenValues":
        """Check the names too."""
        valid = [option.name for option in fields(cls)]
        for name in values.keys() - set(valid):
            if name in (option.name for option in fields(ReadOptions)):
                raise InputError(f"{name} is an option of the readers. Give reading=midas.ReadOptions({name}=...).")
            raise InputError(f"{name} is not an option of assess. {suggest(name, valid)}")
        return cls(**values)

    def check_lengths(self, sizes: Sizes, linf_range: Range | None) -> list[str]:
        """Refuse a length that is out of all proportion to the fish, and return the doubts about the others."""
        lengths = {name: getattr(self, name) for name in _LENGTHS}
        # Fish far above L∞ may be the fault of one file, so that fails only the methods that read it.
        linf = self.linf and max(self.linf, sizes.large)
        for suffix, given in ("", lengths | {"linf": linf}), ("_range", {"linf": linf_range}):
            if fault := scale_fault(sizes.large, sizes.unit, given):
                name, _, rest = fault.partition(" ")
                raise InputError(f"{flag(name + suffix)} {rest}")
        return doubts(sizes, lengths)

    def value(self, name: str) -> Value | None:
        """Return one value, marked as given, or None."""
        value = getattr(self, name)
        return None if value is None else Value(value, "given")


def from_catalogue(species: Species | None, dotted: str) -> Value | None:
    """Return a species' value. One that its paper lacks is marked as assumed."""
    if species is None or (entry := species.values.get(dotted)) is None:
        return None
    if entry.rule:
        return Value(entry.value, "assumed", f"{entry.source.removeprefix('assumed: ')}, as for {species.name}")
    return Value(entry.value, "catalogue", f"{species.name}, {entry.source}")
