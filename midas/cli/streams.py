"""Standard output and error that take any text, and that end a command quietly when their reader has gone."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any


class _Pipe:
    """A stream whose closing always raises BrokenPipeError. Windows raises EINVAL, as it does for much else."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        """Write as the stream does."""
        return _naming_closure(self._stream.write, text)

    def flush(self) -> None:
        """Flush as the stream does."""
        _naming_closure(self._stream.flush)


def _naming_closure(method: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return method(*arguments)
    except OSError as error:
        if error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
        raise


@contextlib.contextmanager
def guarded_streams() -> Iterator[None]:
    """Write UTF-8 inside the block, and turn a closed pipe into exit status 1."""
    streams = sys.stdout, sys.stderr
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe a code page that has no ∞. A path may have bytes that are not UTF-8.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout, sys.stderr = pipes = [stream and _Pipe(stream) for stream in streams]
    try:
        try:
            yield
        finally:
            for pipe in filter(None, pipes):
                pipe.flush()
    except BrokenPipeError:
        for pipe in filter(None, pipes):
            _discard_if_closed(pipe)
        sys.exit(1)
    finally:
        sys.stdout, sys.stderr = streams


def _discard_if_closed(pipe: Any) -> None:
    """Python flushes once more as it exits, and would complain."""
    try:
        pipe.flush()
    except BrokenPipeError:
        with contextlib.suppress(OSError, AttributeError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), pipe.fileno())
