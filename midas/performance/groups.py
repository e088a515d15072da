"""The cases that an analysis reports on: one by one, or pooled by set."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from midas.errors import InputError
from midas.performance.case_runs import CaseRuns
from midas.performance.stored_runs import StoredRuns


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
