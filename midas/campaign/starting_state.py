"""Say when a stock is extinct before management starts, or its F_MSY is only the cap on F."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from midas.scenario.scenario import Scenario
from midas.words import counted

EXTINCT = 0.001  # of unfished SSB. An effort history can leave next to nothing, but never exactly 0.
AT_THE_CAP = 0.995  # of max_f, since the search for F_MSY may stop just short of it
_MOST_CASES_NAMED = 3

# Some cases that start alike, and a function that reads a variable of some of their replicates.
Start = tuple[Sequence[int], Callable[[str], np.ndarray]]


@dataclass
class _Affected:
    """The replicates that were looked at, and those that have a fault, by case."""

    seen: dict[int, int] = field(default_factory=lambda: defaultdict(int))
    faulty: dict[int, int] = field(default_factory=lambda: defaultdict(int))

    def add(self, cases: Sequence[int], is_faulty: np.ndarray) -> None:
        for case in cases:
            self.seen[case] += is_faulty.size
            if is_faulty.any():
                self.faulty[case] += int(is_faulty.sum())

    def where(self, scenario: Scenario) -> str:
        """Name the replicates and the cases, unless it is all of them."""
        cases, text = sorted(self.faulty), ""
        faulty, seen = sum(self.faulty.values()), sum(self.seen[case] for case in cases)
        if faulty < seen:
            tried = " tried" * (seen < len(cases) * scenario.base.replicates)
            text += f", in {faulty:,} of the {seen:,} replicates{tried}"
        if len(cases) < len(scenario.cases):
            labels, more = scenario.case_labels, len(cases) - _MOST_CASES_NAMED
            named = "; ".join(labels[case] for case in cases[:_MOST_CASES_NAMED]) + f"; and {more:,} more" * (more > 0)
            tried = " tried" * (len(self.seen) < len(scenario.cases))
            text += (
                f"{' of' if text else ', in'} {len(cases):,} of the {counted(len(self.seen), 'case')}{tried} ({named})"
            )
        return text


def start_warnings(scenario: Scenario, starts: Iterable[Start]) -> list[str]:
    """Return a warning for each stock and fault, over all the cases."""
    extinct: dict[str, _Affected] = defaultdict(_Affected)
    capped: dict[str, _Affected] = defaultdict(_Affected)
    for cases, read in starts:
        is_extinct = read("ssb")[0, :, 0] < EXTINCT * read("ssb0")  # all procedures share year 0
        is_capped = read("f_msy") >= AT_THE_CAP * scenario.cases[cases[0]].simulation.max_f
        for column, stock in enumerate(scenario.base.stocks):
            extinct[stock].add(cases, is_extinct[:, column])
            capped[stock].add(cases, is_capped[:, column])
    return [
        *(
            f"The stock {stock} is extinct before management starts{affected.where(scenario)}. Its spawning biomass "
            f"in year 0 is below {EXTINCT:.1%} of unfished, so those runs say little of any procedure. "
            f"{_remedy(scenario, affected.faulty)}"
            for stock, affected in extinct.items()
            if affected.faulty
        ),
        *(
            capped_f_msy_warning(stock, affected.where(scenario))
            for stock, affected in capped.items()
            if affected.faulty
        ),
    ]


def capped_f_msy_warning(stock: str, where: str = "") -> str:
    """Say that a stock's F_MSY is the cap on F."""
    return (
        f"The F_MSY of {stock} is only simulation.max_f{where}. Yield is still rising at that F, so MSY and the "
        "measures that use it depend on the cap. Check its selectivity, maturity and recruitment, or judge by other "
        "measures."
    )


def _remedy(scenario: Scenario, cases: Iterable[int]) -> str:
    has_history = any(fleet.effort_history for case in cases for fleet in scenario.cases[case].fleets.values())
    keys = "initial_f or effort_history" if has_history else "initial_f"
    return f"Lower the fleets' {keys}. The command midas equilibrium gives the F of collapse."
