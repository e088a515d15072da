"""Read a results file."""

import contextlib
import functools
import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np

from midas.campaign.coverage import Batch, Shard, block_size, stretches, within_blocks
from midas.campaign.identity import Campaign
from midas.errors import InputError, suggest
from midas.scenario.loading import stored_scenario
from midas.simulation.variables import VARIABLES, Arrays, stored_variables

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 2
PROCESSOR_SEPARATOR = "; "

_BLOCKS_READ_AT_ONCE = 2


class ResultsFile:
    """A stored campaign, or part of one. The file is open only while it is being read.

    Attributes:
        path: Where it is.
        scenario: The scenario that made it.
        provenance: The versions, processor, command and time.
        done: Whether each replicate of each case is in the file, of shape (case, replicate).
        shard: Which shard it is, or None.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path, self.name = Path(path).absolute(), os.fspath(path)
        self._written: str | None = None
        self._given = path  # which may own a temporary file
        with self._open() as file:
            version = file.attrs.get("format_version")
            if not isinstance(version, np.integer) or "scenario" not in file.attrs:
                raise InputError(f"{self.name} is an HDF5 file, but not one that `midas run` wrote.")
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{self.name} has format {version}, and this midas reads up to {FORMAT_VERSION}. Upgrade midas."
                )
            self._later = {name: variable for name, variable in VARIABLES.items() if variable.since > version}
            self._written = written = file.attrs["scenario"]
            try:
                self.scenario = stored_scenario(written)
                self.shard = Shard.parse(file.attrs["shard"]) if "shard" in file.attrs else None
            except InputError as error:
                raise InputError(f"{self.name}: in its scenario, {error}") from None
            self.provenance: dict[str, Any] = json.loads(file.attrs["provenance"])
            self.campaign = Campaign(self.scenario, self.provenance, written)
            self.done: np.ndarray = self._dataset(file, "done")[()].astype(bool)
            if self.done.shape != (len(self.scenario.cases), self.scenario.base.replicates):
                raise ValueError("its arrays do not fit its scenario")
            _ = self.campaign.version, self.provenance["processor"]  # a file without these is damaged

    @property
    def is_partial(self) -> bool:
        """Whether some of the scenario's runs are not in the file."""
        return not self.done.all()

    @property
    def runs_done(self) -> int:
        """The runs in the file."""
        return int(np.count_nonzero(self.done)) * len(self.scenario.base.procedures)

    @property
    def cases(self) -> list[int]:
        """The cases that have any finished replicate: all of them, unless the file is partial."""
        return np.flatnonzero(self.done.any(axis=1)).tolist()

    def read(self, name: str, *, case: int | None = None, replicates: slice | None = None) -> np.ndarray:
        """Return a variable as it is stored, or with `case` for that case's finished replicates alone.

        `replicates` picks some of those, by their place among them. A variable that is newer than the runs is NaN, or
        -1 if it holds whole numbers.
        """
        with self._open() as file:
            if case is None:
                if replicates is not None:
                    raise InputError("replicates needs a case.")
                return self._not_recorded(file, name) if name in self._later else self._dataset(file, name)[()]
            return self._read(file, name, case, self.finished(case)[replicates or slice(None)])

    def finished(self, case: int) -> np.ndarray:
        """Return the numbers of a case's finished replicates."""
        if not -len(self.done) <= case < len(self.done):
            raise InputError(f"{self.name} has no case {case}. Its cases run from 0 to {len(self.done) - 1}.")
        return np.flatnonzero(self.done[case])

    def readers(self, case: int, among: np.ndarray | None = None) -> Iterator[tuple[np.ndarray, Callable]]:
        """Stream a case. Yield the numbers of some finished replicates, and a function that reads a variable of them.

        `among` is a mask of the replicates to keep to.
        """
        wanted = self.done[case] if among is None else self.done[case] & among
        size = block_size(self.scenario) * _BLOCKS_READ_AT_ONCE

        def read(numbers: np.ndarray, name: str) -> np.ndarray:
            with contextlib.nullcontext(file) if file else self._open() as opened:  # it closes when the stream ends
                return self._read(opened, name, case, numbers)

        with self._open() as file:
            for first in range(0, len(wanted), size):
                if (numbers := first + np.flatnonzero(wanted[first : first + size])).size:
                    yield numbers, functools.partial(read, numbers)

    def batches(self) -> list[Batch]:
        """Return the finished replicates, in pieces that are small enough to load."""
        return list(within_blocks(stretches(self.done), block_size(self.scenario)))

    def load(self, batch: Batch) -> Arrays:
        """Return every variable of a batch, as the worker that ran it did."""
        numbers = np.array(batch.replicates)
        with self._open() as file:
            names = stored_variables(has_draws=bool(self.scenario.drawn_keys))
            arrays = {name: self._read(file, name, batch.case, numbers) for name in names}
        return arrays | {"processor": np.array(self.provenance["processor"].split(PROCESSOR_SEPARATOR))}

    @property
    def failure_names(self) -> list[str]:
        """The meaning of each value of `failure`."""
        with self._open() as file:
            return self._dataset(file, "failure").attrs["flag_meanings"].split()

    def to_xarray(self) -> "xarray.Dataset":
        """Load every variable into memory, with each swept key as a coordinate of `case`."""
        import xarray

        with self._open() as file, self.path.open("rb") as raw:
            for name in file:
                self._dataset(file, name)
            dataset = xarray.load_dataset(raw, engine="h5netcdf").set_coords("case_label")
            for name, variable in self._later.items():
                attributes = {"units": variable.unit, "long_name": variable.meaning}
                dataset[name] = variable.axes, self._not_recorded(file, name), attributes
        swept = self.scenario.case_columns
        return dataset.assign_coords({dotted: ("case", values) for dotted, values in swept.items()})

    def _read(self, file: h5py.File, name: str, case: int, numbers: np.ndarray) -> np.ndarray:
        with self._explaining():
            if name in self._later:
                return self._not_recorded(file, name, case=1, replicate=len(numbers))[0]
            dataset, variable = self._dataset(file, name), stored_variables(has_draws=True).get(name)
            if variable is None:
                return dataset[case]
            first, stop = (int(numbers.min()), int(numbers.max()) + 1) if numbers.size else (0, 0)
            values = dataset[variable.index(case, slice(first, stop))]
            return values.take(numbers - first, axis=variable.replicate_axis)

    def _not_recorded(self, file: h5py.File, name: str, **sizes: int) -> np.ndarray:
        """Stand in for a variable of a later format. Each axis is as long as in the file, or as `sizes` says."""
        variable = self._later[name]
        shape = [sizes.get(axis, len(self._dataset(file, axis))) for axis in variable.axes]
        return np.full(shape, variable.missing, variable.dtype)

    def _dataset(self, file: h5py.File, name: str) -> h5py.Dataset:
        if (link := file.get(name, getlink=True)) is None:
            raise InputError(f"{self.name} has no variable {name}. {suggest(name, file)}")
        if not isinstance(link, h5py.HardLink) or (dataset := file[name]).is_virtual or dataset.external:
            raise InputError(f"{self.name}: {name} points to another file, which `midas run` never writes.")
        return dataset

    @contextlib.contextmanager
    def _open(self) -> Iterator[h5py.File]:
        if not self.path.is_file():
            raise InputError(f"{self.name} is not a file. `midas run` writes its results to runs/NAME.h5.")
        if self.path.suffix.lower() == ".toml" and not h5py.is_hdf5(self.path):
            raise InputError(
                f"{self.name} is a scenario, not its results. `midas run` writes those to runs/NAME.h5, such as "
                f"runs/{self.path.stem}.h5."
            )
        # Given an open file, HDF5 takes no lock, which many clusters' disks would refuse.
        with self._explaining(), self.path.open("rb") as raw, h5py.File(raw, "r", rdcc_nbytes=0) as file:
            if self._written not in (None, file.attrs.get("scenario")):
                raise InputError(f"{self.name} has been rewritten since it was opened. Open it again.")
            yield file

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (OSError, KeyError, ValueError, TypeError, RuntimeError, AttributeError, OverflowError) as error:
            raise InputError(
                f"{self.name} cannot be read as results: {error}. Give a whole .h5 file that `midas run` wrote."
            ) from None
