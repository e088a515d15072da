"""The whole finding that opens the page and ends the terminal's summary: what to pick, and whether otoliths pay."""

import math
from collections.abc import Sequence
from dataclasses import replace

from midas.performance.design import Design, Programme
from midas.performance.economics.otoliths import OtolithsVerdict
from midas.performance.judgement import Judgement
from midas.performance.results import Results
from midas.performance.verdict import Verdict
from midas.report.campaign.finding import Finding, case_by_case, check_in_words, management_finding
from midas.report.campaign.wording import a_measure_of, amount, currency_in_words, money, named
from midas.report.cells import Tone
from midas.scenario.economics import Economics
from midas.words import counted


def conclusion(results: Results, judgement: Judgement, otoliths: OtolithsVerdict | None) -> Finding:
    """Say what a campaign found. `otoliths` is for the judgement's focus."""
    by_case, focus = judgement.by_case, judgement.focus
    if judgement.why_apart:
        return Finding(f"{judgement.why_apart}, so each is judged alone.", "plain", [case_by_case(by_case, None)])
    if judgement.design_leads:
        finding, where = design_finding(judgement.designs), "At those sample sizes"
    else:
        finding, where = management_finding(by_case, judgement.by_set), "Over those cases" * (len(focus.cases) > 1)
    if otoliths is None:
        return finding
    costs = whose_costs(focus.economics)
    return replace(
        finding, paragraphs=[*finding.paragraphs, f"{otoliths_in_words(otoliths, focus, where)} {costs}".strip()]
    )


def otoliths_answer(otoliths: OtolithsVerdict) -> str:
    """Say in a clause whether otoliths pay. Money can be made by running a stock down, which is no yes."""
    if not otoliths.sure:
        return "it is not sure whether otoliths pay"
    if (otoliths.with_otoliths if otoliths.pays else otoliths.lengths_only).meets:
        return "otoliths pay" if otoliths.pays else "otoliths do not pay"
    fail = "fail" if otoliths.with_otoliths.meets or otoliths.lengths_only.meets else "both ways fail"
    return f"{'otoliths' if otoliths.pays else 'lengths alone'} earn more, but {fail} the objectives"


def otoliths_in_words(otoliths: OtolithsVerdict, verdict: Verdict, where: str = "") -> str:
    """Say whether otoliths pay, by how much, and which side meets the objectives."""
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
