"""Write a results file: HDF5, laid out so that netCDF readers open it too."""

import itertools
import json
from collections.abc import Sequence
from pathlib import Path

import h5py
import numpy as np

from midas.campaign.coverage import Batch, Shard, block_size, mask_of
from midas.campaign.guarded_file import GuardedFile
from midas.campaign.identity import Campaign
from midas.campaign.parts import Parts
from midas.campaign.provenance import provenance
from midas.campaign.results_file import FORMAT_VERSION, PROCESSOR_SEPARATOR, ResultsFile
from midas.files import replacing
from midas.scenario.scenario import Scenario
from midas.simulation.variables import DONE, Variable, stored_variables

_PACKING = {"compression": "gzip", "compression_opts": 2, "shuffle": True}
# From this layout on, HDF5 checksums its own indexes, as gzip does the values. So damage cannot go unseen.
_LAYOUT = ("v110", "v110")

# Both have a name, a campaign, a shard and batches to load. No batch lies in two blocks.
Source = ResultsFile | Parts


def write_results(
    path: Path, campaign: Campaign, sources: Sequence[Source], *, shard: Shard | None = None, folder: Path | None = None
) -> np.ndarray:
    """Write the sources' runs, a block at a time, into a new file that then takes the place of any old one.

    Where sources overlap, the first is used. The file is built in `folder`. Return the mask of what it holds.
    """
    scenario, size = campaign.scenario, block_size(campaign.scenario)

    def block_of(piece: tuple[Batch, Source]) -> tuple[int, int]:
        return piece[0].case, piece[0].replicates.start // size * size

    pieces = [(batch, source) for source in sources for batch in source.batches()]
    done = mask_of(scenario, (batch for batch, _ in pieces))
    with (
        replacing(path, folder=folder, prefix=".results") as temporary,
        GuardedFile(temporary) as raw,
        h5py.File(raw, "w", track_order=True, libver=_LAYOUT, rdcc_nbytes=0) as file,
    ):
        file.attrs["format_version"] = FORMAT_VERSION
        file.attrs["scenario"] = campaign.text
        if shard:
            file.attrs["shard"] = str(shard)
        axes = _write_axes(file, scenario)
        variables = stored_variables(has_draws=bool(scenario.drawn_keys))
        _create(file, axes, "done", DONE, 2**16, has_gaps=False)[...] = done.view(np.int8)
        has_gaps = not done.all()
        datasets = {
            name: _create(file, axes, name, variable, size, has_gaps=has_gaps) for name, variable in variables.items()
        }
        for name, variable in variables.items():
            if variable.flags:
                datasets[name].attrs["flag_values"] = np.arange(len(variable.flags), dtype=np.int8)
                datasets[name].attrs["flag_meanings"] = " ".join(variable.flags)
        empty = {name: np.full(data.chunks[1:], data.fillvalue, data.dtype) for name, data in datasets.items()}
        processors: set[str] = set()
        for (case, first), members in itertools.groupby(sorted(pieces, key=block_of), block_of):
            arrays = {name: array.copy() for name, array in empty.items()}
            for batch, source in reversed(list(members)):
                loaded = source.load(batch)
                processors.update(loaded["processor"].tolist())
                rows = slice(batch.replicates.start - first, batch.replicates.stop - first)
                for name, variable in variables.items():
                    values = loaded.get(name, variable.missing) if variable.since > 1 else loaded[name]
                    arrays[name][variable.index(0, rows)[1:]] = values
            stop = min(first + size, scenario.base.replicates)
            for name, variable in variables.items():
                # A chunk that is never written reads as the fill value, and takes no space.
                if not np.array_equal(arrays[name], empty[name], equal_nan=True):
                    filled = variable.index(0, slice(stop - first))[1:]
                    datasets[name][variable.index(case, slice(first, stop))] = arrays[name][filled]
            raw.check()
        file.attrs["provenance"] = json.dumps(_provenance(campaign, processors))
    return done


def _provenance(campaign: Campaign, processors: set[str]) -> dict[str, object]:
    here = provenance()
    written = campaign.provenance | {"created": here["created"]}
    if processors:
        written["processor"] = PROCESSOR_SEPARATOR.join(sorted(processors))
    if here["command"] != written.get("command"):
        written["merge_command"] = here["command"]
    return written


def _write_axes(file: h5py.File, scenario: Scenario) -> dict[str, h5py.Dataset]:
    """Return the axes open, since opening one again for each variable is slow."""
    base, text = scenario.base, h5py.string_dtype()
    counts = {"case": len(scenario.cases), "replicate": base.replicates, "year": base.years + 1}
    names = {"procedure": [*base.procedures], "stock": [*base.stocks], "fleet": [*base.fleets]}
    names["setting"] = scenario.drawn_keys
    axes: dict[str, h5py.Dataset] = {}
    for axis in "case", "procedure", "replicate", "year", "stock", "fleet", "setting":
        if axis in counts:
            axes[axis] = file.create_dataset(axis, data=np.arange(counts[axis], dtype=np.int32), **_PACKING)
        elif names[axis]:
            axes[axis] = file.create_dataset(axis, data=np.array(names[axis], text))
    for axis, scale in axes.items():
        scale.make_scale(axis)
    file.create_dataset("case_label", data=np.array(scenario.case_labels, text)).dims[0].attach_scale(axes["case"])
    return axes


def _create(
    file: h5py.File, axes: dict[str, h5py.Dataset], name: str, variable: Variable, block: int, *, has_gaps: bool
) -> h5py.Dataset:
    sizes = {axis: len(axes[axis]) for axis in variable.axes}
    # Runs that a partial file lacks must not read as a biomass of 0.
    may_be_nan = variable.optional or (has_gaps and np.issubdtype(variable.dtype, np.floating))
    fill = variable.dtype(np.nan if may_be_nan else 0)
    dataset = file.create_dataset(
        name,
        shape=tuple(sizes.values()),
        chunks=tuple((sizes | {"case": 1, "replicate": min(block, sizes["replicate"])}).values()),
        dtype=variable.dtype,
        fillvalue=fill,
        **_PACKING,
    )
    for dimension, axis in zip(dataset.dims, variable.axes, strict=True):
        dimension.attach_scale(axes[axis])
    dataset.attrs["units"] = variable.unit
    dataset.attrs["long_name"] = variable.meaning
    if may_be_nan:
        dataset.attrs["_FillValue"] = np.array([fill])
    return dataset
