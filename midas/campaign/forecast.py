"""What can be known before a campaign starts: faults that only the model can find, its time and its size."""

import hashlib
import itertools
import time
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from midas.campaign.plugins import find_plugins, with_plugins
from midas.campaign.starting_state import Start, start_warnings
from midas.campaign.workers import worker_count
from midas.errors import InputError
from midas.management.procedures.baselines import BaselineSettings
from midas.operating_model.equilibrium import Equilibria
from midas.scenario.case import Case
from midas.scenario.case_progress import with_progress
from midas.scenario.drawing import case_of_replicate
from midas.scenario.scenario import Scenario
from midas.scenario.unused import unused_key_warnings
from midas.simulation.simulator import Simulator

_DRAWS_CHECKED = 10_000  # before the start. A later one that makes no sense stops the run with the same message.
_MOST_STARTS_TRIED, _SECONDS_FOR_STARTS = 200, 3.0  # replicates, over all the cases
_INDIVIDUALS_AT_START = 100
_MOST_FISH_TRIED = 200_000
_SECONDS_PER_TRIAL = 0.3
_BYTES_OF_AN_EMPTY_FILE = 100_000


@dataclass(frozen=True)
class Forecast:
    """A valid scenario with its plugins added, and what it will take.

    Attributes:
        seconds: On one core of this machine.
        cores: Those that `run` would use here.
        size: Of the results file, in bytes.
        warnings: What will run, but is unlikely to be meant.
    """

    scenario: Scenario
    seconds: float
    cores: int
    size: float
    warnings: tuple[str, ...] = ()


def forecast(scenario: Scenario, classes: Mapping[str, type]) -> Forecast:
    """Refuse a scenario that cannot be run. Otherwise try its first, middle and last cases, and scale up."""
    check_stocks(scenario := with_plugins(scenario, classes))
    cases = len(scenario.cases)
    trials = [_try(scenario.cases[index], classes) for index in sorted({0, cases // 2, cases - 1})]
    seconds, size = cases * np.mean(trials, axis=0)
    warnings = (*unused_key_warnings(scenario), *foreseen_start_warnings(scenario))
    return Forecast(scenario, float(seconds), worker_count(None), _BYTES_OF_AN_EMPTY_FILE + float(size), warnings)


def check_stocks(scenario: Scenario) -> None:
    """Refuse a scenario in any case of which a stock cannot replace itself, or a draw makes no sense."""
    keys, keys_of_draws = {"stocks", "simulation", "drawn"}, {"fleets", "seed"}
    distinct = {}
    for index, case in enumerate(with_progress(scenario.cases, len(scenario.cases), "Comparing the stocks")):
        settings = case.model_dump_json(include=keys | keys_of_draws if case.drawn else keys)
        distinct[hashlib.sha256(settings.encode()).digest()] = index
    for index in with_progress(distinct.values(), len(distinct), "Checking that the stocks replace themselves"):
        try:
            Equilibria(case := scenario.cases[index])
            for replicate in range(min(case.replicates, _DRAWS_CHECKED // len(distinct) + 1) if case.drawn else 0):
                case_of_replicate(case, replicate)
        except InputError as error:
            where = f"at {scenario.case_labels[index]}: " if len(distinct) > 1 else ""
            raise InputError(f"{scenario.name}: {where}{error}") from None


def foreseen_start_warnings(scenario: Scenario) -> list[str]:
    """Simulate the years before management, in as many cases and replicates as is quick, and warn of how they end."""
    return start_warnings(scenario, _tried_starts(scenario))


def _tried_starts(scenario: Scenario) -> Iterator[Start]:
    keys = {"seed", "simulation", "stocks", "interactions", "fleets", "drawn"}
    alike = defaultdict(list)
    for index, case in enumerate(with_progress(scenario.cases, len(scenario.cases), "Comparing the fisheries")):
        alike[hashlib.sha256(case.model_dump_json(include=keys).encode()).digest()].append(index)
    fisheries, simulators, deadline = list(alike.values()), {}, None
    # The ends of a sweep come first, and then ever finer steps between them.
    last = len(fisheries) - 1
    places = dict.fromkeys(round(last * step / 2**level) for level in range(8) for step in range(2**level, -1, -1))
    trials = ((place, replicate) for replicate in range(scenario.base.replicates) for place in places)
    for place, replicate in itertools.islice(trials, _MOST_STARTS_TRIED):
        if place not in simulators:
            simulators[place] = Simulator(_before_management(scenario.cases[fisheries[place][0]]))
        yield fisheries[place], simulators[place].run(range(replicate, replicate + 1)).__getitem__
        deadline = deadline or time.process_time() + _SECONDS_FOR_STARTS  # the first may wait for the kernels
        if time.process_time() > deadline:
            return


def _before_management(case: Case) -> Case:
    """Cut a case down to its past. Whole fish are not thinned, since a few can die out by chance."""
    simulation = case.simulation
    if simulation.mortality == "weighted" and simulation.individuals > _INDIVIDUALS_AT_START:
        simulation = simulation.model_copy(update={"individuals": _INDIVIDUALS_AT_START})
    procedures = {"status_quo": BaselineSettings(kind="status_quo")}
    return case.model_copy(update={"years": 0, "simulation": simulation, "procedures": procedures})


def _try(case: Case, classes: Mapping[str, type]) -> tuple[float, float]:
    """Return the seconds and bytes of all a case's replicates. A very large stock is tried with fewer fish."""
    scale = max(case.simulated_fish / _MOST_FISH_TRIED, 1)
    fewer = case.simulation.model_copy(update={"individuals": max(round(case.simulation.individuals / scale), 1)})
    case = case.model_copy(update={"simulation": fewer})
    plugins = find_plugins(case, classes)
    Simulator(case.model_copy(update={"years": 0})).run(range(1), plugins=plugins)  # loads the kernels

    started = time.process_time()
    simulator = Simulator(case)
    ready = time.process_time()
    runs = [simulator.run(range(1), plugins=plugins)]
    while time.process_time() - ready < _SECONDS_PER_TRIAL and len(runs) < case.replicates:
        runs.append(simulator.run(range(len(runs), len(runs) + 1), plugins=plugins))
    seconds = (time.process_time() - ready) / len(runs) * scale

    # Bytes are grouped by significance and deflated, as in the results file.
    arrays = [np.array([run[name] for run in runs]) for name in runs[0]]
    size = sum(len(zlib.compress(array.view(np.uint8).reshape(-1, array.itemsize).T.tobytes())) for array in arrays)
    return ready - started + seconds * case.replicates, size / len(runs) * case.replicates
