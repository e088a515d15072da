"""The choice of where batches run."""

import contextlib
from collections.abc import Sequence
from typing import Protocol

from midas.campaign.batches import BatchRequest
from midas.campaign.progress import Reporter
from midas.campaign.workers import FinishedBatches, Joblib, worker_count
from midas.errors import InputError, suggest

BACKENDS = ("joblib", "dask")


class Backend(Protocol):
    """Somewhere to run batches."""

    def started(self, replicates: int) -> contextlib.AbstractContextManager[int]:
        """Make ready for this much work, and give the number of workers."""

    def run(self, requests: Sequence[BatchRequest], reporter: Reporter) -> FinishedBatches:
        """Yield each batch as it is finished."""


def choose_backend(name: str, jobs: int | None, scheduler: object) -> Backend:
    """Check the options that say where batches run."""
    if name not in BACKENDS:
        raise InputError(f"there is no backend {name}. {suggest(str(name), BACKENDS)}")
    if name == "joblib" and scheduler is None:
        return Joblib(worker_count(jobs))
    from midas.campaign.dask_workers import Dask

    if scheduler is not None and jobs is not None:
        raise InputError("--jobs cannot go with --scheduler, whose cluster has its own workers.")
    return Dask(worker_count(jobs), scheduler)
