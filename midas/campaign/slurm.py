"""Submit what a campaign lacks to Slurm, as a job array and a merge job that waits for it."""

import math
import re
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from midas.campaign.coverage import Shard, as_ranges, mask_of, stretches
from midas.campaign.destination import Destination, results_path
from midas.campaign.forecast import check_stocks
from midas.campaign.identity import Campaign
from midas.campaign.job_scripts import Slurm
from midas.campaign.parts import claimed
from midas.campaign.plugins import load_plugin_files, with_plugins
from midas.campaign.slurm_queue import JOBS, call_slurm, queued_jobs, slurm_folder
from midas.errors import InputError, naming_keywords
from midas.files import PathLike, as_paths, file_name, write_texts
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


@naming_keywords
def submit(
    scenario: Scenario,
    *,
    out: PathLike | None = None,
    slurm: Slurm | None = None,
    plugins: Iterable[PathLike] = (),
    overwrite: bool = False,
    dry_run: bool = False,
) -> Submission:
    """Send the runs that `out` lacks to Slurm, as a job array, and a job that then merges them into it.

    Args:
        slurm: What to ask for.
        plugins: Python files with procedures of your own.
        dry_run: Only return the scripts. Nothing is written or sent.
    """
    out, slurm = results_path(scenario, out).absolute(), slurm or Slurm()
    files = [plugin.absolute() for plugin in as_paths(plugins)]
    campaign, folder = Campaign(with_plugins(scenario, load_plugin_files(files).procedures)), slurm_folder(out)
    destination = Destination(out, campaign, overwrite=overwrite)
    if destination.is_finished(destination.unstored()):
        return Submission(folder)
    check_stocks(campaign.scenario)
    if not overwrite:
        destination.parts.check_free()
    if dry_run:
        return _plan(destination, folder, files, slurm, overwrite)
    if not shutil.which("sbatch"):
        raise InputError("sbatch is not on this machine. Submit from a login node, or see the scripts with --dry-run.")
    with claimed(out):
        if queued := " ".join(queued_jobs(folder)):
            raise InputError(
                f"this campaign is still in the queue. Wait for it, or end it first with: scancel {queued}"
            )
        destination.parts.start(overwrite=overwrite)
        destination.parts.drop_damaged(destination.unstored())
        planned = _plan(destination, folder, files, slurm, overwrite)
        texts = {folder / name: text for name, text in planned.scripts.items()}
        write_texts({folder / "scenario.toml": campaign.scenario.to_toml(), **texts}, overwrite=True)
    jobs: dict[str, str] = {}
    for script in planned.scripts:
        # After `afterok`, one lost task would leave the merge queued for ever. This way it runs, and names the gap.
        jobs[script] = _sbatch(folder, script, [f"--dependency=afterany:{job}" for job in jobs.values()])
        write_texts({folder / JOBS: ",".join(jobs.values())}, overwrite=True)
    return replace(planned, jobs=jobs)


def _plan(destination: Destination, folder: Path, plugins: Sequence[Path], slurm: Slurm, overwrite: bool) -> Submission:
    scenario, unstored = destination.campaign.scenario, destination.unstored()
    procedures, work = len(scenario.base.procedures), stretches(unstored)
    missing = unstored & ~mask_of(scenario, destination.parts.batches())
    count = slurm.tasks or min(math.ceil(procedures * unstored.sum() / (_RUNS_PER_TASK * slurm.cpus)), _MOST_TASKS)
    count = min(count, int(unstored.sum()))
    tasks = [i for i in range(1, count + 1) if any(missing[share.place].any() for share in Shard(i, count).of(work))]

    name, scripts = f"midas-{file_name(scenario.name)}", {}
    where: list[str | Path] = ["--out", destination.out, *["--overwrite"] * overwrite]
    if tasks:
        plugin_flags = [word for plugin in plugins for word in ("--plugin", str(plugin))]
        arguments = ["task", folder / "scenario.toml", *where, *plugin_flags]
        scripts["tasks.sh"] = slurm.task_script(name, folder, as_ranges(tasks), arguments, count)
    scripts["merge.sh"] = slurm.merge_script(name, folder, ["merge", destination.parts.folder, *where])
    return Submission(folder, procedures * int(missing.sum()), tuple(tasks), scripts)


def _sbatch(folder: Path, script: str, options: list[str]) -> str:
    # sbatch puts its environment variables before a script's directives. What was asked for here must come first.
    asked = re.findall(r"^#SBATCH --([\w-]+)", (folder / script).read_text("utf-8"), re.MULTILINE)
    overruling = [name for option in asked for name in _VARIABLES.get(option, [option.upper().replace("-", "_")])]
    unset = {f"SBATCH_{name}" for name in (*overruling, "ARRAY_INX", "WAIT")}
    # From the folder, the logs need no path, which a directive could not hold safely.
    sent = call_slurm(["sbatch", "--parsable", *options, script], folder, unset)
    numbers = [job for line in sent.stdout.splitlines() if (job := line.partition(";")[0].strip()).isdecimal()]
    if sent.returncode or not numbers:
        reason, remedy = (sent.stderr or sent.stdout).strip(), ""
        if options:
            remedy = "\nThe tasks are queued: when they end, submit again to merge them."
        elif re.search("job array|MaxSubmit", reason):
            remedy = "\nThis cluster limits the size of an array, or the jobs in its queue. Ask for fewer --tasks."
        raise InputError(f"Slurm refused {folder / script}: {reason}{remedy}")
    return numbers[-1]
