"""Tables in which each of our figures has its Monte Carlo error, and stands beside any published one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from midas.performance.monte_carlo import standard_error

Row = tuple[str | float, ...]


@dataclass(frozen=True)
class Statistic:
    """One of our figures.

    Attributes:
        value: NaN if no replicate gave one.
        error: Its Monte Carlo standard error. NaN if there is none, as with one replicate.
        missing: The replicates that it leaves out, because their assessment failed.
    """

    value: float
    error: float
    missing: int = 0
    published: float | None = None


@dataclass(frozen=True)
class Published:
    """Figures from one place in the source. Each row has a value, or None, for each column."""

    source: str
    columns: tuple[str, ...]
    rows: Mapping[Row, tuple[float | None, ...]]


@dataclass(frozen=True)
class StudyTable:
    """Figures by row and column, as in `table.rows["elefan", 0.25]["K"]`.

    Attributes:
        labels: The headings of the parts of a row's key.
        decimals: The columns in order, each with the decimals that it is shown to.
        source: Where the published figures are, if there are any.
    """

    title: str
    labels: tuple[str, ...]
    decimals: Mapping[str, int]
    rows: Mapping[Row, Mapping[str, Statistic]]
    source: str


def table(
    title: str,
    labels: Sequence[str],
    decimals: Mapping[str, int],
    rows: Mapping[Row, Sequence[Statistic]],
    published: Published | None = None,
) -> StudyTable:
    """Make a table from rows that list their figures in the order of the columns, beside any published ones."""
    cells = {key: dict(zip(decimals, row, strict=True)) for key, row in rows.items()}
    if published:
        for key in cells.keys() & published.rows.keys():
            for column, value in zip(published.columns, published.rows[key], strict=True):
                cells[key][column] = replace(cells[key][column], published=value)
    return StudyTable(title, tuple(labels), decimals, cells, published.source if published else "")


def mean(values: np.ndarray) -> Statistic:
    """Average over replicates. A NaN is a failed assessment, and is counted as missing."""
    made = values[np.isfinite(values)]
    return Statistic(float(made.mean()) if made.size else math.nan, standard_error(made), values.size - made.size)


def bias(estimates: np.ndarray, truth: float) -> Statistic:
    """Return 100 (mean estimate / truth - 1), as in section 7.2.4 of the source."""
    return mean(100 * (estimates / truth - 1))


def share(holds: np.ndarray) -> Statistic:
    """Return the percentage of replicates in which something holds."""
    return mean(100.0 * holds)
