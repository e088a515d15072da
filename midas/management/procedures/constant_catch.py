"""A constant TAC, from the catches reported before management."""

from statistics import fmean
from typing import Literal

from midas.management.calendar import newest
from midas.management.interface import Advice, Observations, Procedure
from midas.management.settings import Context, SetsTac
from midas.schema.section import REQUIRED, key
from midas.schema.values import Positive


class ConstantCatchSettings(SetsTac):
    """The mean reported catch of the history, every year."""

    kind: Literal["constant_catch"] = key(REQUIRED, "The kind of procedure.")
    catch_multiplier: Positive = key(1.0, "Multiplies that catch.")

    def start(self, context: Context) -> Procedure:
        return self  # it has nothing to remember, so it needs no second class

    def in_words(self) -> str:
        return "keeps a constant TAC"

    def sources(self, year: int) -> tuple[str, ...]:
        """Collect the catch."""
        return ("catch",)

    def advise(self, observations: Observations) -> Advice:
        """Set the TAC."""
        history = {year: catch for year, catch in observations.catch.items() if year <= 0}
        newest(history)  # fails the assessment until a catch has been reported
        return Advice(catch=self.catch_multiplier * fmean(history.values()))
