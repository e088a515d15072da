"""The unit of a measure: from its heading, its cells, an option, or a column that gives one for each row."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from midas.data.reading.account import listed, shown
from midas.data.reading.column import Column
from midas.data.reading.grid import text_of
from midas.data.reading.names import UNITS, has_word, unit_named, words_of
from midas.data.reading.options import flag
from midas.data.reading.roles import candidates, find
from midas.data.reading.table import DataTable

_OPTIONS = {"length": "unit", "weight": "weight_unit", "age": "age_unit"}
_WITH_UNIT = re.compile(r"(.*\d) ?([A-Za-z]+)")
_ABOUT = {"weight": r"weight\w*|wt|wgt|mass|peso|poids|gewicht", "age": r"age|ageunits?|edad|idade|alter"}
_NOT_THE_LENGTH = (
    r"(mesh|malla|maille|depth|prof|hook|net|gear|width|girth|height|oto|rad|scalerad|precis|accura|resol|incr|interval"
    r"|step|class|bin|visib|dist|diam|tide|wave|rain|egg|orig)\w*"
)
_ROWS_COMPARED = 5000


def without_units(column: Column, quantity: str) -> Column:
    """Take the unit off cells such as "23 cm", where all have the same one and the heading does not disagree."""
    if not any(_WITH_UNIT.fullmatch(text_of(value)) for value in column.cells[:50]):
        return column
    matches = [_WITH_UNIT.fullmatch(text) for text in column.texts]
    units = {
        unit_named(match[2]) if match else column.name.unit
        for match, text in zip(matches, column.texts, strict=True)
        if text
    }
    if len(units) != 1 or (unit := units.pop()) not in UNITS[quantity] or column.name.unit not in (None, unit):
        return column
    bare = [match[1] if match else cell for match, cell in zip(matches, column.distinct, strict=True)]
    return replace(column, cells=np.array(bare, dtype=object)[column.codes], unit_below=unit)


def factors(
    table: DataTable, quantity: str, column: Column, values: np.ndarray
) -> tuple[np.ndarray | float, list[str]]:
    """Return what turns a column's values into cm, kg or years, and the units that they have, if those are known."""
    if column in table.columns and (by_row := _by_row(table, quantity, column, values)):
        return by_row
    # The file's word holds over the option, which may be meant for another file of the same command.
    stated = _in_heading(quantity, column) or table.title_units.get(quantity)
    given = getattr(table.options, _OPTIONS[quantity])
    if stated and given and stated != given:
        table.log.warnings.append(
            f"the file gives {quantity}s in {stated}, so {flag(_OPTIONS[quantity])} {given} was not used."
        )
    unit = stated or given
    if not unit and quantity == "length" and (noted := table.footnote_unit):
        warning = f"a note below the table names {noted}. If that is the unit of the lengths, give --unit {noted}."
        table.log.warnings += [] if warning in table.log.warnings else [warning]
    return (UNITS[quantity][unit], [unit]) if unit else (1.0, [])


def class_widths(table: DataTable) -> np.ndarray | None:
    """Return the width in cm of each row's length class, where a format's codes give it."""
    if not (table.format and table.format.class_labels and table.format.length_codes and "unit" in table.log.columns):
        return None
    column = candidates(table, "unit")[0]
    widths = [table.format.length_codes.get(_code(text), ("", np.nan))[1] for text in column.texts]
    return None if np.isnan(widths).all() else np.array(widths)[column.codes]


def warn_of_mixed_units(table: DataTable, column: Column, lengths: np.ndarray) -> None:
    """Warn where one species' lengths fall into groups as far apart as mm and cm, or as a code of units says."""
    rows = _rows_compared(table, lengths)
    if rows.size < 4 or "unit" in table.log.columns:
        return
    remedy = "Write mm or cm for each row in a column named unit."
    for other in table.columns:
        is_source = other.name.role in ("year", "place")  # files are put together from several, each with its unit
        if is_source or (other.name.role in (None, "unit") and other.heading not in table.log.columns.values()):
            groups, codes = pd.factorize(other.cells[rows])
            if 1 < codes.size <= (min(100, rows.size / 10) if is_source else min(5, rows.size / 2)):
                spread = _spread(lengths[rows], groups)
                is_code = has_word(other.heading, r"\w*(unit|unidad|einheit)\w*|uom") or other.name.key == "lengthcode"
                if 6 < spread < 16 or (is_code and spread > 2):
                    table.log.warnings.append(
                        f"{column.title} is {spread:.0f} times larger for one value of {other.title} than for another "
                        f"({listed(map(text_of, codes))}), so it may mix units. {remedy}"
                    )
                    return
    ordered = np.sort(lengths[rows])
    gap = int(np.argmax(ordered[1:] / ordered[:-1])) + 1
    small, large = np.median(ordered[:gap]), np.median(ordered[gap:])
    if 2 < gap < ordered.size - 2 and ordered[gap] > 3 * ordered[gap - 1] and 7 < large / small < 14:
        table.log.warnings.append(
            f"{column.title} has lengths around {small:g} and around {large:g}, with none between, so it may mix mm "
            f"and cm. {remedy}"
        )
    elif gap >= max(ordered.size - 2, 20) and ordered[gap] > 4 * ordered[gap - 1]:
        table.log.warnings.append(
            f"{column.place(column.codes[rows[lengths[rows].argmax()]])}, over 4 times the length of the other fish. "
            "It was kept. If it is in another unit or has lost its decimal mark, correct it."
        )


def _in_heading(quantity: str, column: Column) -> str | None:
    units = [column.name.unit, column.unit_below]
    if quantity == "age":  # a column of ages may be named for its unit alone
        words = [word for word in words_of(column.heading) if len(word) > 1]
        units += ["days" if re.match(r"dail|diari|journal|days", word) else unit_named(word) for word in words]
    return next((unit for unit in units if unit in UNITS[quantity]), None)


def _by_row(table: DataTable, quantity: str, column: Column, values: np.ndarray) -> tuple[np.ndarray, list[str]] | None:
    source = _unit_column(table, quantity, column)
    if source is None:
        return None
    named = [_unit_in(table, source, text) for text in source.texts]
    by_row = np.array([UNITS[quantity].get(unit or "", np.nan) for unit in named])[source.codes]
    units = [unit for unit, factor in UNITS[quantity].items() if (by_row[~np.isnan(values)] == factor).any()]
    stated, is_declared = _in_heading(quantity, column), source in candidates(table, "unit")
    if len(units) > 1:
        rows = _rows_compared(table, values * by_row)
        raw, converted = (_spread(scaled[rows], by_row[rows]) for scaled in (values, values * by_row))
        if converted > raw and (stated or (quantity == "length" and not is_declared)):
            return None  # the column tells how the fish were measured, and the values have one unit
        if converted > max(5, 2 * raw):
            table.log.warnings.append(
                f"by the units in {source.title}, some {quantity}s are {converted:.0f} times the others. "
                f"If they were converted already, give --column unit= and {flag(_OPTIONS[quantity])}."
            )
    elif stated or not units:
        if units and units != [stated] and is_declared and not table.format:
            table.log.warnings.append(
                f"{source.title} says {units[0]}, but {column.title} says {stated}, which was used."
            )
        return None
    words = "mm, cm, m or in" if quantity == "length" else ", ".join(UNITS[quantity])
    remedy = f"Write {words}" + (
        "." if len(units) > 1 else ", or give --column unit= if the column means something else."
    )
    source.refuse(np.isnan(by_row) & ~np.isnan(values), f"which is not a unit of {quantity}. {remedy}")
    table.log.columns["unit" if quantity == "length" else f"{quantity} unit"] = source.heading
    return by_row, units


def _unit_column(table: DataTable, quantity: str, measure: Column) -> Column | None:
    """Return the column of unit words that belongs to a measure. Of several, that is the next one to its right."""
    declared, is_chosen = candidates(table, "unit"), "unit" in table.options.columns
    fitting = []
    for column in declared if is_chosen else [c for c in table.columns if c.name.role in (None, "unit")]:
        texts = column.texts[:20] if column in declared else column.first_texts
        if not texts or (column not in declared and texts[0][0].isdigit()):
            continue
        known = [text for text in texts if _unit_in(table, column, text) in UNITS[quantity]]
        if quantity != "length":
            is_beside = column in declared and (is_chosen or column.position == measure.position + 1)
            fits = bool(known) and (is_beside or has_word(column.heading, _ABOUT[quantity]))
        elif column in declared:
            fits = 2 * len(known) >= len(texts) or any(text.lower() != "m" for text in known)
        else:  # M may be a male, and IN a place
            fits = 2 * len(known) > len(texts) and any(text.lower() not in ("m", "in") for text in known)
            fits = fits and not has_word(column.heading, _NOT_THE_LENGTH)
        if fits:
            fitting.append(column)
    if is_chosen and declared and quantity == "length" and not any(map(unit_named, declared[0].texts)) and not fitting:
        raise declared[0].refusal(0, f"which is not a unit. Write mm, cm, m or in under {shown(declared[0].heading)}.")
    return min(fitting, key=lambda c: (c not in declared, (c.position - measure.position) % 10**6), default=None)


def _unit_in(table: DataTable, column: Column, text: str) -> str | None:
    codes = table.format.length_codes if table.format and column.name.role == "unit" else {}
    return codes[_code(text)][0] if _code(text) in codes else unit_named(text)


def _code(text: str) -> str:
    return re.sub(r"(?<=\d)[.,]0+$", "", text)


def _rows_compared(table: DataTable, values: np.ndarray) -> np.ndarray:
    """Return rows with a value, from all through the table, and of its commonest species."""
    rows = np.flatnonzero(values > 0)
    rows = rows[:: rows.size // _ROWS_COMPARED + 1]
    if rows.size and (species := find(table, "species")):
        names = pd.factorize(species.cells[rows])[0]
        rows = rows[names == np.bincount(names).argmax()]
    return rows


def _spread(values: np.ndarray, groups: np.ndarray) -> float:
    """The largest median of a group, over the smallest."""
    medians = [np.median(values[groups == group]) for group in np.unique(groups)]
    return float(max(medians) / min(medians)) if medians else 1.0
