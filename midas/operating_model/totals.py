"""A stock's totals for one year."""

import numpy as np

import midas.operating_model.layout as at

_KG_PER_TONNE = 1000


def tally_columns(fleets: int, size_classes: int) -> int:
    """Return the width of a tally."""
    return at.KILLED + 2 * (fleets + 1) + size_classes - 1


class Totals:
    """The kernel's tallies, summed over cohorts and named. Masses are in tonnes."""

    def __init__(self, tally: np.ndarray, fleets: int) -> None:
        self._tally = values = tally.tolist()  # Python's floats are the quicker one at a time
        self._releases = at.KILLED + 2 * fleets
        self.biomass: float = values[at.BIOMASS] / _KG_PER_TONNE
        self.exploitable_biomass: float = values[at.EXPLOITABLE] / _KG_PER_TONNE
        self.adult_biomass: float = values[at.ADULT] / _KG_PER_TONNE
        self.ssb: float = values[at.SPAWNING] / _KG_PER_TONNE
        self.dead_releases: float = values[self._releases] / _KG_PER_TONNE
        self.catch_by_fleet: list[float] = [mass / _KG_PER_TONNE for mass in values[at.KILLED : self._releases : 2]]
        self.catch = sum(self.catch_by_fleet)

    @property
    def male_share(self) -> float:
        """Males among the mature fish, by number. It is 0 with no mature fish, or no sexes."""
        return self._tally[at.MATURE_MALES] / self._tally[at.MATURE_FISH] if self._tally[at.MATURE_FISH] else 0.0

    @property
    def deaths(self) -> tuple[float, float, float]:
        """The numbers that died naturally, died after release, and were landed."""
        return (
            self._tally[at.NATURAL_DEATHS],
            self._tally[self._releases + 1],
            sum(self._tally[at.KILLED + 1 : self._releases : 2]),
        )

    @property
    def competitors(self) -> np.ndarray:
        """The biomass that each size class competes with: the smallest its own, the others theirs and all above."""
        above = np.array(self._tally[self._releases + 2 :]) / _KG_PER_TONNE
        return np.append(max(self.biomass - above[0], 0) if above.size else self.biomass, above)
