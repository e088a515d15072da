"""How a campaign starts, and scales with workers, runs and the model. It needs Linux or macOS, and an idle machine.

python -m benchmarks.scaling [start] [compiling] [memory] [workers] [storage] [size] [linearity]
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import midas
from benchmarks.speed import DEPENDENT, DRAWN_M, MAIN, run_seconds
from midas.campaign.destination import Destination
from midas.campaign.parts import Parts
from midas.campaign.provenance import processor

LONG_RUN = 400  # replicates of the main scenario
SIZES = (16_000, 160_000)
# Runs that are stored as the main scenario's are, but are cheap to simulate, so that any other cost stands out.
CHEAP = {
    "simulation.individuals": 4,
    "procedures": {f"f{i}": {"kind": "status_quo"} for i in range(4)},
    "sweep": {},
}
INTEGRATED = {"monitoring.clustering": {"trips": 20, "correlation": 0.1}, "procedures.integrated.kind": "integrated"}
LONG_RECORDS = {
    "stocks.emperor.natural_mortality": {"distribution": "uniform", "low": 0.2, "high": 0.25},
    "stocks.emperor.max_age": 30,
    "monitoring.season": [0.0, 1.0],
    "replicates": 512,
    "years": 2,
}
# A process inherits the peak memory of the one that starts it, so a small one stands between.
LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, *resource.getrusage(resource.RUSAGE_CHILDREN)[:3])
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak of the largest process
    cpu_seconds: float

    def __str__(self):
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU)"


def command(*arguments):
    """Run `midas`, and return its cost."""
    words = [sys.executable, "-c", LAUNCHER, sys.executable, "-m", "midas", *map(str, arguments)]
    seconds, user, system, peak = map(float, subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout.split())
    return Cost(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), user + system)


def written(path, changes):
    """Save the main scenario with some changes."""
    path.write_text(midas.load_scenario("length_vs_age", overrides=changes).to_toml(), "utf-8")
    return path


def start(folder):
    run = "run", "length_vs_age", "--out", folder / "a.h5", "--overwrite"
    midas.examples(folder / "examples")
    for name, arguments in {
        "midas --help": ["--help"],
        "midas fit growth, on 210 fish": ["fit", "growth", folder / "examples/simulated_emperor_growth_sample.csv"],
        "a run of 2 replicates": [*run, "--set", "replicates=2"],
    }.items():
        print(f"{name}: {min(command(*arguments) for _ in range(5))}")
    print(f"the main job on 2 workers: {command(*run, '--jobs', 2)}")


def compiling(folder):
    """Time a short run from an empty cache, less the same run again."""
    short = {"replicates": 1, "years": 2}
    for name, changes in ("the main scenario", {}), ("with clustered samples and the integrated model", INTEGRATED):
        run = "run", written(folder / "short.toml", short | changes), "--out", folder / "a.h5", "--overwrite"
        with mock.patch.dict(os.environ, MIDAS_CACHE=tempfile.mkdtemp(dir=folder)):
            first, later = command(*run), command(*run)
        print(f"compiling, {name}: {Cost(first.seconds - later.seconds, 0, first.cpu_seconds - later.cpu_seconds)}")


def memory(folder):
    for name, changes in {
        "the main scenario": {},
        "a drawn M and density dependence": DEPENDENT
        | DRAWN_M
        | {"replicates": 1100},  # past the reference points that are kept
        "a drawn M, 30 ages and samples all year": LONG_RECORDS,
    }.items():
        file = written(folder / "memory.toml", {"sweep": {}} | changes)
        cost = command("run", file, "--out", folder / "a.h5", "--overwrite", "--jobs", 1)
        print(f"peak memory of one process that also stores and summarises, {name}: {cost.megabytes:.0f} MB")


def linearity(folder):
    def seconds(changes):
        scenario = midas.load_scenario("length_vs_age", overrides={"sweep": {}, "replicates": 10} | changes)
        return run_seconds(scenario) * scenario.runs

    emperor = MAIN.base.stocks["emperor"].model_dump(mode="json", exclude_none=True)
    usual = min(seconds({}) for _ in range(3))
    for name, changes in {
        "individuals": {"simulation.individuals": 10_000},
        "years": {"years": 200},
        "stocks": {f"stocks.emperor_{i}": emperor for i in range(9)},
        "replicates": {"replicates": 100},
    }.items():
        print(f"ten times the {name}: {seconds(changes) / usual:.1f} times the CPU time")


def workers(folder):
    run = "run", "length_vs_age", "--set", f"replicates={LONG_RUN}", "--out", folder / "a.h5", "--overwrite"
    one, two = (command(*run, "--jobs", jobs)[0] for jobs in (1, 2))
    print(f"{16 * LONG_RUN:,} runs: {one:.1f} s on 1 worker, {two:.1f} s on 2, which is {one / two:.2f} times as fast")


def storage(folder):
    spent = []

    def timed(method):
        def call(*arguments):
            started = time.perf_counter()
            method(*arguments)
            spent.append(time.perf_counter() - started)

        return call

    scenario, started = midas.load_scenario("length_vs_age"), time.perf_counter()
    with (
        mock.patch.object(Parts, "save", timed(Parts.save)),
        mock.patch.object(Destination, "write", timed(Destination.write)),
    ):
        results = midas.run(scenario, out=folder / "main.h5", jobs=1)
    share = sum(spent) / (time.perf_counter() - started)
    batch = sum(array.nbytes for array in results.load(results.batches()[0]).values()) / scenario.runs * 4
    print(f"storage: {share:.1%} of the main scenario's time on 1 worker")
    print(f"bytes for each run: {results.path.stat().st_size / scenario.runs:,.0f}, and {batch:,.0f} in a batch")


def size(folder):
    rows = {}
    for runs in SIZES:
        file = written(folder / f"{runs}.toml", CHEAP | {"replicates": runs // 4})
        shards = [folder / f"{runs}-{i}.h5" for i in (1, 2)]
        # Two shards at once, each in one process, so that its peak covers simulating, storing and writing.
        with ThreadPoolExecutor() as pool:
            ran = pool.map(
                lambda i, f=file, s=shards: command("run", f, "--shard", f"{i + 1}/2", "--out", s[i], "--jobs", 1),
                (0, 1),
            )
        rows["run", runs] = tuple(map(max, zip(*ran, strict=True)))
        rows["merge", runs] = command("merge", *shards, "--out", folder / f"{runs}.h5")
        rows["summary", runs] = command("summary", folder / f"{runs}.h5", "--format", "csv")
    print(f"{'':8}" + "".join(f"{f'{runs:,} runs':>22}" for runs in SIZES) + f"{'ratios':>18}")
    for name in "run", "merge", "summary":
        (time_0, peak_0), (time_1, peak_1) = cells = [rows[name, runs][:2] for runs in SIZES]
        figures = "".join(f"{seconds:12.1f} s {peak:4.0f} MB" for seconds, peak in cells)
        print(f"{name:8}{figures}{time_1 / time_0:12.1f}{peak_1 / peak_0:6.2f}")


def main():
    print(processor())
    with tempfile.TemporaryDirectory() as folder:
        midas.run(
            midas.load_scenario("length_vs_age", overrides={"replicates": 1}), out=Path(folder, "warm.h5"), jobs=1
        )
        for part in start, compiling, memory, workers, storage, size, linearity:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(folder))


if __name__ == "__main__":
    main()
