"""CSV, TSV and their kin, split into cells."""

import csv
import io
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from midas.data.reading.account import Log, shown
from midas.data.reading.grid import Grid
from midas.data.reading.limits import check_shape
from midas.data.reading.names import parse_heading
from midas.data.reading.options import ReadOptions
from midas.errors import InputError

_ONE_COLUMN = "\x1f"  # a separator that no table has


def split(text: str, options: ReadOptions, log: Log) -> Grid:
    """Find the separator, and split the text by it."""
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r", "\n", text.replace("\r\r\n", "\n").replace("\r\n", "\n"))
    text = text.replace("\0", "")
    if not text.endswith("\n") or text.endswith(("\n\n", "\x1a\n")):
        text = text.rstrip("\n\x1a") + "\n"
    if "```" in text:
        text = re.sub(r"(?m)^```.*", "", text)
    separator = options.separator
    if declared := re.match(r'(?i)"?sep=([\t -~])"?[,;\t]*(?=\n)', text):
        separator, text = separator or declared[1].replace('"', ","), text[declared.end() :]
    lines = [line for line in text[:200_000].split("\n")[:-1][:300] if line.strip()]
    separator = separator or _separator(lines, options, log)
    if separator == " ":
        text = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))
    elif separator == "\t" and _tabs_are_doubled(text):
        text = re.sub(r"(?m)^\t|\t$", "", re.sub(r"\t+", "\t", text))
        log.notes.append("doubled tabs were taken as one")
    return replace(_split_lines(text, separator, log), separator=separator)


def _separator(lines: list[str], options: ReadOptions, log: Log) -> str:
    bare = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines if not line.startswith("#")][:80]
    shares = {mark: sum(mark in line for line in bare) / max(len(bare), 1) for mark in "\t;|,"}
    for mark in "\t;|":
        if shares[mark] >= 0.5:
            return mark
    if shares[","] and _commas_are_decimal(bare, options, log):
        return _ONE_COLUMN
    spaced = sum(" " in line and any(re.fullmatch(r"q|[\d./-]+", word) for word in line.split()) for line in bare)
    if shares[","] < 0.5 and 2 * spaced > len(bare):
        return " "
    return max(shares, key=shares.__getitem__) if any(shares.values()) else ","


def _commas_are_decimal(lines: list[str], options: ReadOptions, log: Log) -> bool:
    """Tell one column of numbers such as 23,5 from two columns of whole numbers."""
    first = next((index for index, line in enumerate(lines) if re.fullmatch(r"\d{1,4},\d+", line)), None)
    if first is None or any("," in line and not re.fullmatch(r"\d{1,4},\d+", line) for line in lines[first:]):
        return False
    if options.decimal:
        return options.decimal == ","
    above = lines[first - 1] if first else ""
    if "," in above:
        return bool(re.fullmatch(r"[^,]+, ?(mm|cm)", above))
    pairs = [line.split(",") for line in lines[first:] if "," in line]
    whole = [line.isdigit() and len(line) < 4 for line in lines]
    if any(before and "," in line for before, line in zip(whole, lines[1:], strict=False)):
        return True
    if len(pairs) > 2 and all(int(low[0]) < int(high[0]) for low, high in pairwise(pairs)):
        return False
    if parse_heading(above).role or above.isdigit():
        return True
    if all(len(pair[1]) == 1 for pair in pairs):
        raise InputError(
            f"{log.source}: the line {shown(lines[first])} may be one number or two. "
            "Give --decimal , if it is one, or --separator , if it is two."
        )
    return False


def _tabs_are_doubled(text: str) -> bool:
    """Tabs are padding, not blank cells, if rows differ in their number of tabs and agree in their number of values."""
    if "\t\t" not in text:
        return False
    rows = {line for line in text.split("\n") if "\t" in line.strip() and not line.startswith("#")}
    values = {len(re.findall(r"[^\t]+", line)) for line in rows}
    return len(values) == 1 and len({line.count("\t") for line in rows}) > 1


def _split_lines(text: str, separator: str, log: Log) -> Grid:
    content = text.encode(errors="replace")
    codes = np.frombuffer(content, np.uint8)
    is_end = codes == ord("\n")
    check_shape(log.source, int(np.count_nonzero(is_end)), 1)
    ends = np.flatnonzero(is_end)
    marks = np.flatnonzero(codes == ord(separator))
    if '"' in text:
        quotes = np.flatnonzero(codes == ord('"'))
        opening = codes[quotes[::2] - 1]
        starts_field = (opening == ord(separator)) | (opening == ord("\n")) | (opening == ord('"'))
        if (np.searchsorted(quotes, ends) % 2).any() or not starts_field.all():
            return _split_records(text, separator, log)
        marks = marks[np.searchsorted(quotes, marks) % 2 == 0]
    widths = np.diff(np.searchsorted(marks, ends), prepend=0) + 1
    width = int(widths.max())
    check_shape(log.source, ends.size, width)
    # A first line of the full width keeps pandas from taking a title's width for the table's.
    content = separator.join(['""'] * width).encode() + b"\n" + content
    try:
        frame = pd.read_csv(
            io.BytesIO(content), sep=separator, header=None, dtype=object, na_filter=False, skip_blank_lines=False
        )
    except pd.errors.ParserError:
        return _split_records(text, separator, log)
    return Grid([frame[name].to_numpy()[1:] for name in frame], np.arange(1, len(frame)), log, widths)


def _split_records(text: str, separator: str, log: Log) -> Grid:
    """The slower way, for quotes that span lines or stand inside a cell."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    lines = [1]
    try:
        for row in reader:
            if reader.line_num > lines[-1] and _swallows_rows(row, rows, separator):
                raise csv.Error
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(
            f"{log.place(lines[-1])}: a quotation mark opens a cell that runs over the rows below. Remove or close it."
        ) from None
    return replace(Grid.from_rows(rows, lines[:-1], log), widths=np.array([len(row) for row in rows]))


def _swallows_rows(row: list[str], earlier: list[list[str]], separator: str) -> bool:
    separators = len(earlier[-1] if earlier else row) - 1
    return any(
        line.count(separator) >= separators and re.search(r"\d", line) for cell in row for line in cell.split("\n")[1:]
    )
