"""A file with several tables one below another, as a DATRAS exchange file has."""

from dataclasses import replace

import numpy as np

from midas.data.reading.formats import TABLE_STARTS, recognise
from midas.data.reading.grid import Grid
from midas.data.reading.names import fold
from midas.data.reading.options import ReadOptions


def one_table(grid: Grid, options: ReadOptions, kind: str) -> Grid:
    """Return the table that suits a kind of reader, or the whole grid if there is only one."""
    if not grid.columns or not any(cell in TABLE_STARTS for cell in grid.columns[0][:20]):
        return grid
    starts = np.flatnonzero(np.logical_or.reduce([grid.columns[0] == word for word in TABLE_STARTS]))
    headers = [tuple(grid.row(start)) for start in starts.tolist()]
    formats = {header: known for header in dict.fromkeys(headers) if (known := recognise(header))}
    if len(set(headers)) < 2 or not formats:
        return grid
    named = {fold(name) for name in options.column_names if name and not name.isdecimal()}
    asked = [header for header, line in zip(headers, grid.lines[starts], strict=True) if line == options.header_line]

    def fit(header: tuple[str, ...]) -> tuple[bool, bool, bool]:
        suits = (formats[header].kind == "lengths") == (kind == "lengths")
        return header in asked, named <= set(map(fold, header)), suits

    chosen = max(formats, key=fit)
    keep = np.repeat([False, *(header == chosen for header in headers)], np.diff([0, *starts, grid.lines.size]))
    grid.log.skip("another table", grid.lines[~keep])
    for header, known in formats.items():
        if header != chosen:
            grid.log.notes.append(f"the file also holds {known.name}, which `midas read --as {known.kind}` shows")
    return replace(
        grid,
        columns=[cells[keep] for cells in grid.columns],
        lines=grid.lines[keep],
        widths=None if grid.widths is None else grid.widths[keep],
    )
