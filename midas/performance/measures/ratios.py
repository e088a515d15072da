"""F, catch and spawning biomass (SSB) over their true reference points."""

import numpy as np

from midas.management.rules import LEAST_F
from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import measure

ORDER = 20


@measure("Final F / F0.1", phrase="final F over F0.1", decimals=2)
def final_f_ratio(runs: CaseRuns) -> np.ndarray:
    """True F in the last year, over the true F0.1."""
    return runs.final("f") / runs.read("f01")


@measure("Log error of final F", phrase="log error of final F from F0.1", better="lower", decimals=2)
def final_f_miss(runs: CaseRuns) -> np.ndarray:
    """The absolute logarithm of final F over the true F0.1. A closed fishery counts as an F of 0.0001."""
    return np.abs(np.log(np.maximum(runs.final("f"), LEAST_F) / runs.read("f01")))


@measure("Mean catch / MSY", phrase="mean catch over MSY", better="higher", decimals=2)
def mean_catch_ratio(runs: CaseRuns) -> np.ndarray:
    """Mean yearly catch, over MSY."""
    return runs.ratio("catch", "msy").mean(axis=2)


@measure("Final SSB / unfished", phrase="final spawning biomass over unfished", better="higher", decimals=2)
def final_ssb_ratio(runs: CaseRuns) -> np.ndarray:
    """SSB in the last year, over its unfished value."""
    return runs.final("ssb") / runs.read("ssb0")
