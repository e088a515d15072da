"""Procedures that read no data, and give the same advice every year."""

from dataclasses import dataclass
from typing import Literal

from midas.management.interface import Advice, Observations, Procedure
from midas.management.settings import ByFleet, Context, Outline, ProcedureSettings
from midas.schema.section import REQUIRED, key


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
        return "keeps the same controls every year"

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
