"""What a campaign says on standard error while it runs."""

import contextlib
import datetime
import time
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from midas.words import encodable

_SECONDS_BETWEEN_LINES = 5


class Reporter:
    """Notes and a progress bar, or nothing if not `enabled`."""

    def __init__(self, enabled: bool) -> None:
        self._console = Console(stderr=True, quiet=not enabled, markup=False, highlight=False, emoji=False)

    def note(self, text: str) -> None:
        """Say one thing."""
        self._console.print(encodable(text), soft_wrap=True)

    @contextlib.contextmanager
    def counting(self, done: int, total: int, workers: int) -> Iterator[Callable[[int], None]]:
        """Give a function that adds a batch's runs. A log file, which cannot show a bar, gets a line now and then."""
        if self._console.is_terminal or self._console.is_jupyter:
            columns = BarColumn(), MofNCompleteColumn(), TextColumn("runs, time left"), TimeRemainingColumn()
            with Progress(*columns, console=self._console, transient=True, disable=self._console.quiet) as bar:
                task = bar.add_task("", total=total, completed=done)
                yield lambda runs: bar.advance(task, runs)
            return

        yield _Log(self.note, done, total, workers).advance


class _Log:
    """Lines of progress. The pace leaves out each worker's first batch, which waits for imports and for compiling."""

    def __init__(self, note: Callable[[str], None], done: int, total: int, workers: int) -> None:
        self._note, self._done, self._total, self._warming = note, done, total, workers
        self._started = self._warm_at = time.monotonic()
        self._done_when_warm, self._next_line = done, self._started + _SECONDS_BETWEEN_LINES

    def advance(self, runs: int) -> None:
        """Add a finished batch."""
        now = time.monotonic()
        self._done += runs
        if self._warming:
            self._warming -= 1
            self._warm_at, self._done_when_warm = now, self._done
        if now < self._next_line or self._done >= self._total:
            return
        self._next_line = now + max(_SECONDS_BETWEEN_LINES, (now - self._started) / 5)
        line = f"{self._done:,} of {self._total:,} runs"
        if timed := self._done - self._done_when_warm:
            seconds = (now - self._warm_at) / timed * (self._total - self._done)
            line += f", ETA {datetime.timedelta(seconds=round(seconds))}"
        self._note(line)
