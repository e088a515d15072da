"""The four measures of Pilling et al. (1999)."""

import numpy as np

from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import measure

ORDER = 10


@measure("Final biomass / unfished", phrase="final biomass over unfished", better="higher", decimals=2)
def final_biomass_ratio(runs: CaseRuns) -> np.ndarray:
    """Exploitable biomass in the last year, over its unfished value."""
    return runs.final("exploitable_biomass") / runs.read("exploitable_biomass0")


@measure("Years below the limit", phrase="time below the limit", unit="years", better="lower", decimals=1)
def years_below_limit(runs: CaseRuns) -> np.ndarray:
    """Years with SSB below the limit."""
    return runs.below_limit.sum(axis=2)


@measure("Final F", unit="per year", decimals=2)
def final_f(runs: CaseRuns) -> np.ndarray:
    """True F in the last year."""
    return runs.final("f")


@measure("Mean catch", unit="t a year", better="higher", summed=True)
def mean_catch(runs: CaseRuns) -> np.ndarray:
    """Mean yearly catch, in tonnes."""
    return runs.yearly("catch").mean(axis=2)
