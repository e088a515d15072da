"""The tables of an HTML page, which many databases export under the name .xls."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

from midas.data.reading import limits
from midas.data.reading.account import Log
from midas.data.reading.grid import Grid
from midas.data.reading.merged import Merge
from midas.data.reading.options import ReadOptions
from midas.data.reading.workbook import Row, Sheet, read_sheet
from midas.errors import InputError


def is_markup(text: str) -> bool:
    """Whether text opens with a tag, or as a web archive does. A class such as <10 is no tag."""
    return bool(re.match(r"(?i)\s*(<(\?xml|!doctype|!--|(html|head|body|meta|style|table|div|h\d|p)\b)|MIME-V)", text))


def read_web_page(text: str, options: ReadOptions, log: Log) -> Grid:
    """Return the cells of one table. Each counts as a sheet, named by its number."""
    if not re.match(r"(?i)\s*<", text) or re.search(r"<(\w+:)?Workbook\b", text[:2000]):
        raise InputError(
            f"{log.source} is XML or a web archive. Open it in a spreadsheet program, and save it as xlsx."
        )
    parser = _Parser(log.source)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # as the parser reports a broken declaration
        raise InputError(f"{log.source} cannot be read as HTML. Save its table as xlsx or CSV.") from None
    return read_sheet([Sheet(str(n), table.rows) for n, table in enumerate(parser.tables, 1)], options, log)


@dataclass
class _Table:
    """Each row's pieces of text by column, and for each column the last row that a cell above reaches."""

    cells: list[dict[int, list[str]]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    taken_until: dict[int, int] = field(default_factory=dict)
    next_column: int = 0
    open_cell: list[str] | None = None

    def add_row(self) -> None:
        self.cells.append({})
        self.next_column, self.open_cell = 0, None

    def add_cell(self, rows: int, columns: int) -> None:
        line, column = len(self.cells), self.next_column
        while self.taken_until.get(column, 0) >= line:
            column += 1
        self.open_cell = self.cells[-1][column] = []
        self.next_column = column + columns
        if rows * columns > 1:
            self.merges.append(Merge(line, line + rows - 1, column, column + columns - 1))
        if rows > 1:
            self.taken_until |= dict.fromkeys(range(column, column + columns), line + rows - 1)

    def rows(self, merges: list[Merge]) -> Iterator[Row]:
        merges.extend(self.merges)
        for line, cells in enumerate(self.cells, 1):
            yield line, {column: " ".join("".join(pieces).split()) for column, pieces in cells.items()}


class _Parser(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._source = source

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        elif self._open and tag in ("tr", "td", "th"):
            table = self._open[-1]
            if tag == "tr" or not table.cells:
                table.add_row()
            if tag != "tr":
                table.add_cell(*(_span(dict(attrs).get(name)) for name in ("rowspan", "colspan")))
                limits.check_shape(self._source, len(table.cells), table.next_column)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag == "table":
            self._open.pop()
        elif self._open and tag in ("tr", "td", "th"):
            self._open[-1].open_cell = None

    def handle_data(self, data: str) -> None:
        if self._open and (pieces := self._open[-1].open_cell) is not None:
            pieces.append(data)


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and re.fullmatch(r"[0-9]{1,6}", text) else 1
