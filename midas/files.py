"""Writing files safely: whole or not at all, with names from users kept as text."""

import contextlib
import errno
import math
import os
import re
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from midas.errors import InputError
from midas.words import encodable

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]

# Windows will not replace or remove a file that is open, as each new one briefly is in a virus scanner or OneDrive.
_OPEN_FILES_ARE_HELD = sys.platform == "win32"
_PAUSES = (0.01, 0.03, 0.1, 0.3, 1, 2)  # seconds


@contextlib.contextmanager
def replacing(path: Path, *, folder: Path | None = None, prefix: str = ".") -> Iterator[Path]:
    """Give a temporary path to write to. On success it is flushed to the disk and takes the place of `path`.

    It lies beside `path`, or in a `folder` on the same disk.
    """
    temporary = (folder or path.parent) / f"{prefix}{uuid.uuid4().hex}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        _patiently(lambda: _flush(temporary))
        _patiently(lambda: temporary.replace(path))
        _flush_folder(path.parent)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def remove(path: Path) -> None:
    """Remove a file, if it is there."""
    try:
        _patiently(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise cannot_write(path, error) from None


def _patiently(act: Callable[[], object]) -> None:
    for pause in _PAUSES if _OPEN_FILES_ARE_HELD else ():
        with contextlib.suppress(PermissionError):
            act()
            return
        time.sleep(pause)
    act()


def _flush(path: Path) -> None:
    with path.open("r+b") as written:  # Windows flushes only what is open for writing
        try:
            os.fsync(written.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # which say that this disk never does
                raise


def _flush_folder(folder: Path) -> None:
    """Make a renaming outlast a loss of power, before anything is removed on the strength of it."""
    with contextlib.suppress(OSError):  # Windows, and some shared disks, cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def has_locks(folder: Path) -> bool:
    """Whether a folder's disk has file locks. Lustre and NFS may be mounted without.

    filelock does not say. By its version, it takes their lack for another holder, or fails, or leaves a mark that
    outlasts a killed job.
    """
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder, prefix=".", suffix=".tmp") as probe:
        try:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True


def cannot_write(path: Path, error: OSError) -> InputError:
    """Word a failure to write."""
    cause = os.strerror(error.errno) if error.errno else str(error)
    remedy = "Check the folder and its free space, or choose another."
    if _OPEN_FILES_ARE_HELD and isinstance(error, PermissionError):
        remedy = "Close it in any program that has it open, or choose another folder."
    return InputError(f"{path} cannot be written: {cause}. {remedy}")


def file_name(name: str) -> str:
    """Turn a name from a user's file into one plain file name, valid on every system."""
    plain = re.sub(r"[^\w.-]+", "_", name).strip(".-")[:60] or "unnamed"
    return f"_{plain}" if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", plain, re.IGNORECASE) else plain


def as_text_cell(value: Any) -> Any:
    """Keep a spreadsheet from reading text as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def csv_text(table: "pd.DataFrame", *, header: bool = True) -> str:
    """Write a table as CSV in which no cell is a formula."""
    safe = table.rename(columns=as_text_cell)
    for column in safe.select_dtypes(exclude="number"):
        safe[column] = safe[column].map(as_text_cell)
    return safe.to_csv(index=False, header=header, lineterminator="\n")


def as_paths(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """Take one path, or several."""
    return [Path(given)] if isinstance(given, str | os.PathLike) else list(map(Path, given))


def is_page(path: PathLike) -> bool:
    """Say whether a file is a page that midas wrote."""
    try:
        with Path(path).open("rb") as file:
            return b'<meta name="generator" content="midas ' in file.read(500)
    except OSError:
        return False


def refuse_folder(path: Path, *, example: str = "results.h5") -> None:
    """Refuse a folder where a file is to go."""
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it does not raise on a name that is too long
        raise InputError(f"{path} is a folder. Give a file name, such as {path / example}.")


def refuse_existing(path: Path, *, overwrite: bool) -> None:
    """Refuse to replace a file unasked."""
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} is already there. Choose another name, or replace it with --overwrite.")


def refuse_outputs(page: Path, other: Path | None, inputs: Iterable[Path | None], *, overwrite: bool) -> None:
    """Refuse, before any work, a page and a second file that would replace a folder, an input or each other."""
    taken = [os.path.realpath(path) for path in inputs if path]
    for path in filter(None, (page, other)):
        if os.path.isdir(path) or os.path.realpath(path) in taken:  # noqa: PTH112
            raise InputError(f"{path} is a folder, or a file that this command already uses. Choose another name.")
        refuse_existing(path, overwrite=overwrite or (path is page and is_page(path)))
        taken.append(os.path.realpath(path))


def write_texts(texts: Mapping[Path, str], *, overwrite: bool) -> list[Path]:
    """Write some UTF-8 files. Unless `overwrite` allows it, none is written if any is already there."""
    for path in texts:
        refuse_existing(path, overwrite=overwrite)
    for path, text in texts.items():
        with replacing(path) as temporary:
            temporary.write_bytes(encodable(text).encode())
    return list(texts)


def json_ready(value: Any) -> Any:
    """Turn arrays and tuples into lists, and a number that is not finite into None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {name: json_ready(part) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
