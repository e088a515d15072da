"""The worker processes of one machine."""

import contextlib
import itertools
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor

from midas.campaign.batches import BatchRequest, run_batch
from midas.campaign.coverage import Batch
from midas.campaign.progress import Reporter
from midas.errors import InputError, WorkerError
from midas.simulation.variables import Arrays

FinishedBatches = Generator[tuple[Batch, Arrays], None, None]

# The cores that a job was given on this machine by Slurm, PBS Pro, Torque, SGE and LSF.
_ALLOCATIONS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")
_DEATHS_IN_A_ROW = 3
_SECONDS_WORTH_WORKERS = 3.0  # of work that is left. Each takes about half of that to start.
_MOST_SENT_TOGETHER, _FEWEST_TURNS = 8, 4  # batches, and times that each worker is sent some


def worker_count(jobs: int | None) -> int:
    """Return how many workers `jobs` asks for. By default, one for each core that this process may use."""
    if jobs is None or jobs == -1:
        import joblib

        allocated = [int(cores) for name in _ALLOCATIONS if (cores := os.environ.get(name, "")).isdecimal()]
        return max(min([joblib.cpu_count(), *allocated]), 1)  # joblib heeds the affinity and a container's quota
    if jobs < 1:
        raise InputError(f"jobs is {jobs}, and must be at least 1. Leave it out to use every core.")
    return jobs


@contextlib.contextmanager
def children_ignore_ctrl_c() -> Iterator[None]:
    """Start processes that leave Ctrl-C, which a terminal sends to them all, to this one."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


class Joblib:
    """Worker processes, which are replaced if one dies. A single worker is this process itself.

    If `jobs` is left out, work that looks small is also done here, unless it turns out to be slow.
    """

    def __init__(self, jobs: int | None) -> None:
        self._is_default = jobs is None
        self._workers = 1 if jobs is None else worker_count(jobs)

    @contextlib.contextmanager
    def started(self, replicates: int, *, looks_small: bool) -> Iterator[int]:
        """Give the number of workers."""
        if self._is_default and not looks_small:
            self._is_default, self._workers = False, worker_count(None)
        self._workers = min(self._workers, replicates)
        yield self._workers

    def run(self, requests: Sequence[BatchRequest], reporter: Reporter) -> FinishedBatches:
        """Yield each batch as it is finished."""
        if self._is_default:
            requests = yield from _while_quick(requests)
            self._workers = min(worker_count(None), len(requests)) if requests else 1
            if self._workers > 1:
                reporter.note(f"The rest will run on {self._workers} workers.")
        if self._workers == 1:
            yield from map(run_batch, requests)
            return
        waiting, deaths = {request.batch: request for request in requests}, 0
        while waiting:
            try:
                with contextlib.closing(self._attempt(list(waiting.values()))) as arriving:
                    for batch, arrays in arriving:
                        del waiting[batch]
                        deaths = 0
                        yield batch, arrays
            except BrokenExecutor:
                if (deaths := deaths + 1) == _DEATHS_IN_A_ROW:
                    raise WorkerError(next(iter(waiting))) from None
                reporter.note("A worker died. Its batch will be run again.")

    def _attempt(self, requests: list[BatchRequest]) -> FinishedBatches:
        import joblib

        with (
            joblib.parallel_config("loky", inner_max_num_threads=1, initializer=_start_worker, initargs=(os.getpid(),)),
            joblib.Parallel(self._workers, batch_size=1, return_as="generator_unordered") as pool,
        ):
            with children_ignore_ctrl_c():
                arriving = pool(map(joblib.delayed(_run_batches), _sent_together(requests, self._workers)))
            try:
                for finished in arriving:
                    yield from finished
            finally:
                with warnings.catch_warnings(action="ignore"):  # joblib warns of the batches that a stop cancels
                    arriving.close()


def _while_quick(requests: Sequence[BatchRequest]) -> Generator[tuple[Batch, Arrays], None, Sequence[BatchRequest]]:
    """Run batches here, and return the rest once they would repay workers. The first also waits for the kernels."""
    for done, request in enumerate(requests, 1):
        started = time.monotonic()
        yield run_batch(request)
        if done > 1 and (time.monotonic() - started) * (len(requests) - done) > _SECONDS_WORTH_WORKERS:
            return requests[done:]
    return []


def _sent_together(requests: Sequence[BatchRequest], workers: int) -> Iterator[list[BatchRequest]]:
    """Keep the cases of some replicates on one worker, where they share the reference points of drawn settings."""
    most = max(min(_MOST_SENT_TOGETHER, len(requests) // (_FEWEST_TURNS * workers)), 1)
    for _, group in itertools.groupby(requests, lambda request: request.batch.replicates):
        alike = list(group)
        size = most if alike[0].case.drawn else 1
        yield from (alike[first : first + size] for first in range(0, len(alike), size))


def _run_batches(requests: list[BatchRequest]) -> list[tuple[Batch, Arrays]]:
    return list(map(run_batch, requests))


def _start_worker(parent: int) -> None:
    """Tie a worker to its parent as it starts, since it may never be sent a batch."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, or if it replaces another, it has not inherited this
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """End this worker if its parent is killed. It would otherwise hold its memory and the job's output for minutes."""
    if sys.platform == "win32":  # there a worker's parent may be a launcher, and its number never changes
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(1)
