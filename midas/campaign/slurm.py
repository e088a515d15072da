"""Submit what a campaign lacks to Slurm, as a job array and a merge job that waits for it."""

import math
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from midas.campaign.coverage import Shard, as_ranges, mask_of
from midas.campaign.destination import Destination
from midas.campaign.forecast import check_stocks
from midas.campaign.identity import Campaign
from midas.campaign.job_scripts import Slurm
from midas.campaign.parts import claimed
from midas.campaign.plugins import with_plugins
from midas.campaign.slurm_queue import (
    SCENARIO,
    Job,
    call_slurm,
    directive_words,
    forget_jobs,
    record_jobs,
    refuse_queued,
    slurm_folder,
)
from midas.errors import InputError
from midas.files import file_name, write_texts
from midas.scenario.scenario import Scenario

_RUNS_PER_TASK = 2000
_MOST_TASKS = 100  # by default. Slurm's own limit is 1,000 unless a cluster raises it.
# An option's environment variable is SBATCH_ and its name, but for these.
_MEMORY = ("MEM_PER_NODE", "MEM_PER_CPU", "MEM_PER_GPU")
_VARIABLES = {"time": ("TIMELIMIT",), "mem": _MEMORY, "mem-per-cpu": _MEMORY}


@dataclass(frozen=True)
class Submission:
    """What was sent to Slurm, or would have been.

    Attributes:
        folder: Where the scripts, the logs and the compiled kernels go.
        runs: The runs that are missing.
        tasks: The tasks of the array that have any of them.
        scripts: The text of each script, by file name. There are none if there is nothing to do.
        jobs: The number that Slurm gave each script.
    """

    folder: Path
    runs: int = 0
    tasks: tuple[int, ...] = ()
    scripts: dict[str, str] = field(default_factory=dict)
    jobs: dict[str, str] = field(default_factory=dict)


def submit_campaign(
    scenario: Scenario,
    out: Path,
    slurm: Slurm,
    plugins: Sequence[Path],
    classes: Mapping[str, type],
    *,
    overwrite: bool,
    dry_run: bool,
) -> Submission:
    """Send what `out` lacks to Slurm. `classes` are the procedures of the files `plugins`. All paths are absolute."""
    if not dry_run:
        refuse_queued(out)
    campaign, folder = Campaign(with_plugins(scenario, classes)), slurm_folder(out)
    destination = Destination(out, campaign, overwrite=overwrite)
    if destination.is_finished(destination.unstored()):
        return Submission(folder)
    check_stocks(campaign.scenario)
    if not overwrite:
        destination.parts.check_free()
    if dry_run:
        return _plan(destination, folder, plugins, slurm, overwrite)
    if not shutil.which("sbatch"):
        raise InputError("sbatch is not on this machine. Submit from a login node, or see the scripts with --dry-run.")
    jobs: dict[str, Job] = {}

    def send(script: str) -> None:
        jobs[script] = _sbatch(folder, script, slurm, after=jobs.get("tasks.sh"))
        record_jobs(out, jobs.values())

    with claimed(out):  # until the array is on record, so that no other writer finds the file free
        refuse_queued(out)
        destination = Destination(out, campaign, overwrite=overwrite)  # as it is now that it is held
        destination.parts.start(overwrite=overwrite)
        forget_jobs(out)
        destination.parts.drop_damaged(destination.unstored())
        planned = _plan(destination, folder, plugins, slurm, overwrite)
        texts = {folder / name: text for name, text in planned.scripts.items()}
        write_texts({folder / SCENARIO: campaign.scenario.to_toml(), **texts}, overwrite=True)
        if planned.tasks:
            send("tasks.sh")
    send("merge.sh")  # which may start at once, and has to hold the file itself
    return replace(planned, jobs={script: job.number for script, job in jobs.items()})


def _plan(destination: Destination, folder: Path, plugins: Sequence[Path], slurm: Slurm, overwrite: bool) -> Submission:
    scenario, unstored = destination.campaign.scenario, destination.unstored()
    procedures = len(scenario.base.procedures)
    missing = ~mask_of(scenario, destination.parts.batches())[unstored]
    count = slurm.tasks or min(math.ceil(procedures * unstored.sum() / (_RUNS_PER_TASK * slurm.cpus)), _MOST_TASKS)
    count = min(count, int(unstored.sum()))
    tasks = [i for i in range(1, count + 1) if missing[Shard(i, count).among(missing.size)].any()]

    name, scripts = f"midas-{file_name(scenario.name)}", {}
    where: list[str | Path] = ["--out", destination.out, *["--overwrite"] * overwrite]
    if tasks:
        plugin_flags = [word for plugin in plugins for word in ("--plugin", str(plugin))]
        arguments = ["task", folder / SCENARIO, *where, *plugin_flags]
        scripts["tasks.sh"] = slurm.task_script(name, folder, as_ranges(tasks), arguments, count)
    scripts["merge.sh"] = slurm.merge_script(name, folder, ["merge", destination.parts.folder, *where])
    return Submission(folder, procedures * int(missing.sum()), tuple(tasks), scripts)


def _sbatch(folder: Path, script: str, slurm: Slurm, after: Job | None) -> Job:
    # sbatch puts its environment variables before a script's directives. What was asked for here must come first.
    asked = re.findall(r"^#SBATCH --([\w-]+)", (folder / script).read_text("utf-8"), re.MULTILINE)
    overruling = [name for option in asked for name in _VARIABLES.get(option, [option.upper().replace("-", "_")])]
    unset = {f"SBATCH_{name}" for name in (*overruling, "ARRAY_INX", "WAIT")}
    # The user's options may be spelled in many ways. On the command line, each comes before its variable.
    options = [word for option in slurm.sbatch for word in directive_words(option)]
    if after:
        # After `afterok`, one lost task would leave the merge queued for ever. This way it runs, and names the gap.
        options += [*after.cluster_options, f"--dependency=afterany:{after.number}"]
    # From the folder, the logs need no path, which a directive could not hold safely.
    sent = call_slurm(["sbatch", "--parsable", *options, script], folder, unset)
    jobs = list(filter(None, map(Job.parse, sent.stdout.splitlines())))
    if sent.returncode or not jobs:
        reason, remedy = (sent.stderr or sent.stdout).strip(), ""
        if after:
            remedy = "\nThe tasks are queued: when they end, submit again to merge them."
        elif re.search("job array|MaxSubmit", reason):
            remedy = "\nThis cluster limits the size of an array, or the jobs in its queue. Ask for fewer --tasks."
        raise InputError(f"Slurm refused {folder / script}: {reason}{remedy}")
    return jobs[-1]
