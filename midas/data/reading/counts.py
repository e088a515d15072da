"""Whether each row is one fish, where no column is known to count them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from midas.data.reading import fields
from midas.data.reading.account import Log, listed, shown
from midas.data.reading.column import Column
from midas.data.reading.names import SAMPLING_EVENT, has_word, words_of
from midas.data.reading.roles import candidates, is_serial
from midas.data.reading.table import DataTable, are_row_numbers
from midas.errors import InputError

_COUNT = (
    r"\w*counts?|cnt|fre[qck]\w*|qty|quant\w*|cant(idad)?|tally|abund\w*|effectifs?|\w*anzahl|a?antall?|jumlah|conteo"
    r"|eff|cuenta|recuento|contagem|qtde?|anz|stk|stue?ck\w*"
)
_NUMBER = r"n|nb|nbr|no|nos|nr|num|numb|numbers?|numero|nombre|tot|total|catch|captura"
_FISH = r"fish|ind|indiv\w*|specimens|animals|peces|ejemplares|poissons|peixes|fische?"
_COUNTED = r"of|de|at|per|in|the|length|lngt|len|size|age|alk|class|bin|meas\w*|caught|sampled|obs\w*|raised|kept|hl|ca"
_OTHER_THINGS = (
    r"(ring|annul|anill|incr|circul|band|zone|mark|check|egg|ova|fecund|parasit|lice|worm|vert|ray|spine|raker|scale"
    r"|oto|read|prey|scar|hook|net|trap|pot|line|angler|fisher|crew|diver|boat|day|hour|tag|spec[i]?es|weight|wt|kg|effort"
    r"|length|rad|recap|pup|embryo|spawn)\w*"
)
_IDENTIFIER = r"id|(fm|sa|bv|u)id|code|key"
_ROWS_JUDGED = 2000


def check_rows_are_fish(table: DataTable, axis: Column) -> None:
    """Ask, or on weaker signs warn, where a column that goes unread may count the fish."""
    if "count" in table.options.columns:
        return
    unread = [column for column in table.columns if column is not axis and _may_count(table, column)]
    named = [column for column in unread if _is_named_as_count(column) and _varies_as_counts_do(column)]
    certain = [column for column in named if _names_only_fish(column)]
    if unread and _look_like_classes(table, axis):
        raise _question(table, f"{axis.title} looks like classes, so", certain or unread, may_be_samples=not certain)
    if certain:
        raise _question(table, "by its name,", certain, may_be_samples=False)
    for column in named or [c for c in unread if _varies_as_counts_do(c) and _rows_never_tie(table, c)][:1]:
        table.log.warnings.append(
            f"{column.title} went unread, and each row was taken as one fish. If it counts the fish, give "
            f"--column count={_name(column)}."
        )


def check_count(table: DataTable, column: Column) -> None:
    """Warn where a column taken for the count has one value for a run of rows, as the total of a haul has."""
    values = column.rough_numbers(slice(_ROWS_JUDGED))
    if "count" not in table.options.columns and not table.format and _comes_in_runs(values):
        table.log.warnings.append(
            f"{column.title} was taken as the number of fish in each row, but it stays the same for row after row. "
            "If it is the number or the total of a sample, give --column count="
        )


def raising_factors(table: DataTable) -> np.ndarray | None:
    """Return what the user asked to multiply each row's fish by. Warn of a factor that would matter, if none."""
    columns = candidates(table, "raising_factor")
    if columns and "raising_factor" in table.options.columns:
        table.log.columns["raising factor"] = columns[0].heading
        return np.nan_to_num(fields.values(table, "raising_factor", columns[0]), nan=1)
    for column in columns[:1]:
        values = column.rough_numbers()
        if np.unique(values[values > 0]).size > 1:
            table.log.warnings.append(
                f"the fish are counted as sampled, though {column.title} differs between rows. "
                f"--column raising_factor={_name(column)} raises them to the catch."
            )
    return None


def _question(table: DataTable, reason: str, columns: list[Column], *, may_be_samples: bool) -> InputError:
    if len(columns) == 1:
        which, count = f"{columns[0].title} may", f"--column count={_name(columns[0])} if so"
    else:
        which = f"some of {listed((column.heading or column.title for column in columns), 6)} may"
        count = "--column count=NAME if one alone does"
    samples = ", --layout classes-down if each column is a sample," if may_be_samples or len(columns) > 1 else ","
    return InputError(
        f"{table.log.place(table.header_line)}: {reason} {which} count the fish. "
        f"Give {count}{samples} or --layout fish if each row is one fish."
    )


def _name(column: Column) -> str:
    return shown(column.heading or str(column.position + 1))


def _may_count(table: DataTable, column: Column) -> bool:
    if column.name.role not in (None, "count", "fish") or column.heading in table.log.columns.values():
        return False
    values = column.rough_numbers(slice(_ROWS_JUDGED)) if column.has_numbers else np.empty(0)
    values = values[~np.isnan(values)]
    if not values.size or (values == 1).all() or are_row_numbers(column.cells, strictly=False):
        return False
    if values.min() >= 1900 and values.max() <= 2100 and not (values % 1).any():
        return False  # years
    is_id = has_word(column.heading, _IDENTIFIER) or re.fullmatch(SAMPLING_EVENT, column.name.key)
    return not is_id or has_word(column.heading, _COUNT)


def _is_named_as_count(column: Column) -> bool:
    words = words_of(column.heading)
    if column.name.role or column.name.unit or not words:
        return False
    if _names_only_fish(column):
        return True
    # "No. seen" counts something, and "Vial no." names it.
    counts = has_word(column.heading, _COUNT) or bool(
        re.fullmatch(_NUMBER, words[0]) and words[0] not in ("tot", "total", "catch")
    )
    return counts and not has_word(column.heading, f"{_OTHER_THINGS}|{SAMPLING_EVENT}|{_IDENTIFIER}")


def _names_only_fish(column: Column) -> bool:
    words = [word for word in words_of(column.heading) if not word.isdigit()]
    counting = f"{_COUNT}|{_NUMBER}|specimens|animals|peces|ejemplares|poissons|peixes|individus"
    if re.fullmatch(f"({_NUMBER}|count|freq)({_FISH}|{_COUNTED})+", column.name.key):
        return column.name.key not in ("totalage", "catchage", "totlen", "totalin")
    return (
        has_word(column.heading, counting)
        and all(re.fullmatch(f"{counting}|{_FISH}|{_COUNTED}", word) for word in words)
        and not has_word(column.heading, r"(ring|egg|annul|incr|vert|scale|ray)\w*")
    )


def _varies_as_counts_do(column: Column) -> bool:
    values = column.rough_numbers(slice(_ROWS_JUDGED))
    values = values[~np.isnan(values)]
    is_whole = not (values % 1).any() or has_word(column.heading, _COUNT + "|raised")
    return bool(is_whole and values.min() >= 0 and not _comes_in_runs(values) and not is_serial(column))


def _comes_in_runs(values: np.ndarray) -> bool:
    """Whether values above 1 mostly repeat the row before, which the counts of classes seldom do."""
    large = values[1:] > 1
    return bool(large.sum() >= 8 and (values[1:] == values[:-1])[large].mean() > 0.75)


def _rows_never_tie(table: DataTable, column: Column) -> bool:
    """Whether no two rows agree in all the other columns, where many would if each were a fish."""
    others = [other.cells[:_ROWS_JUDGED] for other in table.columns if other is not column]
    rows = others[0].size
    if column.name.role or column.name.unit or rows < 8 or np.nanmin(column.rough_numbers(slice(rows))) > 5:
        return False
    expected = pairs = rows * (rows - 1) / 2
    for cells in others:
        sizes = np.bincount(pd.factorize(cells)[0])
        if (expected := expected * (sizes * (sizes - 1) / 2).sum() / pairs) < 6:
            return False
    return not pd.DataFrame(dict(enumerate(others))).duplicated().any()


def _look_like_classes(table: DataTable, column: Column) -> bool:
    """Whether the heading says so, or the values mostly step evenly, or run one way in a few sizes of step."""
    if column.name.class_labels and not table.format:
        return True
    start = column.rows(np.arange(min(column.cells.size, 500)))
    low = fields.bounds(replace(table, log=Log(table.log.source)), column.name.role or "length", start)[0]
    low = low[~np.isnan(low)]
    if low.size >= 8 and np.unique(low).size == low.size and np.ptp(np.diff(np.sort(low))) < 1e-6:
        return True
    steps = np.diff(low).round(6)
    if np.count_nonzero(steps) < 3:
        return False
    even = np.unique(steps[steps != 0], return_counts=True)[1].max() >= 0.7 * steps.size
    return bool(even or (abs(np.sign(steps).sum()) == steps.size and np.abs(steps).mean() < 3 * np.abs(steps).min()))
