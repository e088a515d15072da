"""The share of a length sample that is immature."""

from dataclasses import dataclass

from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range, check_ogive
from midas.estimators.numerical.intervals import share_interval, share_se
from midas.estimators.numerical.ogive_means import mean_between
from midas.estimators.plausibility import check_lengths
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True)
class ImmatureCatch(Result):
    """The share of the fish, by number, that are immature.

    Attributes:
        share, share_se: The standard error is binomial. It takes the ogive as known, and fish as drawn one by one.
    """

    share: float
    share_se: float
    fish: float
    warnings: tuple[str, ...]
    converged: bool = True

    @property
    def share_interval(self) -> Range:
        """The 95% interval of Wilson (1927), which holds near 0 and 1."""
        return share_interval(self.share, self.fish)

    def _summary(self) -> Summary:
        return summarise(self, show="share fish", meanings={"share": "share of the fish, by number, that are immature"})


def immature_catch(lengths: LengthFrequency, maturity: Ogive) -> ImmatureCatch:
    """Estimate juvenile retention (Grandcourt et al. 2008), with the samples pooled and fish even through a class."""
    check_ogive("maturity", maturity)
    if not (fish := lengths.fish):
        raise AssessmentError(Cause.TOO_FEW_FISH, "The length sample holds no fish.")
    mature = mean_between(maturity, lengths.edges)
    share = min(float(lengths.pooled @ (1 - mature)) / fish, 1.0)
    warnings = check_lengths(lengths, maturity=maturity)
    if not 0.001 < share < 0.999:
        warnings.append(
            f"{'All' if share > 0.5 else 'None'} of the fish are immature. Check that maturity is in the sample's unit."
        )
    return ImmatureCatch(share, share_se(share, fish), fish, tuple(warnings))
