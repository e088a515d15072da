"""The runs in a results file, as every analysis reads them: case by case, or pooled by set."""

import copy
import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from midas.campaign.results_file import ResultsFile
from midas.campaign.starting_state import start_warnings
from midas.errors import InputError
from midas.management.interface import FITS
from midas.performance.case_runs import CaseRuns, Criteria, Span, riskiest_year
from midas.performance.measures import Measures, known_measures
from midas.performance.measures.warned_fits import fits_and_warned
from midas.performance.warned_words import WARNED_MEASURES, WarnedCounts


class StoredRuns(ResultsFile):
    """A results file that gives each replicate's measures. `years` and `limit` are as in `Results.summary`."""

    @functools.cached_property
    def known_measures(self) -> Measures:
        """The performance measures that can be worked out."""
        return known_measures()

    def with_measures(self, functions: Mapping[str, Any] | None) -> Self:
        """Return the same runs, with a user's own measures."""
        extended = copy.copy(self)
        if functions:
            extended.known_measures = known_measures(functions)
        return extended

    def measures(self, case: int, *, years: Span | None = None, limit: float | None = None) -> dict[str, np.ndarray]:
        """Return every measure that one case has, each of shape (procedure, replicate, stock)."""
        blocks = [
            {name: measure.of(runs) for name, measure in self.known_measures.of_stocks.existing_for(runs).items()}
            for runs in self.blocks(case, years=years, limit=limit)
        ]
        if not blocks:
            raise InputError(f"{self.name} holds no finished replicate of case {case}.")
        return {name: np.concatenate([block[name] for block in blocks], axis=1) for name in blocks[0]}

    def shared_measures(self, cases: Sequence[int]) -> Measures:
        """Return the measures of stocks for which all of some cases recorded what is needed."""
        measures = self.known_measures.of_stocks
        for case in cases:
            for runs in itertools.islice(self.blocks(case), 1):
                measures = measures.existing_for(runs)
        return measures

    def recorded_measures(self, *, pooled: bool = False) -> Measures:
        """Return the measures of stocks that any case has, or with `pooled` any whole set of cases."""
        names = {name for group in groups(self, pooled=pooled) for name in self.shared_measures(group.cases)}
        return Measures({name: measure for name, measure in self.known_measures.items() if name in names})

    def blocks(
        self, case: int, *, years: Span | None = None, limit: float | None = None, among: np.ndarray | None = None
    ) -> Iterator[CaseRuns]:
        """Stream a case's finished replicates, a few hundred at a time. `among` is a mask of those to keep to."""
        base = self.scenario.base
        criteria = Criteria.within(base.years, years, base.objectives.limit if limit is None else limit)

        @functools.cache
        def worst_year() -> np.ndarray:
            return riskiest_year(CaseRuns(read, criteria) for _, read in self.readers(case, among))

        return (CaseRuns(read, criteria, worst_year) for _, read in self.readers(case, among))

    def assessments(self, procedure: str, stock: str | None = None) -> int:
        """Count a procedure's assessments in all the finished runs: of one stock, or of each that it follows."""
        total = 0
        for case, replicates in zip(self.scenario.cases, self.done.sum(axis=1).tolist(), strict=True):
            settings = case.procedures[procedure]
            stocks = sum(settings.stock in (None, name) and stock in (None, name) for name in case.stocks)
            total += replicates * stocks * (case.years // settings.interval + 1)
        return total

    def start_warnings(self) -> list[str]:
        """Say which stocks were extinct before management started, and which have an F_MSY that is only `max_f`."""
        return start_warnings(self.scenario, (([case], read) for case in self.cases for _, read in self.readers(case)))

    def warned_measures(self) -> list[str]:
        """Name the measures of warned fits. Runs of the first release have none."""
        recorded = self.shared_measures(self.cases[:1])
        return [name for name in WARNED_MEASURES.values() if name in recorded]

    def warned_counts(self) -> WarnedCounts | None:
        """Count over all cases and stocks, for the procedures that fit anything. It is None if nothing was recorded."""
        if not self.warned_measures():
            return None
        procedures = self.scenario.base.procedures
        totals = np.zeros((len(FITS), 2, len(procedures)), int)
        for case in self.cases:
            for runs in self.blocks(case):
                totals += np.sum([fits_and_warned(runs.read(f"{fit}_fit")) for fit in FITS], axis=(3, 4))
        return {
            name: {fit: (warned, fits) for fit, (fits, warned) in zip(FITS, counts, strict=True) if fits}
            for name, counts in zip(procedures, totals.transpose(2, 0, 1).tolist(), strict=True)
            if np.any(counts)
        }

    def short_runs(self) -> int:
        """Count the runs in which some sample could not find all its fish."""
        readers = (read for case in self.cases for _, read in self.readers(case))
        return sum(int(read("sample_shortfall").any(axis=(2, 3)).sum()) for read in readers)


@dataclass(frozen=True)
class Group:
    """One case, or a set of them. `label` names it in words, and `columns` in a table."""

    label: str
    columns: dict[str, Any]
    cases: tuple[int, ...]


def groups(results: StoredRuns, *, pooled: bool) -> list[Group]:
    """Return each case that has results, or with `pooled` each set whose cases have all finished some replicate."""
    columns, labels = results.scenario.case_columns, results.scenario.case_labels
    if pooled:
        sets = defaultdict(list)
        for case, name in enumerate(columns.get("case_set", ["reference"] * len(labels))):
            sets[name].append(case)
        candidates = [Group(name, {"case_set": name}, tuple(cases)) for name, cases in sets.items()]
    else:
        candidates = [
            Group(labels[case], {"case": case, **{name: values[case] for name, values in columns.items()}}, (case,))
            for case in results.cases
        ]
    if finished := [group for group in candidates if shared_replicates(results, group.cases).any()]:
        return finished
    what = "replicate that every case of a set has finished" if results.cases else "runs"
    raise InputError(f"{results.name} holds no {what}.")


def shared_replicates(results: StoredRuns, cases: Sequence[int]) -> np.ndarray:
    """Return the mask of the replicates that all of some cases have finished."""
    return np.asarray(results.done[list(cases)].all(axis=0))


def pooled_blocks(results: StoredRuns, cases: Sequence[int], **criteria: Any) -> Iterator[tuple[int, CaseRuns]]:
    """Stream those replicates, case by case. The `criteria` are those of `Results.blocks`."""
    if not (shared := shared_replicates(results, cases)).any():
        raise InputError(f"{results.name} holds no finished replicate of case {' and '.join(map(str, cases))}.")
    return ((case, runs) for case in cases for runs in results.blocks(case, among=shared, **criteria))


def main_cases(results: StoredRuns) -> list[int]:
    """Return the reference set of cases, or all of them if there is none."""
    sets = results.scenario.case_columns.get("case_set", ())
    return [case for case, name in enumerate(sets) if name == "reference"] or list(range(len(results.scenario.cases)))
