"""One column of a table. Each distinct cell is interpreted once, which is what makes a million rows quick."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from midas.data.reading.account import Log, shown
from midas.data.reading.grid import text_of
from midas.data.reading.names import Name, parse_heading
from midas.errors import InputError

_MARKS = "na n/a n.a. #n/a <na> nan null none nd n.d. s/d - -- – — . ?"
MISSING = frozenset(["", *_MARKS.split()])
_PLAIN_NUMBER = re.compile(r"[+-]?\d{1,15}([.,]\d{0,20})?", re.ASCII)


def _plain_number(text: str) -> float:
    return float(text.replace(",", ".")) if _PLAIN_NUMBER.fullmatch(text) else np.nan


class _NumericMarks(frozenset[str]):
    """Marks of which some are numbers, and so match however they are written: -9, -9.00 or -9,0."""

    @cached_property
    def _numbers(self) -> set[float]:
        return {number for number in map(_plain_number, self) if not np.isnan(number)}

    def __contains__(self, text: object) -> bool:
        return super().__contains__(text) or _plain_number(str(text)) in self._numbers


def missing_marks(more: Iterable[str]) -> frozenset[str]:
    """Return the usual marks of a missing value, with some more."""
    marks = MISSING | {text.strip().lower() for text in more}
    return _NumericMarks(marks) if any(map(_PLAIN_NUMBER.fullmatch, marks)) else marks


@dataclass(eq=False)
class Column:
    """A heading, the cells below it and their line numbers.

    Attributes:
        meaning: What a standard format, or the other columns, make of the heading.
        unfiltered: The column with every species in it, whose other rows may show how its values are written.
    """

    heading: str
    position: int
    cells: np.ndarray
    lines: np.ndarray
    log: Log
    missing: frozenset[str] = MISSING
    unit_below: str | None = None
    meaning: Name | None = None
    unfiltered: "Column | None" = None

    @property
    def name(self) -> Name:
        """What the heading says."""
        return self.meaning or parse_heading(self.heading)

    @property
    def title(self) -> str:
        """What to call the column in a message."""
        return shown(self.heading) if self.heading else f"column {self.position + 1}"

    @cached_property
    def _factors(self) -> tuple[np.ndarray, np.ndarray]:
        if self.cells.size > 20_000 and pd.unique(self.cells[:5000]).size > 4950:
            return np.arange(self.cells.size), self.cells  # tags or unrounded numbers, which gain nothing by it
        return pd.factorize(self.cells)

    @property
    def codes(self) -> np.ndarray:
        """Each row's place in `distinct`."""
        return self._factors[0]

    @property
    def distinct(self) -> np.ndarray:
        """The cells in the order in which they first appear, without repeats unless those are rare."""
        return self._factors[1]

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells as clean text, with "" for every mark of a missing value."""
        return ["" if text.lower() in self.missing else text for text in map(text_of, self.distinct)]

    @property
    def all_texts(self) -> list[str]:
        """`texts`, with those of the species that were filtered out."""
        return (self.unfiltered or self).texts

    @cached_property
    def first_texts(self) -> list[str]:
        """The first few distinct values, by which to judge what a column holds."""
        texts = map(text_of, pd.unique(self.cells[:2000])[:30])
        return [text for text in texts if text.lower() not in self.missing]

    @property
    def has_numbers(self) -> bool:
        """Whether any of the first values starts as a number does."""
        return any(re.match(r"[-+<>≥(\[.,]{0,2} ?\d", text) for text in self.first_texts)

    def rough_numbers(self, rows: slice = slice(None)) -> np.ndarray:
        """Return plain numbers, and NaN for all else. This refuses nothing, so it serves to judge a column."""
        codes, distinct = pd.factorize(self.cells[rows])
        texts = map(text_of, distinct)
        return np.array([np.nan if text in self.missing else _plain_number(text) for text in texts], dtype=float)[codes]

    @property
    def is_empty(self) -> bool:
        """Whether every value is missing."""
        return all(text_of(value).lower() in self.missing for value in self.cells[:20]) and not any(self.texts)

    def where(self, test: Callable[[str], object]) -> np.ndarray:
        """Mark the rows whose text passes a test."""
        return np.array([bool(test(text)) for text in self.texts], dtype=bool)[self.codes]

    @cached_property
    def is_text(self) -> np.ndarray:
        """Which of the distinct cells are text, and not stored numbers."""
        if pd.api.types.infer_dtype(self.distinct) == "string":
            return np.ones(self.distinct.size, dtype=bool)
        return np.array([isinstance(value, str) for value in self.distinct], dtype=bool)

    @cached_property
    def words(self) -> np.ndarray:
        """Where in `distinct` the cells are that do not start like a number, or a tag such as A1."""
        text = np.flatnonzero(self.is_text)
        cells = self.distinct if text.size == self.distinct.size else self.distinct[text]
        start = cells.astype("U3").view(np.uint32).reshape(-1, 3)
        digit = (start >= ord("0")) & (start <= ord("9"))
        return text[~(digit[:, 0] | digit[:, 1] | digit[:, 2]) | (start[:, 0] == ord("#"))]

    def starting(self, pattern: str) -> np.ndarray:
        """Mark the rows that start with a pattern of words, in lower case. A missing value is ""."""
        texts = (text_of(value).lower() for value in self.distinct[self.words])
        match = re.compile(pattern).match
        matches = np.zeros(self.distinct.size, dtype=bool)
        matches[self.words] = [bool(match("" if text in self.missing else text)) for text in texts]
        return matches[self.codes]

    def rows(self, keep: np.ndarray | slice) -> Self:
        """Return some rows."""
        return replace(self, cells=self.cells[keep], lines=self.lines[keep])

    def place(self, index: int) -> str:
        """Name the first row that has a distinct cell, and quote it."""
        line = self.lines[np.argmax(self.codes == index)]
        return f"{self.log.place(line)}: {self.title} has {shown(text_of(self.distinct[index]))}"

    def refusal(self, index: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        """Word an error about a distinct cell."""
        return kind(f"{self.place(index)}, {cause}")

    def refuse(self, rows: np.ndarray, cause: str) -> None:
        """Raise that error at the first of the marked rows, if there is one."""
        if rows.any():
            raise self.refusal(self.codes[rows.argmax()], cause)
