"""Weights that make a length-stratified sample of aged fish stand for a random one."""

from dataclasses import dataclass, field

import numpy as np

from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.estimators.checks import Range
from midas.estimators.growth_from_ages.growth_fit import effective_fish
from midas.estimators.growth_from_ages.length_strata import match_strata
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True, eq=False)
class StratifiedWeights(Result):
    """A weight for each aged fish.

    Attributes:
        weights: The number of measured fish that each stands for, of shape (fish,).
        effective_fish: The size of a random sample whose mean would be as precise.
        unweighted_fish: The aged fish in classes where none was measured. Their weight is 0.
        uncovered, uncovered_fish: The classes with measured fish and no aged one, and the fish in them.
    """

    weights: Floats = field(repr=False)
    effective_fish: float
    unweighted_fish: int
    uncovered: tuple[Range, ...]
    uncovered_fish: float
    warnings: tuple[str, ...]
    converged: bool = True

    def _summary(self) -> Summary:
        return summarise(self, show="effective_fish unweighted_fish uncovered_fish", table={"weight": self.weights})


def stratified_weights(
    readings: AgeReadings, lengths: LengthFrequency, *, bin_width: float | None = None
) -> StratifiedWeights:
    """Weight each aged fish by the number measured in its length class over the number aged in it.

    Ageing equal numbers from each class favours the fast growers among old fish and the slow among young, which raises
    L∞. With these weights, a growth fit describes whatever `lengths` is a random sample of. That should be
    the stock, as from a survey. In a catch the young fish are the fast growers, and the weights move the fit onto them:
    where the gear selects on length, that trades one bias for another, and the fit often fails.

    Args:
        bin_width: Pool the length sample's classes to this width, which should be no more than that of the strata.
    """
    strata = match_strata(readings, lengths, bin_width)
    # Fish outside the strata have the index -1, and so take the 0 at the end.
    weights = np.append(strata.measured / np.maximum(strata.aged, 1), 0.0)[strata.of_fish]
    unweighted, warnings = int(np.count_nonzero(weights == 0)), []
    if strata.uncovered:
        warnings.append(strata.uncovered_warning("No weight can stand for them."))
    if unweighted:
        warnings.append(f"{unweighted} aged fish are in classes where none was measured, and have no weight.")
    if weights[readings.lengths <= np.quantile(readings.lengths, 0.1)].mean() < 0.25 * weights.max():
        warnings.append(
            "Small fish are scarce in the length sample. If the gear misses them, these weights bias the growth "
            "curve. Use lengths from a survey."
        )
    return StratifiedWeights(
        weights, effective_fish(weights), unweighted, strata.uncovered, strata.uncovered_fish, tuple(warnings)
    )
