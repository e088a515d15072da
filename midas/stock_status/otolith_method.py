"""The age method, for fish that have both an age and a length."""

import numpy as np

from midas.biology.growth import Growth
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.growth_fit import DOUBTFUL_LINF
from midas.estimators.status.equilibrium_catch import EquilibriumCatchFit
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.stock_status.given_values import Value
from midas.stock_status.methods import Assumptions, Draw, fit_catch
from midas.stock_status.samples import Samples

FEWEST_OTOLITHS, FEWEST_AGES = 50, 3
_FROM_OTOLITHS = "the otoliths, allowing for the gear"


class OtolithMethod:
    """Everything from the ages and lengths of the same fish."""

    def __init__(self, samples: Samples, assumptions: Assumptions) -> None:
        self._assumed, self.warnings = assumptions, []
        otoliths = samples.otoliths
        if (fish := sum(part.fish for part in otoliths)) < FEWEST_OTOLITHS:
            raise AssessmentError(
                Cause.TOO_FEW_FISH, f"{fish} fish have an age and a length, and {FEWEST_OTOLITHS} are needed."
            )
        ages, lengths = (np.concatenate([getattr(part, name) for part in otoliths]) for name in ("ages", "lengths"))
        if not (np.ptp(ages) and np.ptp(lengths) and np.corrcoef(ages, lengths)[0, 1] > 2 / np.sqrt(fish)):
            raise AssessmentError(Cause.NO_GROWTH_SIGNAL, "Length does not rise with age. Check the ages and columns.")
        if (classes := np.unique(np.floor(ages)).size) < FEWEST_AGES:
            raise AssessmentError(
                Cause.TOO_FEW_POINTS,
                f"The fish are of {classes} whole ages, and {FEWEST_AGES} are needed. For short-lived fish, find the "
                "curve with `midas fit growth`, and give it as --linf and --k with --lengths.",
            )
        self._rough = Growth(float(lengths.max()), 1 / (ages.mean() + 0.5))
        self._held = assumptions.fixed()
        fit = self._fit(samples, Draw(), None, strict=False)
        faults, largest = list(fit.warnings), fit.counts.largest
        if not faults and "linf" not in self._held and fit.fishery.linf > DOUBTFUL_LINF * largest:
            faults.append(
                f"Growth hardly slows over these ages: L∞ comes to {fit.fishery.linf:.4g}, with no fish above "
                f"{largest:.4g}. Give --linf."
            )
        if faults and "linf" not in self._held and (listed := assumptions.catalogue_growth()):
            self.warnings.append(f"L∞ is the catalogue's, since a free fit failed. {' '.join(faults)}")
            self._held["linf"] = listed["linf"]
        elif faults:
            raise AssessmentError(Cause.NOT_CONVERGED, " ".join(faults))
        else:
            self._rough = fit.fishery.growth
        fit = self._fit(samples, Draw(), None if faults else fit.fishery)
        self.fishery, self.fits = fit.fishery, {"catch": fit}
        self.sources = dict.fromkeys(Fishery._fields, Value(None, "estimated", _FROM_OTOLITHS)) | self._held

    def refit(self, samples: Samples, draw: Draw) -> Fishery:
        """Fit other samples in the same way."""
        return self._fit(samples, draw, self.fishery).fishery

    def _fit(self, samples: Samples, draw: Draw, start: Fishery | None, *, strict: bool = True) -> EquilibriumCatchFit:
        held = {name: value.value for name, value in self._held.items()}
        catch = samples.ages or samples.lengths
        return fit_catch(catch, samples, self._assumed, draw, held, self._rough, start, otoliths=True, strict=strict)
