"""A campaign's summaries. Each streams the file, so that one larger than memory can be summarised."""

import copy
import warnings
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from midas.errors import InputError, suggest
from midas.performance.accuracy import accuracy, paired_with_truth
from midas.performance.design import Design, design_monitoring
from midas.performance.economics import tables
from midas.performance.groups import groups, shared_replicates
from midas.performance.measures import MEASURES, SSB_LIMIT, Criteria, Span
from midas.performance.monte_carlo import describe
from midas.performance.notebook import results_html, results_text
from midas.performance.spool import Spool
from midas.performance.stored_runs import StoredRuns
from midas.performance.verdict import Verdict, judge
from midas.scenario.dotted import split_key

if TYPE_CHECKING:
    import pandas as pd

_ACCURACY_COLUMNS = [
    "procedure",
    "stock",
    "estimate",
    "truth",
    "mean",
    "bias",
    "bias_se",
    "median_bias",
    "cv",
    "replicates",
]


class Results(StoredRuns):
    """The results of a scenario. Get them from `midas.run` or `midas.open_results`."""

    def summary(
        self, *, years: Span | None = None, limit: float | None = None, against: str | None = None, pooled: bool = False
    ) -> "pd.DataFrame":
        """Return a row for each case, procedure, stock and measure, with the mean over replicates and its spread.

        `standard_error` is the Monte Carlo error of the mean. With a single replicate there is none, and it is NaN.
        A partial campaign is summarised as far as it goes, and has the further columns `partial` and `replicates`.

        Args:
            years: The first and last year to judge. By default, those under management.
            limit: The share of unfished spawning biomass that risk is counted against. By default, `objectives.limit`.
            against: Give each other procedure's paired difference from this one.
            pooled: Give a row for each set of cases, reference and robustness, in place of each case.
        """
        import pandas as pd

        base, rows, left_out = self.scenario.base, [], set()
        limit = base.objectives.limit if limit is None else limit
        criteria, procedures = Criteria.within(base.years, years, limit), list(base.procedures)
        if against is not None and (against not in procedures or len(procedures) == 1):
            raise InputError(
                f"{against} is not one of several procedures in these results. {suggest(against, procedures)}"
            )
        for group in groups(self, pooled=pooled):
            labels, cases, shared = group.columns, group.cases, shared_replicates(self, group.cases)
            extent = {"partial": True, "replicates": int(shared.sum())} if self.is_partial else {}
            with Spool() as spool:
                for case in cases:
                    for runs in self.blocks(case, years=criteria.years, limit=limit, among=shared):
                        for name, measure in MEASURES.items():
                            own = measure(runs).astype(float)
                            spool.add(name, own if against is None else own - own[procedures.index(against)])
                for p, s, names in self._runs():
                    for name in MEASURES if names["procedure"] != against else ():
                        if np.isnan(own := spool.series(name, p, s).reshape(len(cases), -1)).any():
                            left_out.add(f"{name} of {names['stock']}")
                        else:
                            rows.append({**labels, **names, "measure": name, **describe(own), **extent})
        if left_out:
            warnings.warn(f"F0.1 lies above max_f, so these are left out: {', '.join(sorted(left_out))}.", stacklevel=2)
        return pd.DataFrame(rows)

    def verdicts(self, *, pooled: bool = False) -> list[Verdict]:
        """Judge the procedures against the scenario's `objectives`, in each case or, if `pooled`, each set of cases."""
        return judge(self, pooled=pooled)

    def economics(self, *, against: str | None = None, pooled: bool = False) -> "pd.DataFrame":
        """Return the costs, revenue, net present value and N/K of each case, cost set and procedure.

        Money is summed over stocks and discounted to year 0. Each figure's Monte Carlo error is in NAME_se. Where N/K
        does not exist it is NaN, and `note` says why.

        Args:
            against: The procedure that paired differences are taken from. By default the first.
            pooled: As in `summary`.
        """
        return tables.worth_table(self, against=against, pooled=pooled)

    def break_even(self, *, against: str | None = None, pooled: bool = False) -> "pd.DataFrame":
        """Return the sample sizes and numbers of species at which each procedure is worth as much as another.

        `ahead` says on which side of `value` it is worth more. With "always" or "never" there is no value. The options
        are those of `economics`.
        """
        return tables.break_even_table(self, against=against, pooled=pooled)

    def cash_flow(self, *, pooled: bool = False) -> "pd.DataFrame":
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
        return changed

    def estimates(self, *, years: Span = (0, 0)) -> "pd.DataFrame":
        """Return the bias and CV of each estimate that each procedure made, by default in its first assessment."""
        import pandas as pd

        criteria, rows = Criteria.within(self.scenario.base.years, years, SSB_LIMIT), []
        for group in groups(self, pooled=False):
            labels, (case,) = group.columns, group.cases
            with Spool() as spool:
                made: dict[str, None] = {}
                for runs in self.blocks(case, years=criteria.years):
                    for name, estimates, truths in paired_with_truth(runs):
                        made[name] = None
                        spool.add(name, np.stack([estimates, truths], axis=2))
                for p, s, names in self._runs():
                    for name in made:
                        pairs = spool.series(name, p, s)
                        if figures := accuracy(pairs[:, 0], pairs[:, 1]):
                            rows.append({**labels, **names, "estimate": name, **figures})
        return pd.DataFrame(rows, columns=["case", *self.scenario.case_columns, *_ACCURACY_COLUMNS])

    def failures(self) -> "pd.DataFrame":
        """Return the number of failed assessments for each case, procedure, stock and cause that had any."""
        import pandas as pd

        causes, rows = self.failure_names, []
        for case in self.cases:
            counts = {(p, s): np.zeros(len(causes), int) for p, s, _ in self._runs()}
            for _, read in self.readers(case):
                codes = read("failure")
                for (p, s), own in counts.items():
                    own += np.bincount(codes[p, :, :, s].ravel(), minlength=len(causes))
            for p, s, names in self._runs():
                own = counts[p, s]
                rows += [(case, *names.values(), causes[code], own[code]) for code in np.flatnonzero(own) if code]
        return pd.DataFrame(rows, columns=["case", "procedure", "stock", "cause", "failures"])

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
