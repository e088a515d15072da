"""The text of Slurm job scripts. A path or a name reaches one only as a quoted shell word."""

import os
import re
import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from midas.campaign.slurm_queue import directive_words
from midas.errors import InputError
from midas.words import encodable

_NAME = r"[\w.+@/,-]+"
_TIME = r"\d+(-\d+)?(:\d+){0,2}|(?i:infinite|unlimited)"
_LOG_PATTERNS = {"%A": "${SLURM_ARRAY_JOB_ID}", "%a": "${SLURM_ARRAY_TASK_ID}", "%j": "${SLURM_JOB_ID}"}
_FORMS = {
    "partition": (_NAME, "short"),
    "account": (_NAME, "fish01"),
    "time": (_TIME, "2:00:00"),
    "merge_time": (_TIME, "2:00:00"),
    "memory": (r"\d+([KMGTkmgt][Bb]?)?", "2G"),
}


@dataclass(frozen=True, kw_only=True)
class Slurm:
    """What to ask of Slurm. What is None is left to the cluster's defaults.

    Attributes:
        tasks: The tasks of the job array. By default one for every 2,000 runs, and at most 100.
        cpus: Cores, and so workers, for each task.
        at_once: The most tasks that may run together.
        time, memory: For each task, as sbatch takes them.
        merge_time: For the merge job. By default `time`.
        setup: Shell lines to run first, such as "module load python".
        sbatch: More options for both jobs, such as "--qos=long".
        python: The interpreter on the nodes. By default this one.
    """

    tasks: int | None = None
    cpus: int = 1
    at_once: int | None = None
    partition: str | None = None
    account: str | None = None
    time: str | None = None
    merge_time: str | None = None
    memory: str | None = None
    setup: Sequence[str] = ()
    sbatch: Sequence[str] = ()
    python: str | None = None

    def __post_init__(self) -> None:
        for name in "tasks", "cpus", "at_once":
            if (count := getattr(self, name)) is not None and (type(count) is not int or count < 1):
                raise InputError(f"{name} is {count}, and must be a whole number of at least 1.")
        for name, (form, example) in _FORMS.items():
            if (text := getattr(self, name)) is not None and not re.fullmatch(form, str(text), re.ASCII):
                raise InputError(f"{name} is {text!r}, which Slurm would not take. Write it like {example}.")
        for name in "setup", "sbatch":
            if isinstance(lines := getattr(self, name), str):
                object.__setattr__(self, name, (lines,))
        for option in self.sbatch:
            if not option.startswith("-") or not option.isprintable():
                raise InputError(f"the sbatch option is {option!r}. Write one line, such as --sbatch=--qos=long.")
            try:
                words = directive_words(option)
            except ValueError:
                raise InputError(f"the sbatch option {option} ends inside a quotation. Close it.") from None
            if any(re.match(r"--ar|-a", word) for word in words):
                raise InputError(f"the sbatch option {option} would lose or repeat runs. Use --tasks and --at-once.")
        for line in self.setup:
            if encodable(line) != line:
                raise InputError(f"the setup line {encodable(line)} is not UTF-8 text. Write such a byte as $'\\xff'.")

    def task_script(self, name: str, folder: Path, array: str, arguments: Sequence[str | Path], count: int) -> str:
        """Return the job array's script. Each task runs `midas` with some arguments and its own I/`count`."""
        throttle = f"%{self.at_once}" if self.at_once else ""
        asked = {"array": array + throttle, "cpus-per-task": self.cpus, "time": self.time}
        command = f'{self._midas([*arguments, "--jobs", str(self.cpus)])} "$SLURM_ARRAY_TASK_ID/{count}"'
        return self._script(name, folder, asked, "task-%A_%a.log", command)

    def merge_script(self, name: str, folder: Path, arguments: Sequence[str | Path]) -> str:
        """Return the merge job's script."""
        asked = {"cpus-per-task": 1, "time": self.merge_time or self.time}
        return self._script(name, folder, asked, "merge-%j.log", self._midas(arguments))

    def _midas(self, arguments: Sequence[str | Path]) -> str:
        # -P keeps a folder that happens to be called midas from being imported.
        return "exec " + " ".join(map(_quoted, [self.python or sys.executable, "-P", "-m", "midas", *arguments]))

    def _script(self, name: str, folder: Path, asked: Mapping[str, object], log: str, command: str) -> str:
        redirection = []
        if re.search(r"[%\\]", str(folder)):  # Slurm reads these as patterns, and then cannot start the job
            expanded = re.sub("%.", lambda pattern: _LOG_PATTERNS[pattern[0]], log)
            log, redirection = "/dev/null", [f'exec >>{_quoted(folder)}/"{expanded}" 2>&1']
        shared = {"partition": self.partition, "account": self.account, "mem": self.memory}
        directives = {"job-name": name, "nodes": 1, "ntasks": 1, **asked, "output": log, **shared}
        directives["open-mode"] = "append"  # a task that is pre-empted starts again with the same log
        lines = [
            "#!/bin/bash",
            *(f"#SBATCH --{key}={value}" for key, value in directives.items() if value is not None),
            *(f"#SBATCH {option}" for option in self.sbatch),
            "set -e",  # sbatch reads no directive past this line
            *redirection,
            f"cd {_quoted(Path.cwd())}",
            *self.setup,
            "# The first task to need a kernel compiles it here, and the others wait for it.",
            f'[ -n "${{MIDAS_CACHE:-}}" ] || export MIDAS_CACHE={_quoted(folder / "kernels")}',
            command,
        ]
        return "\n".join(lines) + "\n"


def _quoted(word: str | os.PathLike[str]) -> str:
    """Write one word for bash. Bytes of a path that are not UTF-8 are given by number, so that a script is text."""
    if encodable(text := os.fspath(word)) == text:
        return shlex.quote(text)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(text)) + "'"
