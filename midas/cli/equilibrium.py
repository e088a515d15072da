"""`midas equilibrium`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

import midas
from midas.cli.options import Format, FormatOption, PlotOption, ScenarioArgument, SetOption, load, numbers, option
from midas.cli.printing import paragraph, print_csv, print_json, print_table, print_written
from midas.report.numbers import number
from midas.words import printable

if TYPE_CHECKING:
    from midas.performance.equilibrium import StockEquilibrium
    from midas.scenario.scenario import Scenario

_MOST_ABREAST = 6
_CURVE_HEADINGS = {
    "f": "F",
    "yield": "yield (t)",
    "ssb_ratio": "SSB\n/ unfished",
    "biomass_ratio": "exploitable\n/ unfished",
    "spr": "SPR",
    "yield_per_recruit": "yield per\nrecruit (kg)",
    "male_share": "males among\nmature fish",
}


def equilibrium(
    scenario: ScenarioArgument,
    f: Annotated[str | None, option("F,F,...", "The points of the curve.", "--f")] = None,
    spr: Annotated[str | None, option("SPR,...", "Find the F at these SPRs too.")] = None,
    mean_curve: Annotated[bool, typer.Option("--mean-curve", help="Give every fish the central growth curve.")] = False,
    settings: SetOption = None,
    output_format: FormatOption = Format.TABLE,
    plot: PlotOption = None,
) -> None:
    """Print reference points, and yield against F or, for several stocks, effort. The sweep is left out."""
    loaded = load(scenario, settings)
    stocks = midas.equilibrium(loaded, f=numbers("--f", f), spr=numbers("--spr", spr) or (), mean_curve=mean_curve)
    if plot:
        from midas.report.style import save_figure

        save_figure(midas.plot.equilibrium(stocks), plot)
    if output_format is Format.JSON:
        described = {
            name: {
                **asdict(stock.reference_points),
                "f_at_spr": stock.f_at_spr,
                "initial_f": stock.initial_f,
                "curve": stock.curve.to_dict("records"),
                "by_effort": None if stock.by_effort is None else stock.by_effort.to_dict("records"),
            }
            for name, stock in stocks.items()
        }
        print_json({"mean_curve": mean_curve, "stocks": described})
    elif output_format is Format.CSV:
        import pandas as pd

        print_csv(
            pd.concat({name: stock.curve for name, stock in stocks.items()}, names=["stock"]).reset_index(level=0)
        )
    else:
        paragraph(
            f"{loaded.name} at equilibrium, {'on the mean growth curve' if mean_curve else 'with individual growth'}"
        )
        _print_reference_points(stocks, loaded)
        _print_curves(stocks)
    if plot:
        print_written(plot)


def _print_reference_points(stocks: Mapping[str, "StockEquilibrium"], scenario: "Scenario") -> None:
    columns = {name: _values(stock, scenario.base.stocks[name].exploitable_from) for name, stock in stocks.items()}
    labels = list(next(iter(columns.values())))
    _print_abreast("", labels, {name: list(map(number, values.values())) for name, values in columns.items()})
    print()
    paragraph(
        "Exploitable biomass is that of all fish from the stock's exploitable_from up, whatever the gear."
        + " none: there is no such F up to simulation.max_f."
        * any(None in values.values() for values in columns.values())
    )
    for name in stocks:
        settings = scenario.base.stocks[name]
        if settings.changes and settings.changes.starts:
            paragraph(f"The figures for {name} are those of its stated biology, before any change.")
        if settings.spawning.aggregation:
            paragraph(f"The F of {name} is that on a mature fish, which its spawning aggregation raises.")


def _values(stock: "StockEquilibrium", exploitable_from: float) -> dict[str, float | None]:
    points = stock.reference_points
    at_spr = {0.4: points.f_spr40, 0.3: points.f_spr30} | stock.f_at_spr
    return {
        "Initial F": stock.initial_f,
        "MSY (t)": points.msy,
        "F at MSY": points.f_msy,
        "SSB at MSY (t)": points.ssb_msy,
        "F0.1": points.f01,
        "Fmax": points.fmax,
        **{f"F at {100 * spr:g}% SPR": f for spr, f in at_spr.items()},
        "F of collapse": points.f_collapse,
        "Unfished SSB (t)": points.ssb0,
        "Unfished biomass (t)": points.biomass0,
        "  exploitable (t)": points.exploitable_biomass0,
        "  which is from (cm)": exploitable_from,
        "Unfished recruits": points.recruits0,
    }


def _print_curves(stocks: Mapping[str, "StockEquilibrium"]) -> None:
    shared = {name: stock.by_effort.iloc[::2] for name, stock in stocks.items() if stock.by_effort is not None}
    if not shared:
        for name, stock in stocks.items():
            columns = [column for column in _CURVE_HEADINGS if column in stock.curve]
            rows = [[f"{row[0]:g}", *map(number, row[1:])] for row in stock.curve[columns].to_numpy()]
            print(f"\n{printable(name)}" if len(stocks) > 1 else "")
            print_table([_CURVE_HEADINGS[column] for column in columns], rows, text_columns=0)
        return
    efforts = [f"{effort:g}" for effort in next(iter(shared.values())).effort]
    yields: dict[str, Any] = {name: curve["yield"] for name, curve in shared.items()}
    for title, curves, write in (
        ("Yield (t)", {"all stocks": sum(yields.values()), **yields}, number),
        ("SSB / unfished", {name: curve.ssb_ratio for name, curve in shared.items()}, "{:.2f}".format),
    ):
        print(f"\n{title}, by effort as a multiple of the initial effort", end="")
        _print_abreast("effort", efforts, {name: list(map(write, curve)) for name, curve in curves.items()})


def _print_abreast(heading: str, labels: list[str], columns: dict[str, list[str]]) -> None:
    """Print a column for each stock, in as many tables as they need."""
    names = list(columns)
    for first in range(0, len(names), _MOST_ABREAST):
        some = names[first : first + _MOST_ABREAST]
        print()
        print_table([heading, *some], zip(labels, *(columns[name] for name in some), strict=True))
