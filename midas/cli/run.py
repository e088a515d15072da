"""`midas run`, and `midas check`, which forecasts it."""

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
from midas.report.numbers import number
from midas.words import printable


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
    from midas.cli import comparison

    if results.shard:
        print(
            f"Shard {results.shard} holds {results.runs_done:,} of {results.scenario.runs:,} runs. "
            "Join the shards with midas merge."
        )
    elif results.scenario.base.years:
        comparison.print_summary(results, brief=True)
    else:
        comparison.warn_of_trouble(results)
        comparison.print_accuracy(results, results.estimates())
    if report and not results.shard:
        print(f"\nThe report is in {midas.write_report(results, overwrite=overwrite)}")


def check(scenario: ScenarioArgument, settings: SetOption = None, plugins: PluginOption = None) -> None:
    """Check a scenario, print it with its defaults, and estimate its run time and size."""
    procedures, measures = load_plugins(plugins)
    forecast = midas.check(load(scenario, settings, measures), procedures=procedures, measures=measures)
    checked, base, seconds, cores = forecast.scenario, forecast.scenario.base, forecast.seconds, forecast.cores
    print(checked.to_toml())
    doubts = f"runs, but see the warning{'s' * (len(forecast.warnings) > 1)} below"
    print(f"# {printable(checked.name)} {doubts if forecast.warnings else 'is valid'}.")
    for name, stock in base.stocks.items():
        print(f"# {printable(name)}: cohorts are dropped at age {stock.lifespan}.")
    print(
        f"# Cases × procedures × replicates: {len(checked.cases):,} × {len(base.procedures)} × {base.replicates:,}"
        f" = {checked.runs:,} runs of {base.years} years."
    )
    print(f"# Time: about {_duration(seconds)} on one core, or {_duration(seconds / cores)} on {cores}.")
    print(f"# Results file: about {number(forecast.size / 1e6, 2)} MB.")
    for text in forecast.warnings:
        print(f"# Warning: {printable(text)}")


def _duration(seconds: float) -> str:
    for unit, size in ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * size:
            return f"{number(seconds / size, 2)} {unit}"
    return f"{max(seconds, 1):.0f} s"
