"""The finding of a campaign, in plain sentences. The terminal prints them too, so nothing here may load matplotlib."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from midas.performance.accuracy import rank_by_bias
from midas.performance.design import Design
from midas.performance.measures.declaration import Measure
from midas.performance.objectives import named_measures
from midas.performance.verdict import Check, Standing, Verdict
from midas.report.campaign.wording import a_measure_of, amount, bound_of, currency_in_words, difference, named, span_of
from midas.report.cells import Tone
from midas.scenario.objectives import Objectives
from midas.scenario.scenario import Scenario
from midas.words import counted, listed


@dataclass(frozen=True)
class Finding:
    """A headline, and the paragraphs that support it. In those, names are marked by `wording.named`."""

    headline: str
    tone: Tone
    paragraphs: Sequence[str]


def management_finding(by_case: Sequence[Verdict], by_set: Sequence[Verdict]) -> Finding:
    """Say which procedure to pick. `by_set` is empty if there is one case, and otherwise its first leads."""
    main = [*by_set, *by_case][0]
    members = set(main.cases)
    cases = [verdict for verdict in by_case if verdict.cases[0] in members]
    which = f"{main.label} case" if len(by_set) > 1 else "case"
    where = f" over the {counted(len(cases), which)} together" if len(cases) > 1 else ""
    where = where or (f" in the {which}" if len(by_set) > 1 else "")
    paragraphs = [*_reasons(main), case_by_case(cases, main.best) if len(cases) > 1 else ""]
    others = [verdict for verdict in by_set if verdict is not main]
    paragraphs += [_in_other_set(verdict, main.best) for verdict in others]
    holds = main.best and all(_standing(verdict, main.best.procedure).meets for verdict in (*cases, *others))
    is_sure = main.best and main.best.sure and not main.level_with_best and not main.contenders
    tone: Tone = "good" if holds and is_sure else "caution" if main.best else "bad"
    return Finding(_headline(main, where), tone, list(filter(None, paragraphs)))


def objectives_in_words(verdict: Verdict) -> str:
    """Say what was asked of the procedures."""
    objectives = verdict.objectives
    stocks = f", for each of {listed(verdict.stocks)}" if len(verdict.stocks) > 1 else ""
    stocks = stocks or (f", for {verdict.stocks[0]}" if objectives.stocks else "")
    sentences = [
        bounds := bounds_in_words(verdict, stocks),
        f"The best {'of those' if bounds else 'procedure'} has the {_best_in_words(verdict)} over "
        f"{span_of(verdict.best_years)}{', for the stocks together' if len(verdict.stocks) > 1 else ''}.",
        risk_in_words(objectives),
        "A reference procedure cannot be chosen, since it "
        f"{'is no candidate' if objectives.candidates else 'knows the truth'}."
        * any(not standing.candidate for standing in verdict.standings),
        f"Money is in {currency_in_words(verdict.currency)}, as present values over all the years."
        * any(verdict.known_measures[name].kind == "money" for name in named_measures(objectives)),
        "These are the default objectives. State your own in the scenario's [objectives]."
        if objectives == Objectives()
        else "",
    ]
    return " ".join(filter(None, sentences))


def methods_in_words(scenario: Scenario) -> dict[str, str]:
    """Return a sentence on each procedure, by name. It describes the first case, and says if others differ."""
    lines = {}
    for name, settings in scenario.cases[0].procedures.items():
        remarks = settings.remarks(several_stocks=len(scenario.base.stocks) > 1)
        if any(case.procedures[name] != settings for case in scenario.cases):
            remarks.append("Its settings differ in later cases.")
        lines[name] = " ".join([f"{named(name)} {settings.in_words()}.", *remarks])
    return lines


def bounds_in_words(judged: Verdict | Design, stocks: str = "") -> str:
    """State the bounds, or nothing if there are none. `stocks` ends the sentence."""
    known, years = judged.known_measures, span_of(judged.bound_years)
    bounds = [
        a_measure_of(known[name], f"{side.replace('_', ' ')} {bound_of(known[name], value)}")
        for name, side, value in judged.objectives.bounds
    ]
    needs = f"To meet the objectives, a procedure needs {listed(bounds, 99)} over {years}{stocks}."
    return needs if bounds else ""


def risk_in_words(objectives: Objectives) -> str:
    """Say what risk means."""
    return (
        f"Risk is the chance that spawning biomass (SSB) is below the limit, {100 * objectives.limit:g}% of its "
        "unfished level, in a given year."
    )


def choice_in_brief(verdict: Verdict) -> tuple[str, str, Tone]:
    """Return the best procedure of one case, or that there is none, with a note and a colour."""
    best, nearest, goal = verdict.best, verdict.nearest_miss, _goal(verdict)
    if best is None:
        worst = nearest and nearest.worst
        notes = [
            f"nearest: {nearest.procedure}, with {check_in_words(worst, verdict)}" if nearest and worst else "",
            f"{_names(verdict.contenders, 3)} might meet them with more replicates" if verdict.contenders else "",
        ]
        return "None meets the objectives", "; ".join(filter(None, notes)), "bad"
    doubts = [
        f"level with {_names(verdict.level_with_best, 3)}" if verdict.level_with_best else "",
        "" if best.sure else "meets the objectives only within Monte Carlo error",
        f"{_names(verdict.contenders, 3)} might also meet them" if verdict.contenders else "",
    ]
    note = "; ".join(filter(None, [f"{goal.phrase} {amount(goal, best.score.mean)}", *doubts]))
    return best.procedure, note, "caution" if any(doubts) else "good"


def estimator_finding(estimates: pd.DataFrame) -> Finding:
    """Say how biased each procedure's F is, from `Results.estimates`."""
    opening = "No year was managed, so this is a study of estimators. Bias is the mean of estimate / truth − 1."
    of_f = estimates[estimates.estimate == "f"]
    if of_f.empty:
        return Finding("No procedure made an estimate of F.", "plain", [opening])
    ranked, is_sure = rank_by_bias(of_f)
    sentences = []
    for name in ranked[:12]:
        rows = of_f[of_f.procedure == name]
        low, high, error = rows.bias.min(), rows.bias.max(), rows.bias_se.max()
        bias = f"is {low:+.0%}" if len(rows) == 1 else f"runs from {low:+.0%} to {high:+.0%}"
        within = f", with a standard error of {'up to ' * (len(rows) > 1)}{error:.0%}" if error >= 0 else ""
        sentences.append(f"The bias in F of {named(name)} {bias.replace('-', '−')}{within}.")
    if len(ranked) == 1:
        return Finding(f"Only {ranked[0]} estimates F.", "plain", [*sentences, opening])
    average = ", on average over the cases and stocks" if of_f.procedure.duplicated().any() else ""
    lead = f"Its lead over {named(ranked[1])} {'is beyond' if is_sure else 'may be only'} Monte Carlo error."
    headline = f"{ranked[0]} estimates F with the least bias{average}."
    return Finding(headline, "plain" if is_sure else "caution", [lead, " ".join(sentences), opening])


def _headline(verdict: Verdict, where: str) -> str:
    best, level = verdict.best, verdict.level_with_best
    if not any(standing.candidate for standing in verdict.standings):
        return "There is nothing to choose: every procedure knows the truth, and so is only a reference."
    if best is None:
        which = " that can be chosen" * any(standing.meets for standing in verdict.standings)
        return f"No procedure{which} meets the objectives{where}."
    if len(verdict.meeting) == 1:
        alone = sum(standing.candidate for standing in verdict.standings) == 1
        return f"{best.procedure} {'meets' if alone else 'is the only procedure that meets'} the objectives{where}."
    if level and verdict.replicates > 1:
        return f"{_names([best, *level], 4)} do best{where}, and these results cannot tell them apart."
    return f"{best.procedure} does best{where}, of the {len(verdict.meeting)} procedures that meet the objectives."


def _reasons(verdict: Verdict) -> list[str]:
    """Return paragraphs on the choice, on how sure it is, and on the other procedures."""
    best, nearest = verdict.best, verdict.nearest_miss
    choice = []
    if best:
        if len(verdict.meeting) > 1 and verdict.objectives.bounds:
            choice.append(f"The objectives are met by {_marked(verdict.meeting)}.")
        choice += [f"{named(best.procedure)} has {_record(best, verdict)}.", _lead(verdict)]
    elif nearest:
        choice.append(f"{named(nearest.procedure)} comes nearest, with {_record(nearest, verdict)}.")
    references = [
        f"As a reference procedure, {named(standing.procedure)} {'meets' if standing.meets else 'fails'} the objectives"
        f"{' only within Monte Carlo error' * (not standing.sure)}, with {_record(standing, verdict)}."
        + " So its rule and target fall short even with no error of estimation."
        * (standing.sure and not standing.meets and not best and not verdict.objectives.candidates)
        for standing in verdict.standings
        if not standing.candidate
    ]
    paragraphs = choice + _doubts(verdict), [_passed_over(verdict), *references[:2]]
    return [" ".join(filter(None, sentences)) for sentences in paragraphs]


def _doubts(verdict: Verdict) -> list[str]:
    if verdict.replicates == 1:
        return ["This rests on a single replicate, so it may be chance. Run more before you decide."]
    best, contenders, doubts = verdict.best, verdict.contenders, []
    if best and not best.sure:
        doubts.append(f"{named(best.procedure)} meets the objectives only within Monte Carlo error.")
    if contenders:
        verb = "fails" if len(contenders) == 1 else "fail"
        doubts.append(
            f"{_marked(contenders)} {verb} {'them' if doubts else 'the objectives'} only within Monte Carlo error."
        )
    if doubts:
        return [*doubts, "More replicates could change the finding."]
    which = " by a procedure that can be chosen" * any(not standing.candidate for standing in verdict.standings)
    return [f"Every shortfall{which} is beyond Monte Carlo error."] if verdict.nearest_miss else []


def _passed_over(verdict: Verdict) -> str:
    """Say what is given up: the candidate with the best score, if that is not the one named."""
    goal, named_first = _goal(verdict), verdict.best or verdict.nearest_miss
    if named_first is None or (top := verdict.ranked()[0]).worst is None or top.score.mean == named_first.score.mean:
        return ""
    score, shortfall = amount(goal, top.score.mean), check_in_words(top.worst, verdict)
    return f"{named(top.procedure)} has the {_best_in_words(verdict)}, {score}, but {shortfall}."


def _best_in_words(verdict: Verdict) -> str:
    return f"{'highest' if verdict.objectives.goal[0] == 'maximise' else 'lowest'} {_goal(verdict).phrase}"


def _lead(verdict: Verdict) -> str:
    lead, next_best, goal = verdict.lead, verdict.runner_up, _goal(verdict)
    if lead is None or next_best is None:
        return ""
    if not (verdict.best and (verdict.best.scores != next_best.scores).any()):
        return f"{named(next_best.procedure)} scores just the same in every replicate."
    sign = 1 if verdict.objectives.goal[0] == "maximise" else -1
    low, high = sorted(sign * end for end in (lead.lower, lead.upper))
    ahead = f"It leads {named(next_best.procedure)} by {difference(goal, abs(lead.mean))}"
    if verdict.replicates == 1:
        return f"{ahead}."
    ends = " to ".join(difference(goal, end, with_unit=False) for end in (low, high))
    interval = f"{100 * verdict.objectives.confidence:g}% interval {ends}"
    return f"{ahead} ({interval}), which is {'beyond' if verdict.lead_is_sure else 'within'} Monte Carlo error."


def _record(standing: Standing, verdict: Verdict) -> str:
    goal, worst = _goal(verdict), standing.worst
    score = a_measure_of(goal, amount(goal, standing.score.mean))
    score += " for the stocks together" * (len(verdict.stocks) > 1)
    return f"{check_in_words(worst, verdict)} and {score}" if worst else score


def check_in_words(check: Check, verdict: Verdict) -> str:
    """Say what a procedure achieved in a measure that has a bound."""
    measure, stock = verdict.known_measures[check.measure], f" for {check.stock}" * (len(verdict.stocks) > 1)
    return a_measure_of(measure, amount(measure, check.value.mean, against=check.bound)) + stock


def case_by_case(verdicts: Sequence[Verdict], chosen: Standing | None) -> str:
    """Say which procedures are the best in how many cases, and where the one that was `chosen` overall fails."""
    winners = Counter(verdict.best.procedure for verdict in verdicts if verdict.best)
    if not winners:
        return "Taken one by one, no case has a procedure to choose that meets the objectives."
    unmet = len(verdicts) - winners.total()
    parts = [f"{named(name)} in {count:,}" for name, count in winners.most_common()]
    sentence = f"Case by case, the best is {listed(parts)} of the {len(verdicts):,}."
    if unmet:
        sentence += f" In {counted(unmet, 'case')}, no procedure meets the objectives."
    if chosen:
        failed = sum(not _standing(verdict, chosen.procedure).meets for verdict in verdicts)
        outcome = (
            f"fails the objectives in {counted(failed, 'case')}" if failed else "meets the objectives in every case"
        )
        sentence += f" {named(chosen.procedure)} {outcome}."
    return sentence


def _in_other_set(verdict: Verdict, chosen: Standing | None) -> str:
    where = f"In the {verdict.label} set of {counted(len(verdict.cases), 'case')}"
    best = f"the best is {named(verdict.best.procedure)}" if verdict.best else "no procedure meets the objectives"
    if chosen is None or (verdict.best and verdict.best.procedure == chosen.procedure):
        return f"{where}, {best}."
    standing = _standing(verdict, chosen.procedure)
    outcome = f"{'meets' if standing.meets else 'fails'} the objectives, with {_record(standing, verdict)}"
    return f"{where}, {best}. There {named(standing.procedure)} {outcome}."


def _goal(verdict: Verdict) -> Measure:
    return verdict.known_measures[verdict.objectives.goal[1]]


def _standing(verdict: Verdict, procedure: str) -> Standing:
    return next(standing for standing in verdict.standings if standing.procedure == procedure)


def _marked(standings: Sequence[Standing]) -> str:
    return listed([named(standing.procedure) for standing in standings], 12)


def _names(standings: Sequence[Standing], most: int = 6) -> str:
    return listed([standing.procedure for standing in standings], most)
