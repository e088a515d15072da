"""The shares of years in which spawning biomass (SSB) and F are on the safe side of their levels at MSY."""

import numpy as np

from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import measure

ORDER = 40


@measure("Years above half SSB at MSY", phrase="share of years above half SSB at MSY", better="higher", kind="share")
def above_half_ssb_msy(runs: CaseRuns) -> np.ndarray:
    """The share of years with SSB above half of its level at MSY."""
    return (runs.ratio("ssb", "ssb_msy") > 0.5).mean(axis=2)


@measure("Years above SSB at MSY", phrase="share of years above the SSB at MSY", better="higher", kind="share")
def above_ssb_msy(runs: CaseRuns) -> np.ndarray:
    """The share of years with SSB above its level at MSY."""
    return (runs.ratio("ssb", "ssb_msy") > 1).mean(axis=2)


@measure("Years below F at MSY", phrase="share of years below the F at MSY", better="higher", kind="share")
def below_f_msy(runs: CaseRuns) -> np.ndarray:
    """The share of years with F below F_MSY."""
    return (runs.ratio("f", "f_msy") < 1).mean(axis=2)


@measure("Years in Kobe green", phrase="share of years in Kobe green", better="higher", kind="share")
def kobe_green(runs: CaseRuns) -> np.ndarray:
    """The share of years with both SSB above its level at MSY and F below F_MSY."""
    return ((runs.ratio("ssb", "ssb_msy") > 1) & (runs.ratio("f", "f_msy") < 1)).mean(axis=2)
