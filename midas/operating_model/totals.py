"""A stock's totals for one year."""

from typing import Any

import numpy as np

import midas.operating_model.layout as at

KG_PER_TONNE = 1000


def tally_columns(fleets: int, size_classes: int) -> int:
    """Return the width of a tally."""
    return at.KILLED + 2 * (fleets + 1) + size_classes - 1


class Totals:
    """The kernel's tallies, summed over cohorts and named. Masses are in tonnes.

    Of one tally they are numbers. Of many, whose columns are the last axis, they are arrays.
    """

    def __init__(self, tally: np.ndarray, fleets: int) -> None:
        # Python's floats are the quicker one at a time.
        self._tally: Any = tally.tolist() if tally.ndim == 1 else tally.transpose(-1, *range(tally.ndim - 1))
        self._releases = at.KILLED + 2 * fleets

    @property
    def biomass(self) -> Any:
        """Of all fish, averaged over the year."""
        return self._tally[at.BIOMASS] / KG_PER_TONNE

    @property
    def exploitable_biomass(self) -> Any:
        """Of the fish from `exploitable_from` up."""
        return self._tally[at.EXPLOITABLE] / KG_PER_TONNE

    @property
    def adult_biomass(self) -> Any:
        """Of the mature fish, averaged over the year."""
        return self._tally[at.ADULT] / KG_PER_TONNE

    @property
    def ssb(self) -> Any:
        """Of the spawners, averaged over the spawning season."""
        return self._tally[at.SPAWNING] / KG_PER_TONNE

    @property
    def dead_releases(self) -> Any:
        """Of the fish that were released and died."""
        return self._tally[self._releases] / KG_PER_TONNE

    @property
    def catch_by_fleet(self) -> list[Any]:
        """Each fleet's landings."""
        return [mass / KG_PER_TONNE for mass in self._tally[at.KILLED : self._releases : 2]]

    @property
    def catch(self) -> Any:
        """All the fleets' landings."""
        return sum(self.catch_by_fleet)

    @property
    def male_share(self) -> Any:
        """Males among the mature fish, by number. It is 0 with no mature fish, or no sexes."""
        mature = self._tally[at.MATURE_FISH]
        return self._tally[at.MATURE_MALES] / (mature + (mature == 0))

    @property
    def deaths(self) -> tuple[float, float, float]:
        """The numbers that died naturally, died after release, and were landed."""
        return (
            self._tally[at.NATURAL_DEATHS],
            self._tally[self._releases + 1],
            sum(self._tally[at.KILLED + 1 : self._releases : 2]),
        )

    @property
    def competitors(self) -> list[float]:
        """The biomass that each size class competes with: the smallest its own, the others theirs and all above."""
        above = [mass / KG_PER_TONNE for mass in self._tally[self._releases + 2 :]]
        return [max(self.biomass - above[0], 0.0) if above else self.biomass, *above]
