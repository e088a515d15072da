"""A small campaign, and ways to run it in other processes."""

import subprocess
import sys
import time

import h5py
import numpy as np

from tests.scenarios import FLEET, STOCK, only, scenario

SETTINGS = only("age_based", "perfect_information") | {
    "replicates": 6,
    "years": 3,
    "simulation.individuals": 100,
    f"{STOCK}.unfished_recruits": {"distribution": "uniform", "low": 5e5, "high": 2e6},
    "sweep": {f"{FLEET}.initial_f": [0.25, 0.7]},
}
NO_DRAWS = {f"{STOCK}.unfished_recruits": 1e6}
MIDAS = [sys.executable, "-m", "midas"]

# It ends its process the first few times that it is asked for advice, counted in files beside it.
DYING = """
import os, pathlib
import midas

class Dying:
    def advise(self, seen):
        for mark in sorted(pathlib.Path(__file__).parent.glob("die*")):
            try:
                mark.unlink()
            except FileNotFoundError:
                continue
            os._exit(1)
        return midas.Advice(effort_change=0.9)
"""


def small(*overrides):
    return scenario(SETTINGS, *overrides)


def plain(*overrides):
    """The same without its distribution, for which each replicate would have to find its own reference points."""
    return small(NO_DRAWS, *overrides)


def written(folder, *overrides):
    """Save the scenario, for a command to read."""
    (path := folder / "small.toml").write_text(small(*overrides).to_toml(), "utf-8")
    return path


def contents(path):
    """Every dataset of a results file."""
    with h5py.File(getattr(path, "path", path)) as file:
        return {name: file[name][()] for name in file}


def assert_same(path, expected):
    stored = contents(path)
    assert list(stored) == list(expected)
    for name in expected:
        np.testing.assert_array_equal(stored[name], expected[name], err_msg=name, strict=True)


def start(*arguments, **options):
    """Start `midas` in a process group of its own, as a shell or a scheduler does."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*MIDAS, *map(str, arguments)], start_new_session=True, **pipes, **options)


def wait_for(condition, process=None):
    """Wait until something holds, or a process has ended."""
    deadline = time.monotonic() + 300
    while not condition() and (process is None or process.poll() is None):
        assert time.monotonic() < deadline
        time.sleep(0.01)
