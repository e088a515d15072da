"""The record of a campaign's Slurm jobs, and which of them Slurm still has."""

import contextlib
import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, Self

from midas.campaign.parts import has_label, parts_folder
from midas.errors import InputError
from midas.files import remove, write_texts
from midas.words import cancel_command

SCENARIO = "scenario.toml"

_JOBS = "jobs.txt"
_LOST = "lost.txt"
_LONGEST_WAIT = 120  # seconds, for squeue


class Job(NamedTuple):
    """A job's number, and its cluster if sbatch named one."""

    number: str
    cluster: str | None

    @classmethod
    def parse(cls, text: str) -> Self | None:
        """Read NUMBER or NUMBER;CLUSTER, as `sbatch --parsable` prints them. Return None for anything else."""
        match = re.fullmatch(r"(\d+)(?:;(\S*))?", text.strip())
        return cls(match[1], match[2] or None) if match else None

    @property
    def cluster_options(self) -> list[str]:
        """What sends one of Slurm's commands to this job's cluster."""
        return [f"--clusters={self.cluster}"] if self.cluster else []

    def __str__(self) -> str:
        return ";".join(filter(None, self))


def slurm_folder(out: Path) -> Path:
    """Return where the scripts and logs of a results file are kept."""
    return out.with_name(f"{out.name}.slurm")


def record_jobs(out: Path, jobs: Iterable[Job]) -> None:
    """Keep the jobs that were submitted for a results file."""
    write_texts({slurm_folder(out) / _JOBS: ",".join(map(str, jobs))}, overwrite=True)


def forget_jobs(out: Path) -> None:
    """Drop the record of a submission that has ended, so that Slurm is not asked about it again."""
    for name in _JOBS, _LOST:
        if os.path.isfile(path := slurm_folder(out) / name):  # noqa: PTH113 - a name that is too long is no error
            remove(path)


def lost_work_error(out: Path, cause: str | None = None) -> InputError:
    """Return the error of a job whose work has gone, and leave word of it for `lost_work`."""
    cause = cause or f"{parts_folder(out).name} was removed, or another run took it over"
    message = f"the work that was submitted for {out} has gone: {cause}. Submit again."
    with contextlib.suppress(InputError):
        write_texts({slurm_folder(out) / _LOST: message}, overwrite=True)
    return InputError(message)


def lost_work(out: Path) -> str | None:
    """Say so if a job of the last submission found its work gone."""
    if not os.path.isfile(mark := slurm_folder(out) / _LOST):  # noqa: PTH113
        return None
    return f"Slurm's jobs for {out} found their work gone. Submit again, or delete {mark} if it is not wanted."


def refuse_queued(out: Path) -> None:
    """Refuse to touch a results file, or its batches, unless Slurm is known to have no job for it."""
    if jobs := queued_jobs(out):
        cancel = cancel_command([job.number for job in jobs], jobs[0].cluster)
        raise InputError(f"the campaign for {out} is still in the queue. Wait for it, or end it first with: {cancel}")


def queued_jobs(out: Path) -> list[Job]:
    """Return the submitted jobs that wait or run.

    Raises:
        InputError: If there is work that they may still come for, and Slurm cannot be asked.
    """
    folder = slurm_folder(out)
    if not os.path.isfile(record := folder / _JOBS):  # noqa: PTH113
        return []
    try:
        jobs = list(filter(None, map(Job.parse, record.read_text("utf-8", "replace").split(","))))
        listed = {cluster: _listed(folder, job) for cluster, job in {job.cluster: job for job in jobs}.items()}
    except (OSError, subprocess.SubprocessError) as error:
        if not has_label(parts_folder(out)):
            return []
        reason = (error.stderr if isinstance(error, subprocess.CalledProcessError) else "") or error
        raise InputError(
            f"jobs were submitted for {out}, and squeue cannot say whether they have ended: {str(reason).strip()}\n"
            f"Try again where and when it answers. If you know that they have ended, delete {record}."
        ) from None
    return [job for job in jobs if job.number in listed[job.cluster]]


def _listed(folder: Path, job: Job) -> set[str]:
    """Return the numbers in the queue of a job's cluster. Numbers are used again, so the name must match too."""
    # Without --all, hidden partitions are left out. The user's variables would filter the list, or choose a cluster.
    asked = ["squeue", "--all", "--noheader", "--format=%F", *job.cluster_options]
    if names := _job_names(folder / "merge.sh"):
        asked.append(f"--name={','.join(names)}")
    unset = {"SLURM_CLUSTERS", *(name for name in os.environ if name.startswith("SQUEUE_"))}
    answer = call_slurm(asked, folder, unset, timeout=_LONGEST_WAIT)
    answer.check_returncode()
    return set(map(str.strip, answer.stdout.splitlines()))


def _job_names(script: Path) -> list[str]:
    """Return each name that a script's directives give, in any of sbatch's spellings. There are none if it is gone."""
    try:
        lines = re.findall(r"^#SBATCH (.*)", script.read_text("utf-8", "replace"), re.MULTILINE)
        words = [word for line in lines for word in directive_words(line)]
    except (OSError, ValueError):
        return []
    matches = (re.fullmatch(r"(?:--j[\w-]*=?|-[HkOQsvW]*J)(.*)", word) for word in words)
    return [match[1] or following for match, following in zip(matches, [*words[1:], ""], strict=False) if match]


def directive_words(line: str) -> list[str]:
    """Split what follows #SBATCH into the words of a command line."""
    return shlex.split(line, comments=True)


def call_slurm(
    command: Sequence[str], folder: Path, unset: set[str], timeout: float | None = None
) -> subprocess.CompletedProcess[str]:
    """Run one of Slurm's commands in a folder, without some environment variables."""
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    return subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        timeout=timeout,
        check=False,
    )
