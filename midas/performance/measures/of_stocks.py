"""The built-in measures of each stock. SSB is spawning stock biomass."""

import numpy as np

from midas.management.rules import LEAST_F
from midas.performance.case_runs import CaseRuns
from midas.performance.measures.declaration import declaring, measure

ORDER = 10
COLLAPSED = 0.05  # of unfished spawning biomass
_YEARS_TO_RESPOND = 5  # to an inherited collapse


# The four measures of Pilling et al. (1999).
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


# F, catch and SSB over their true reference points.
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


# ICES's three risks that spawning biomass is below the limit.
@measure("Risk", better="lower", kind="risk")
def risk_1(runs: CaseRuns) -> np.ndarray:
    """ICES risk 1: the mean yearly probability of being below the limit."""
    return runs.below_limit.mean(axis=2)


@measure("Risk at least once", phrase="risk in at least one year", better="lower", kind="risk")
def risk_2(runs: CaseRuns) -> np.ndarray:
    """ICES risk 2: the probability of being below the limit at least once."""
    return runs.below_limit.max(axis=2)


@measure("Risk in the worst year", better="lower", kind="risk")
def risk_3(runs: CaseRuns) -> np.ndarray:
    """ICES risk 3: the largest yearly probability of being below the limit. Few replicates make it run high."""
    return np.take_along_axis(runs.below_limit, runs.worst_year, axis=2)[:, :, 0]


# The shares of years in which SSB and F are on the safe side of their levels at MSY.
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


# How much catch and effort change from year to year.
@measure("Yearly change in catch", better="lower", kind="percentage")
def catch_variation(runs: CaseRuns) -> np.ndarray:
    """The summed absolute change in catch from each year before, over the summed catch. With no catch it is 0."""
    return _variation(runs.read("catch"), runs)


@measure("Yearly change in effort", better="lower", kind="percentage")
def effort_variation(runs: CaseRuns) -> np.ndarray:
    """The same as `catch_variation`, for the effort of all fleets together."""
    return _variation(runs.read("effort").sum(axis=3, keepdims=True), runs) * np.ones_like(runs.read("ssb0"))


def _variation(values: np.ndarray, runs: CaseRuns) -> np.ndarray:
    change = np.abs(np.diff(values[:, :, max(runs.first - 1, 0) : runs.last + 1], axis=2)).sum(axis=2)
    total = values[:, :, runs.first : runs.last + 1].sum(axis=2)
    return np.divide(change, total, out=np.zeros_like(total), where=total > 0)


# What goes wrong: collapse, the years spent rebuilding, and assessments that fail.
@measure("Risk of collapse", better="lower", kind="risk")
def collapse(runs: CaseRuns) -> np.ndarray:
    """The probability that SSB is ever below 5% of unfished, even if it was so when management began."""
    return (runs.ratio("ssb", "ssb0") < COLLAPSED).max(axis=2)


@measure("Collapse under management", phrase="risk of collapse under management", better="lower", kind="risk")
def collapse_under_management(runs: CaseRuns) -> np.ndarray:
    """The probability that SSB falls below 5% of unfished under management, or is held there by overfishing."""
    ssb = runs.read("ssb")
    years = np.arange(ssb.shape[2])[:, None]
    # A stock that starts near the threshold crosses it by chance, so a fall counts only if it halves the stock.
    has_fallen = ssb < 0.5 * np.maximum.accumulate(ssb, axis=2)
    is_held = (runs.read("f") >= runs.read("f_msy")[:, None]) & (years > min(_YEARS_TO_RESPOND, years.max() // 2))
    counts = (has_fallen | is_held)[:, :, runs.first : runs.last + 1]
    return (counts & (runs.ratio("ssb", "ssb0") < COLLAPSED)).max(axis=2)


@measure("Years to rebuild", phrase="time to rebuild", unit="years", better="lower", decimals=1)
def years_to_rebuild(runs: CaseRuns) -> np.ndarray:
    """Years before SSB first reaches both the limit and its level at MSY, or all the years if it never does."""
    is_low = runs.below_limit | (runs.ratio("ssb", "ssb_msy") < 1)
    return np.logical_and.accumulate(is_low, axis=2).sum(axis=2)


@measure("Failed assessments", phrase="number of failed assessments", better="lower", summed=True, decimals=2)
def assessment_failures(runs: CaseRuns) -> np.ndarray:
    """Assessments that failed, from the one before the first year to the one after the last."""
    return (runs.read("failure")[:, :, max(runs.first - 1, 0) : runs.last + 1] > 0).sum(axis=2)


# SSB over that of the same replicate had it never been fished, which tells fishing from a change in the environment.
@declaring(
    "Final SSB / dynamic B0",
    "final spawning biomass over dynamic B0",
    better="higher",
    decimals=2,
    needs="unfished_ssb",
)
def final_dynamic_ssb_ratio(runs: CaseRuns) -> np.ndarray:
    """SSB in the last year, over dynamic B0 in that year."""
    return _dynamic_depletion(runs)[:, :, -1]


@declaring("Risk against dynamic B0", "risk against dynamic B0", better="lower", kind="risk", needs="unfished_ssb")
def dynamic_risk_1(runs: CaseRuns) -> np.ndarray:
    """The same as `risk_1`, with the limit as a share of each year's dynamic B0."""
    return (_dynamic_depletion(runs) < runs.limit).mean(axis=2)


def _dynamic_depletion(runs: CaseRuns) -> np.ndarray:
    """Where even the unfished stock has died out, the ratio is 0: no procedure should pass for safe there."""
    ssb, unfished = runs.yearly("ssb"), runs.yearly("unfished_ssb")
    return np.divide(ssb, unfished, out=np.zeros_like(ssb), where=unfished > 0)
