"""The whole finding that opens the page and ends the terminal's summary: what to pick, and whether otoliths pay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from midas.errors import InputError
from midas.performance.design import Design, Programme
from midas.performance.economics.otoliths import OtolithsVerdict, judge_otoliths
from midas.performance.results import Results
from midas.performance.stored_runs import main_cases, shared_replicates
from midas.performance.verdict import Verdict, judge_cases
from midas.report.campaign.finding import Finding, case_by_case, check_in_words, management_finding
from midas.report.campaign.wording import a_measure_of, amount, currency_in_words, money, named
from midas.report.cells import Tone
from midas.scenario.economics import Economics
from midas.words import counted


@dataclass(frozen=True)
class Judgement:
    """The verdicts of a campaign. Where there are several sets, the reference set comes first.

    Attributes:
        by_set: Empty for one case, for cases that cannot be pooled, and where a design leads.
        focus: The verdict that the economics are shown for.
        designs: Empty unless the monitoring varies.
        design_leads: Whether the question is which programme to buy, since the scenario also states its costs.
        why_apart: Why several cases cannot be pooled, if they cannot.
    """

    by_case: Sequence[Verdict]
    by_set: Sequence[Verdict]
    focus: Verdict
    designs: Sequence[Design] = ()
    design_leads: bool = False
    why_apart: str = ""

    @classmethod
    def of(cls, results: Results) -> Self:
        """Judge each case, each set of cases, and the monitoring."""
        by_case, (first, *others) = results.verdicts(), results.scenario.cases
        if not others:
            return cls(by_case, [], by_case[0])
        if any((case.objectives, case.economics) != (first.objectives, first.economics) for case in others):
            return cls(by_case, [], by_case[0], why_apart="The cases differ in their objectives or their costs")
        if not shared_replicates(results, main_cases(results)).any():
            return cls(by_case, [], by_case[0], why_apart="Too few runs have finished to take the cases together")
        designs = _designs(results)
        chosen = designs and (designs[0].cheapest or designs[0].nearest_miss)
        if chosen and first.economics != Economics():
            return cls(by_case, [], judge_cases(results, chosen.cases), designs, design_leads=True)
        by_set = sorted(results.verdicts(pooled=True), key=lambda verdict: verdict.label != "reference")
        return cls(by_case, by_set, by_set[0], designs)


def _designs(results: Results) -> list[Design]:
    first, *others = (
        (case.monitoring, [settings.monitoring for settings in case.procedures.values()])
        for case in results.scenario.cases
    )
    if all(other == first for other in others):
        return []
    try:
        designs = results.design(pooled=True)
    except InputError:  # its fisheries have different programmes, or nothing can be chosen
        return []
    offered = [[programme.procedure for programme in design.programmes] for design in designs]
    has_choices = any(len(procedures) > len(set(procedures)) for procedures in offered)
    return sorted(designs, key=lambda design: design.label != "reference") if has_choices else []


def conclusion(results: Results, judgement: Judgement) -> Finding:
    """Say what a campaign found."""
    by_case, focus = judgement.by_case, judgement.focus
    if judgement.why_apart:
        return Finding(f"{judgement.why_apart}, so each is judged alone.", "plain", [case_by_case(by_case, None)])
    if judgement.design_leads:
        finding, where = design_finding(judgement.designs), "At those sample sizes"
    else:
        finding, where = management_finding(by_case, judgement.by_set), "Over those cases" * (len(focus.cases) > 1)
    if otoliths := otoliths_in_words(results, focus, where=where):
        return replace(finding, paragraphs=[*finding.paragraphs, f"{otoliths} {whose_costs(focus.economics)}".strip()])
    return finding


def otoliths_answer(otoliths: OtolithsVerdict) -> str:
    """Say in a clause whether otoliths pay. Money can be made by running a stock down, which is no yes."""
    if not otoliths.sure:
        return "it is not sure whether otoliths pay"
    if (otoliths.with_otoliths if otoliths.pays else otoliths.lengths_only).meets:
        return "otoliths pay" if otoliths.pays else "otoliths do not pay"
    fail = "fail" if otoliths.with_otoliths.meets or otoliths.lengths_only.meets else "both ways fail"
    return f"{'otoliths' if otoliths.pays else 'lengths alone'} earn more, but {fail} the objectives"


def otoliths_in_words(results: Results, verdict: Verdict, *, cost_set: str | None = None, where: str = "") -> str:
    """Say whether otoliths pay, by how much, and which side meets the objectives, or nothing if a side is missing."""
    if not (otoliths := judge_otoliths(results, verdict, cost_set=cost_set)):
        return ""
    ages, lengths, gain = otoliths.with_otoliths, otoliths.lengths_only, otoliths.gain
    answer = f"{where}, {otoliths_answer(otoliths)}".removeprefix(", ")
    error = f", with a standard error of {money(gain.standard_error)}" if math.isfinite(gain.standard_error) else ""
    extra = otoliths.extra_cost.mean
    meeting = [standing.procedure for standing in (ages, lengths) if standing.meets]
    objectives = ["Neither meets", f"Only {named(''.join(meeting))} meets", "Both meet"][len(meeting)]
    doubt = ", though more replicates could change that" * (not (ages.sure and lengths.sure))
    failures = [
        f"{named(standing.procedure)} has {check_in_words(standing.worst, verdict)}"
        for standing in (ages, lengths)
        if standing.worst and not standing.meets
    ]
    return (
        f"{answer[0].upper()}{answer[1:]}. In net present value, {named(ages.procedure)} is worth "
        f"{money(abs(gain.mean))} {currency_in_words(otoliths.currency)} {'more' if otoliths.pays else 'less'} than "
        f"{named(lengths.procedure)}, which uses lengths alone{error}. That counts its monitoring, which costs "
        f"{money(abs(extra))} {otoliths.currency} {'more' if extra >= 0 else 'less'}. "
        f"{objectives} the objectives{doubt}{': ' * bool(failures)}{', and '.join(failures)}."
    )


def whose_costs(economics: Economics) -> str:
    """Say where the costs come from, if they are not the user's."""
    default = "The scenario states no costs or prices, so these are those of Mauritius in Pilling et al. (1999)."
    return default if economics == Economics() else ""


def design_finding(designs: Sequence[Design]) -> Finding:
    """Say which monitoring programme to buy."""
    design = designs[0]
    cheapest, sure, nearest = design.cheapest, design.cheapest_sure, design.nearest_miss
    count = counted(len(design.programmes), "programme")
    tone: Tone = "bad" if cheapest is None else "good" if cheapest is sure else "caution"
    if cheapest is None:
        headline = f"None of the {count} of monitoring meets the objectives."
        paragraphs = [f"The nearest is {_offer(nearest, design)}."] if nearest else []
    else:
        headline = f"The cheapest way to meet the objectives is {cheapest.procedure}, with {cheapest.description}."
        meeting = sum(programme.standing.meets for programme in design.programmes)
        paragraphs = [f"It has {_terms(cheapest, design)}. The objectives are met by {meeting:,} of the {count}."]
        if cheapest is sure:
            paragraphs.append("It meets them beyond Monte Carlo error.")
        else:
            instead = f"The cheapest that is sure to is {_offer(sure, design)}" if sure else "No programme is sure to"
            paragraphs.append(f"It meets them only within Monte Carlo error. {instead}.")
    for other in designs[1:]:
        answer = f"the cheapest is {_offer(other.cheapest, other)}" if other.cheapest else "none meets the objectives"
        paragraphs.append(f"In the {other.label} set, {answer}.")
    return Finding(headline, tone, paragraphs)


def _offer(programme: Programme, design: Design) -> str:
    return f"{named(programme.procedure)} with {programme.description}, which has {_terms(programme, design)}"


def _terms(programme: Programme, design: Design) -> str:
    risk, catch = design.known_measures[design.risk_measure], design.known_measures["mean_catch"]
    of_risk = a_measure_of(risk, amount(risk, programme.risk.mean, against=design.objectives.at_most.get(risk.name)))
    of_catch = a_measure_of(catch, amount(catch, programme.catch.mean))
    return f"a present cost of {money(programme.cost.mean)} {design.currency}, {of_risk} and {of_catch}"
