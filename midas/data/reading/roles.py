"""Which column plays which role."""

import re
from collections.abc import Sequence

import numpy as np

from midas.data.reading import namesakes
from midas.data.reading.account import AmbiguousError, listed, shown
from midas.data.reading.codes import rows_named
from midas.data.reading.column import Column
from midas.data.reading.grid import text_of
from midas.data.reading.names import AGREED, LENGTH_KINDS, UNIT_ONLY, fold, has_word
from midas.data.reading.options import ReadOptions, several
from midas.data.reading.source import Source
from midas.data.reading.table import DataTable, open_table
from midas.errors import InputError

_COORDINATES = ("long", "longitud")
_AGE_WORDS = r"ages?|edad(es)?|idades?|alter|annuli|rings"


def find(table: DataTable, role: str) -> Column | None:
    """Return the column for a role. Two with an equal claim are refused, unless either would serve."""
    columns = candidates(table, role)
    if not columns or role in table.options.columns or role in ("place", "gear", "fish"):
        return columns[0] if columns else None
    if role == "species" and table.options.species and len(columns) > 1:
        columns = [column for column in columns if rows_named(column, table.options.species) is not None] or columns
    best = [column for column in columns if _rank(column) == _rank(columns[0])]
    if role == "species":
        return max(best, key=lambda column: column.distinct.size) if len(best) > 1 else best[0]
    return one_of(table, role, best + [column for column in rivals(table, role) if column not in best])


def rivals(table: DataTable, role: str) -> list[Column]:
    """Return the columns whose names come as near to a role as that of the best claim does."""
    columns = candidates(table, role)
    if not columns or table.format or role in table.options.columns:
        return []
    return namesakes.rivals(unnamed(table), role, columns[0])


def unnamed(table: DataTable) -> list[Column]:
    """Return the columns to which the user gave no role."""
    taken = [column for role in table.options.columns for column in candidates(table, role)]
    return [column for column in table.columns if column not in taken]


def one_of(table: DataTable, role: str, columns: list[Column]) -> Column:
    """Return the first of some columns if the rest only copy it, and otherwise ask which has the role."""
    first = columns[0]
    if all(c.name.unit == first.name.unit and np.array_equal(c.cells, first.cells) for c in columns[1:]):
        return first
    columns = sorted(columns, key=lambda column: column.position)
    headings = [column.heading for column in columns]
    choices = map(shown, headings) if len(set(headings)) == len(columns) else (c.position + 1 for c in columns)
    options = [f"--column {role}={choice}" for choice in choices]
    raise AmbiguousError(
        f"{table.log.source}: {listed(headings)} could each be the {role.replace('_', ' ')}. "
        f"Choose one: {' or '.join(options[:4])}{' and so on' if len(options) > 4 else ''}."
    )


def candidates(table: DataTable, role: str) -> list[Column]:
    """Return the columns that claim a role and hold something, with the best claim first."""
    chosen = table.options.columns
    if role in chosen:
        if not (present := _names_present(table, role)):
            raise _no_such_column([table], role, several(chosen[role]))
        return [_named(table, role, name)[0] for name in _parts(role, present[0])]
    # A column that the user gave one role loses its own, but a kind of length stays that kind.
    taken = [
        c for other in chosen if not (other == "length" and role in LENGTH_KINDS) for c in candidates(table, other)
    ]
    roles = (role, *LENGTH_KINDS) if role == "length" else (role,)
    claiming = [c for c in table.columns if c.name.role in roles and c not in taken and _is_plausible(table, c)]
    filled = [column for column in claiming if not column.is_empty]
    if role in ("length", "age", "weight", "readers"):  # a size of "large", or the name of a reader
        filled = [column for column in filled if column.has_numbers or not column.first_texts] or filled * (
            role != "readers"
        )
    return sorted(filled or (claiming if role in ("length", "count", "age") else []), key=_rank)


def share_columns(files: Sequence[tuple[Source, ReadOptions]]) -> list[ReadOptions]:
    """Leave each file the named columns that it has, to find the rest unaided. Refuse a name that none has."""
    if not any(options.columns for _, options in files):
        return [options for _, options in files]
    tables = [open_table(source, options) for source, options in files]
    present = [{role: _names_present(table, role) for role in table.options.columns} for table in tables]
    for role, names in tables[0].options.columns.items():
        if lacking := [name for name in several(names) if not any(name in by_role[role] for by_role in present)]:
            raise _no_such_column(tables, role, lacking)
    return [
        table.options.changed(columns={role: names[0] for role, names in by_role.items() if names})
        for table, by_role in zip(tables, present, strict=True)
    ]


def _names_present(table: DataTable, role: str) -> list[str]:
    """Return those of the user's names for a role that a table has. Any table has a number, so headings come first."""
    names = several(table.options.columns[role])
    present = [name for name in names if all(_named(table, role, part) for part in _parts(role, name))]
    return sorted(present, key=lambda name: (not name, name.strip().isdecimal()))


def _no_such_column(tables: Sequence[DataTable], role: str, names: Sequence[str]) -> InputError:
    """Word the lack of a column that the user named."""
    parts = [part for name in names for part in _parts(role, name)]
    lacking = " or ".join(shown(part) for part in parts if not all(_named(table, role, part) for table in tables))
    headings = [listed(column.heading or str(column.position + 1) for column in table.columns) for table in tables]
    if len(tables) == 1:
        return InputError(
            f"{tables[0].log.source} has no column {lacking} for --column {role}. Its columns are {headings[0]}."
        )
    has = dict.fromkeys(f"{table.log.source} has {columns}." for table, columns in zip(tables, headings, strict=True))
    return InputError(f"No file has a column {lacking} for --column {role}. {' '.join(has)}")


def missing_column(table: DataTable, role: str) -> InputError:
    """Word the lack of a column."""
    headings = [column.heading for column in table.columns if column.heading]
    has = f"Its columns are {listed(headings)}" if headings else "It has no header, so its columns go by number"
    is_cut = any(heading not in has for heading in headings)
    may_be_ages = role == "length" and not candidates(table, "age") and any(has_word(h, _AGE_WORDS) for h in headings)
    return InputError(
        f"{table.log.source} has no column with values for {role.replace('_', ' ')}. {has}. "
        f"Name one with --column {role}=NAME{', or give its number' if is_cut else ''}."
        + (" If the file has ages and no lengths, give --column age=NAME." if may_be_ages else "")
    )


def _rank(column: Column) -> float:
    return column.name.rank + 0.5 * (column.name.role in LENGTH_KINDS)


def _parts(role: str, name: str) -> list[str]:
    return list(filter(None, name.split(",") if role in ("readers", "rings") else [name]))


def _named(table: DataTable, role: str, name: str) -> list[Column]:
    """Return the one column of this name or number, or none."""
    for spelling in text_of, fold:
        columns = [column for column in table.columns if spelling(column.heading) == spelling(name)]
        if len(columns) > 1:
            raise InputError(
                f"{table.log.source} has {len(columns)} columns named {shown(name)}. "
                f"Choose by number, as in --column {role}={columns[0].position + 1}."
            )
        if columns:
            return columns
    return [column for column in table.columns if str(column.position + 1) == name.strip()]


def _is_plausible(table: DataTable, column: Column) -> bool:
    """Rule out names that mean something else in this company."""
    name = column.name
    keys = {other.name.key for other in table.columns}
    if name.key in _COORDINATES and not name.unit:
        return not keys & {"lat", "latitud", "latitude"}
    if name.rank == UNIT_ONLY and name.key == "mm":
        return not keys & {"yy", "yyyy", "dd"}
    if name.role == "count":
        if name.unit or (name.key == "f" and "m" in keys):
            return False  # a catch in kg, or the females beside the males
        return bool(column.meaning and name.rank == 0) or not (
            _is_sample_size(column) or (name.rank and is_serial(column))
        )
    if name.role == "age" and not column.meaning and re.fullmatch(f"({AGREED})(read(ing)?|count)?", name.key):
        return _settles_readings(table, column)
    if name.role == "date" and name.rank:
        return all(re.search(r"\d{4}|\d[/-]\d|^$", text) for text in column.texts[:20])
    return True


def _settles_readings(table: DataTable, column: Column) -> bool:
    """Whether "Consensus" is the age on which readers agreed, and not a mark that says whether they did."""
    others = [other for other in table.columns if other is not column]
    readers = [other for other in others if other.name.role == "readers" and other.has_numbers]
    if not readers or any(other.name.role == "age" and "age" in other.name.key for other in others):
        return False
    agreed = column.rough_numbers(slice(2000))
    readings = np.array([reader.rough_numbers(slice(2000)) for reader in readers])
    is_read = ~np.isnan(readings).all(axis=0)
    # One that is filled in only where the readers differ would lose the other fish.
    is_near = (np.abs(readings - agreed) <= np.maximum(0.2 * readings, 1)).any(axis=0)
    return bool(is_read.any() and is_near[is_read].mean() >= 0.8 and (agreed > 1).any())


def _is_sample_size(column: Column) -> bool:
    """Whether each fish carries the number of rows in its sample."""
    values = column.rough_numbers(slice(500))
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    sizes = np.diff(starts, append=values.size)
    whole = slice(-1 if column.cells.size > values.size else None)
    return bool(
        sizes[whole].sum() >= 10
        and not (sizes[whole] % np.maximum(values[starts][whole], 1)).any()
        and np.median(values) > 2
    )


def is_serial(column: Column) -> bool:
    """Whether "No" or "n" numbers the fish, and does not count them."""
    texts = [text for text in map(text_of, column.cells[:500]) if text]
    if column.first_texts and not column.has_numbers:
        return True  # tags, or names: "nombre" is Spanish for a name, and French for a number
    if len(texts) < 5 or not all(text.isdecimal() and len(text) < 16 for text in texts):
        return False
    values = [int(text) for text in texts]
    steps = np.diff(values)
    if len(set(values)) == len(values) >= 10 and (np.ptp(values) < 1.5 * len(values) or np.ptp(values) < min(values)):
        return True  # in any order
    if set(steps) == {0, 1} and steps.sum() >= 2 and (steps == 0).sum() >= max(8, 3 * steps.sum()):
        return True  # it numbers the hauls
    return bool((steps == 1).mean() >= 0.75 or (steps.size >= 15 and (steps > 0).all()))
