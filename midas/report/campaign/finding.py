"""The finding of a campaign, in plain sentences. The terminal prints them too, so nothing here may load matplotlib."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from midas.performance.measures import Span
from midas.performance.verdict import Check, Standing, Verdict
from midas.report.campaign.wording import amount, bound_of, currency_in_words, difference, named, span_of, wording
from midas.scenario.objectives import MONEY_MEASURES, Objectives
from midas.words import counted, listed

if TYPE_CHECKING:
    import pandas as pd

    from midas.report.page import Tone


@dataclass(frozen=True)
class Finding:
    """A headline, and the paragraphs that support it. In those, names are marked by `wording.named`."""

    headline: str
    tone: "Tone"
    paragraphs: Sequence[str]


def management_finding(by_case: Sequence[Verdict], by_set: Sequence[Verdict]) -> Finding:
    """Say which procedure to pick. `by_set` is empty if there is one case, and otherwise its first leads."""
    main = [*by_set, *by_case][0]
    members = set(main.cases)
    own = [each for each in by_case if each.cases[0] in members]
    which = f"{main.label} case" if len(by_set) > 1 else "case"
    where = f" over the {counted(len(own), which)} together" if len(own) > 1 else ""
    where = where or (f" in the {which}" if len(by_set) > 1 else "")
    paragraphs = [*_reasons(main), case_by_case(own, main.best) if len(own) > 1 else ""]
    others = [each for each in by_set if each is not main]
    paragraphs += [_in_other_set(each, main.best) for each in others]
    holds = main.best and all(_standing(each, main.best.procedure).meets for each in (*own, *others))
    is_sure = main.best and main.best.sure and not main.level_with_best and not main.contenders
    tone: Tone = "good" if holds and is_sure else "caution" if main.best else "bad"
    return Finding(_headline(main, where), tone, [each for each in paragraphs if each])


def objectives_in_words(verdict: Verdict, currency: str) -> str:
    """Say what was asked of the procedures."""
    objectives, (direction, goal) = verdict.objectives, verdict.objectives.goal
    stocks = f", for each of {listed(verdict.stocks)}" if len(verdict.stocks) > 1 else ""
    stocks = stocks or (f", for {verdict.stocks[0]}" if objectives.stocks else "")
    sentences = [
        bounds := bounds_in_words(objectives, verdict.bound_years, stocks),
        f"The best {'of those' if bounds else 'procedure'} has the "
        f"{'highest' if direction == 'maximise' else 'lowest'} {wording(goal).phrase} over "
        f"{span_of(verdict.best_years)}{', for the stocks together' if len(verdict.stocks) > 1 else ''}.",
        risk_in_words(objectives),
        f"A yardstick cannot be chosen, since it {'is no candidate' if objectives.candidates else 'knows the truth'}."
        * any(not each.candidate for each in verdict.standings),
        f"Money is in {currency_in_words(currency)}, as present values over all the years."
        * any(name in MONEY_MEASURES for name in (goal, *objectives.at_most, *objectives.at_least)),
        "These are the default objectives. State your own in the scenario's [objectives]."
        if objectives == Objectives()
        else "",
    ]
    return " ".join(filter(None, sentences))


def bounds_in_words(objectives: Objectives, years: Span, stocks: str = "") -> str:
    """State the bounds, or nothing if there are none. `stocks` ends the sentence."""
    bounds = [
        f"a {wording(name).phrase} of {side.replace('_', ' ')} {bound_of(name, value)}"
        for name, side, value in objectives.bounds
    ]
    needs = f"To meet the objectives, a procedure needs {listed(bounds, 99)} over {span_of(years)}{stocks}."
    return needs if bounds else ""


def risk_in_words(objectives: Objectives) -> str:
    """Say what risk means."""
    return (
        f"Risk is the chance that spawning biomass (SSB) is below the limit, {100 * objectives.limit:g}% of its "
        "unfished level, in a given year."
    )


def choice_in_brief(verdict: Verdict) -> tuple[str, str, "Tone"]:
    """Return the best procedure of one case, or that there is none, with a note and a colour."""
    best, nearest, goal = verdict.best, verdict.nearest_miss, verdict.objectives.goal[1]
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
    note = "; ".join(filter(None, [f"{wording(goal).phrase} {amount(goal, best.score.mean)}", *doubts]))
    return best.procedure, note, "caution" if any(doubts) else "good"


def estimator_finding(estimates: "pd.DataFrame") -> Finding:
    """Say how biased each procedure's F is, from `Results.estimates`."""
    opening = "No year was managed, so this is a study of estimators. Bias is the mean of estimate / truth − 1."
    of_f = estimates[estimates.estimate == "f"]
    if of_f.empty:
        return Finding("No procedure made an estimate of F.", "plain", [opening])
    sizes = of_f.bias.abs().groupby(of_f.procedure, sort=False).mean().sort_values(kind="stable")
    sentences = []
    for name in sizes.index[:12]:
        own = of_f[of_f.procedure == name]
        low, high, error = own.bias.min(), own.bias.max(), own.bias_se.max()
        bias = f"is {low:+.0%}" if len(own) == 1 else f"runs from {low:+.0%} to {high:+.0%}"
        within = f", with a standard error of {'up to ' * (len(own) > 1)}{error:.0%}" if error >= 0 else ""
        sentences.append(f"The bias in F of {named(name)} {bias.replace('-', '−')}{within}.")
    if len(sizes) == 1:
        return Finding(f"Only {sizes.index[0]} estimates F.", "plain", [*sentences, opening])
    # The error of a mean over cases is at most the mean of their errors, however the cases are correlated.
    errors = of_f.groupby("procedure").bias_se.mean()[sizes.index[:2]]
    is_sure = sizes.iloc[1] - sizes.iloc[0] > 2 * errors.sum(skipna=False)
    average = ", on average over the cases and stocks" if of_f.procedure.duplicated().any() else ""
    lead = f"Its lead over {named(sizes.index[1])} {'is beyond' if is_sure else 'may be only'} Monte Carlo error."
    headline = f"{sizes.index[0]} estimates F with the least bias{average}."
    return Finding(headline, "plain" if is_sure else "caution", [lead, " ".join(sentences), opening])


def _headline(verdict: Verdict, where: str) -> str:
    best, level = verdict.best, verdict.level_with_best
    if not any(each.candidate for each in verdict.standings):
        return "There is nothing to choose: every procedure knows the truth, and so is only a yardstick."
    if best is None:
        which = " that can be chosen" * any(each.meets for each in verdict.standings)
        return f"No procedure{which} meets the objectives{where}."
    if len(verdict.meeting) == 1:
        alone = sum(each.candidate for each in verdict.standings) == 1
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
    yardsticks = [
        f"As a yardstick, {named(each.procedure)} {'meets' if each.meets else 'misses'} the objectives"
        f"{' only within Monte Carlo error' * (not each.sure)}, with {_record(each, verdict)}."
        + " So its rule and target fall short even with no error of estimation."
        * (each.sure and not each.meets and not best and not verdict.objectives.candidates)
        for each in verdict.standings
        if not each.candidate
    ]
    return [
        " ".join(filter(None, each)) for each in (choice + _doubts(verdict), [_passed_over(verdict), *yardsticks[:2]])
    ]


def _doubts(verdict: Verdict) -> list[str]:
    if verdict.replicates == 1:
        return ["This rests on a single replicate, so it may be chance. Run more before you decide."]
    best, contenders, doubts = verdict.best, verdict.contenders, []
    if best and not best.sure:
        doubts.append(f"{named(best.procedure)} meets the objectives only within Monte Carlo error.")
    if contenders:
        verb = "misses" if len(contenders) == 1 else "miss"
        doubts.append(
            f"{_marked(contenders)} {verb} {'them' if doubts else 'the objectives'} only within Monte Carlo error."
        )
    if doubts:
        return [*doubts, "More replicates could change the finding."]
    which = " by a procedure that can be chosen" * any(not each.candidate for each in verdict.standings)
    return [f"Every miss{which} is beyond Monte Carlo error."] if verdict.nearest_miss else []


def _passed_over(verdict: Verdict) -> str:
    """Say what is given up: the candidate with the best score, if that is not the one named."""
    (direction, goal), named_first = verdict.objectives.goal, verdict.best or verdict.nearest_miss
    if named_first is None:
        return ""
    sign = 1 if direction == "maximise" else -1
    top = max((each for each in verdict.standings if each.candidate), key=lambda each: sign * each.score.mean)
    if top.worst is None or top.score.mean == named_first.score.mean:
        return ""
    return (
        f"{named(top.procedure)} has the {'highest' if sign > 0 else 'lowest'} {wording(goal).phrase}, "
        f"{amount(goal, top.score.mean)}, but {check_in_words(top.worst, verdict)}."
    )


def _lead(verdict: Verdict) -> str:
    lead, next_best, goal = verdict.lead, verdict.runner_up, verdict.objectives.goal[1]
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
    goal, worst = verdict.objectives.goal[1], standing.worst
    score = f"a {wording(goal).phrase} of {amount(goal, standing.score.mean)}"
    score += " for the stocks together" * (len(verdict.stocks) > 1)
    return f"{check_in_words(worst, verdict)} and {score}" if worst else score


def check_in_words(check: Check, verdict: Verdict) -> str:
    """Say what a procedure achieved in a measure that has a bound."""
    written = amount(check.measure, check.value.mean, against=check.bound)
    return f"a {wording(check.measure).phrase} of {written}{f' for {check.stock}' if len(verdict.stocks) > 1 else ''}"


def case_by_case(verdicts: Sequence[Verdict], chosen: Standing | None) -> str:
    """Say which procedures are the best in how many cases, and where the one that was `chosen` overall fails."""
    winners = Counter(each.best.procedure for each in verdicts if each.best)
    if not winners:
        return "Taken one by one, no case has a procedure to choose that meets the objectives."
    unmet = len(verdicts) - winners.total()
    parts = [f"{named(name)} in {count:,}" for name, count in winners.most_common()]
    sentence = f"Case by case, the best is {listed(parts)} of the {len(verdicts):,}."
    if unmet:
        sentence += f" In {counted(unmet, 'case')}, no procedure meets the objectives."
    if chosen:
        missed = sum(not _standing(each, chosen.procedure).meets for each in verdicts)
        outcome = (
            f"misses the objectives in {counted(missed, 'case')}" if missed else "meets the objectives in every case"
        )
        sentence += f" {named(chosen.procedure)} {outcome}."
    return sentence


def _in_other_set(verdict: Verdict, chosen: Standing | None) -> str:
    where = f"In the {verdict.label} set of {counted(len(verdict.cases), 'case')}"
    best = f"the best is {named(verdict.best.procedure)}" if verdict.best else "no procedure meets the objectives"
    if chosen is None or (verdict.best and verdict.best.procedure == chosen.procedure):
        return f"{where}, {best}."
    own = _standing(verdict, chosen.procedure)
    outcome = f"{'meets' if own.meets else 'misses'} the objectives, with {_record(own, verdict)}"
    return f"{where}, {best}. There {named(own.procedure)} {outcome}."


def _standing(verdict: Verdict, procedure: str) -> Standing:
    return next(each for each in verdict.standings if each.procedure == procedure)


def _marked(standings: Sequence[Standing]) -> str:
    return listed([named(each.procedure) for each in standings], 12)


def _names(standings: Sequence[Standing], most: int = 6) -> str:
    return listed([each.procedure for each in standings], most)
