"""Results as tidy tables, a block of replicates at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from midas.errors import InputError, suggest
from midas.performance.measures import MEASURES
from midas.performance.results import Results
from midas.simulation.variables import DRAWN_VALUE, RUN_AXES, stored_variables

# The axes that name a row of each table. Its other columns are the variables that run over just those.
_AXES = {
    "yearly": (*RUN_AXES, "year", "stock"),
    "fleets": (*RUN_AXES, "year", "fleet"),
    "fleet-catch": (*RUN_AXES, "year", "stock", "fleet"),
    "measures": (*RUN_AXES, "stock"),
    "reference-points": ("case", "replicate", "stock"),
    "draws": DRAWN_VALUE.axes,
}
TABLES = ("summary", *_AXES)


class Table:
    """One table of some results, which can be gone through in pieces.

    Attributes:
        rows: How many rows it has in all.
    """

    def __init__(self, results: Results, name: str, variables: Sequence[str] | None = None) -> None:
        if (name := name.replace("_", "-")) not in TABLES:
            raise InputError(f"there is no table {name}. {suggest(name, TABLES)}")
        self._results, self.name, scenario = results, name, results.scenario
        if name == "draws" and not scenario.drawn_keys:
            raise InputError(f"{results.name} has no draws, since its scenario has no distributions.")
        if name == "summary":
            self._summary = results.summary()
            self._summary = self._summary[
                self._summary.measure.isin(self._chosen(list(self._summary.measure.unique()), variables))
            ]
            self.rows = len(self._summary)
            return
        self._axes, base = _AXES[name], scenario.base
        stored = [key for key, own in stored_variables(has_draws=True).items() if own.axes == self._axes]
        self._variables = self._chosen([*MEASURES, *stored] if name == "measures" else stored, variables)
        self._labels: dict[str, Any] = {
            "procedure": list(base.procedures),
            "year": range(base.years + 1),
            "stock": list(base.stocks),
            "fleet": list(base.fleets),
            "setting": scenario.drawn_keys,
        }
        per_replicate = np.prod([len(self._labels[axis]) for axis in self._axes if axis in self._labels])
        self.rows = int(np.count_nonzero(results.done) * per_replicate)

    def __iter__(self) -> Iterator[pd.DataFrame]:
        if self.name == "summary":
            yield self._summary
            return
        results, columns = self._results, self._results.scenario.case_columns
        swept, causes = pd.DataFrame(columns, index=range(len(results.done))), np.array(results.failure_names)
        for case in results.cases:
            for (numbers, read), runs in zip(results.readers(case), results.blocks(case), strict=True):
                labels = self._labels | {"replicate": numbers}
                table = pd.MultiIndex.from_product([labels[axis] for axis in self._axes[1:]], names=self._axes[1:])
                values = {
                    name: (MEASURES[name](runs).astype(float) if name in MEASURES else read(name)).ravel()
                    for name in self._variables
                }
                if "failure" in values:
                    values["failure"] = causes[values["failure"]]
                of_case = {"case": case, **{name: swept[name][case] for name in columns}}
                yield pd.DataFrame({**of_case, **table.to_frame(index=False), **values})

    def _chosen(self, available: list[str], variables: Sequence[str] | None) -> list[str]:
        for name in variables or ():
            if name not in available:
                raise InputError(f"the table {self.name} has no {name}. {suggest(name, available)}")
        return list(variables or available)
