"""Procedures that read no data, and give the same advice every year."""

from dataclasses import dataclass
from typing import Literal

from midas.management.interface import Advice, Observations, Procedure
from midas.management.settings import ByFleet, Context, Outline, ProcedureSettings, by_fleet_in_words
from midas.schema.section import REQUIRED, key
from midas.words import listed


class BaselineSettings(ProcedureSettings):
    """Stop fishing, or keep the effort of year 0."""

    kind: Literal["no_fishing", "status_quo"] = key(REQUIRED, "The kind of procedure.")

    def start(self, context: Context) -> Procedure:
        return FixedAdvice(Advice(effort=float(self.kind == "status_quo")))

    def in_words(self) -> str:
        return "keeps the effort of year 0" if self.kind == "status_quo" else "closes the fishery"


class FixedSettings(ProcedureSettings):
    """The same controls every year, from year 1."""

    kind: Literal["fixed"] = key(REQUIRED, "The kind of procedure.")
    effort: ByFleet | None = key(None, "Effort relative to year 0. With `catch`, it is the most that may be used.")
    catch: ByFleet | None = key(None, "A TAC, t, which effort is solved to meet.")

    def start(self, context: Context) -> Procedure:
        return FixedAdvice(Advice(effort=self.effort, catch=self.catch))

    def in_words(self) -> str:
        limits = by_fleet_in_words(self.catch, lambda tonnes: f"a catch limit of {tonnes:,g} t")
        at_most = "at most " * bool(limits)
        efforts = by_fleet_in_words(self.effort, lambda level: f"{at_most}{100 * level:g}% of the effort of year 0")
        return f"keeps {listed(limits + efforts, 12) or 'the effort of year 0'}"

    def check(self, outline: Outline) -> None:
        super().check(outline)
        self._check_fleets(outline, "effort", "catch")


@dataclass(frozen=True)
class FixedAdvice:
    """The same advice every year."""

    advice: Advice

    def sources(self, year: int) -> tuple[str, ...]:
        """Collect nothing."""
        return ()

    def advise(self, observations: Observations) -> Advice:
        """Repeat the advice."""
        return self.advice
