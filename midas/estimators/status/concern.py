"""F judged against a reference: the limit of Patterson (1992), and the levels of Pilling et al. (1999), table 9.1."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Literal

from midas.errors import InputError
from midas.estimators.checks import check_positive
from midas.estimators.plausibility import doubts_beside
from midas.estimators.result import Result, Summary, summarise

Level = Literal["none", "concern", "serious"]

CONCERN_FROM = 1.5
SERIOUS_ABOVE = 2.0


@dataclass(frozen=True)
class Concern(Result):
    """The level of concern, and the ratio of F to the reference behind it. The thresholds are conventions."""

    level: Level
    ratio: float
    reference_f: float
    warnings: tuple[str, ...]
    converged: bool = True

    def _summary(self) -> Summary:
        meanings = {
            "level": "level of concern",
            "ratio": "F over the reference",
            "reference_f": "the reference, per year",
        }
        return summarise(self, show="level ratio reference_f", meanings=meanings)


def limit_f(natural_mortality: float) -> float:
    """Return 2M / 3, the F above which stocks have tended to decline (Patterson 1992, as used by Newman 2002)."""
    check_positive("natural_mortality", natural_mortality)
    return 2 * natural_mortality / 3


def level_of_concern(f: float, *, reference_f: float) -> Concern:
    """Judge F against a reference such as F0.1: no concern below 1.5 times it, and serious concern above twice it."""
    if not (isinstance(f, Real) and math.isfinite(f)):
        raise InputError(f"f is {f}. Give a finite number.")
    check_positive("reference_f", reference_f)
    ratio, warnings = f / reference_f, []
    rounded = round(ratio, 9)  # so that 0.6 / 0.4 is on the threshold, not a hair below
    level: Level = "none" if rounded < CONCERN_FROM else "serious" if rounded > SERIOUS_ABOVE else "concern"
    if f < 0:
        warnings.append("F is negative, so Z or M is wrong, and the lack of concern means little.")
    elif level == "none" and ratio > 1:
        warnings.append(f"F is {ratio - 1:.0%} above the reference, though below the threshold of concern.")
    return Concern(level, ratio, reference_f, tuple(warnings))


def concern_against_m(f: float, *, natural_mortality: float, selectivity_l50: float, maturity_l50: float) -> Concern:
    """Judge F against M. There is concern only if fish are also caught (Lc50) before they mature (Lm50)."""
    check_positive("natural_mortality", natural_mortality)
    check_positive("selectivity_l50", selectivity_l50, or_zero=True)
    check_positive("maturity_l50", maturity_l50)
    concern = level_of_concern(f, reference_f=natural_mortality)
    doubts = doubts_beside("the length at maturity", maturity_l50, selectivity_l50=selectivity_l50)
    concern = replace(concern, warnings=(*doubts, *concern.warnings))
    if concern.level == "none" or selectivity_l50 < maturity_l50:
        return concern
    reason = f"F is {concern.ratio:.1f} times M. There is no concern only because fish mature before they are caught."
    return replace(concern, level="none", warnings=(*doubts, reason))
