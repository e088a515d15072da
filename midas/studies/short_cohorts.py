"""ELEFAN with its cohorts cut short, which no scenario key asks for."""

from midas.data.lengths import LengthFrequency
from midas.estimators.growth_from_lengths.elefan import elefan
from midas.management.interface import Advice, Observations


class ShortCohorts:
    """Store the growth that the source's search finds when cohorts end at `max_age`, and advise no change."""

    sources = ("lengths",)

    def __init__(self, max_age: int) -> None:
        self._max_age = max_age

    def advise(self, observations: Observations) -> Advice:
        """Fit all the lengths in hand."""
        lengths = LengthFrequency.join(list(observations.lengths.values()))
        fit = elefan(lengths, linf=(40, 90), k=(0.025, 0.4), widen=True, effort="quick", max_age=self._max_age)
        observations.estimates.update(linf=fit.linf, k=fit.k)
        return Advice()
