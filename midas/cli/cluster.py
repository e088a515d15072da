"""`midas submit`, `midas status` and `midas merge`, and the command that a cluster's task runs."""

import shlex
import sys
from dataclasses import asdict, fields
from pathlib import Path
from typing import Annotated, Any

import typer

import midas
from midas.cli.options import (
    Format,
    FormatOption,
    JobsOption,
    OutOption,
    OverwriteOption,
    PluginOption,
    ScenarioArgument,
    SetOption,
    load,
    load_plugins,
    option,
)
from midas.cli.printing import print_csv, print_json, print_table
from midas.cli.stopping import stopping_cleanly
from midas.words import cancel_command, counted, listed, printable

_MOST_LISTED = 10


def submit(
    scenario: ScenarioArgument,
    out: OutOption = None,
    tasks: Annotated[int | None, option("N", "Tasks in the array. [default: one per 2,000 runs, up to 100]")] = None,
    cpus: Annotated[int, option("N", "Cores for each task.")] = 1,
    at_once: Annotated[int | None, option("N", "The most tasks that run together.")] = None,
    partition: Annotated[str | None, option("NAME", "The partition.")] = None,
    account: Annotated[str | None, option("NAME", "The account to charge.")] = None,
    time: Annotated[str | None, option("H:MM:SS", "The time limit of each task.")] = None,
    merge_time: Annotated[str | None, option("H:MM:SS", "The time limit of the merge. [default: --time]")] = None,
    memory: Annotated[str | None, option("SIZE", "Memory for each task, such as 1G.", "--memory", "--mem")] = None,
    setup: Annotated[
        list[str] | None, option("LINE", "A shell line to run first, such as 'module load python'.")
    ] = None,
    sbatch: Annotated[list[str] | None, option("OPTION", "Any other option, such as --sbatch=--qos=long.")] = None,
    python: Annotated[str | None, option("PATH", "The Python of the nodes. [default: this one]")] = None,
    settings: SetOption = None,
    plugins: PluginOption = None,
    overwrite: OverwriteOption = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the scripts, and submit nothing.")] = False,
) -> None:
    """Send a scenario's missing runs to Slurm, as a job array and a job that merges them."""
    given: dict[str, Any] = dict(locals(), setup=setup or (), sbatch=sbatch or ())
    slurm = midas.Slurm(**{field.name: given[field.name] for field in fields(midas.Slurm)})
    loaded = load(scenario, settings, load_plugins(plugins).measures)
    sent = midas.submit(loaded, out=out, slurm=slurm, plugins=plugins or (), overwrite=overwrite, dry_run=dry_run)
    results = sent.folder.with_suffix("")
    if not sent.scripts:
        print(printable(f"{results} already holds this scenario's results. There is nothing left to do."))
        return
    work = f"{sent.runs:,} runs in {counted(len(sent.tasks), 'task')}"
    if dry_run:
        for index, (name, text) in enumerate(sent.scripts.items()):
            print(f"# sbatch {'--dependency=afterany:ARRAY_JOB ' * index}{name}\n{text}")
        print(f"Nothing was submitted. It would be {work}.", file=sys.stderr)
        return
    if sent.tasks:
        print(f"Submitted {work} as job {sent.jobs['tasks.sh']}.")
    print(f"Job {sent.jobs['merge.sh']} merges the runs.")
    print(printable(f"The logs go to {sent.folder}. Follow it with: midas status {shlex.quote(str(results))}"))


def task(
    scenario: ScenarioArgument,
    share: Annotated[str, typer.Argument(metavar="I/N")],
    out: Annotated[Path, typer.Option()],
    jobs: JobsOption = None,
    plugins: PluginOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Run one task of a job array that `midas submit` wrote."""
    with stopping_cleanly("The finished batches are kept: submit again to go on."):
        from midas.campaign.running import run_task

        run_task(load(scenario, None), out, plugins or (), share, jobs=jobs, overwrite=overwrite)


def status(
    results: Annotated[
        list[Path], typer.Argument(metavar="RESULTS...", help="A results file, written yet or not, or some shards.")
    ],
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Show what is done, missing and failed in a campaign."""
    campaign = midas.status(results)
    counts = {"done": campaign.done, "missing": campaign.missing, "failed": campaign.failed}
    if output_format is Format.JSON:
        print_json(asdict(campaign))
        return
    if output_format is Format.CSV:
        import pandas as pd

        row = {"scenario": campaign.scenario, "finished": campaign.finished, "runs": campaign.runs, **counts}
        print_csv(pd.DataFrame([row]))
        return
    if jobs := campaign.queued_jobs:
        state = f"queued or running on Slurm, as job {listed(jobs)}"
        advice = (
            f"The last job merges the runs. Wait for it, or end them with: {cancel_command(jobs, campaign.cluster)}"
        )
    elif campaign.done < campaign.runs:
        state = "partial"
        advice = "Unless it is still running, run or submit it again: only what is not done will be run."
    elif not campaign.finished and campaign.problems:
        state, advice = "not finished", ""
    elif not campaign.finished:
        state, advice = "run, but not yet merged", "Join the runs with midas merge, or run or submit it again."
    else:
        state, advice = "finished", ""
    print(printable(f"{campaign.scenario}: {state}"), end="\n\n")
    print_table(["", "runs", "share"], ([name, f"{n:,}", f"{n / campaign.runs:.1%}"] for name, n in counts.items()))
    for lines in campaign.gaps, [f"Failed at {failure}" for failure in campaign.failures], campaign.problems:
        more = [f"And {len(lines) - _MOST_LISTED:,} more."] if len(lines) > _MOST_LISTED else []
        if lines:
            print("", *map(printable, lines[:_MOST_LISTED]), *more, sep="\n")
    if advice:
        print(f"\n{advice}")


def merge(
    shards: Annotated[list[Path], typer.Argument(metavar="SHARD...", help="The shards' files, in any order.")],
    out: Annotated[Path, option("FILE", "The results file.")],
    partial: Annotated[bool, typer.Option("--partial", help="Accept missing runs, and mark the file.")] = False,
    overwrite: OverwriteOption = False,
) -> None:
    """Join shards into one results file."""
    with stopping_cleanly("Nothing is lost: run the same command to merge again."):
        merged = midas.merge(shards, out=out, partial=partial, overwrite=overwrite)
    of = f" of {merged.scenario.runs:,}" * merged.is_partial
    print(printable(f"Wrote {out}, with {merged.runs_done:,}{of} runs."), file=sys.stderr)
