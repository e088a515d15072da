"""Run one batch, in whichever process it is sent to."""

import functools
import threading
from dataclasses import dataclass

import numpy as np
import threadpoolctl

from midas.campaign.coverage import Batch
from midas.campaign.provenance import model_hash, processor
from midas.errors import InputError
from midas.management.procedures.custom import Plugins
from midas.management.procedures.integrated import IntegratedSettings
from midas.scenario.case import Case
from midas.scenario.drawing import stored_keys, with_rows_of
from midas.simulation.simulator import Simulator
from midas.simulation.variables import Arrays

# A Dask worker may have several threads. They would share one simulator, and gain nothing, since it holds the GIL.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class BatchRequest:
    """All that a worker needs to run a batch."""

    batch: Batch
    case: Case
    label: str
    plugins: Plugins
    drawn_keys: list[str]
    model: str

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"case": with_rows_of(self.case, self.batch.replicates)}


def run_batch(request: BatchRequest) -> tuple[Batch, Arrays]:
    """Return a batch with its arrays and the name of the processor. An error leaves with the attribute `batch`."""
    try:
        if model_hash() != request.model:
            raise InputError("a worker has another version of midas. Install the same one on every machine.")
        replicates = request.batch.replicates
        arrays = simulate_batch(request.case, replicates, request.plugins)
        draws = dict(zip(stored_keys(request.case), np.transpose(arrays.pop("drawn_value", [])), strict=True))
        if request.drawn_keys:  # those of every case
            undrawn = np.full(len(replicates), np.nan)
            arrays["drawn_value"] = np.stack([draws.get(key, undrawn) for key in request.drawn_keys], axis=1)
    except Exception as error:
        if isinstance(error, InputError) and request.label:
            error.args = (f"at {request.label}: {error}",)
        vars(error)["batch"] = request.batch
        raise
    return request.batch, arrays | {"processor": np.array([processor()])}


def simulate_batch(case: Case, replicates: range, plugins: Plugins | None = None) -> Arrays:
    """Run some replicates, with linear algebra on one thread. A worker keeps the models of the last cases it met."""
    if plugins or any(isinstance(procedure, IntegratedSettings) for procedure in case.procedures.values()):
        import scipy.linalg  # noqa: F401 (they may use its BLAS, which can be limited only once it is loaded)
    with _ONE_AT_A_TIME, threadpoolctl.threadpool_limits(1):
        # With draws there are no models to keep, and a dump lacks the values of a table.
        simulator = Simulator(case) if case.drawn else _simulator(case.model_dump_json())
        return simulator.run(replicates, plugins=plugins)


@functools.lru_cache(maxsize=16)
def _simulator(case: str) -> Simulator:
    return Simulator(Case.model_validate_json(case))
