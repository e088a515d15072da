"""What is done, missing and failed in a campaign, judged by what is on the disk, and what Slurm still has of it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from midas.campaign.completed_runs import CompletedRuns
from midas.campaign.coverage import mask_of
from midas.campaign.parts import Parts, parts_folder
from midas.campaign.slurm_queue import lost_work
from midas.errors import InputError
from midas.files import PathLike, as_paths


@dataclass(frozen=True)
class Status:
    """The state of a campaign. `done`, `missing` and `failed` count runs, and add up to `runs`.

    Attributes:
        finished: Whether one results file holds it all, and no submitted work is outstanding or was lost.
        gaps: What is not done, in words.
        missing_shards: The numbers of the shards that have no file.
        failures: Why each failed batch failed.
        problems: Files that are damaged or foreign, submitted work that was lost, and a queue that cannot be read.
        queued_jobs: The numbers of the submitted jobs that Slurm still has, waiting or running.
        cluster: The cluster of those jobs, if sbatch named one.
    """

    scenario: str
    finished: bool
    runs: int
    done: int
    missing: int
    failed: int
    gaps: list[str]
    missing_shards: list[int]
    failures: list[str]
    problems: list[str]
    queued_jobs: list[str]
    cluster: str | None


def status(results: PathLike | Iterable[PathLike]) -> Status:
    """Say what is done, missing and failed, for a results file, whether or not it is written yet, or for shards.

    Every unfinished batch is checked for damage.
    """
    completed = CompletedRuns(paths := as_paths(results))
    scenario, problems, undamaged = completed.campaign.scenario, list(completed.problems), []
    for source in completed.sources:
        for batch in source.batches():
            if damage := isinstance(source, Parts) and source.damage(batch):
                problems.append(damage)
            else:
                undamaged.append(batch)
    completed.done = mask_of(scenario, undamaged)
    for folder in (parts_folder(path) for path in paths if path.is_file()):
        if folder not in [parts.folder for parts in completed.folders] and Parts.if_labelled(folder):
            problems.append(f"{folder} holds unfinished work on another scenario. Name that folder to see its state.")
    failures, procedures = completed.failures(), len(scenario.base.procedures)
    done = procedures * int(np.count_nonzero(completed.done))
    failed = procedures * int(np.count_nonzero(mask_of(scenario, failures) & ~completed.done))
    files = [source for source in completed.sources if not isinstance(source, Parts)]
    doubts = list(filter(None, map(lost_work, completed.outs)))
    try:
        jobs = completed.queued_jobs()
    except InputError as error:
        jobs, doubts = [], [*doubts, str(error)]
    return Status(
        scenario=scenario.name,
        finished=not (jobs or doubts) and any(mask_of(scenario, file.batches()).all() for file in files),
        runs=scenario.runs,
        done=done,
        missing=scenario.runs - done - failed,
        failed=failed,
        gaps=completed.describe_gaps(),
        missing_shards=[shard.index for shard in completed.missing_shards()],
        failures=completed.describe_failures(),
        problems=[*doubts, *problems],
        queued_jobs=[job.number for job in jobs],
        cluster=jobs[0].cluster if jobs else None,
    )
