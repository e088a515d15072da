"""The worker processes of one machine."""

import contextlib
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor

import joblib

from midas.campaign.batches import BatchRequest, run_batch
from midas.campaign.coverage import Batch
from midas.campaign.progress import Reporter
from midas.errors import InputError, WorkerError
from midas.simulation.variables import Arrays

FinishedBatches = Generator[tuple[Batch, Arrays], None, None]

# The cores that a job was given on this machine by Slurm, PBS Pro, Torque, SGE and LSF.
_ALLOCATIONS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")
_DEATHS_IN_A_ROW = 3


def worker_count(jobs: int | None) -> int:
    """Return how many workers `jobs` asks for. By default, one for each core that this process may use."""
    if jobs is None or jobs == -1:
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
    """Worker processes, which are replaced if one dies. A single worker is this process itself."""

    def __init__(self, workers: int) -> None:
        self._workers = workers

    @contextlib.contextmanager
    def started(self, replicates: int) -> Iterator[int]:
        """Give the number of workers."""
        self._workers = min(self._workers, replicates)
        yield self._workers

    def run(self, requests: Sequence[BatchRequest], reporter: Reporter) -> FinishedBatches:
        """Yield each batch as it is finished."""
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
        with (
            joblib.parallel_config("loky", inner_max_num_threads=1, initializer=_start_worker, initargs=(os.getpid(),)),
            joblib.Parallel(self._workers, batch_size=1, return_as="generator_unordered") as pool,
        ):
            with children_ignore_ctrl_c():
                arriving = pool(joblib.delayed(run_batch)(request) for request in requests)
            try:
                for finished in arriving:  # noqa: UP028 (`yield from` would close it before the warning is silenced)
                    yield finished
            finally:
                with warnings.catch_warnings(action="ignore"):  # joblib warns of the batches that a stop cancels
                    arriving.close()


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
