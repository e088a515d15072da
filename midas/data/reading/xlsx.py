"""The sheets of an xlsx workbook."""

import functools
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from midas.data.reading import limits
from midas.data.reading.account import Log, shown
from midas.data.reading.grid import Grid
from midas.data.reading.merged import Merge
from midas.data.reading.options import ReadOptions
from midas.data.reading.workbook import Row, Sheet, read_sheet
from midas.errors import InputError

_UNCALCULATED = re.compile(rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
_UNPLACED_CELL = re.compile(rb'<c(?:>| (?!r="))')


def read_xlsx(content: bytes, options: ReadOptions, log: Log) -> Grid:
    """Return the cells of one sheet."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions, which hold no data
            _check_inflation(archive, len(content), log)
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            log.counts_from_1904 = book.epoch.year == 1904
            return read_sheet([_sheet(archive, sheet, log) for sheet in book.worksheets], options, log)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, zlib, the XML parser or openpyxl
        raise InputError(
            f"{log.source} cannot be read as an xlsx workbook: {shown(str(error))}. Save it again, as xlsx or CSV."
        ) from None


def _check_inflation(archive: zipfile.ZipFile, size: int, log: Log) -> None:
    # zipfile never gives more of a member than the size declared here.
    inflated = sum(member.file_size for member in archive.infolist())
    if inflated > min(limits.WORKBOOK_BYTES, max(limits.INFLATION * size, 10_000_000)):
        raise InputError(
            f"{log.source} inflates from {size / 1e6:,.1f} MB to {inflated / 1e6:,.0f} MB. The limits are "
            f"{limits.WORKBOOK_BYTES / 1e6:.0f} MB and {limits.INFLATION} times. Save the one sheet as CSV."
        )


def _sheet(archive: zipfile.ZipFile, sheet: Any, log: Log) -> Sheet:
    # openpyxl's own rows are padded out to the last formatted cell, and say nothing of merged ones.
    from openpyxl.worksheet._reader import WorkSheetParser

    @functools.cache
    def xml() -> bytes:
        return _without_empty_cells(archive.read(sheet._worksheet_path))

    def rows(merges: list[Merge]) -> Iterator[Row]:
        book = sheet.parent
        formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
        parser = WorkSheetParser(io.BytesIO(xml()), sheet._shared_strings, data_only=True, epoch=book.epoch, **formats)
        for line, cells in parser.parse():
            yield line, {cell["column"] - 1: cell["value"] for cell in cells}
        for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
            merges.append(Merge(merge.min_row, merge.max_row, merge.min_col - 1, merge.max_col - 1))

    def check() -> None:
        if formula := _UNCALCULATED.search(xml()):
            raise InputError(
                f"{log.source}: cell {formula[1].decode()} has a formula that was never calculated. "
                "Open the workbook in a spreadsheet program, and save it."
            )

    return Sheet(sheet.title, rows, sheet.sheet_state == "visible", check)


def _without_empty_cells(xml: bytes) -> bytes:
    """Cut out the cells and last rows that are only formatted. There may be millions, and the parser is slow."""
    if (end := xml.rfind(b"</sheetData>")) < 0:
        return xml
    last_value = max(xml.rfind(mark, 0, end) for mark in (b"</v>", b"</is>", b"<f>", b"<f "))
    start = xml.find(b"</row>", last_value) + len(b"</row>") if last_value > 0 else xml.find(b"<row")
    xml = xml[:start] + xml[end:] if 0 < start < end else xml
    # A cell that does not name its place is placed by those before it.
    return xml if _UNPLACED_CELL.search(xml) else _EMPTY_CELL.sub(b"", xml)
