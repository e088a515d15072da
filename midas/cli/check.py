"""`midas check`."""

import midas
from midas.cli.options import PluginOption, ScenarioArgument, SetOption, load, load_plugins
from midas.report.numbers import number
from midas.words import printable


def check(scenario: ScenarioArgument, settings: SetOption = None, plugins: PluginOption = None) -> None:
    """Check a scenario, print it with its defaults, and estimate its run time and size."""
    procedures, measures = load_plugins(plugins)
    forecast = midas.check(load(scenario, settings, measures), procedures=procedures, measures=measures)
    checked, base, seconds, cores = forecast.scenario, forecast.scenario.base, forecast.seconds, forecast.cores
    print(checked.to_toml())
    print(f"# {printable(checked.name)} is valid.")
    for name, stock in base.stocks.items():
        print(f"# {printable(name)}: cohorts are dropped at age {stock.lifespan}.")
    print(
        f"# Cases × procedures × replicates: {len(checked.cases):,} × {len(base.procedures)} × {base.replicates:,}"
        f" = {checked.runs:,} runs of {base.years} years."
    )
    print(f"# Time: about {_duration(seconds)} on one core, or {_duration(seconds / cores)} on {cores}.")
    print(f"# Results file: about {number(forecast.size / 1e6, 2)} MB.")


def _duration(seconds: float) -> str:
    for unit, size in ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * size:
            return f"{number(seconds / size, 2)} {unit}"
    return f"{max(seconds, 1):.0f} s"
