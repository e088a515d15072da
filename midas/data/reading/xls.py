"""The sheets of an xls workbook, the format of Excel until 2003."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from midas.data.reading.account import Log, shown
from midas.data.reading.grid import Grid
from midas.data.reading.merged import Merge
from midas.data.reading.options import ReadOptions
from midas.data.reading.workbook import Row, Sheet, read_sheet
from midas.errors import InputError

_CONTAINER = b"\xd0\xcf\x11\xe0"
# Before Excel 5 there was no container, and a file starts with its first record.
XLS_MARKS = _CONTAINER, b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08\x10\x00"
_START, _END, _MERGED_CELLS = 0x809, 0x0A, 0xE5
_EXCEL_97 = 80
_LAST_DAY = 2_950_000  # near the year 9999, in both systems


def read_xls(content: bytes, options: ReadOptions, log: Log) -> Grid:
    """Return the cells of one sheet."""
    import xlrd

    try:
        if content.startswith(_CONTAINER):
            _check_container(content)
        # Without formatting, cells that hold nothing else are passed over.
        with xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True) as book:
            log.counts_from_1904 = bool(book.datemode)
            return read_sheet([_sheet(book, index) for index in range(book.nsheets)], options, log)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in xlrd
        if "encrypted" in str(error):
            raise InputError(f"{log.source} has a password. Open it, and save a copy without one.") from None
        raise InputError(
            f"{log.source} cannot be read as an xls workbook: {shown(str(error))}. Save it again, as xlsx or CSV."
        ) from None


def _check_container(content: bytes) -> None:
    """Fail on an xlsx locked in this container, and on a chain of sectors that xlrd would follow for ever."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(content, logfile=io.StringIO())
    for stream in container.dirlist:
        if stream.name == "EncryptedPackage":
            raise ValueError("it is encrypted")
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < container.min_size_std_stream:
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors run in a circle")
                seen.add(sector)
                sector = container.SSAT[sector]


def _sheet(book: Any, index: int) -> Sheet:
    def rows(merges: list[Merge]) -> Iterator[Row]:
        sheet = book.sheet_by_index(index)
        for row in range(sheet.nrows):
            cells = enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True))
            yield row + 1, {column: _value(kind, value, book.datemode) for column, (kind, value) in cells if kind}
        if book.biff_version >= _EXCEL_97:
            merges.extend(_merges(book.mem, book._sh_abs_posn[index]))

    return Sheet(book.sheet_names()[index], rows, not book._sheet_visibility[index])


def _value(kind: int, value: Any, datemode: int) -> Any:
    import xlrd

    if kind == xlrd.XL_CELL_DATE and 0 <= value < _LAST_DAY:
        moment = xlrd.xldate_as_datetime(value, datemode)
        return moment if value >= 1 else moment.time()
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#VALUE!")
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value


def _merges(records: bytes, position: int) -> Iterator[Merge]:
    """Give a sheet's merged ranges. xlrd does so only along with every formatted cell, which may be millions."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", records, position)
        depth += (kind == _START) - (kind == _END)  # a chart has a start and an end of its own
        if depth <= 0:
            return
        if kind == _MERGED_CELLS:
            for top, bottom, left, right in struct.iter_unpack("<4H", records[position + 6 : position + 4 + size]):
                yield Merge(top + 1, bottom + 1, left, right)
        position += 4 + size
