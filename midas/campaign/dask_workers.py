"""Run batches on a Dask cluster. Arrays come back to this process, so the workers need share no disk with it."""

import contextlib
import itertools
import json
import logging
import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from midas.campaign.batches import BatchRequest, run_batch
from midas.campaign.coverage import Batch
from midas.campaign.progress import Reporter
from midas.campaign.workers import FinishedBatches, children_ignore_ctrl_c
from midas.errors import InputError, RunError, WorkerError

try:
    import distributed
except ImportError:
    raise InputError(
        'the Dask backend is not installed. In a clone of midas, run: pip install ".[dask]". '
        'Or add it with: pip install "dask[distributed]"'
    ) from None

_QUEUED_PER_THREAD = 2
_LEAST_QUEUED = 8  # so that a cluster that grows with its queue does grow


def check_scheduler(scheduler: object) -> None:
    """Refuse a scheduler file that is missing or names no scheduler. Dask would wait for one, or take it for a host."""
    if not _is_file(scheduler):
        return
    try:
        json.loads(Path(str(scheduler)).read_bytes())["address"]
    except OSError as error:
        raise InputError(
            f"the Dask scheduler file {scheduler} cannot be read: {error.strerror}. Start the scheduler first, with "
            "dask scheduler --scheduler-file FILE. Or give its address, such as tcp://HOST:8786."
        ) from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{scheduler} is not a Dask scheduler file, which is JSON with an address. "
            "Give the file of dask scheduler --scheduler-file FILE, once it has started."
        ) from None


def _is_file(scheduler: object) -> bool:
    """Whether a file is meant. An address has a protocol or a port."""
    if isinstance(scheduler, str):
        return os.path.isfile(scheduler) or not re.fullmatch(r"\w+://.*|[^/\\]*:\d+", scheduler)  # noqa: PTH113
    return isinstance(scheduler, Path)


class Dask:
    """A cluster of this many local workers, or one given as a client, an address or a scheduler file."""

    def __init__(self, workers: int, scheduler: Any) -> None:
        self._workers, self._scheduler = workers, scheduler
        self._client: Any = None

    @contextlib.contextmanager
    def started(self, replicates: int, *, looks_small: bool) -> Iterator[int]:
        """Start or join the cluster, however small the work, and give the number of workers that it has now."""
        with contextlib.ExitStack() as stack:
            if isinstance(self._scheduler, distributed.Client):
                self._client = self._scheduler
            elif self._scheduler is None:
                with children_ignore_ctrl_c():
                    cluster = distributed.LocalCluster(
                        n_workers=min(self._workers, replicates),
                        threads_per_worker=1,
                        memory_limit=0,  # near a limit Dask pauses a worker, which having nothing to spill stays so
                        dashboard_address=None,
                        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                        silence_logs=logging.CRITICAL,
                    )
                stack.enter_context(cluster)
                self._client = stack.enter_context(distributed.Client(cluster, set_as_default=False))
            else:
                self._client = stack.enter_context(self._connect())
            yield len(self._client.nthreads())

    def run(self, requests: Sequence[BatchRequest], reporter: Reporter) -> FinishedBatches:
        """Yield each batch as it is finished. Dask itself reruns the batches of a worker that is lost."""
        unsent = iter(requests)
        sent: dict[Any, Batch] = {}
        finished = distributed.as_completed(loop=self._client.loop)

        def top_up() -> None:
            room = max(_QUEUED_PER_THREAD * sum(self._client.nthreads().values()), _LEAST_QUEUED) - len(sent)
            for request in itertools.islice(unsent, max(room, 0)):
                sent[future := self._client.submit(run_batch, request, pure=False)] = request.batch
                finished.add(future)

        if not self._client.nthreads():
            reporter.note("Waiting for a worker to join the cluster.")
        try:
            top_up()
            for future in finished:
                batch = sent.pop(future)
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    raise WorkerError(batch) from None
                top_up()
        except (CancelledError, distributed.comm.CommClosedError):
            raise RunError(
                "the Dask scheduler was lost. The finished batches are kept: run the same command to go on."
            ) from None
        finally:
            for future in sent:
                future.release()

    def _connect(self) -> Any:
        where = {"scheduler_file": str(self._scheduler)} if _is_file(self._scheduler) else {"address": self._scheduler}
        try:
            return distributed.Client(**where, set_as_default=False)
        except (OSError, ValueError, TypeError, KeyError, RuntimeError) as error:
            raise InputError(
                f"there is no Dask scheduler at {self._scheduler}: {error}. "
                "Give its address, such as tcp://HOST:8786, or its scheduler file."
            ) from None
