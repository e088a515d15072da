"""Summaries and notes below a table, or below each group in it."""

import re
from collections.abc import Sequence

import numpy as np

from midas.data.reading.calendar import is_date
from midas.data.reading.column import Column
from midas.data.reading.grid import text_of
from midas.data.reading.names import LENGTH_KINDS, fold
from midas.data.reading.numbers import is_label

TOTAL = r"((grand|sub)[ -]?)?(totals?|totale?s|totaux|sum|suma|somme|soma|gesamt|mean|average|promedio|moyenne)\b"
_STATISTIC = re.compile(
    rf"{TOTAL}|(avg|mittel(wert)?|summe|median[ae]?|minim(um|o)|maxim(um|o)|variance|varianza|sd|s\.d|std(ev)?"
    r"|st\.? ?dev|standard (dev|err)\w*|desv\w*|ecart.type|standardabw\w*|sample size|overall|gemiddelde?"
    r"|totaal|totalt|insgesamt|ensemble|durchschnitt\w*|stabw\w*|stdabw\w*)\b"
)
# These may also be a site, a code or a name.
_SHORT_STATISTIC = re.compile(
    r"(n|no|nb|count|number|numero|nombre|effectif|anzahl|se|s\.e|sem|cv|ci|min|max|range|mode|moda|medi[ao]|var|all|tot)"
    r"($|[ :=(.])|%|95 ?%"
)
_NOTE = re.compile(
    r"[*†‡].*[^\W\d]{2}|(notes?|notas?|sources?|fuentes?|fontes?|quelle|remarks?|comments?|legend)\b|[^\d:]{2,}:( |$)"
)
_OF_GROUP = (
    r"(?:(?:sub)?total|sum|average|mean|count|min|max|std ?dev|suma|promedio|cuenta|somme|moyenne|nombre|soma|media"
    r"|contagem|ergebnis|summe|mittelwert|anzahl)"
)
_SUBTOTAL = re.compile(rf"(.+) {_OF_GROUP}|{_OF_GROUP}:? (?:(?:of|for|de) )?(.+)")
_MOST_ROWS, _MOST_GROUPS = 200, 5000


def subtotals(column: Column) -> np.ndarray:
    """Mark the rows that sum up a group, as a spreadsheet labels them: "North Average" where others have "North"."""
    if column.distinct.size > _MOST_GROUPS:
        return np.zeros(column.cells.size, dtype=bool)
    labels = [fold(text) if " " in text else text.casefold() for text in column.texts]
    matches = [_SUBTOTAL.fullmatch(label) if " " in label and len(label) < 100 else None for label in labels]
    groups = set(map(fold, labels)) if any(matches) else set()
    is_subtotal = np.array([match is not None and (match[1] or match[2]) in groups for match in matches], dtype=bool)
    if not is_subtotal.any():
        return np.zeros(column.cells.size, dtype=bool)
    # A place that is really named so has more than a row at a time.
    is_subtotal[column.codes[1:][column.codes[1:] == column.codes[:-1]]] = False
    return is_subtotal[column.codes]


def footer(columns: Sequence[Column], blank: np.ndarray, totals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mark the rows of statistics, and the notes, that follow the last row of data."""
    summaries, notes = np.zeros(blank.size, dtype=bool), np.zeros(blank.size, dtype=bool)
    labelled: list[int] = []  # with a word that is not known, and so statistics only below a gap or another statistic
    for row in range(blank.size - 1, max(blank.size - _MOST_ROWS, 0), -1):
        if blank[row] or totals[row]:
            summaries[labelled] = True
            continue
        cells = {column: text for column in columns if (text := text_of(column.cells[row]))}
        if len(cells) > 2 and any(
            c.name.role == "date" and len(text) > 7 and is_date(text) for c, text in cells.items()
        ):
            break
        after_gap = bool(blank[row - 1] or totals[row - 1])
        if _names_statistic(columns, cells, row, after_gap=after_gap):
            summaries[[row, *labelled]] = True
        elif _is_note(columns, cells, row, after_gap=after_gap):
            notes[row] = True
        elif _is_labelled_later(cells, row) or _sums_up(columns, cells, row, after_gap=bool(blank[row - 1])):
            summaries[row] = True
        elif _has_label_for_value(cells, row):
            labelled.append(row)
        elif totals[row - 1] and not any(is_label(text_of(column.cells[row - 1])) for column in columns):
            summaries[row] = True  # the values of the label above
        else:
            break
    return summaries, notes


def _names_statistic(columns: Sequence[Column], cells: dict[Column, str], row: int, *, after_gap: bool) -> bool:
    """Whether a row starts with the name of a statistic, and not with a tag such as SD-12 or a site such as SE."""
    column, label = next(iter(cells.items()))
    word = fold(label).rstrip(":")
    match = _STATISTIC.match(word) or _SHORT_STATISTIC.match(word)
    if not match or _comes_above(column, row):
        return False
    if _holds_values(column, row):
        return not re.fullmatch(r"[a-z]+[ .-]?\d+", word)
    if re.search(r"\d", word) and "=" not in word and "%" not in word:
        return False
    if column.name.role in ("species", "gear", "place") and match.end() < len(word):
        return after_gap and len(cells) < len(columns)
    if match.re is _STATISTIC or word not in ("n", "se", "all", "no", "ci") or column.name.role == "fish":
        return True
    above = fold(text_of(column.cells[row - 1]))
    is_set_apart = after_gap or bool(_STATISTIC.match(above)) or above in ("min", "max")
    return is_set_apart or (word in ("n", "no") and str(row) in cells.values())


def _has_label_for_value(cells: dict[Column, str], row: int) -> bool:
    column, label = next(iter(cells.items()))
    return not re.search(r"\d", label) and label.lower() not in column.missing and _holds_values(column, row)


def _comes_above(column: Column, row: int) -> bool:
    return bool((column.cells[:row] == column.cells[row]).any())


def _holds_values(column: Column, row: int) -> bool:
    texts = [text for text in map(text_of, column.cells[: min(row, 50)]) if text.lower() not in column.missing]
    return 2 * sum(is_label(text) or is_date(text) for text in texts) > len(texts)


def _is_note(columns: Sequence[Column], cells: dict[Column, str], row: int, *, after_gap: bool) -> bool:
    column, first = next(iter(cells.items()))
    if is_label(first) or is_date(first):
        return False
    has_values = any(is_label(text) or is_date(text) for text in cells.values())
    if _NOTE.match(first.lower()) and (not has_values or _holds_values(column, row) or first.endswith(":")):
        return not _comes_above(column, row) or not has_values
    if has_values or not re.search(r"[^\W\d]{2}", " ".join(cells.values())):
        return False
    if len(columns) == 1:
        return after_gap and _holds_values(column, row)
    if len(cells) == 1 and column is columns[0]:
        return not re.fullmatch(r"[\d.,]+ ?\w+", first)  # but 23 cm is a length
    is_prose = any(text.count(" ") > 1 for text in cells.values())
    return (after_gap or is_prose) and any(_holds_values(other, row) for other in columns)


def _is_labelled_later(cells: dict[Column, str], row: int) -> bool:
    """Whether the name of a statistic stands after its value, or in a column of its own. A total may be a length."""
    return any(
        _STATISTIC.fullmatch(fold(text).rstrip(":"))
        and column.name.role in (None, "fish", "sex")
        and not _comes_above(column, row)
        for column, text in cells.items()
    )


def _sums_up(columns: Sequence[Column], cells: dict[Column, str], row: int, *, after_gap: bool) -> bool:
    """Whether a row has the mean of the lengths or, if it is set apart or lacks its first cell, their sum."""
    is_set_apart = after_gap or columns[0] not in cells
    if row < 3 or not (is_set_apart or (cells[columns[0]].isalpha() and not _comes_above(columns[0], row))):
        return False
    for column, text in cells.items():
        if column.name.role in ("length", *LENGTH_KINDS) and (match := re.fullmatch(r"\d+(?:[.,](\d+))?", text)):
            values = column.rough_numbers(slice(row + 1))
            above, decimals = values[:-1][~np.isnan(values[:-1])], len(match[1] or "")
            is_finer = decimals > 0 and bool((above.round(decimals - 1) == above).all())
            statistics = [above.sum()] * is_set_apart + [above.mean()] * is_finer if above.size > 2 else []
            return any(abs(values[-1] - statistic) <= 0.51 * 10.0**-decimals for statistic in statistics)
    return False
