"""Numbers, with either decimal mark, and labels of classes such as 10-12 and 65+."""

import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from midas.data.reading.account import listed
from midas.data.reading.column import Column
from midas.data.reading.grid import text_of
from midas.data.reading.limits import LARGEST_NUMBER

NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+|\d{1,3}([ '’]\d{3})+([.,]\d+)?)([eE][+-]?\d{1,3})?", re.ASCII)
_WITH_POINT = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d{1,3})?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{other}\d{{3}})+(\{mark}\d*)?") for mark, other in (".,", ",.")}
_PART = r"(\d+(?:[.,]\d+)?)"
_RANGE = re.compile(rf"{_PART} ?(?:-|–|—|_|to|a|à|- ?<) ?{_PART}|[\[(](\d[\d.]*) ?[,;] ?(\d[\d.]*)[\])\[]", re.ASCII)
_OR_MORE = (
    r"(?:and|or|&) (?:over|older|more|above|up|greater)|[yo] m[aá]s|[yo] mayores|(?:et|ou) (?:plus|\+)|(?:e|ou) mais"
    r"|(?:und|oder|u\.) (?:älter|mehr|größer)"
)
_PLUS = re.compile(rf"{_PART} ?(?:\+|plus|{_OR_MORE})|(?:>=?|≥|\+) ?{_PART}", re.ASCII | re.IGNORECASE)
_UNDER = re.compile(rf"< ?{_PART}", re.ASCII)


@dataclass(frozen=True)
class DecimalMarks:
    """What is known of the decimal mark: from the option, from the rest of the file, and from its separator."""

    given: str | None
    seen: frozenset[str]
    separator: str | None


def decimal_marks(texts: Iterable[str]) -> frozenset[str]:
    """Return the marks that some text shows, beyond doubt, to be decimal."""
    marks = set()
    for text in texts:
        if NUMBER.fullmatch(text) and not _EITHER.fullmatch(text):
            grouped = [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(text)]
            marks.update(grouped or [mark for mark in ".," if text.count(mark) == 1])
    return frozenset(marks)


def whole_number(text: str) -> int | None:
    """Read a year, month or day that was formatted as any number might be: 2015.0, 2 015 or 2.015e3."""
    if re.fullmatch(r"[12][ ,.]\d{3}", text):
        return int(text[0] + text[2:])
    if re.fullmatch(r"\d{1,4}([.,]\d*)?([eE]\+?0?\d)?", text) and (number := float(text.replace(",", "."))) % 1 == 0:
        return int(number)
    return None


def is_label(text: str) -> bool:
    """Whether text is a number, a range or an open class."""
    return any(pattern.fullmatch(text) for pattern in (NUMBER, _RANGE, _PLUS, _UNDER))


def numbers(column: Column, marks: DecimalMarks) -> np.ndarray:
    """Return each row's number, or NaN where it is missing. Anything else, or a negative number, is refused."""
    values = _plain(column, marks)
    if values is None:
        parse = _parser(column, marks)
        values = np.array([parse(index, text) for index, text in enumerate(column.texts)], dtype=float)
    return _checked(column, values)[column.codes]


def signed_numbers(column: Column, marks: DecimalMarks) -> np.ndarray:
    """As `numbers`, of any sign or size, and right to the last bit."""
    has_points = marks.seen == {"."} and marks.given != "," and column.is_text.all()
    if has_points and all(map(_WITH_POINT.fullmatch, column.texts)):  # the quick way
        return np.array(list(map(float, column.texts)))[column.codes]
    parse = _parser(column, marks)
    return np.array([parse(index, text) for index, text in enumerate(column.texts)], dtype=float)[column.codes]


def labels(column: Column, marks: DecimalMarks) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's number, and its upper bound: NaN if it has none, and infinite for 65+. <10 runs from -1."""
    values = _plain(column, marks)
    if values is not None:
        return _checked(column, values)[column.codes], np.full(column.cells.size, np.nan)
    parse = _parser(column, marks)
    bounds = np.full((len(column.texts), 2), np.nan)
    for index, text in enumerate(column.texts):
        if match := _RANGE.fullmatch(text) or _PLUS.fullmatch(text) or _UNDER.fullmatch(text):
            parts = [parse(index, part) for part in match.groups() if part]
            bounds[index] = {_RANGE: parts, _PLUS: [parts[0], np.inf], _UNDER: [-1, parts[0]]}[match.re]
            if bounds[index, 1] <= bounds[index, 0]:
                raise column.refusal(index, "a range that does not rise. Correct it.")
        else:
            bounds[index, 0] = parse(index, text)
    _checked(column, np.where(np.isfinite(bounds[:, 1]), bounds[:, 1], bounds[:, 0]))
    return bounds[column.codes, 0], bounds[column.codes, 1]


def _plain(column: Column, marks: DecimalMarks) -> np.ndarray | None:
    """The quick way, for many distinct numbers with one decimal mark that the first of them put beyond doubt."""
    if column.distinct.size < 1000 or any(NUMBER.fullmatch(mark) for mark in column.missing):
        return None
    values = np.full(column.distinct.size, np.nan)
    values[~column.is_text] = column.distinct[~column.is_text]
    written = column.is_text.copy()
    written[column.words] = [text_of(word).lower() not in column.missing for word in column.distinct[column.words]]
    texts = column.distinct[written].tolist()
    seen = decimal_marks(texts[:1000])
    mark = "," if "," in seen else "."
    joined = "\n".join(texts)
    if (
        joined.count("\n") >= max(len(texts), 1)
        or marks.given not in (None, mark)
        or (mark in joined and mark not in seen)
    ):
        return None
    if joined.encode(errors="replace").translate(None, f"0123456789 \n{mark}".encode()):
        return None
    try:
        if texts:
            lines = io.BytesIO(joined.encode())
            parsed = pd.read_csv(lines, sep=";", decimal=mark, header=None, dtype=float, skip_blank_lines=False)
            values[written] = parsed[0].to_numpy()
    except ValueError:
        return None
    return values


def _parser(column: Column, marks: DecimalMarks) -> Callable[[int, str], float]:
    written = [text for text, value in zip(column.texts, column.distinct, strict=True) if isinstance(value, str)]
    known = frozenset(marks.given or "") or decimal_marks(written) or marks.seen
    # In a file with semicolons, 1.234 among whole numbers may well be a thousand and more.
    dots_in_doubt = marks.separator == ";" and any(text.isdigit() and text != "0" for text in written)

    def parse(index: int, text: str) -> float:
        if not text:
            return np.nan
        if not isinstance(column.distinct[index], str):
            return column.distinct[index]
        if NUMBER.fullmatch(text):
            digits = re.sub(r"[ '’]", "", text)
            if len(known) != 1 and _EITHER.fullmatch(digits) and ("," in digits or known or dots_in_doubt):
                raise column.refusal(
                    index, "where the mark may be decimal or may set off thousands. Give --decimal . or --decimal ,"
                )
            evident = decimal_marks([digits]) if not marks.given else None
            mark = min(evident or known or ".")
            if _GROUPED[mark].fullmatch(digits):
                digits = digits.replace("," if mark == "." else ".", "")
            if ("," if mark == "." else ".") not in digits and digits.count(mark) <= 1:
                return float(digits.replace(",", "."))
        if re.fullmatch(r"\d{4}-\d\d-\d\d|\d{1,2}-[A-Za-z]{3}|[A-Za-z]{3}-\d\d", text):
            raise column.refusal(index, "a date. A spreadsheet may have made it from a range: type it again as text.")
        others = [other for other in column.texts[index + 1 : index + 5000] if other and not is_label(other)]
        raise column.refusal(
            index,
            "which is not a number. Correct it, or give it to --missing to leave it out."
            + (f" The same goes for {listed(others, 6)}." if others else ""),
        )

    return parse


def _checked(column: Column, values: np.ndarray) -> np.ndarray:
    for wrong, cause in (values < 0, "is negative"), (values > LARGEST_NUMBER, "is too large to be true"):
        if wrong.any():
            raise column.refusal(int(wrong.argmax()), f"which {cause}. Correct it, or give it to --missing.")
    return values
