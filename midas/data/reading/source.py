"""Opening a path or a DataFrame. A file is known by its content, not by its extension."""

import os
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from midas.data.reading import limits
from midas.data.reading.account import Log
from midas.data.reading.delimited import split
from midas.data.reading.encoding import decode
from midas.data.reading.grid import Grid
from midas.data.reading.options import ReadOptions
from midas.data.reading.web_page import is_markup, read_web_page
from midas.data.reading.xls import XLS_MARKS, read_xls
from midas.data.reading.xlsx import read_xlsx
from midas.errors import InputError

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed, or a file of R's own",
    b"\x89HDF": "an HDF5 file",
}


def load(source: Source, options: ReadOptions) -> Grid:
    """Return the cells of a text file, a sheet or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return Grid.from_frame(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a reader takes a path or a pandas DataFrame, and was given a {type(source).__name__}.")
    log = Log(os.fspath(source))
    content = _content(Path(source), log)
    if content.startswith(b"PK\x03\x04"):
        return read_xlsx(content, options, log)
    if content.startswith(XLS_MARKS):
        return read_xls(content, options, log)
    for mark, what in _OTHER_FORMATS.items():
        if content.startswith(mark):
            raise InputError(f"{log.source} is {what}. Save the table as CSV or xlsx.")
    text = decode(content, options.encoding, log)
    return (read_web_page if is_markup(text) else split)(text, options, log)


def _content(path: Path, log: Log) -> bytes:
    try:
        if path.stat().st_size <= limits.FILE_BYTES:
            with path.open("rb") as file:
                content = file.read(limits.FILE_BYTES + 1)  # a pipe has no size to ask for
            if len(content) <= limits.FILE_BYTES:
                return content
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{log.source} cannot be read: {cause}. Check the file's name and folder.") from None
    raise InputError(
        f"{log.source} is larger than the limit of {limits.FILE_BYTES / 1e6:.0f} MB. Split it, or drop some columns."
    )
