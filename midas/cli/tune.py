"""`midas tune`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

import midas
from midas.cli.options import (
    Format,
    FormatOption,
    JobsOption,
    LimitOption,
    PluginOption,
    ScenarioArgument,
    SetOption,
    YearsOption,
    load,
    load_plugins,
    option,
    span,
)
from midas.cli.printing import paragraph, print_csv, print_json, print_table, warn
from midas.cli.stopping import stopping_cleanly
from midas.errors import InputError
from midas.report.numbers import number
from midas.words import printable


def tune(
    scenario: ScenarioArgument,
    procedure: Annotated[str, option("NAME", "The procedure to tune.")],
    goal: Annotated[float, typer.Option(help="The mean that the measure should have.")],
    setting: Annotated[str, option("KEY", "A numeric key of the procedure.")] = "target_multiplier",
    measure: Annotated[str, option("NAME", "The performance measure.")] = "final_f",
    at_most: Annotated[bool, typer.Option("--at-most", help="The goal is an upper limit, as for a risk.")] = False,
    at_least: Annotated[bool, typer.Option("--at-least", help="The goal is a lower limit.")] = False,
    between: Annotated[str | None, option("LOW:HIGH", "The values to search.")] = None,
    stock: Annotated[str | None, option("NAME", "The stock to judge.")] = None,
    years: YearsOption = None,
    limit: LimitOption = None,
    jobs: JobsOption = None,
    settings: SetOption = None,
    plugins: PluginOption = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Find the value of one setting at which a measure meets a goal, and confirm it on fresh random numbers."""
    if at_most and at_least:
        raise InputError("--at-most and --at-least cannot both be given.")
    asked: dict[str, Any] = {"procedure": procedure, "setting": setting, "measure": measure, "goal": goal}
    asked["bound"] = "at_most" if at_most else "at_least" if at_least else "equal"
    procedures, measures = load_plugins(plugins)
    with stopping_cleanly("The finished trials are kept: run the same command to go on."):
        cases = midas.tune(
            load(scenario, settings, measures),
            **asked,
            between=span("--between", between),
            stock=stock,
            years=span("--years", years),
            limit=limit,
            procedures=procedures,
            measures=measures,
            jobs=jobs,
            progress=True,
        )
    for case in cases:
        if not case.reached:
            searched = f"from {case.tried[0][0]:g} to {case.tried[-1][0]:g}"
            warn(f"{case.label or 'the case'}: no {setting} {searched} meets the goal. The nearest is shown.")
    if output_format is Format.JSON:
        print_json({**asked, "cases": [asdict(case) for case in cases]})
    elif output_format is Format.CSV:
        import pandas as pd

        print_csv(pd.DataFrame(map(asdict, cases)).drop(columns="tried"))
    else:
        print(printable(f"{procedure}: {measure} {asked['bound'].replace('_', ' ').replace('equal', 'of')} {goal:g}\n"))
        rows = [
            [
                *(case.label or "as written", f"{case.value:g}", "yes" if case.reached else "no"),
                f"{number(case.achieved)} ± {number(case.achieved_se, 2)}",
                f"{number(case.confirmed)} ± {number(case.confirmed_se, 2)}",
            ]
            for case in cases
        ]
        print_table(["case", setting, "reached", "achieved", "on fresh\nnumbers"], rows)
        from midas.performance.warned_words import shares_in_words

        if warned := shares_in_words(
            {f"at {case.label}," if case.label else procedure: asdict(case) for case in cases}
        ):
            paragraph(warned)
