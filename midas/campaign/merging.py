"""Join shards, or the batches of a cluster's tasks, into one results file."""

import shutil
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path

from midas.campaign.completed_runs import CompletedRuns
from midas.campaign.destination import Destination, holds_whole
from midas.campaign.identity import Campaign
from midas.campaign.parts import claimed, has_label
from midas.campaign.slurm_queue import SCENARIO, forget_jobs, lost_work_error, refuse_queued, slurm_folder
from midas.campaign.writing import write_results
from midas.errors import InputError
from midas.scenario.loading import load_scenario
from midas.words import listed


def merge_campaign(paths: Sequence[Path], out: Path, *, partial: bool, overwrite: bool) -> None:
    """Write the runs under some paths to `out`. Shards are left as they are, and `out`'s own batches are removed."""
    with claimed(out) as folder:
        if not has_label(folder) and [path.resolve() for path in paths] == [folder.resolve()]:
            _refuse_lost_work(out)
        completed = CompletedRuns(paths, without=out if overwrite else None)
        if completed.problems:
            raise InputError("\n".join(completed.problems))
        waiting = [parts for parts in completed.folders if parts.folder.resolve() == folder.resolve()]
        # A merge that finishes the queued work loses none of it. Slurm's own is one, and would find itself.
        if partial or not waiting:
            refuse_queued(out)
        stored = Destination(out, completed.campaign, overwrite=overwrite).stored
        sources = completed.sources
        if stored and all(Path(source.name).resolve() != out.resolve() for source in sources):
            sources = [stored, *sources]  # what is there already is not lost
            completed.done[:, : stored.done.shape[1]] |= stored.done
        if not completed.done.all() and not (partial and completed.done.any()):
            failures = [f"Failed at {failure}" for failure in completed.describe_failures()[:1]]
            state = "is not whole" if completed.done.any() else "has no finished run yet"
            remedy = f"Run or submit what is missing{', or merge what there is with --partial' * (not partial)}."
            if partial and (queued := _queued_if_known(completed)):
                remedy = f"Slurm is still at work on it, as job {listed(queued)}. Try again later."
            raise InputError("\n".join([f"the campaign {state}.", *completed.describe_gaps(), *failures, remedy]))
        done = write_results(out, completed.campaign, sources, folder=folder)
        forget_jobs(out)
        for parts in waiting if done.all() else ():
            parts.finish(done)


def _refuse_lost_work(out: Path) -> None:
    """Fail a merge job that finds no batches, unless what was submitted is in the file already."""
    submitted = slurm_folder(out) / SCENARIO
    if submitted.is_file() and not holds_whole(out, Campaign(load_scenario(submitted))):
        raise lost_work_error(out)


def _queued_if_known(completed: CompletedRuns) -> list[str]:
    try:
        return [job.number for job in completed.queued_jobs()]
    except InputError:
        return []


class Snapshot:
    """What an unfinished campaign has so far, as a results file that lasts as long as this object."""

    def __init__(self, path: Path) -> None:
        folder = Path(tempfile.mkdtemp(prefix="midas-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self._file = folder / "partial.h5"
        merge_campaign([path], self._file, partial=True, overwrite=False)

    def __fspath__(self) -> str:
        return str(self._file)
