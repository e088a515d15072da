"""The kernel and whole runs beside the plain loop, the memory's floor and the R packages, in CPU time.

python -m benchmarks.speed [--no-peers]
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np

import midas
import midas.operating_model.layout as at
from benchmarks import peers
from benchmarks.bare_kernel import live_bare
from benchmarks.peer_simulators import fishdynr_seconds, msetool_seconds
from benchmarks.plain_loop import FISH, STEPS, floor_seconds, plain_seconds
from midas.campaign import batches
from midas.campaign.provenance import provenance
from midas.operating_model.fishery import Fishery
from midas.operating_model.fleets import side_by_side
from midas.operating_model.kernel import live

MAIN = midas.load_scenario("length_vs_age")
TOGETHER = "kernel, each of 4 procedures together"
DEPENDENT = {"stocks.emperor.growth.density_dependence.gradient": -70}
DRAWN_M = {
    "stocks.emperor.natural_mortality": {
        "distribution": "lognormal",
        "median": 0.4,
        "cv": 0.2,
        "low": 0.28,
        "high": 0.56,
    }
}
ROUNDS = 100


def kernel_seconds(kernel, branches=1):
    """The plain loop's work: 17 cohorts of 1,000 fish through 20 years of 10 steps. The time is one branch's share."""
    fishery = Fishery(MAIN.base, individuals=1000)
    stock, gear = fishery.stocks[0], fishery.gears(fishery.unregulated)[0]
    ages, fish, conditions = np.arange(stock.lifespan), stock.empty_fish(stock.lifespan), stock.unfished_conditions
    fishing = side_by_side([gear.fishing(gear.f(fishery.past_effort(0), 0))] * branches)
    fish = fish._replace(number=at.aligned_zeros(branches, *fish.length.shape))
    for slot in ages:
        stock.add_cohort(fish, slot, conditions, np.eye(3))
    with mock.patch("midas.operating_model.fishery.live", kernel):
        start = time.process_time()
        for _ in range(20):
            tallies = fishery.live(stock, fish, ages, ages, conditions, fishing)
        return (time.process_time() - start) / branches, tallies[
            ..., [at.BIOMASS, at.EXPLOITABLE, at.SPAWNING, at.KILLED]
        ]


def run_seconds(scenario):
    """One run's share of a whole campaign: reference points, spin-up, sampling, assessment and storage."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        midas.run(scenario, out=Path(folder, "results.h5"), jobs=1)
        return (time.process_time() - start) / scenario.runs


def alone(name, **keys):
    """Keep one procedure, which then has no other to share the spin-up and the growth with."""
    return {"procedures": {name: MAIN.base.procedures[name].model_dump(exclude_none=True) | keys}}


RUNS = {
    "the main scenario": {},
    "length_based alone": alone("length_based"),
    "with density dependence": DEPENDENT,
    "length_based alone, under a TAC": alone("length_based", control="catch"),
    "density dependence and a drawn M": DEPENDENT | DRAWN_M,
}


def worker_megabytes():
    """Peak resident memory of a fresh process that runs a batch, on Linux."""
    script = (
        "import midas, pathlib; from midas.campaign.batches import simulate_batch;"
        "simulate_batch(midas.load_scenario('length_vs_age').cases[0], range(200));"
        "print(pathlib.Path('/proc/self/status').read_text().split('VmHWM:')[1].split()[0])"
    )
    return int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout) / 1024


def avx2_seconds():
    """The kernel, compiled in another process for a processor that has AVX2 and not AVX-512."""
    script = "from benchmarks.speed import *; print(min(kernel_seconds(live)[0] for _ in range(2000)))"
    older = os.environ | {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
    return float(subprocess.run([sys.executable, "-c", script], env=older, capture_output=True, check=True).stdout)


def beside_the_plain_loop(scenario):
    """Return `run_seconds`, the kernel's part of them, and the plain loop's mean after each batch.

    So all three meet the same noise.
    """
    plain, in_kernel, simulate_batch = [], [], batches.simulate_batch

    def timed_kernel(*arguments):
        start = time.process_time()
        live(*arguments)
        in_kernel.append(time.process_time() - start)

    def and_the_plain_loop(*arguments):
        arrays = simulate_batch(*arguments)
        start = time.process_time()
        plain.append((plain_seconds(), time.process_time() - start))
        return arrays

    with (
        mock.patch.object(batches, "simulate_batch", and_the_plain_loop),
        mock.patch("midas.operating_model.fishery.live", timed_kernel),
    ):
        seconds = run_seconds(scenario)
    timed, spent = np.transpose(plain)
    return seconds - spent.sum() / scenario.runs, sum(in_kernel) / scenario.runs, timed.mean()


def short_work():
    """Return the seconds of each loop: the best of many interleaved rounds, since noise only adds time."""
    np.testing.assert_allclose(kernel_seconds(live_bare)[1], kernel_seconds(live)[1], rtol=1e-5)
    work = {
        "plain loop": plain_seconds,
        "floor": floor_seconds,
        "kernel": lambda: kernel_seconds(live)[0],
        TOGETHER: lambda: kernel_seconds(live, 4)[0],
        "kernel stripped of unused features": lambda: kernel_seconds(live_bare)[0],
    }
    rounds = [{name: timed() for name, timed in work.items()} for _ in range(ROUNDS)]
    rows = {name: min(seconds[name] for seconds in rounds) for name in work}
    if platform.machine().lower() in ("x86_64", "amd64"):
        rows["kernel with only AVX2"] = avx2_seconds()
    return rows


def main():
    run_seconds(midas.load_scenario("length_vs_age", overrides={"replicates": 1}))  # compiles
    rows = short_work()
    print(provenance()["processor"])
    print(f"{'':40}{'ms':>8}{'× plain loop':>14}{'ns per fish and step':>22}")
    for name, seconds in rows.items():
        print(f"{name:40}{1e3 * seconds:8.2f}{rows['plain loop'] / seconds:14.1f}{1e9 * seconds / FISH / STEPS:22.2f}")
    with_peers = "--no-peers" not in sys.argv
    msetool = msetool_seconds() if with_peers else None
    of_kernel = f"{'kernel, ms':>12}{'× plain loop':>14}{'run / kernel':>14}"
    print(f"{'a run':40}{'ms':>8}{'× plain loop':>14}{of_kernel}{'× MSEtool':>11}")
    for name, overrides in RUNS.items():
        run, kernel, plain = beside_the_plain_loop(midas.load_scenario("length_vs_age", overrides=overrides))
        beside_kernel = f"{1e3 * kernel:12.2f}{plain / kernel:14.1f}{run / kernel:14.2f}"
        print(
            f"{name:40}{1e3 * run:8.2f}{plain / run:14.1f}{beside_kernel}"
            + (f"{msetool / run:11.1f}" if msetool else "")
        )
    if msetool:
        print(f"MSEtool takes {1e3 * msetool:.0f} ms for a run under LtargetE1, without its history")
    alone_floors, shared_floors = (rows[name] / rows["floor"] for name in ("kernel", TOGETHER))
    print(f"the kernel takes {alone_floors:.1f} times the floor, and {shared_floors:.1f} for each of 4 procedures")
    if sys.platform == "linux":
        print(f"a worker's peak memory: {worker_megabytes():.0f} MB")
    if not with_peers:
        return
    if theirs := fishdynr_seconds():
        peers.row("a million fish and steps", 1e6 * rows["kernel"] / FISH / STEPS, 1e6 * theirs, 500)
    if peers.announce("LBSPR"):
        peers.beside_lbspr()
    if peers.announce("TropFishR"):
        peers.beside_tropfishr("alba")


if __name__ == "__main__":
    main()
