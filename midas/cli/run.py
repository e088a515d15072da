"""`midas run`."""

from pathlib import Path
from typing import Annotated

import typer

import midas
from midas.cli.options import (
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
from midas.cli.stopping import stopping_cleanly
from midas.cli.summary import print_summary


def run(
    scenario: ScenarioArgument,
    out: OutOption = None,
    jobs: JobsOption = None,
    settings: SetOption = None,
    plugins: PluginOption = None,
    overwrite: OverwriteOption = False,
    shard: Annotated[str | None, option("I/N", "Run the Ith of N shares, counted from 1.")] = None,
    extending: Annotated[
        Path | None, option("FILE", "With --shard: share out only the runs that this file lacks.")
    ] = None,
    backend: Annotated[str, option("NAME", "Where batches run: joblib or dask.")] = "joblib",
    scheduler: Annotated[
        str | None, option("ADDRESS", "A Dask scheduler, or its file. [default: a local cluster]")
    ] = None,
    report: Annotated[bool, typer.Option(help="Also write the page of `midas report`, beside the results.")] = False,
) -> None:
    """Run a scenario, store the results and compare its procedures. The same command again resumes."""
    with stopping_cleanly("The finished batches are kept: run the same command to go on."):
        procedures, measures = load_plugins(plugins)
        results = midas.run(
            load(scenario, settings, measures),
            out=out,
            procedures=procedures,
            measures=measures,
            jobs=jobs,
            overwrite=overwrite,
            progress=True,
            backend=backend,
            scheduler=scheduler,
            shard=shard,
            extending=extending,
        )
    if results.shard:
        print(
            f"Shard {results.shard} holds {results.runs_done:,} of {results.scenario.runs:,} runs. "
            "Join the shards with midas merge."
        )
    elif results.scenario.base.years:
        print_summary(results, brief=True)
    else:
        from midas.cli.comparison import print_accuracy, warn_of_trouble

        warn_of_trouble(results)
        print_accuracy(results, results.estimates())
    if report and not results.shard:
        print(f"\nThe report is in {midas.write_report(results, overwrite=overwrite)}")
