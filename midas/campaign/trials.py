"""Run the trials of a search, and keep their batches until it ends, so that a search that is stopped can go on."""

import contextlib
import hashlib
import math
import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from midas.campaign.batches import BatchRequest
from midas.campaign.coverage import MOST_REPLICATES, Batch
from midas.campaign.parts import load_arrays, save_arrays
from midas.campaign.plugins import fingerprint
from midas.campaign.progress import Reporter
from midas.campaign.provenance import model_hash
from midas.campaign.workers import Joblib
from midas.errors import InputError
from midas.management.procedures.custom import Plugins
from midas.scenario.case import Case
from midas.simulation.variables import BY_RUN, Arrays


class Trials:
    """Runs cases on some workers. A batch's file is named for all that decides its numbers, so none can be stale."""

    def __init__(self, folder: Path, workers: int, reporter: Reporter) -> None:
        self._folder, self._workers, self._reporter = folder, workers, reporter
        self._can_save = True

    def run(self, index: int, case: Case, replicates: range, plugins: Plugins) -> Arrays:
        """Return the arrays of some replicates of a case, simulating only those that are not kept."""
        name = digest_of(model_hash(), case.model_dump_json(), replicates, *map(fingerprint, plugins.values()))
        batches = dict(self._kept(name, replicates))
        first = replicates.start
        size, requests = min(math.ceil(len(replicates) / self._workers), MOST_REPLICATES), []
        for kept in [*batches, range(replicates.stop, replicates.stop)]:
            for start in range(first, kept.start, size):
                batch = Batch(index, range(start, min(start + size, kept.start)))
                requests.append(BatchRequest(batch, case, "", plugins, [], model_hash()))
            first = kept.stop
        with contextlib.closing(Joblib(self._workers).run(requests, self._reporter)) as finished_batches:
            for batch, arrays in finished_batches:
                batches[batch.replicates] = arrays
                self._save(self._folder / f"{name}_{batch.replicates.start}-{batch.replicates.stop}.npz", arrays)
        in_order = [batches[kept] for kept in sorted(batches, key=lambda kept: kept.start)]
        return {
            variable: np.concatenate([arrays[variable] for arrays in in_order], axis=int(variable in BY_RUN))
            for variable in in_order[0]
        }

    def _kept(self, name: str, replicates: range) -> Iterator[tuple[range, Arrays]]:
        """Yield the sound batches in order. Any that overlaps an earlier one is passed over."""
        paths = {}
        with contextlib.suppress(OSError):
            for path in self._folder.glob(f"{name}_*-*.npz"):
                with contextlib.suppress(ValueError):
                    paths[tuple(map(int, path.stem.partition("_")[2].split("-", 1)))] = path
        first = replicates.start
        for (start, stop), path in sorted(paths.items()):
            if start >= first:
                with contextlib.suppress(InputError):
                    yield range(start, stop), load_arrays(path)
                    first = stop

    def _save(self, path: Path, arrays: Arrays) -> None:
        try:
            if self._can_save:
                save_arrays(path, arrays)
        except InputError as error:
            self._can_save = False
            self._reporter.note(f"{error} The search goes on, but could not be resumed from here.")


@contextlib.contextmanager
def kept_trials(folder: Path, workers: int, reporter: Reporter) -> Iterator[Trials]:
    """Give trials whose folder is removed at the end, unless the search was stopped and can go on."""
    is_resumed, had_parent = folder.is_dir(), folder.parent.is_dir()
    if is_resumed:
        reporter.note(f"Going on from the trials in {folder}.")

    def tidy() -> None:
        shutil.rmtree(folder, ignore_errors=True)
        with contextlib.suppress(OSError):
            if not had_parent:
                folder.parent.rmdir()

    try:
        yield Trials(folder, workers, reporter)
    except InputError:  # the same request would only be refused again
        if not is_resumed:
            tidy()
        raise
    tidy()


def digest_of(*values: object) -> str:
    """Return a short name for some values, which is the same in every process."""
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]
