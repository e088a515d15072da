"""Say how far a pass over the cases of a large sweep has come. It can take minutes, and comes before any run."""

import contextlib
import contextvars
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

_FEWEST_REPORTED = 1000
_SECONDS_BETWEEN_LINES = 3
# Scenarios are checked wherever one is read, as in opening a results file, so the listener is not an argument.
_LISTENER: contextvars.ContextVar[Callable[[str], None] | None] = contextvars.ContextVar("listener", default=None)


@contextlib.contextmanager
def reporting_cases(note: Callable[[str], None]) -> Iterator[None]:
    """Send the lines of `with_progress` to a function, inside the block."""
    token = _LISTENER.set(note)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def with_progress(cases: Iterable[Item], count: int, doing: str) -> Iterator[Item]:
    """Yield each case. If there are many, say what is being done before the first, and again every few seconds."""
    note, next_line = _LISTENER.get(), time.monotonic()
    for done, case in enumerate(cases):
        if note and count >= _FEWEST_REPORTED and (now := time.monotonic()) >= next_line:
            note(f"{doing}: {done:,} of {count:,} cases.")
            next_line = now + _SECONDS_BETWEEN_LINES
        yield case
