"""How the stocks' biology changes in each case, in plain sentences."""

from collections import defaultdict

from midas.scenario.case import Case
from midas.scenario.changes import Regimes
from midas.scenario.scenario import Scenario
from midas.schema.curves import Schedule
from midas.words import counted, listed

_NAMES = {"natural_mortality": "natural mortality", "recruitment": "recruitment", "linf": "L∞", "k": "K"}
_MOST_DESCRIBED = 4
_MOST_POINTS = 5


def changes_in_words(scenario: Scenario) -> list[str]:
    """Return a paragraph for each way in which cases change, and one on reference points. Or nothing, if none does."""
    cases_by_text: dict[str, list[int]] = defaultdict(list)
    for index, case in enumerate(scenario.cases):
        if text := _of_case(case):
            cases_by_text[text].append(index)
    if not cases_by_text:
        return []
    labels, groups = scenario.case_labels, list(cases_by_text.items())
    lines = []
    for text, cases in groups[:_MOST_DESCRIBED]:
        which = f"the case {labels[cases[0]]}" if len(cases) == 1 else f"cases {listed(list(map(str, cases)))}"
        lines.append(f"Biology changes{f' in {which}' * (len(cases) < len(labels))}. {text}")
    others = sum(len(cases) for _, cases in groups[_MOST_DESCRIBED:])
    sentences = [
        f"It changes in other ways in {counted(others, 'more case')}." * bool(others),
        "These figures stand for values that are drawn afresh for each replicate."
        * any(".changes." in dotted for dotted in scenario.drawn_keys),
        "Reference points, such as unfished biomass and MSY, are those of the stated biology, before any change.",
    ]
    return [*lines, " ".join(filter(None, sentences))]


def _of_case(case: Case) -> str:
    return " ".join(
        f"The {_NAMES[setting]} of {name} {_of_regimes(change) if isinstance(change, Regimes) else _of_table(change)}."
        for name, stock in case.stocks.items()
        for setting, change in stock.changes or ()
        if change
    )


def _of_regimes(change: Regimes) -> str:
    levels, spells = listed(list(map(_percent, change.regimes))), listed([f"{years:g}" for years in change.mean_years])
    return (
        f"switches at random from year {change.start}, between {levels} of its stated value, "
        f"for spells of {spells} years on average"
    )


def _of_table(change: Schedule) -> str:
    (start, first), *later = zip(map(_time, change.at), map(_percent, change.values), strict=True)
    if len(set(change.values)) == 1:
        return f"is {first} of its stated value throughout"
    if len(change.at) > _MOST_POINTS:
        low, high = _percent(min(change.values)), _percent(max(change.values))
        return f"follows a table from {start} to {later[-1][0]}, between {low} and {high} of its stated value"
    if change.interpolate:
        ends = listed([f"to {level} by {time}" for time, level in later])
        return f"moves steadily from {first} of its stated value in {start} {ends}"
    return f"starts at {first} of its stated value, and is {listed([f'{level} from {time}' for time, level in later])}"


def _percent(multiplier: float) -> str:
    return f"{100 * multiplier:,.5g}%"


def _time(time: float) -> str:
    return f"year {time:g}"
