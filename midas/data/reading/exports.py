"""Bring a standard export into a shape that the readers know: a row per class, or a row per fish."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from midas.data.reading import numbers
from midas.data.reading.account import listed
from midas.data.reading.column import Column
from midas.data.reading.layouts import is_total
from midas.data.reading.names import UNITS, Name, parse_heading, unit_named, words_of
from midas.data.reading.roles import candidates, find, missing_column
from midas.data.reading.table import DataTable
from midas.errors import InputError

_BIN = re.compile(r"(?:x|l|a|len|age|([fmu]))?[ _.-]?(\d+(?:\.\d+)?(?:e\+?\d\d?)?)\+?")
_VARIABLES = {"lengthtotal": "total_length", "lengthfork": "fork_length", "lengthstandard": "standard_length"}


def reshape(table: DataTable) -> None:
    """Apply what the table's format declares, if it has one."""
    if table.format is None:
        return
    log = table.log
    if table.format.shape == "compositions":
        _stack_compositions(table)
    elif table.format.shape == "measurements":
        _gather_measurements(table)
    if table.format.note and not table.options.unit:
        log.notes.append(table.format.note)
    if weight := _field(table, "grams"):
        weight.unit_below = "g"
    if (plus := _field(table, "plus group")) and "+" in plus.texts and (age := find(table, "age")):
        marked = plus.where("+".__eq__) & age.where(str.isdecimal)
        ages = np.array(age.texts, dtype=object)[age.codes]
        table.columns[table.columns.index(age)] = replace(age, cells=np.where(marked, ages + "+", ages))
    if (quarter := _field(table, "quarter")) and len(_values(quarter)) > 1:
        log.notes.append(f"the quarters of a year are read together: {listed(_values(quarter))}")
    if (measure := _field(table, "measure")) and len(_values(measure)) > 1:
        table.drop(measure.starting("weight"), "a class of weight")
        if len(kinds := [text for text in _values(measure) if not text.lower().startswith("weight")]) > 1:
            log.warnings.append(f"{measure.title} has several kinds of length, read together: {listed(kinds)}.")
    if (sample := _field(table, "sample")) and len(_values(sample)) > 1 and not candidates(table, "species"):
        log.warnings.append(
            f"{len(_values(sample)):,} samples are read as one species, since this table names none. "
            f"If there are several, join the species of the SA table to it by {sample.title}."
        )


def _field(table: DataTable, holding: str) -> Column | None:
    keys = table.format.fields.get(holding, "").split() if table.format else []
    return next((column for column in table.columns if column.name.key in keys), None)


def _values(column: Column) -> list[str]:
    return list(filter(None, dict.fromkeys(column.texts)))


def _add(table: DataTable, heading: str, name: Name, cells: np.ndarray) -> None:
    position = max(column.position for column in table.columns) + 1
    table.columns.append(Column(heading, position, cells.astype(object), table.lines, table.log, meaning=name))


def _stack_compositions(table: DataTable) -> None:
    """Make a row of each count, with Stock Synthesis's codes for sex, month and length put into words and numbers."""
    assert table.format is not None
    axis = "age" if table.format.kind == "ages" else "length"
    if sum(bool(_BIN.fullmatch(column.heading.lower())) for column in table.columns) < 2:
        raise InputError(
            f"{table.log.place(table.header_line)}: the header is that of Stock Synthesis, but no columns are named by "
            f"their {axis} bins. Name them, as in 20,22,24."
        )
    _drop_switched_off(table)
    bins, labels, of_males = _bins(table)
    size = _field(table, "sample size")
    for column in table.columns[table.columns.index(size or bins[0]) + 1 :]:
        beside_bins = bins[0].position - 1 <= column.position <= bins[-1].position + 1
        if beside_bins and column not in bins and not column.name.role and not is_total(column) and column.has_numbers:
            table.log.warnings.append(f"{column.title} holds numbers, and went unread since it does not name a bin.")
    counts = np.column_stack([numbers.numbers(column, table.marks) for column in bins])
    sex, month = find(table, "sex"), find(table, "month")
    codes = sex.rough_numbers()[:, None] if sex else np.zeros((len(counts), 1))
    # A row for one sex, or for both as one, still has both halves, and the model ignores one of them.
    used = ~of_males.any() | (codes == 3) | (of_males == (codes == 2)) | np.isnan(codes)
    sexes = np.select(
        [(codes == 2) | (of_males & (codes == 3)), (codes == 1) | (of_males.any() & (codes == 3))], [*"MF"], ""
    )
    totals = np.nansum(counts * used, axis=1)
    if any(np.allclose(totals, whole, rtol=0.002) for whole in (1, 100)) and (counts % 1 > 0).any():
        table.log.warnings.append(f"each row adds up to {totals[0]:.0f}, so the counts are shares and not fish.")
    lengths = _conditional_lengths(table) if axis == "age" else None
    if month:
        months = np.floor(np.abs(month.rough_numbers()))
        table.columns[table.columns.index(month)] = replace(
            month, cells=np.where(months > 0, months.astype(object), "")
        )
    rows, classes = np.nonzero(used)
    table.columns = [column.rows(rows) for column in table.columns if column not in bins]
    table.lines = table.lines[rows]
    if sex and not np.isnan(codes).all() and (sex := find(table, "sex")):
        table.columns[table.columns.index(sex)] = replace(sex, cells=sexes[rows, classes].astype(object))
    _add(table, "the header", Name(axis, axis, class_labels=table.format.class_labels), labels[classes])
    _add(
        table, f"{bins[0].heading} to {bins[-1].heading}", Name("count", "count"), np.nan_to_num(counts[rows, classes])
    )
    if lowest := _field(table, "lowest length"):
        lowest.meaning = Name(lowest.name.key)
        if lengths is not None:
            cells = np.where(np.isnan(lengths), "", lengths.astype(object))[rows]
            table.columns[table.columns.index(lowest)] = replace(lowest, cells=cells, meaning=Name("length", "length"))
    table.layout = f"a row per sample, with {'ages' if axis == 'age' else 'classes'} across"
    table.options = table.options.changed(layout=None)


def _drop_switched_off(table: DataTable) -> None:
    """A negative year or fleet keeps a row out of the model's fit, often because other rows have the same fish."""
    columns = filter(None, (find(table, "year"), find(table, "gear")))
    signs = [column.rough_numbers() for column in columns]
    off, end = np.logical_or.reduce([values < 0 for values in signs]), signs[0] == -9999
    if off.all() and not (signs[0] < 0).any():
        return
    if off.all():
        raise InputError(f"{table.log.source} has only rows with a negative year or fleet. Take the signs off.")
    if (off & ~end).any():
        table.log.warnings.append(
            f"{(off & ~end).sum():,} rows with a negative year or fleet were left out, as Stock Synthesis leaves them "
            "out of its fit. Take the sign off to read them."
        )
    table.drop(off, "a negative year or fleet")


def _bins(table: DataTable) -> tuple[list[Column], np.ndarray, np.ndarray]:
    """Return the columns of counts, their labels, and which are the half for males."""
    matches = {column: match for column in table.columns if (match := _BIN.fullmatch(column.heading.lower()))}
    labels = [match[2] for match in matches.values()]
    of_males = np.array([match[1] == "m" for match in matches.values()])
    half = len(labels) // 2
    # R and pandas put .1 after a name that comes a second time.
    if not of_males.any() and labels[half:] in (labels[:half], [f"{label}.1" for label in labels[:half]]):
        labels, of_males = 2 * labels[:half], np.arange(len(labels)) >= half
    return list(matches), np.array(labels, dtype=float), of_males


def _conditional_lengths(table: DataTable) -> np.ndarray | None:
    """Return the mid-length of each row's bin, or NaN for a row that holds fish of all lengths."""
    lowest, highest = _field(table, "lowest length"), _field(table, "highest length")
    if not lowest or not highest:
        return None
    low, high = lowest.rough_numbers(), highest.rough_numbers()
    edges = np.unique(low[low > 0])
    if edges.size < 2:
        return None
    width = np.diff(edges).min()
    conditional = (low > 0) & (high >= low) & (high - low <= width)
    if not conditional.any():
        return None
    table.log.notes.append(
        f"{lowest.title} was taken as the lower bound of a bin {width:g} wide, with fish at its middle"
    )
    if edges[0] == width == 1:
        table.log.warnings.append(f"{lowest.title} counts from 1, so it may number the bins. It was read as lengths.")
    samples = pd.DataFrame({c.position: c.codes for c in table.columns if c.name.role in ("year", "gear")})
    if samples.assign(conditional=conditional).drop_duplicates().duplicated(list(samples)).any():
        table.log.warnings.append(
            "a fleet has ages both by length and for all lengths in one year. If those are the same fish, they are "
            "counted twice: make the fleet negative in one set of rows."
        )
    return np.where(conditional, low + width / 2, np.nan)


def _gather_measurements(table: DataTable) -> None:
    """Turn a row per measurement into a row per fish, with a column for each variable."""
    assert table.format is not None
    variable, value, scale = (_field(table, holding) for holding in ("variable", "value", "scale"))
    assert variable is not None
    assert value is not None
    if not (ids := find(table, "fish")):
        raise missing_column(table, "fish")
    keys = [ids, *filter(None, (_field(table, "sample"), _field(table, "class")))]
    fish = pd.MultiIndex.from_arrays([column.cells.astype(str) for column in keys]).factorize()[0]
    first = np.unique(fish, return_index=True)[1]
    table.columns = [column.rows(first) for column in table.columns if column not in (variable, value, scale)]
    table.lines = table.lines[first]
    for text in _values(variable):
        rows = np.flatnonzero(variable.where(text.__eq__))
        if again := rows.size - np.unique(fish[rows]).size:
            table.log.warnings.append(f"{again:,} rows give a fish's {listed([text])} again. The first was kept.")
        cells = np.full(first.size, "", dtype=object)
        cells[fish[rows[::-1]]] = value.cells[rows[::-1]]
        scales = _values(scale.rows(rows)) if scale else []
        _add(table, text, _variable_name(table, text, scales), cells)
        table.columns[-1].missing = value.missing
    table.layout = "a row per measurement"


def _variable_name(table: DataTable, variable: str, scales: list[str]) -> Name:
    assert table.format is not None
    key, quantity = parse_heading(variable).key, [*words_of(variable), ""][0]
    if quantity not in UNITS:
        return parse_heading(variable)
    units = {unit_named(scale.lower().removeprefix(quantity)) for scale in scales} & set(UNITS[quantity])
    if len(units) > 1:
        raise InputError(f"{table.log.source} gives {listed([variable])} in {listed(scales)}. Use one unit.")
    unit = units.pop() if units else {"length": table.format.unit, "weight": "g"}.get(quantity)
    return Name(key, _VARIABLES.get(key, quantity), int(key not in (*_VARIABLES, "age", "weightlive")), unit)
