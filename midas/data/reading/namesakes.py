"""Columns that midas does not know by name, but whose heading and values suggest a role."""

import re
from collections.abc import Sequence

import numpy as np

from midas.data.reading.calendar import is_date
from midas.data.reading.column import Column
from midas.data.reading.names import AGREED, LENGTH_KINDS, has_word

_STRUCTURE = r"(oto|scal|spin|vert|fin|ray|whole|sect)\w*"
_AGE = rf"ages?|edad(es)?|idade|alter|(age|edad|idade|alter)[a-z]{{1,2}}|{_STRUCTURE}age|age{_STRUCTURE}"
_PLAIN_AGE = re.compile(rf"(age|edad|idade|alter)((at)?cap(ture)?)?|.*({AGREED}).*")
_OTHER_AGE = r"bc|back\w*|ann\w*|incr?\w*|group|class|plus|mat\w*|pred\w*|err\w*|sd|se|cv"
_LENGTH = r"lengths?|len|lngt|talla|taille|longueur|longitud|comprimento|lae?nge|(length|len)[a-z]"
_VAGUE_LENGTH = re.compile(r"sizes?|lengths|long|comp|l|ml|lc|cl|class|clase|classe|bin|interval")
_OTHER_LENGTH = (
    r"code|type|units?|method|id|n|no|num\w*|count|freq\w*|sd|se|cv|mean|min|max|at|weight|wt|sample|class|bin|group"
    r"|net|mesh|gear|boat|vessel|line|tow|haul|trip|transect|sweep|oto\w*|scale|head|gonad|prey|bc|back\w*"
)
_DATE = r"\w*dates?|date\w+|fecha\w*|\w*datum|dato|data|dt|tanggal|tarih|day|dia|jour"
_YEAR = r"years?|yr|ano|anio|annee|jahr|jaar|tahun"
_OTHER_TIME = (
    r"\w*(enter|entry|modif|updat|creat|calcul|upload|export|edit|process|digit|check|birth|hatch|cohort|class|brood"
    r"|nacim|naiss|ingres|saisie|eingabe|erfass|publi|valid|version)\w*|aged?|ageing|aging|read|reading|lab|born|dob|stocked|qc"
)
_FULL_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?\b.*|\d\d?[-/. ]\w{1,9}[-/. ]\d{4}\b.*|\d\d?/\d\d?/\d\d")


def rivals(columns: Sequence[Column], role: str, chosen: Column) -> list[Column]:
    """Return the columns that may as well have a role as one whose name is not the plain word for it."""
    others = [column for column in columns if column is not chosen]
    if role == "age" and not _PLAIN_AGE.fullmatch(chosen.name.key):
        readers = sum(column.name.role == "readers" for column in others)
        return [
            column
            for column in others
            if column.name.role
            in (None, "readers" if readers < 2 else None, "age" if chosen.name.key == "ages" else None)
            and has_word(column.heading, _AGE)
            and not has_word(column.heading, _OTHER_AGE)
            and _go_together(chosen, column)
        ]
    if role == "length" and _VAGUE_LENGTH.fullmatch(chosen.name.key):
        return [
            column
            for column in others
            if column.name.role in (None, *LENGTH_KINDS)
            and (
                column.name.role or (has_word(column.heading, _LENGTH) and not has_word(column.heading, _OTHER_LENGTH))
            )
            and column.has_numbers
        ]
    return dated(others, "date") if role == "date" and chosen.name.rank else []


def dated(columns: Sequence[Column], role: str) -> list[Column]:
    """Return the columns of no role that hold the "date" or the "year" of something that may be the catch."""
    suggested = []
    for column in columns:
        if column.name.role or not column.heading or has_word(column.heading, _OTHER_TIME):
            continue
        is_named = has_word(column.heading, _DATE if role == "date" else _YEAR)
        texts = column.first_texts
        if role == "year":
            fitting = [text for text in texts if is_named and len(text) == 4]
        else:
            fitting = [text for text in texts if _FULL_DATE.fullmatch(text) or (is_named and len(text) > 4)]
        if sum(map(is_date, fitting)) > 0.8 * len(texts):
            suggested.append(column)
    return suggested


def _go_together(first: Column, second: Column) -> bool:
    """Whether two columns may measure one thing: they rise together, or each fills the other's blanks."""
    pairs = np.array([column.rough_numbers(slice(2000)) for column in (first, second)])
    both = pairs[:, ~np.isnan(pairs).any(axis=0)]
    if both.shape[1] < 3 or not np.ptp(both, axis=1).all():
        return second.has_numbers and (not both.size or np.abs(both[0] - both[1]).mean() < 1)
    return bool(np.corrcoef(both)[0, 1] > 0.5 or np.abs(both[0] - both[1]).mean() < 1)
