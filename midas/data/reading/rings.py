"""Tables of otolith or scale rings, with a row per ring or a column per ring."""

import re
from typing import Any

import numpy as np
import pandas as pd

from midas.data.reading import codes, fields, numbers
from midas.data.reading.column import Column
from midas.data.reading.repeats import drop_repeated_fish
from midas.data.reading.roles import candidates, find, missing_column
from midas.data.reading.table import DataTable
from midas.errors import InputError

RING_ROLES = ("ring", "radius")


def has_row_per_ring(table: DataTable) -> bool:
    """Whether each row is one ring of a fish."""
    return bool(candidates(table, "ring") and candidates(table, "radius"))


def ring_columns(table: DataTable) -> list[Column]:
    """Return the columns that each hold one ring. Beside a radius at capture, r1 and r2 are rings and not readers."""
    columns = candidates(table, "rings")
    if not columns and "rings" not in table.options.columns and candidates(table, "capture_radius"):
        columns = [column for column in table.columns if re.fullmatch(r"r\d+", column.name.key)]
    return columns


def one_row_per_fish(table: DataTable, *, by_age: bool) -> None:
    """Keep only the first row of each fish, where there is a row per ring or a fish has several for another reason."""
    if has_row_per_ring(table):
        try:
            table.drop(pd.Series(fish_of_rings(table)).duplicated().to_numpy(), "a further ring of a fish")
            return
        except InputError:  # a slip in the rings does not matter here, if the fish can be told apart without them
            rows = table.lines.size
            drop_repeated_fish(table, by_age=by_age)
            if table.lines.size == rows:
                raise
    else:
        drop_repeated_fish(table, by_age=by_age)


def fish_of_rings(table: DataTable) -> Any:
    """Return the fish that each ring belongs to, from the first column that gives no fish a ring twice."""
    ring = find(table, "ring")
    assert ring is not None
    id_columns = candidates(table, "fish")
    if not id_columns:
        raise missing_column(table, "fish")
    within = {role: codes.names(c) for role in ("species", "place", "year", "date") if (c := find(table, role))}
    for extra in {}, within:
        for column in id_columns:
            parts = pd.DataFrame({"fish": codes.names(column), **extra})
            again = parts.assign(ring=ring.codes).duplicated().to_numpy()
            # A column that numbers the rows gives every ring a fish of its own.
            if not again.any() and (parts.duplicated().any() or column is id_columns[0]):
                column.refuse((parts["fish"] == "").to_numpy(), "so the ring has no fish. Fill the column down.")
                table.log.columns["fish"] = column.heading
                if column is not id_columns[0] or extra:
                    apart = " with ".join([column.title, *extra])
                    table.log.notes.append(f"{id_columns[0].title} repeats between fish, so {apart} tells them apart")
                return pd.Categorical(parts.astype(str).agg(" ".join, axis=1)) if extra else parts["fish"].array
    twice = pd.DataFrame({"fish": codes.names(id_columns[0]), "ring": ring.codes}).duplicated().to_numpy()
    line = table.lines[twice.argmax()]
    raise InputError(
        f"{table.log.place(line)}: a fish in {id_columns[0].title} has the same ring twice. "
        "Correct it, or name the column that tells fish apart with --column fish=NAME."
    )


def stack_rings(table: DataTable, frame: pd.DataFrame) -> pd.DataFrame:
    """Turn a column per ring into a row per ring. Columns named as increments are added up into radii."""
    columns = ring_columns(table)
    rings = list(range(1, len(columns) + 1))
    if "rings" not in table.options.columns:
        columns = sorted(columns, key=_number)
        rings = list(map(_number, columns))
        if len(set(rings)) < len(rings):
            raise InputError(
                f"{table.log.source} has two columns for one ring. List those to read: --column rings=A,B,C."
            )
    radii = np.column_stack([numbers.numbers(column, table.marks) for column in columns])
    radii[radii == 0] = np.nan
    if all(column.name.key.startswith("inc") for column in columns):
        radii = radii.cumsum(axis=1)
        table.log.notes.append("increments were added up into radii")
    table.log.columns["rings"] = f"{columns[0].heading} to {columns[-1].heading}"
    table.log.skip("no ring", table.lines[np.isnan(radii).all(axis=1)])
    fish, ring = np.nonzero(~np.isnan(radii))
    return frame.iloc[fish].assign(ring=np.array(rings, dtype=float)[ring], radius=radii[fish, ring])


def fish_of_rows(table: DataTable) -> Any:
    """Return a name for the fish of each row: its own if no two share one, or else its line."""
    column = fields.use(table, "fish")
    if column and len((names := codes.names(column)).categories) == table.lines.size:
        return names
    table.log.columns.pop("fish", None)
    table.log.notes.append("each fish is named by its line")
    return pd.Categorical(table.lines.astype(str))


def _number(column: Column) -> int:
    return int(re.sub(r"\D", "", column.name.key))
