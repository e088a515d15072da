"""What the methods say together, and whether it holds at other values of M, in plain words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from midas.estimators.status.concern import Level
from midas.stock_status.method_result import REFERENCES, SET_BY_F, MethodResult, StatusEstimate
from midas.stock_status.samples import Samples

WORDS: dict[Level, str] = {"none": "no concern", "concern": "concern", "serious": "serious concern"}
SURE_FROM = 0.8
M_FACTORS = (0.5, 0.75, 1.0, 1.33, 2.0)
_GROWTH_GAP = 1.5


@dataclass(frozen=True)
class Conclusion:
    """The answer.

    Attributes:
        route: The method that it rests on: the age method, unless that has no answer or has no lengths. None if no
            method has an answer.
        level: That method's level of concern.
        routes_agree: False if their levels differ, or their intervals for SPR do not meet, or their K differ by half.
            None with fewer than two answers.
        sure: The methods do not disagree, that method has no warning of its own, and 80% of the resamples give this
            level. If M is assumed, the level also holds from half of that M to twice it.
    """

    route: str | None
    level: Level | None
    routes_agree: bool | None
    sure: bool
    headline: str
    sentences: tuple[str, ...]


@dataclass(frozen=True)
class MSensitivity:
    """The leading method, fitted again at `factor` times its M. The rest is None if that fit failed.

    Where `z` is below `m`, which the samples then speak against, F and its ratios are 0.
    """

    factor: float
    m: float | None = None
    z: float | None = None
    f: float | None = None
    f_over_f01: float | None = None
    f_over_f_spr40: float | None = None
    f_over_m: float | None = None
    spr: float | None = None
    level: Level | None = None


def m_sensitivity(factor: float, status: StatusEstimate | None) -> MSensitivity:
    """Keep what matters of one fit."""
    if status is None:
        return MSensitivity(factor)
    values = {key: max(status.values[key], 0.0) for key in ("m", "z", *SET_BY_F, "spr")}
    return MSensitivity(factor, **values, level=status.level)


def ranked(results: Mapping[str, MethodResult], samples: Samples) -> list[MethodResult]:
    """Return the methods that have an answer, with the better guide first."""
    order = ("length", "age") if samples.age_counts else ("age", "length")
    return [results[name] for name in order if name in results and not results[name].failure]


def judge(results: Mapping[str, MethodResult], samples: Samples, other_m: Sequence[MSensitivity] = ()) -> Conclusion:
    """Choose the method to rest on, and say how far to trust it. `other_m` is that method's."""
    answers = ranked(results, samples)
    failures = [f"No answer by {result.name}s. {result.failure}" for result in results.values() if result.failure]
    if not answers:
        return Conclusion(None, None, None, False, "These data cannot support an answer.", tuple(failures))
    lead = answers[0]
    assert lead.level is not None
    differences = _differences(*answers) if len(answers) == 2 else []
    chance = lead.chances.get(lead.level)
    otherwise = _otherwise(lead, other_m) if lead.values["m"].origin == "assumed" else ""
    sure = not (differences or lead.warnings or otherwise) and chance is not None and chance >= SURE_FROM
    words = WORDS[lead.level]
    if differences:
        headline = f"The methods disagree. By {lead.name}s, the better guide here: {words}."
        if otherwise:
            headline += f" That rests on an assumed M of {lead['m']:.2g}: {otherwise}."
    elif otherwise:
        as_assumed = f"{words.capitalize()} at M = {lead['m']:.2g}"
        headline = f"Uncertain: it rests on an assumed M. {as_assumed}, but {otherwise}."
    elif sure:
        headline = f"{words.capitalize()}."
    else:
        headline = f"Uncertain. The best estimate is: {words}."
    sentences = [_state(lead)]
    if chance is None:
        sentences.append("There was no bootstrap, so nothing says how sure this is.")
    else:
        shares = ", ".join(f"{share:.0%} {WORDS[level]}" for level, share in lead.chances.items() if share)
        sentences.append(f"Its resamples give {shares}.")
    if lead.level == "none" and max(lead["f_over_f01"], lead["f_over_f_spr40"]) > 1:
        sentences.append("F is above a reference point, though not by the half at which concern starts.")
    if len(answers) == 2 and not differences:
        is_shared = all(lead[name] == answers[1][name] for name in ("linf", "k"))
        caveat = ", but they share one growth curve, so they can be wrong together" if is_shared else ""
        sentences.append(f"The length and age methods agree{caveat}.")
    agree = not differences if len(answers) == 2 else None
    return Conclusion(lead.name, lead.level, agree, sure, headline, (*sentences, *differences, *failures))


def _otherwise(lead: MethodResult, other_m: Sequence[MSensitivity]) -> str:
    """Name each other level that the range of M gives, at the nearest M that gives it. Return "" if there is none."""
    nearest: dict[Level | None, float] = {}
    for refit in sorted(other_m, key=lambda refit: abs(math.log(refit.factor))):
        if refit.level != lead.level:
            nearest.setdefault(refit.level, refit.m or refit.factor * lead["m"])
    parts = [f"{WORDS[level] if level else 'no answer'} at M = {m:.2g}" for level, m in nearest.items()]
    return " and ".join(parts)


def _state(result: MethodResult) -> str:
    bounds = result.values["spr"].interval
    interval = f" (95%: {bounds[0]:.0%} to {bounds[1]:.0%})" if bounds else ""
    ratios = [f"{result[f'f_over_{key}']:.2f} × {name}" for key, name in REFERENCES.items() if result[key]]
    against = f", which is {', '.join(ratios)}" if result["f"] > 0 else ""
    if result["z"] < result["m"]:
        against = ", since Z is below M"
    given = ", as given" if result.values["f"].origin == "given" else ""
    return f"By {result.name}s, F is {result['f']:.2g} a year{given}{against}. SPR is {result['spr']:.0%}{interval}."


def _differences(lead: MethodResult, other: MethodResult) -> list[str]:
    assert other.level is not None
    differences = []
    first, second = (result.values["spr"].interval or (0, 1) for result in (lead, other))
    if first[0] > second[1] or second[0] > first[1]:
        differences.append(f"{_state(other)} That means {WORDS[other.level]}, and the two intervals do not meet.")
    elif lead.level != other.level:
        overlap = ", though the two intervals overlap" if lead.chances else ""
        differences.append(f"{_state(other)} That means {WORDS[other.level]}{overlap}.")
    if max(lead["k"], other["k"]) > _GROWTH_GAP * min(lead["k"], other["k"]):
        differences.append(f"K is {lead['k']:.2g} by {lead.name}s and {other['k']:.2g} by {other.name}s.")
    return differences
