"""Run a campaign, or a share of one, from wherever it was left."""

import contextlib
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from midas.campaign.batches import BatchRequest
from midas.campaign.coverage import Batch, Shard, mask_of, plan_batches, stretches
from midas.campaign.destination import Destination, holds_whole
from midas.campaign.forecast import check_stocks
from midas.campaign.identity import Campaign
from midas.campaign.parts import Parts, claimed, parts_folder
from midas.campaign.plugins import load_plugin_files, plugins_by_case, with_plugins
from midas.campaign.precompile import compiling_estimators
from midas.campaign.progress import Reporter
from midas.campaign.provenance import model_hash
from midas.campaign.results_file import ResultsFile
from midas.campaign.slurm_queue import forget_jobs, lost_work_error, refuse_queued
from midas.campaign.workers import Joblib, worker_count
from midas.compiled import on_first_compilation
from midas.errors import InputError, suggest
from midas.scenario.case_progress import reporting_cases
from midas.scenario.scenario import Scenario
from midas.words import counted

if TYPE_CHECKING:
    from midas.campaign.dask_workers import Dask

Backend: TypeAlias = "Joblib | Dask"
_BACKENDS = ("joblib", "dask")
_SMALL_WORK = 50_000_000  # fish × years × runs, which take about as long as a worker does to start
_FISH_WORTH_A_YEAR = 17_000  # so many cost as much as a year's samples and assessment


def run_campaign(
    scenario: Scenario,
    out: Path,
    classes: Mapping[str, type],
    *,
    jobs: int | None,
    overwrite: bool,
    progress: bool,
    backend: str = "joblib",
    scheduler: object = None,
    shard: Shard | None = None,
    extending: Path | None = None,
) -> None:
    """Make `out` hold the results of a scenario, or a shard of them, doing only the work that is missing."""
    workers, reporter, started = choose_backend(backend, jobs, scheduler), Reporter(progress), time.monotonic()
    refuse_queued(out)
    with reporting_cases(reporter.note):
        campaign = Campaign(with_plugins(scenario, classes))
        wanted = _wanted(campaign, shard, extending)
        destination = Destination(out, campaign, overwrite=overwrite, shard=shard)
        if destination.stored and destination.is_finished(wanted):
            if destination.parts.folder.is_dir():  # a run may have been killed as it tidied up
                with contextlib.suppress(InputError, OSError), claimed(out):
                    destination.parts.finish(destination.stored.done)
            reporter.note(f"{out} already holds this scenario's results. There is nothing left to do.")
            return
        if scheduler is not None:
            from midas.campaign.dask_workers import check_scheduler

            check_scheduler(scheduler)
        on_second_core = compiling_estimators(campaign.scenario.cases[0], jobs if scheduler is None else 1)
        with claimed(out), _announcing_compilation(reporter), on_second_core:
            refuse_queued(out)  # both as they are now that the file is held
            destination = Destination(out, campaign, overwrite=overwrite, shard=shard)
            check_stocks(campaign.scenario)
            destination.parts.start(overwrite=overwrite)
            forget_jobs(out)
            _run_missing(destination, wanted, classes, workers, reporter)
            destination.write()
    reporter.note(f"Wrote {out} in {time.monotonic() - started:.0f} s.")


def run_task(
    scenario: Scenario, out: Path, plugins: Iterable[Path], share: str, *, jobs: int | None, overwrite: bool
) -> None:
    """Add one task's share of what `out` lacks to its folder of batches, beside any number of other tasks."""
    classes, task = load_plugin_files(plugins).procedures, Shard.parse(share)
    campaign, reporter = Campaign(with_plugins(scenario, classes)), Reporter(enabled=True)
    if not (waiting := _waiting_work(out, campaign)):
        reporter.note(f"{out} already holds this task's runs. There is nothing left to do.")
        return
    destination = Destination(out, campaign, overwrite=overwrite)
    wanted = mask_of(scenario, task.of(stretches(destination.unstored())))
    runs = len(campaign.scenario.base.procedures) * int(np.count_nonzero(wanted))
    with _announcing_compilation(reporter):
        _run_missing(destination, wanted, classes, choose_backend("joblib", jobs, None), reporter)
    _waiting_work(out, waiting.campaign)  # it may have gone meanwhile
    reporter.note(f"Finished this task's {counted(runs, 'run')}.")


def _waiting_work(out: Path, campaign: Campaign) -> Parts | None:
    """Return the folder that waits for a task's batches, or None if `out` has them all. Refuse work that has gone."""
    labelled = Parts.if_labelled(parts_folder(out))
    if labelled and not labelled.campaign.mismatch(campaign):
        return labelled
    if holds_whole(out, campaign):
        return None
    if labelled and labelled.campaign.identity != campaign.identity:
        raise lost_work_error(out, "midas, a plugin or the scenario has changed since this task was submitted")
    raise lost_work_error(out)


def choose_backend(name: str, jobs: int | None, scheduler: object) -> Backend:
    """Check the options that say where batches run."""
    if name not in _BACKENDS:
        raise InputError(f"there is no backend {name}. {suggest(str(name), _BACKENDS)}")
    if name == "joblib" and scheduler is None:
        return Joblib(jobs)
    from midas.campaign.dask_workers import Dask

    if scheduler is not None and jobs is not None:
        raise InputError("--jobs cannot go with --scheduler, whose cluster has its own workers.")
    return Dask(worker_count(jobs), scheduler)


def _wanted(campaign: Campaign, shard: Shard | None, extending: Path | None) -> np.ndarray:
    earlier: list[Batch] = []
    if extending is not None:
        if not shard:
            raise InputError("--extending goes with --shard. Without shards, the same --out is extended.")
        stored = ResultsFile(extending)
        if mismatch := campaign.mismatch(stored.campaign):
            raise InputError(f"{extending} holds {mismatch}, so it cannot be extended.")
        earlier = stretches(stored.done)
    wanted = ~mask_of(campaign.scenario, earlier)
    return mask_of(campaign.scenario, shard.of(stretches(wanted))) if shard else wanted


def _announcing_compilation(reporter: Reporter) -> contextlib.AbstractContextManager[None]:
    return on_first_compilation(
        lambda: reporter.note("Compiling for this processor. Only the first run waits for this.")
    )


def _fish_years(scenario: Scenario, work: list[Batch]) -> int:
    base = scenario.base
    fish = (
        len(piece.replicates) * max(scenario.cases[piece.case].simulated_fish, _FISH_WORTH_A_YEAR) for piece in work
    )
    return sum(fish) * len(base.procedures) * (base.years + 1)


def _run_missing(
    destination: Destination, wanted: np.ndarray, classes: Mapping[str, type], backend: Backend, reporter: Reporter
) -> None:
    scenario, missing = destination.campaign.scenario, destination.missing(wanted)
    procedures, replicates = len(scenario.base.procedures), sum(len(stretch.replicates) for stretch in missing)
    runs = procedures * int(np.count_nonzero(wanted))
    done = runs - procedures * replicates
    heading = f"{scenario.name}: {runs:,} runs" + (f", {done:,} of them already done" if done else "")
    if not missing:
        reporter.note(f"{heading}.")
        return
    plugins = plugins_by_case(scenario, classes)
    labels, drawn_keys = scenario.case_labels, scenario.drawn_keys
    looks_small = not any(plugins) and _fish_years(scenario, missing) <= _SMALL_WORK
    with backend.started(replicates, looks_small=looks_small) as workers:
        reporter.note(f"{heading}, on {counted(workers, 'worker')}.")
        requests = [
            BatchRequest(
                batch, scenario.cases[batch.case], labels[batch.case], plugins[batch.case], drawn_keys, model_hash()
            )
            for batch in plan_batches(scenario, missing, workers)
        ]
        with (
            reporter.counting(done, runs, workers) as advance,
            contextlib.closing(backend.run(requests, reporter)) as finished_batches,
        ):
            try:
                for batch, arrays in finished_batches:
                    destination.parts.save(batch, arrays)
                    advance(procedures * len(batch.replicates))
            except Exception as error:
                if isinstance(failed := vars(error).get("batch"), Batch):
                    destination.parts.record_failure(failed, error)
                raise
