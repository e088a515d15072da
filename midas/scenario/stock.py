"""The keys of a stock."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from midas.biology.seasons import step_overlap
from midas.scenario.by_age import ByAge, by_length_or_age
from midas.scenario.changes import Changes
from midas.scenario.growth import StockGrowth
from midas.scenario.recruitment import Recruitment
from midas.schema.curves import GrowthCurve, Logistic, NumberOrSchedule, Schedule, Weight, value_at
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import AS_OTHER_TABLE, AS_TABLE, Name, NonNegative, Number, Positive, Season, Share, Whole

DEFAULT_RECRUITS = 1_000_000
OLDEST = 300
HIGHEST_M = 20
_M_EXPONENTS = {"lorenzen": -1.0, "gislason": -1.61}  # Lorenzen (2000), and Gislason et al. (2010)

Maturity = Annotated[Annotated[Logistic, AS_TABLE] | Annotated[ByAge, AS_OTHER_TABLE], by_length_or_age()]


class MortalityByLength(Section):
    """M that falls as a fish grows. Each fish's is the stock's × (its length / `reference_length`) to a power."""

    model: Literal["lorenzen", "gislason"] = key("lorenzen", "The power: -1 after Lorenzen, or -1.61 after Gislason.")
    reference_length: Positive | None = key(
        None, "The length, cm, at which M is `natural_mortality`. That of 50% maturity if not given."
    )
    flat_below: Positive | None = key(None, "M rises no further below this length, cm. A tenth of L∞ if not given.")


class Juveniles(Section):
    """A natural mortality for the young."""

    below_age: Positive = key(REQUIRED, "The age, years, at which a fish stops being a juvenile.")
    natural_mortality: Positive | None = key(None, "Their M, per year. The stock's if not given.", le=HIGHEST_M)


class Males(Section):
    """What differs in males. The stock's own keys then describe the females."""

    share: Number = key(0.5, "The share of recruits that are male.", gt=0, lt=1)
    growth: GrowthCurve | None = key(None, "Their growth. Variability and seasons are the stock's.")
    weight: Weight | None = key(None, "Their weight.")
    natural_mortality: NumberOrSchedule | None = key(None, "Their M, per year, or a table by age.")
    maturity: Maturity | None = key(None, "Their maturity.")


class Aggregation(Section):
    """Mature fish gather to spawn, and are then easier to catch."""

    catchability: Number = key(REQUIRED, "Multiplies every fleet's on a mature fish, in that season.", ge=1, le=100)
    season: Season | None = key(None, "When they gather. The spawning season if not given.")


class Spawning(Section):
    """What counts as spawning biomass, and whether the spawners gather."""

    season: Season = key((0.0, 1.0), "The part of the year that it is averaged over. It may wrap, as [0.75, 0.15].")
    sexes: Literal["both", "females"] = key("both", "Whose mature biomass counts.")
    aggregation: Aggregation | None = key(None, "A spawning aggregation.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.aggregation and (self.aggregation.season or self.season) == (0, 1):
            raise KeyProblem("aggregation.season", "is the whole year. Say when the fish gather, such as [0.8, 1.0].")
        return self

    def catchability_by_step(self, steps: int) -> np.ndarray:
        """Return what any aggregation multiplies the catchability of a mature fish by, in each step of a year."""
        if self.aggregation is None:
            return np.ones(steps)
        return 1 + (self.aggregation.catchability - 1) * step_overlap(self.aggregation.season or self.season, steps)


@dataclass(frozen=True)
class Sex:
    """The life history of one sex, or of both together where they do not differ."""

    share: float
    growth: GrowthCurve
    weight: Weight
    natural_mortality: float | Schedule
    maturity: Logistic | ByAge


class Stock(Section):
    """A stock of one species."""

    species: Name | None = key(None, "A species of the catalogue, which fills in every key that is not given.")
    natural_mortality: NumberOrSchedule = key(REQUIRED, "M, per year, or a table by age.")
    growth: StockGrowth = key(REQUIRED, "Growth.")
    weight: Weight = key(REQUIRED, "Weight at length.")
    maturity: Maturity = key(REQUIRED, "Maturity, by length or by age.")
    recruitment: Recruitment = key(Recruitment, "Recruitment.")
    spawning: Spawning = key(Spawning, "What counts as spawning biomass.")
    unfished_recruits: Number | None = key(
        None, f"Births a year with no fishing. {DEFAULT_RECRUITS:,} unless something else sets them.", ge=1, le=1e15
    )
    biomass_ratio: Positive | None = key(None, "Unfished biomass relative to the other stocks', in place of recruits.")
    temperature: Number = key(27.0, "Mean water temperature, °C, for Pauly's M.", gt=0, le=40)
    exploitable_from: NonNegative = key(0.0, "The length, cm, from which fish count as exploitable biomass.")
    max_age: Whole | None = key(
        None, "The age at which a cohort is dropped. If not given, where M leaves 1 fish in 1,000.", ge=1, le=OLDEST
    )
    juveniles: Juveniles | None = key(None, "A natural mortality for the young.")
    males: Males | None = key(None, "Separate sexes.")
    sex_change: Logistic | None = key(None, "The share of fish that have changed from female to male, by length.")
    site_attachment: Share = key(0.9, "For closed areas: 1 less a home range's share of the whole ground.")
    natural_mortality_by_length: MortalityByLength | None = key(None, "M that falls with each fish's own length.")
    changes: Changes | None = key(None, "Multipliers of M, recruitment, L∞ and K over time.")

    @property
    def sexes(self) -> tuple[Sex, ...]:
        """Females and males, or one entry for a stock without `males`."""
        males = self.males
        females = Sex(1 - males.share if males else 1, self.growth, self.weight, self.natural_mortality, self.maturity)
        if males is None:
            return (females,)
        return females, Sex(
            males.share,
            males.growth or self.growth,
            males.weight or self.weight,
            self.natural_mortality if males.natural_mortality is None else males.natural_mortality,
            males.maturity or self.maturity,
        )

    def natural_mortality_at(self, sex: Sex, ages: np.ndarray) -> np.ndarray:
        """Return M at some ages, the juveniles' included."""
        rates = value_at(sex.natural_mortality, ages)
        if self.juveniles and self.juveniles.natural_mortality:
            return np.where(ages < self.juveniles.below_age, self.juveniles.natural_mortality, rates)
        return rates

    @property
    def m_by_length(self) -> tuple[float, float, float]:
        """The power of length that M follows, which is 0 for none, the reference length, and the least that counts."""
        if (keys := self.natural_mortality_by_length) is None:
            return 0.0, 1.0, 1.0
        reference = keys.reference_length or self.maturity.in_length(self.growth.curve).l50
        return _M_EXPONENTS[keys.model], reference, keys.flat_below or min(self.growth.linf / 10, reference)

    def m_multiplier(self, lengths: np.ndarray) -> np.ndarray:
        """Return what M is multiplied by at some lengths."""
        power, reference, flat_below = self.m_by_length
        return (np.maximum(lengths, flat_below) / reference) ** power

    @property
    def lifespan(self) -> int:
        """`max_age`, or its default: round(ln(1000) / M) where M is constant."""
        if self.max_age:
            return self.max_age
        return max(1, *(round(self._age_of_one_in_a_thousand(sex)) for sex in self.sexes))

    def _age_of_one_in_a_thousand(self, sex: Sex) -> float:
        if not (isinstance(sex.natural_mortality, Schedule) or self.juveniles or self.natural_mortality_by_length):
            return math.log(1000) / max(sex.natural_mortality, 1e-9)
        ages = np.arange(0, OLDEST + 1, 0.05)
        # The deaths of small fish must not shorten the life that is simulated of the large ones.
        by_length = np.minimum(self.m_multiplier(sex.growth.curve.length_at(ages)), 1)
        hazard = np.cumsum(self.natural_mortality_at(sex, ages + 0.025) * by_length) * 0.05
        return float(np.interp(math.log(1000), hazard, ages + 0.05))

    @model_validator(mode="after")
    def _check(self) -> Self:
        for prefix, sex in zip(("", "males."), self.sexes, strict=False):
            _check_life_history(prefix, sex)
        check_below_linf("exploitable_from", self.exploitable_from, self.growth.linf)
        for size_break in self.growth.density_dependence.size_breaks:
            check_below_linf("growth.density_dependence.size_breaks", size_break, self.growth.linf)
        if self.sex_change:
            check_below_linf("sex_change.l50", self.sex_change.l50, self.growth.linf)
            if self.males:
                raise KeyProblem("sex_change", "is given as well as males. A stock has separate sexes or changes sex.")
        if self.spawning.sexes == "females" and not (self.males or self.sex_change):
            raise KeyProblem("spawning.sexes", "is females, in a stock with no sexes. Add males or sex_change.")
        if self.recruitment.direct_curve and (scales := self.given("unfished_recruits", "biomass_ratio")):
            raise KeyProblem(scales[0], "cannot be set, since a recruitment curve given directly fixes it. Remove it.")
        if self.natural_mortality_by_length:
            _, reference, flat_below = self.m_by_length
            if reference > 2 * self.growth.linf:  # a reference of L∞ must hold while L∞ is swept or drawn
                check_below_linf("natural_mortality_by_length.reference_length", reference, self.growth.linf)
            if flat_below > reference:
                raise KeyProblem(
                    "natural_mortality_by_length.flat_below",
                    f"is {flat_below:g}, above the reference length ({reference:g}). Lower it.",
                )
        if (lifespan := self.lifespan) > OLDEST:
            raise KeyProblem("natural_mortality", f"lets fish live past {OLDEST} years. Raise it, or give max_age.")
        for prefix, sex in zip(("", "males."), self.sexes, strict=False):
            check_lived_to(f"{prefix}maturity", sex.maturity, lifespan)
        return self


def check_lived_to(name: str, share: Logistic | ByAge, lifespan: int) -> None:
    """Refuse a share by age that reaches 50% only after a cohort is dropped."""
    if isinstance(share, ByAge) and (age := share.age_at(0.5)) >= lifespan:
        raise KeyProblem(name, f"reaches 50% at age {age:g}, and fish live to {lifespan}. Lower it, or raise max_age.")


def check_below_linf(name: str, length: float, linf: float) -> None:
    """Refuse a length that the fish do not reach."""
    if length >= linf:
        remedy = "Lengths are in cm: is this in mm?" if length > 2 * linf else "Most fish would never reach it."
        raise KeyProblem(name, f"is {length:g}, {'above' if length > linf else 'at'} linf ({linf:g}). {remedy}")


def _check_life_history(prefix: str, sex: Sex) -> None:
    linf = sex.growth.linf
    if isinstance(sex.maturity, Logistic):
        check_below_linf(f"{prefix}maturity.l50", sex.maturity.l50, linf)
    rates = sex.natural_mortality.values if isinstance(sex.natural_mortality, Schedule) else (sex.natural_mortality,)
    if not 0 < min(rates) <= max(rates) <= HIGHEST_M:
        raise KeyProblem(f"{prefix}natural_mortality", f"must be above 0 and at most {HIGHEST_M} per year.")
    # Fulton's condition factor is near 1 for most fish, 0.1 for an eel, and a thousand times off in the wrong units.
    condition = 1e5 * sex.weight.at(linf) / linf**3
    if not 0.02 < condition < 50:
        raise KeyProblem(
            f"{prefix}weight.a",
            f"is {sex.weight.a:g}, so a fish of {linf:g} cm would weigh {sex.weight.at(linf):.3g} kg. "
            "Weights are in kg and lengths in cm: is this for grams, or for mm?",
        )
