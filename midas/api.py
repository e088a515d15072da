"""The public functions that run or join a campaign, and open its results."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from midas.campaign.coverage import Shard
from midas.campaign.destination import results_path
from midas.campaign.merging import Snapshot, merge_campaign
from midas.campaign.parts import Parts, parts_folder
from midas.errors import naming_keywords
from midas.files import PathLike, as_paths
from midas.performance.results import Results
from midas.scenario.scenario import Scenario


@naming_keywords
def run(
    scenario: Scenario,
    *,
    out: PathLike | None = None,
    procedures: Mapping[str, type] | None = None,
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    overwrite: bool = False,
    progress: bool = False,
    backend: str = "joblib",
    scheduler: object = None,
    shard: str | None = None,
    extending: PathLike | None = None,
) -> Results:
    """Run every case, procedure and replicate of a scenario that `out` does not yet hold.

    So the same scenario again resumes, and more replicates extend it. The results do not depend on how it is run.

    Args:
        scenario: From `load_scenario`.
        out: The results file. By default runs/NAME.h5, or runs/NAME.shard-I-of-N.h5, under the working folder.
        procedures: Classes of your own, by name. One that the scenario does not name is added to its procedures.
        plugins: Python files with more of them. Where a name is in both, `procedures` holds.
        jobs: Worker processes. By default one for each core that this process was given.
        overwrite: Replace whatever `out` holds.
        progress: Report on standard error.
        backend: "joblib", or "dask".
        scheduler: A Dask cluster to use in place of a local one: its address, its scheduler file or a client.
        shard: "I/N" runs the Ith of N equal shares, counted from 1. `merge` joins them.
        extending: A results file whose runs the shards are to leave out.
    """
    from midas.campaign.plugins import load_plugin_files
    from midas.campaign.running import run_campaign

    share = None if shard is None else Shard.parse(shard)
    path = results_path(scenario, out, share)
    run_campaign(
        scenario,
        path,
        load_plugin_files(as_paths(plugins)) | dict(procedures or {}),
        jobs=jobs,
        overwrite=overwrite,
        progress=progress,
        backend=backend,
        scheduler=scheduler,
        shard=share,
        extending=None if extending is None else Path(extending),
    )
    return Results(path)


def open_results(path: PathLike) -> Results:
    """Open a file that `run` wrote. If the campaign is unfinished, open the runs that it has so far."""
    given = Path(path)
    if given.is_file() or not (Parts.if_labelled(given) or (given.name and Parts.if_labelled(parts_folder(given)))):
        return Results(path)
    results = Results(Snapshot(given))
    results.name = os.fspath(path)
    return results


@naming_keywords
def merge(shards: Iterable[PathLike], *, out: PathLike, partial: bool = False, overwrite: bool = False) -> Results:
    """Join shards, in any order, into one results file. One that is missing, foreign or damaged is refused by name.

    Args:
        partial: Accept missing runs. The file is then marked as partial.
        overwrite: Replace an `out` that holds anything but runs of the same campaign.
    """
    merge_campaign(as_paths(shards), Path(out), partial=partial, overwrite=overwrite)
    return Results(out)
