"""Everything that the page and the terminal conclude, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from midas.errors import InputError
from midas.performance.design import Design
from midas.performance.results import Results
from midas.performance.stored_runs import main_cases, shared_replicates
from midas.performance.verdict import Verdict, judge_cases
from midas.scenario.economics import Economics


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
