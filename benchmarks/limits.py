"""The seconds and memory that input past a limit, and the largest sweep, take under a cap of 2 GB. It needs Linux.

python -m benchmarks.limits [refusals] [check] [run] [submit]
"""

import itertools
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py

from midas.campaign.provenance import processor

CAP = 2 * 10**9  # bytes of address space
PAST_A_LIMIT = {
    "a dotted key of 100 kB": "a." * 50_000 + "a = 1",
    "5,000 nested lists": "a = " + "[" * 5000 + "]" * 5000,
    "5,000 digits": "a = " + "9" * 5000,
}
STORED = Path(__file__).parents[1] / "tests" / "promises" / "format_1" / "results.h5"
SWEEP = {  # 1,000 stocks, each of which needs an equilibrium before the start
    "stocks.emperor.natural_mortality": [0.3 + i / 500 for i in range(100)],
    "stocks.emperor.growth.k": [0.1 + i / 100 for i in range(10)],
    "fleets.handline.initial_f": [0.1 + i / 100 for i in range(100)],
}


def measure(name, *arguments):
    """Run `midas`, and print when it spoke and what it used. A campaign is stopped once it reports finished runs."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "midas", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    times, line = [0.0], ""
    for line in process.stderr:
        times.append(time.perf_counter() - started)
        if " of 400,000 runs" in line:
            process.terminate()
    _, status, usage = os.wait4(process.pid, 0)
    silence = max(later - earlier for earlier, later in itertools.pairwise([*times, time.perf_counter() - started]))
    print(
        f"{name}: first line at {times[1]:.1f} s, longest silence {silence:.1f} s,",
        f"{usage.ru_utime + usage.ru_stime:.1f} s of CPU, {usage.ru_maxrss / 1024:.0f} MB,",
        f"exit status {os.waitstatus_to_exitcode(status)}\n    {line.strip()[-110:]}",
        flush=True,
    )


def refusals(folder):
    for name, line in PAST_A_LIMIT.items():
        (folder / "a.toml").write_text(line)
        with h5py.File(shutil.copy(STORED, folder / "a.h5"), "r+") as file:
            file.attrs["scenario"] = line
        measure(f"{name}, in a file", "check", folder / "a.toml")
        measure(f"{name}, in --set", "check", "length_vs_age", "--set", line)
        measure(f"{name}, in results", "summary", folder / "a.h5")


def main():
    print(processor())
    sweep = ["length_vs_age", "--set", "sweep={}", "--set", "replicates=1"]
    sweep += [word for key, values in SWEEP.items() for word in ("--set", f"sweep.{key}={values}")]
    with tempfile.TemporaryDirectory() as folder:
        out = "--out", Path(folder, "sweep.h5")
        options = {"check": (), "run": (*out, "--jobs", 1), "submit": (*out, "--dry-run")}
        for name in sys.argv[1:] or ["refusals", *options]:
            if name == "refusals":
                refusals(Path(folder))
            else:
                measure(f"{name} of 100,000 cases", name, *sweep, *options[name])


if __name__ == "__main__":
    main()
