"""The public functions that load, check, run, submit or join a campaign. Here a scenario meets its measures."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from midas.campaign.coverage import Shard
from midas.campaign.destination import require_scenario, results_path
from midas.campaign.plugins import PluginFiles, load_plugin_files, with_plugins
from midas.errors import InputError, ScenarioWarning, naming_keywords
from midas.files import PathLike, as_paths
from midas.performance.measures import known_measures
from midas.performance.objectives import check_objectives
from midas.scenario import loading
from midas.scenario.scenario import Scenario

if TYPE_CHECKING:  # so that loading a scenario does not wait for the simulation or for pandas
    from midas.campaign.forecast import Forecast
    from midas.campaign.job_scripts import Slurm
    from midas.campaign.slurm import Submission
    from midas.performance.results import Results

_RUNS_WORTH_A_TRIAL = 10_000  # a smaller campaign is soon over, and its results then tell the same


def load_scenario(
    source: PathLike, *, overrides: Mapping[str, Any] | None = None, measures: Mapping[str, Any] | None = None
) -> Scenario:
    """Read and check a scenario, every case of its sweep included.

    Args:
        source: A TOML file, or the name of a bundled scenario.
        overrides: Values by dotted key, as `--set` gives them. Each takes its key out of the sweep.
        measures: The performance measures of your own that its objectives name, as in `run`.

    Raises:
        InputError: With the file, the key, the cause and the remedy.
    """
    scenario = loading.load_scenario(source, overrides=overrides)
    check_objectives(scenario, known_measures(measures), str(source))
    return scenario


def check(
    scenario: Scenario,
    *,
    procedures: Mapping[str, type] | None = None,
    measures: Mapping[str, Any] | None = None,
    plugins: Iterable[PathLike] = (),
) -> "Forecast":
    """Refuse a scenario that `run` would refuse, or else forecast its time and size. The options are as in `run`.

    Whatever will run but is unlikely to be meant gets a `ScenarioWarning`, and is in the forecast's `warnings`.
    """
    from midas.campaign.forecast import forecast

    expected = forecast(scenario, _checked_plugins(scenario, procedures, measures, plugins).procedures)
    _warn(expected.warnings, stacklevel=2)
    return expected


@naming_keywords
def run(
    scenario: Scenario,
    *,
    out: PathLike | None = None,
    procedures: Mapping[str, type] | None = None,
    measures: Mapping[str, Any] | None = None,
    plugins: Iterable[PathLike] = (),
    jobs: int | None = None,
    overwrite: bool = False,
    progress: bool = False,
    backend: str = "joblib",
    scheduler: object = None,
    shard: str | None = None,
    extending: PathLike | None = None,
) -> "Results":
    """Run every case, procedure and replicate of a scenario that `out` does not yet hold.

    So the same scenario again resumes, and more replicates extend it. The results do not depend on how it is run.

    Args:
        scenario: From `load_scenario`.
        out: The results file. By default runs/NAME.h5, or runs/NAME.shard-I-of-N.h5, under the working folder.
        procedures: Classes of your own, by name. One that the scenario does not name is added to its procedures.
        measures: Performance measures of your own, by name: see `midas.measure`. The returned results have them.
        plugins: Python files with more of either. Where a name is in both, the file gives way.
        jobs: Worker processes. By default one for each core that this process was given.
        overwrite: Replace whatever `out` holds.
        progress: Report on standard error.
        backend: "joblib", or "dask".
        scheduler: A Dask cluster to use in place of a local one: its address, its scheduler file or a client.
        shard: "I/N" runs the Ith of N equal shares, counted from 1. `merge` joins them.
        extending: A results file whose runs the shards are to leave out.
    """
    from midas.campaign.running import run_campaign
    from midas.performance.results import Results

    share = None if shard is None else Shard.parse(shard)
    path = results_path(scenario, out, share)
    users = _checked_plugins(scenario, procedures, measures, plugins)
    foreseen = _foreseen_warnings(scenario, users.procedures) if not share or share.index == 1 else []
    _warn(foreseen, stacklevel=3)
    run_campaign(
        scenario,
        path,
        users.procedures,
        jobs=jobs,
        overwrite=overwrite,
        progress=progress,
        backend=backend,
        scheduler=scheduler,
        shard=share,
        extending=None if extending is None else Path(extending),
    )
    results = Results(path).with_measures(users.measures)
    _warn([text for text in results.start_warnings() if text not in foreseen], stacklevel=3)
    return results


@naming_keywords
def submit(
    scenario: Scenario,
    *,
    out: PathLike | None = None,
    slurm: "Slurm | None" = None,
    plugins: Iterable[PathLike] = (),
    overwrite: bool = False,
    dry_run: bool = False,
) -> "Submission":
    """Send the runs that `out` lacks to Slurm, as a job array, and a job that then merges them into it.

    Args:
        slurm: What to ask for.
        plugins: Python files with procedures and measures of your own.
        dry_run: Only return the scripts. Nothing is written or sent.
    """
    from midas.campaign.job_scripts import Slurm
    from midas.campaign.slurm import submit_campaign

    path, files = results_path(scenario, out).absolute(), [plugin.absolute() for plugin in as_paths(plugins)]
    classes = _checked_plugins(scenario, None, None, files).procedures
    _warn(_foreseen_warnings(scenario, classes), stacklevel=3)
    return submit_campaign(scenario, path, slurm or Slurm(), files, classes, overwrite=overwrite, dry_run=dry_run)


@naming_keywords
def merge(shards: Iterable[PathLike], *, out: PathLike, partial: bool = False, overwrite: bool = False) -> "Results":
    """Join shards, in any order, into one results file. One that is missing, foreign or damaged is refused by name.

    Args:
        partial: Accept missing runs. The file is then marked as partial.
        overwrite: Replace an `out` that holds anything but runs of the same campaign.
    """
    from midas.campaign.merging import merge_campaign
    from midas.performance.results import Results

    merge_campaign(as_paths(shards), Path(out), partial=partial, overwrite=overwrite)
    return Results(out)


def _foreseen_warnings(scenario: Scenario, classes: Mapping[str, type]) -> list[str]:
    """Return what is worth knowing before a campaign starts."""
    from midas.campaign.forecast import check_stocks, foreseen_start_warnings
    from midas.scenario.unused import unused_key_warnings

    unused = unused_key_warnings(with_plugins(scenario, classes))  # a user's class may read any data
    if scenario.runs < _RUNS_WORTH_A_TRIAL:
        return unused
    try:
        return unused + foreseen_start_warnings(scenario)
    except InputError:
        check_stocks(scenario)  # which names the case
        raise


def _warn(texts: Iterable[str], *, stacklevel: int) -> None:
    for text in texts:
        warnings.warn(text, ScenarioWarning, stacklevel=stacklevel + 1)


def _checked_plugins(
    scenario: Scenario,
    procedures: Mapping[str, type] | None,
    measures: Mapping[str, Any] | None,
    files: Iterable[PathLike],
) -> PluginFiles:
    """Gather a user's procedures and measures, and refuse objectives that name any other measure."""
    require_scenario(scenario)
    users = load_plugin_files(as_paths(files))
    check_objectives(scenario, known_measures(users.measures, measures), scenario.name)
    return PluginFiles({**users.procedures, **(procedures or {})}, {**users.measures, **(measures or {})})
