"""Estimate growth from length samples by ELEFAN (Pauly and David 1981)."""

import math
from dataclasses import dataclass

from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range
from midas.estimators.growth_from_lengths.elefan.score import ElefanScore, scorer_of, steps_of
from midas.estimators.growth_from_lengths.elefan.steps import Steps
from midas.estimators.growth_from_lengths.modes.fit import ModalFit, ModalMethod, check_search_options, fit_modes
from midas.estimators.growth_from_lengths.modes.ranges import starting_region
from midas.estimators.growth_from_lengths.modes.samples import date_cautions, largest_fish, require_fish
from midas.estimators.growth_from_lengths.modes.search import Best, Effort, Region
from midas.estimators.result import make_result

EFFORTS = {
    "quick": Effort((32, 96), (16, 32, 3, 8), 32, ((256, 64), (192, 64), (96, 128), (48, 128), (16, 256)), 2),
    "thorough": Effort(
        (256, 512), (64, 128, 4, 10), 64, ((12000, 128), (6000, 256), (3000, 256), (1500, 512), (750, 1024)), 40
    ),
}

FEWEST_CLASSES_A_YEAR = 4
"""Noise alone makes a peak about every third or fourth class."""


@dataclass(frozen=True, kw_only=True)
class ElefanFit(ModalFit):
    """The growth curve that best follows the peaks of length samples.

    Attributes:
        esp, asp, rn: The explained and available sums of peaks, and Rn = 10^(ESP / ASP) / 10.
    """

    esp: float
    asp: float
    rn: float
    _scores = "rn esp asp"


def elefan(
    lengths: LengthFrequency,
    *,
    linf: Range | None = None,
    k: Range | None = None,
    widen: bool = False,
    window: int = 5,
    damp_sparse: bool = False,
    max_age: float | None = None,
    seasonal: bool = False,
    c: Range | None = None,
    ts: Range | None = None,
    effort: str = "thorough",
    bootstrap: int = 0,
    seed: int = 0,
) -> ElefanFit:
    """Find the von Bertalanffy curve that passes through the most peaks, and the fewest troughs, of length samples.

    It assumes one cohort a year, and modes that can be told apart. Slow growth, or fish that differ much in growth,
    leave few such modes, and the estimate is then poor however well the search does.

    Args:
        linf: The range to search, by default 0.7 to 1.5 times the largest fish. Equal ends hold a parameter fixed.
        k: The range to search, per year, by default 0.03 to 3.
        widen: Search on beyond an edge on which the best curve lies, up to K = 1 and L∞ = 150. A best curve outside
            the starting range then has a warning. Without it, the ranges are hard limits.
        window, damp_sparse: As in `restructure`.
        max_age: The years for which a cohort is followed. By default, until it reaches 95% of L∞.
        seasonal: Let growth vary through the year (Somers 1988), with `c` and `ts` searched from 0 to 1 or as given.
        effort: "thorough", or "quick" for the many fits of a simulation.
        bootstrap: The number of times to redraw each sample's fish and fit again, with the quick search.
        seed: Of the bootstrap. The fit itself is not random.

    Raises:
        AssessmentError: If there are too few fish or dates, or no peaks.
    """
    check_search_options(effort, bootstrap, seed)

    def prepare(samples: LengthFrequency) -> Steps:
        return steps_of(samples, window=window, damp_sparse=damp_sparse, max_age=max_age)

    region = starting_region(largest_fish(lengths), linf=linf, k=k, seasonal=seasonal, c=c, ts=ts)
    steps = prepare(lengths)
    require_fish(lengths, "ELEFAN")
    _require_dates(steps, region)
    method = ModalMethod(
        lambda samples: scorer_of(steps if samples is lengths else prepare(samples)),
        EFFORTS,
        _cautions,
        no_score="No curve in the range gains more from peaks than it loses to troughs.",
    )
    fit, esp = fit_modes(
        lengths, method, region, widen=widen, effort=effort, bootstrap=bootstrap, seed=seed, is_seasonal=seasonal
    )
    return make_result(ElefanFit, **vars(fit), esp=esp, asp=steps.asp, rn=ElefanScore(esp, steps.asp).rn)


def _require_dates(steps: Steps, region: Region) -> None:
    # One time of year goes to place the curve, and each seasonal parameter needs another.
    needed = 1 + sum(high > low for low, high in (region.c, region.ts))
    if steps.dates.size < needed:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"Seasonal growth needs peaks at {needed} or more times of year, and these samples have them at "
            f"{steps.dates.size}. Fit without seasons.",
        )


def _cautions(lengths: LengthFrequency, best: Best) -> list[str]:
    cautions = []
    small = lengths.pooled.cumsum().searchsorted(0.05 * lengths.fish)
    widths = (lengths.edges[1:] - lengths.edges[:-1]).tolist()
    if (best.linf - lengths.edges[small]) * -math.expm1(-best.k) < FEWEST_CLASSES_A_YEAR * widths[small]:
        cautions.append(
            f"On this curve even the small fish grow through fewer than {FEWEST_CLASSES_A_YEAR} classes a year. "
            "Cohorts so close together can fit noise, which draws ELEFAN to a low k. Check k against other evidence, "
            "and if it is too low, start its range higher."
        )
    cautions += date_cautions(lengths)
    if max(widths) > 1.01 * min(widths):
        cautions.append("The length classes differ in width, so a wide class can pass for a peak. Use equal classes.")
    return cautions
