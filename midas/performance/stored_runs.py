"""The runs in a results file, as every analysis reads them."""

import functools
from collections.abc import Iterator

import numpy as np

from midas.campaign.results_file import ResultsFile
from midas.errors import InputError
from midas.performance.measures import MEASURES, CaseRuns, Criteria, Span, riskiest_year


class StoredRuns(ResultsFile):
    """A results file that gives each replicate's measures. `years` and `limit` are as in `Results.summary`."""

    def measures(self, case: int, *, years: Span | None = None, limit: float | None = None) -> dict[str, np.ndarray]:
        """Return every measure of one case, each of shape (procedure, replicate, stock)."""
        blocks = [
            {name: measure(runs).astype(float) for name, measure in MEASURES.items()}
            for runs in self.blocks(case, years=years, limit=limit)
        ]
        if not blocks:
            raise InputError(f"{self.name} holds no finished replicate of case {case}.")
        return {name: np.concatenate([block[name] for block in blocks], axis=1) for name in MEASURES}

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

    def assessments(self, procedure: str, *, stock: str | None = None) -> int:
        """Count a procedure's assessments in all the finished runs: of one stock, or of each that it follows."""
        total = 0
        for case, replicates in zip(self.scenario.cases, self.done.sum(axis=1).tolist(), strict=True):
            own = case.procedures[procedure]
            stocks = sum(own.stock in (None, name) and stock in (None, name) for name in case.stocks)
            total += replicates * stocks * (case.years // own.interval + 1)
        return total

    def short_runs(self) -> int:
        """Count the runs in which some sample could not find all its fish."""
        readers = (read for case in self.cases for _, read in self.readers(case))
        return sum(int(read("sample_shortfall").any(axis=(2, 3)).sum()) for read in readers)
