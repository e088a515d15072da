"""Results files whose figures are written in, and can be followed by hand."""

import numpy as np

import midas
from midas.campaign.coverage import Batch, block_size, within_blocks
from midas.campaign.identity import Campaign
from midas.campaign.parts import Parts
from midas.campaign.writing import write_results
from midas.simulation.variables import VARIABLES, empty_arrays


def baselines(*names):
    """Procedures whose settings do not matter, since nothing is simulated."""
    return {"procedures": {name: {"kind": "status_quo"} for name in names}}


def made_up(folder, settings, fill, *, finished=None, measures=None):
    """Store what `fill(arrays, case)` writes. Unless it says otherwise, SSB stays at its unfished value of 100.

    `finished` gives the range of replicates that a case has, if not all.
    """
    small = midas.load_scenario("length_vs_age", overrides={"sweep": {}, **settings}, measures=measures)
    parts = Parts(folder, Campaign(small))
    for index, case in enumerate(small.cases):
        arrays = empty_arrays(case, case.replicates)
        for name in "ssb", "ssb0", "exploitable_biomass0", "msy", "ssb_msy", "f_msy", "f01":
            arrays[name][:] = 100
        fill(arrays, case)
        done = (finished or {}).get(index, range(case.replicates))
        for batch in within_blocks([Batch(index, done)] if done else [], block_size(small)):
            of_batch = {
                name: values.take(batch.replicates, axis=VARIABLES[name].replicate_axis)
                for name, values in arrays.items()
            }
            parts.save(batch, of_batch | {"processor": np.array(["made up"])})
    write_results(folder / "made_up.h5", parts.campaign, [parts])
    return midas.open_results(folder / "made_up.h5")
