"""A campaign's summaries. Each streams the file, so that one larger than memory can be summarised."""

import copy
import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from midas.campaign.merging import Snapshot
from midas.campaign.parts import Parts, parts_folder
from midas.errors import InputError, suggest
from midas.performance.accuracy import ACCURACY_COLUMNS, accuracy, paired_with_truth
from midas.performance.case_runs import Span
from midas.performance.design import Design, design_monitoring
from midas.performance.economics import tables
from midas.performance.measures.declaration import NO_REFERENCE_POINT
from midas.performance.monte_carlo import describe
from midas.performance.notebook import results_html, results_text
from midas.performance.objectives import check_objectives, named_measures
from midas.performance.series_buffer import SeriesBuffer
from midas.performance.stored_runs import StoredRuns, groups, pooled_blocks, shared_replicates
from midas.performance.verdict import Verdict, judge_cases
from midas.scenario.dotted import split_key

FailureCounts = dict[tuple[str, ...], tuple[dict[str, int], int, int]]


class Results(StoredRuns):
    """The results of a scenario. Get them from `midas.run` or `midas.open_results`."""

    def summary(
        self, *, years: Span | None = None, limit: float | None = None, against: str | None = None, pooled: bool = False
    ) -> pd.DataFrame:
        """Return a row for each case, procedure, stock and measure, with the mean over replicates and its spread.

        `standard_error` is the Monte Carlo error of the mean. With a single replicate there is none, and it is NaN.
        A partial campaign is summarised as far as it goes, and has the further columns `partial` and `replicates`.
        A measure has no rows where the runs did not record what it needs, such as dynamic B0.

        Args:
            years: The first and last year to judge. By default, those under management.
            limit: The share of unfished spawning biomass that risk is counted against. By default, `objectives.limit`.
            against: Give each other procedure's paired difference from this one.
            pooled: Give a row for each set of cases, reference and robustness, in place of each case.
        """
        procedures = list(self.scenario.base.procedures)
        rows, left_out = [], set()
        if against is not None and (against not in procedures or len(procedures) == 1):
            raise InputError(
                f"{against} is not one of several procedures in these results. {suggest(against, procedures)}"
            )
        for group in groups(self, pooled=pooled):
            labels, cases, shared = group.columns, group.cases, shared_replicates(self, group.cases)
            extent = {"partial": True, "replicates": int(shared.sum())} if self.is_partial else {}
            measures = self.known_measures.of_stocks
            with SeriesBuffer() as buffer:
                for _, runs in pooled_blocks(self, cases, years=years, limit=limit):
                    measures = measures.existing_for(runs)
                    for name, measure in measures.items():
                        values = measure.of(runs)
                        buffer.add(name, values if against is None else values - values[procedures.index(against)])
                for p, s, names in self._runs():
                    for name in measures if names["procedure"] != against else ():
                        if np.isnan(values := buffer.series(name, p, s).reshape(len(cases), -1)).any():
                            left_out.add(f"{name} of {names['stock']}")
                        else:
                            rows.append({**labels, **names, "measure": name, **describe(values), **extent})
        if left_out:
            warnings.warn(f"{NO_REFERENCE_POINT}, so these are left out: {', '.join(sorted(left_out))}.", stacklevel=2)
        return pd.DataFrame(rows)

    def verdicts(self, *, pooled: bool = False) -> list[Verdict]:
        """Judge the procedures against the scenario's `objectives`, in each case or, if `pooled`, each set of cases."""
        return [judge_cases(self, group.cases, label=group.label) for group in groups(self, pooled=pooled)]

    def economics(self, *, against: str | None = None, pooled: bool = False) -> pd.DataFrame:
        """Return the costs, revenue, net present value and N/K of each case, cost set and procedure.

        Money is summed over stocks and discounted to year 0. Each figure's Monte Carlo error is in NAME_se. Where N/K
        does not exist it is NaN, and `note` says why.

        Args:
            against: The procedure that paired differences are taken from. By default the first.
            pooled: As in `summary`.
        """
        return tables.worth_table(self, against=against, pooled=pooled)

    def break_even(self, *, against: str | None = None, pooled: bool = False) -> pd.DataFrame:
        """Return the sample sizes and numbers of species at which each procedure is worth as much as another.

        `ahead` says on which side of `value` it is worth more. With "always" or "never" there is no value. The options
        are those of `economics`.
        """
        return tables.break_even_table(self, against=against, pooled=pooled)

    def cash_flow(self, *, pooled: bool = False) -> pd.DataFrame:
        """Return each year's mean costs by class, its revenue, its net benefit and the present value of that."""
        return tables.cash_flow_table(self, pooled=pooled)

    def design(self, *, pooled: bool = False) -> list[Design]:
        """Return each fishery's frontier of monitoring programmes, and the cheapest that meets the objectives."""
        return design_monitoring(self, pooled=pooled)

    def with_overrides(self, overrides: Mapping[str, Any]) -> Self:
        """Return the same runs under other `economics` or `objectives`, by dotted key. The file is not changed."""
        for dotted in overrides:
            if split_key(dotted)[0] not in ("economics", "objectives"):
                raise InputError(
                    f"{dotted} is not a key of economics or objectives, which alone can change after a run. "
                    "Give it to `midas run`."
                )
        changed = copy.copy(self)
        changed.scenario = self.scenario.with_overrides(overrides)
        if swept := [dotted for dotted in self.scenario.sweep if dotted not in changed.scenario.sweep]:
            raise InputError(
                f"{swept[0]} tells the cases of {self.name} apart, so it cannot change. "
                "Costs that are swept in economics.sweep can, and need only one simulation."
            )
        # A stored measure whose plugin was not given matters only when the objectives are judged.
        stored = {name for case in self.scenario.cases for name in named_measures(case.objectives)}
        check_objectives(changed.scenario, self.known_measures, self.name, excused=stored)
        return changed

    def estimates(self, *, years: Span = (0, 0)) -> pd.DataFrame:
        """Return the bias and CV of each estimate that each procedure made, by default in its first assessment."""
        rows = []
        for group in groups(self, pooled=False):
            labels, (case,) = group.columns, group.cases
            with SeriesBuffer() as buffer:
                for runs in self.blocks(case, years=years):
                    for name, estimates, truths in paired_with_truth(runs):
                        buffer.add(name, np.stack([estimates, truths], axis=2))
                for p, s, names in self._runs():
                    for name in buffer.names:
                        pairs = buffer.series(name, p, s)
                        if figures := accuracy(pairs[:, 0], pairs[:, 1]):
                            rows.append({**labels, **names, "estimate": name, **figures})
        columns = ["case", *self.scenario.case_columns, "procedure", "stock", "estimate", *ACCURACY_COLUMNS]
        return pd.DataFrame(rows, columns=columns)

    def failures(self) -> pd.DataFrame:
        """Return the number of failed assessments for each case, procedure, stock and cause that had any."""
        base, causes, rows = self.scenario.base, self.failure_names, []
        for case in self.cases:
            counts = np.zeros((len(base.procedures), len(base.stocks), len(causes)), int)
            for _, read in self.readers(case):
                counts += (read("failure")[..., None] == np.arange(len(causes))).sum(axis=(1, 2))
            for p, s, names in self._runs():
                rows += [(case, *names.values(), causes[code], n) for code, n in enumerate(counts[p, s]) if code and n]
        return pd.DataFrame(rows, columns=["case", "procedure", "stock", "cause", "failures"])

    def failure_counts(self, *, by_stock: bool = False) -> FailureCounts:
        """Sum `failures` over the cases, by (procedure,) or by (procedure, stock).

        Each that had any has its number by cause, the commonest first, their total, and its number of assessments.
        """
        counts = {}
        for names, rows in self.failures().groupby(["procedure", "stock"][: 1 + by_stock], sort=False):
            causes = rows.groupby("cause").failures.sum().sort_values(ascending=False)
            counts[names] = causes.to_dict(), int(causes.sum()), self.assessments(*names)
        return counts

    def _runs(self) -> Iterator[tuple[int, int, dict[str, str]]]:
        for p, procedure in enumerate(self.scenario.base.procedures):
            for s, stock in enumerate(self.scenario.base.stocks):
                yield p, s, {"procedure": procedure, "stock": stock}

    def _repr_html_(self) -> str:
        return results_html(self)

    def __str__(self) -> str:
        return results_text(self)

    def __repr__(self) -> str:
        runs = f"partial, {self.runs_done:,} of " * self.is_partial + f"{self.scenario.runs:,} runs"
        return f"<Results of {self.scenario.name}: {runs} in {self.name}>"


def open_results(path: str | os.PathLike[str], *, measures: Mapping[str, Any] | None = None) -> Results:
    """Open a file that `run` wrote. If the campaign is unfinished, open the runs that it has so far.

    `measures` are performance measures of your own, by name: see `midas.measure`.
    """
    given = Path(path)
    if given.is_file() or not (Parts.if_labelled(given) or (given.name and Parts.if_labelled(parts_folder(given)))):
        return Results(path).with_measures(measures)
    results = Results(Snapshot(given))
    results.name = os.fspath(path)
    return results.with_measures(measures)


def as_results(given: Results | str | os.PathLike[str]) -> Results:
    """Take results as they are, or open their file."""
    if not isinstance(given, Results | str | os.PathLike):
        raise InputError("this takes the Results of a run, or the path of their file. Get them from midas.run.")
    return given if isinstance(given, Results) else open_results(given)
