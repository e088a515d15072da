"""Write results as a tidy table in CSV, Parquet or xlsx, a block of replicates at a time, or their scenario as TOML."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from midas.errors import InputError, naming_keywords, suggest
from midas.files import csv_text, refuse_existing, replacing, write_texts
from midas.management.interface import FITS
from midas.performance.case_runs import CaseRuns
from midas.performance.results import Results, as_results
from midas.simulation.variables import DRAWN_VALUE, FIT_OUTCOMES, RUN_AXES, YEARLY_BY_REPLICATE, stored_variables

_OUTCOMES = np.array([*FIT_OUTCOMES, "not_recorded"])  # which is stored as -1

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
_MOST_SHEET_ROWS = 1_048_575  # below the heading


class TidyTable:
    """One table of some results, which can be gone through in pieces.

    Attributes:
        rows: How many rows it has in all.
    """

    def __init__(self, results: Results, name: str, variables: Sequence[str] | None = None) -> None:
        if (name := name.replace("_", "-")) not in TABLES:
            raise InputError(f"there is no table {name}. {suggest(name, TABLES)}")
        self._results, self.name, scenario = results, name, results.scenario
        if name == "draws" and not scenario.drawn_keys:
            raise InputError(f"{results.name} has no draws, since its scenario has no distributions or table of draws.")
        if name == "summary":
            self._refuse_unrecorded(variables)
            summary = results.summary()
            self._summary = summary[summary.measure.isin(self._chosen(list(summary.measure.unique()), variables))]
            self.rows = len(self._summary)
            return
        self._axes, base = _AXES[name], scenario.base
        stored = [key for key, variable in stored_variables(has_draws=True).items() if variable.axes == self._axes]
        if name == "yearly":
            stored += YEARLY_BY_REPLICATE
        self._measures = results.recorded_measures() if name == "measures" else {}
        if name == "measures":
            self._refuse_unrecorded(variables)
        self._variables = self._chosen([*self._measures, *stored], variables)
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
                    name: np.broadcast_to(
                        self._measured(name, runs) if name in self._measures else read(name), table.levshape
                    ).ravel()
                    for name in self._variables
                }
                if "failure" in values:
                    values["failure"] = causes[values["failure"]]
                for name in values.keys() & {f"{fit}_fit" for fit in FITS}:
                    values[name] = _OUTCOMES[values[name]]
                of_case = {"case": case, **{name: swept[name][case] for name in columns}}
                yield pd.DataFrame({**of_case, **table.to_frame(index=False), **values})

    def _measured(self, name: str, runs: CaseRuns) -> np.ndarray | float:
        return measure.of(runs) if (measure := self._measures[name]).exists_for(runs) else np.nan

    def _refuse_unrecorded(self, variables: Sequence[str] | None) -> None:
        for name in variables or ():
            measure = self._results.known_measures.get(name)
            if measure and measure.needs and name not in self._results.recorded_measures():
                raise InputError(measure.why_missing)

    def _chosen(self, available: list[str], variables: Sequence[str] | None) -> list[str]:
        for name in variables or ():
            if name not in available:
                raise InputError(f"the table {self.name} has no {name}. {suggest(name, available)}")
        return list(variables or available)


@naming_keywords
def export(
    results: Results | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    table: str = "yearly",
    variables: Sequence[str] | None = None,
    overwrite: bool = False,
) -> Path:
    """Write one tidy table of some results, or the scenario that made them. The file's ending picks the format.

    Args:
        results: From `midas.run` or `midas.open_results`, or the path of their file.
        out: A file that ends in .csv, .parquet or .xlsx, or in .toml for the scenario.
        table: "yearly", "fleets", "fleet_catch", "measures", "reference_points", "draws" or "summary". A hyphen will do
            for the underscore.
        variables: The variables or measures to keep. By default all that the table has.
        overwrite: Replace a file that is already there.
    """
    results, path = as_results(results), Path(out)
    writers = {".csv": _write_csv, ".parquet": _write_parquet, ".xlsx": _write_xlsx}
    if (ending := path.suffix.lower()) == ".toml":
        return write_texts({path: results.scenario.to_toml()}, overwrite=overwrite)[0]
    if ending not in writers:
        raise InputError(f"{path} must end in .csv, .parquet or .xlsx, or in .toml for the scenario.")
    refuse_existing(path, overwrite=overwrite)
    rows = TidyTable(results, table, variables)
    with replacing(path) as temporary:
        writers[ending](rows, temporary)
    return path


def _write_csv(table: TidyTable, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        for index, piece in enumerate(table):
            file.write(csv_text(piece, header=not index))


def _write_parquet(table: TidyTable, path: Path) -> None:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            'Parquet needs pyarrow. In a clone of midas, run: pip install ".[parquet]". Or export to .csv.'
        ) from None

    pieces = (pyarrow.Table.from_pandas(piece, preserve_index=False) for piece in table)
    first = next(pieces)
    with path.open("wb") as file, pyarrow.parquet.ParquetWriter(file, first.schema) as writer:
        writer.write_table(first)
        for piece in pieces:
            writer.write_table(piece)


def _write_xlsx(table: TidyTable, path: Path) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if table.rows > _MOST_SHEET_ROWS:
        raise InputError(
            f"the table {table.name} has {table.rows:,} rows, and a sheet holds {_MOST_SHEET_ROWS:,}. "
            "Export it to .csv or .parquet, or choose --table summary."
        )
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(table.name)
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return None if value != value else value  # NaN is an empty cell
        text = openpyxl.cell.WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"  # never a formula
        return text

    for index, piece in enumerate(table):
        if not index:
            sheet.append(list(map(cell, piece.columns)))
        # Through text, a stored 0.1 stays 0.1 and does not become 0.100000001490116.
        single = piece.select_dtypes(np.float32)
        for row in piece.assign(
            **{name: single[name].to_numpy().astype(str).astype(float) for name in single}
        ).itertuples(index=False):
            sheet.append(list(map(cell, row)))
    book.save(path)
