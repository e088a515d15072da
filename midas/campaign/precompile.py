"""Compile the estimators on a second core, while a first run compiles the operating model.

A kernel is compiled for the types that it is called with. So another process gives each management procedure some
made-up data, and leaves the kernels in the cache. Nothing else comes back from it, and a run does not depend on it.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from midas.campaign.workers import worker_count
from midas.compiled import on_first_compilation
from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.management.manager import Manager
from midas.management.procedures.custom import CustomSettings
from midas.management.procedures.integrated import IntegratedSettings
from midas.scenario.case import Case
from midas.scenario.drawing import with_rows_of
from midas.scenario.stock import Stock
from midas.schema.monitoring import FISH_SOURCES, Monitoring

_FISH = 500
_MEAN_AGE = 0.2  # of the lifespan


@contextlib.contextmanager
def compiling_estimators(case: Case, jobs: int | None) -> Iterator[None]:
    """Start that process if a kernel has to be compiled in the block, and `jobs` allows two. It ends with the block."""

    def start() -> None:
        if worker_count(jobs) == 1:
            return
        with contextlib.suppress(OSError):  # the run then compiles them itself
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            assert process.stdin
            with process.stdin as pipe:
                pickle.dump(with_rows_of(case, range(1)), pipe)

    with contextlib.ExitStack() as stack, on_first_compilation(start):
        yield


def assess_made_up_data(case: Case) -> None:
    """Have each built-in procedure advise once.

    The integrated model takes longest, so it goes first. The rest go backwards, since the run starts at the other end.
    """
    backwards = reversed(case.procedures.items())
    for name, settings in sorted(backwards, key=lambda named: not isinstance(named[1], IntegratedSettings)):
        if settings.knows_truth or isinstance(settings, CustomSettings):
            continue
        stock, monitoring = settings.stock or next(iter(case.stocks)), case.monitoring_of(name).as_designed()
        manager = Manager(settings, case.prior_knowledge(stock, monitoring))
        for year in range(1 - monitoring.history, 1):
            for source in "effort", *manager.sources(year):
                manager.receive(source, year, _made_up(source, year, case.stocks[stock], monitoring))
        manager.decide(1)


def _made_up(source: str, year: int, stock: Stock, monitoring: Monitoring) -> Any:
    if source not in FISH_SOURCES:
        return 1.0
    random, season = np.random.default_rng(-year), sum(monitoring.season) / 2
    ages = 1 + np.floor(random.exponential(_MEAN_AGE * stock.lifespan, _FISH)) % stock.lifespan
    lengths = stock.growth.curve.length_at(ages + season) * random.lognormal(0, 0.08, _FISH)
    if source == "lengths":
        return LengthFrequency.from_lengths(lengths, bin_width=monitoring.lengths.bin_width, time=year + season)
    return AgeReadings(ages, lengths, times=np.full(_FISH, year + season))


if __name__ == "__main__":
    gc.set_threshold(50_000)  # numba makes many objects that last
    assess_made_up_data(pickle.load(sys.stdin.buffer))
