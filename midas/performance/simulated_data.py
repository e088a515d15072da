"""Simulated length and otolith files, with the truth beside them, for teaching and for testing other software."""

import json
import os
from collections import defaultdict
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from midas.campaign.plugins import find_plugins
from midas.data.ages import AgeReadings
from midas.data.dates import calendar_dates
from midas.data.lengths import LengthFrequency
from midas.errors import InputError, suggest
from midas.files import csv_text, write_texts
from midas.observation.sampler import Sampler
from midas.operating_model.year import Year
from midas.scenario.case import Case
from midas.scenario.drawing import case_of_replicate
from midas.scenario.scenario import Scenario
from midas.schema.monitoring import FISH_SOURCES
from midas.simulation.simulator import Simulator
from midas.streams import Streams

# The columns of a sample's table if it was missed in every year.
_COLUMNS = {
    "lengths": ["stock", "date", "mid_length_cm", "count"],
    **{kind: ["stock", "date", "age", "length_cm"] for kind in ("ages", "growth_sample")},
}


@dataclass(frozen=True)
class SimulatedData:
    """One replicate's samples as tables, each with a `stock` column.

    Attributes:
        lengths: A row for each date and length class.
        ages: A row for each fish of the random otolith samples.
        growth_sample: A row for each fish of the length-stratified sample, taken in the last year before management.
        truth: A row for each year: F, biomass, catch, recruits, and L∞ and K as density dependence left them.
        parameters: The stocks and fleets as simulated, and the true reference points.
        warnings: Samples that came up short.
    """

    lengths: pd.DataFrame
    ages: pd.DataFrame
    growth_sample: pd.DataFrame
    truth: pd.DataFrame
    parameters: dict[str, Any]
    warnings: tuple[str, ...]

    def write(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> list[Path]:
        """Write four CSV files and one JSON file, and return their paths."""
        texts = {
            "simulated_lengths.csv": csv_text(self.lengths),
            "simulated_ages.csv": csv_text(self.ages),
            "simulated_growth_sample.csv": csv_text(self.growth_sample),
            "true_history.csv": csv_text(self.truth),
            "true_parameters.json": json.dumps(self.parameters, indent=2) + "\n",
        }
        return write_texts({Path(folder, name): text for name, text in texts.items()}, overwrite=overwrite)


def simulate(
    scenario: Scenario,
    *,
    source: Literal["catch", "population"] | None = None,
    at_equilibrium: bool = False,
    procedure: str | None = None,
    replicate: int = 0,
    year_0: int = 2025,
) -> SimulatedData:
    """Sample one replicate of the scenario as written, without its sweep, through `monitoring.history` years.

    Args:
        source: Take every sample from here. By default each comes from where the scenario says.
        at_equilibrium: Leave out recruitment deviations, effort histories and changes in biology.
        procedure: Go on through the scenario's `years`, managed by this procedure.
        replicate: Another number gives other fish.
        year_0: The calendar year of the last year before management.
    """
    if not 0 <= replicate < 2**32:
        raise InputError(f"replicate is {replicate}. Give a whole number from 0.")
    case = _case(case_of_replicate(scenario.base, replicate), source, at_equilibrium, procedure)
    plugins = find_plugins(case, {})
    if not 1000 <= year_0 <= 8000:
        raise InputError(f"year 0 is {year_0}. Give a calendar year, such as 2025.")
    tables: dict[str, list[pd.DataFrame]] = defaultdict(list)
    short: dict[str, int] = defaultdict(int)

    def on_year(year: Year, samplers: list[Sampler], streams: Streams) -> None:
        for index, name in enumerate(case.stocks):
            tables["truth"].append(_truth(case, name, index, year, year_0))
            for kind in ("lengths", "ages", "growth_sample")[: 3 if year.year == 0 else 2]:
                if collected := samplers[index].collect(kind, year, streams):
                    tables[kind].append(_sample_table(name, collected.data, year_0))
                    short[f"{kind} of {name}"] += collected.short

    simulator = Simulator(case)
    simulator.run(range(replicate, replicate + 1), plugins=plugins, on_year=on_year)
    points = dict(zip(case.stocks, map(asdict, simulator.operating_model(replicate).reference_points), strict=True))
    settings = case.model_dump(mode="json", exclude_none=True, exclude={"replicates", "procedures", "drawn"})
    return SimulatedData(
        **{kind: pd.DataFrame(columns=columns) for kind, columns in _COLUMNS.items() if kind not in tables},
        **{kind: pd.concat(parts, ignore_index=True) for kind, parts in tables.items()},
        parameters={
            "simulated": True,
            "replicate": replicate,
            "year_0": year_0,
            **settings,
            "reference_points": points,
        },
        warnings=tuple(
            f"the {what} are {fish:,} fish short: too few were there." for what, fish in short.items() if fish
        ),
    )


def _case(base: Case, source: str | None, at_equilibrium: bool, procedure: str | None) -> Case:
    settings = base.model_dump(exclude_none=True, exclude={"drawn"})
    if procedure is None:
        settings |= {"years": 0, "procedures": {"none": {"kind": "status_quo"}}}
    elif at_equilibrium:
        raise InputError("a managed stock is not at equilibrium. Ask for the equilibrium or for a procedure.")
    elif procedure in base.procedures:
        settings["procedures"] = {procedure: settings["procedures"][procedure]}
    else:
        raise InputError(f"{base.name} has no procedure {procedure}. {suggest(procedure, base.procedures)}")
    if at_equilibrium:
        for stock in settings["stocks"].values():
            stock["recruitment"]["cv"] = 0.0
            stock.pop("changes", None)
            stock["recruitment"].pop("past_deviations", None)
        for fleet in settings["fleets"].values():
            fleet.pop("effort_history", None)
            fleet.pop("effort_variation", None)
    for kind in FISH_SOURCES if source else ():
        settings["monitoring"][kind]["source"] = source
        if source == "population":
            settings["monitoring"][kind].pop("fleet", None)
    return Scenario.from_dict(settings).base


def _truth(case: Case, name: str, index: int, year: Year, year_0: int) -> pd.DataFrame:
    stock, growth = year.stocks[index], case.stocks[name].growth
    values = {
        "f": stock.f,
        "ssb": stock.totals.ssb,
        "exploitable_biomass": stock.totals.exploitable_biomass,
        "catch": stock.totals.catch,
        "recruits": stock.recruits[0],
        "linf": growth.linf * stock.conditions.linf_factor[-1],
        "k": growth.k * stock.conditions.k_factor[-1],
    }
    rounded = {column: float(f"{value:.6g}") for column, value in values.items()}
    return pd.DataFrame([{"stock": name, "year": year_0 + year.year, **rounded}])


def _sample_table(stock: str, sample: LengthFrequency | AgeReadings, year_0: int) -> pd.DataFrame:
    assert sample.times is not None
    dates = calendar_dates(year_0 + sample.times).astype(str)
    if isinstance(sample, AgeReadings):
        columns = {"date": dates, "age": sample.ages.astype(int), "length_cm": sample.lengths.round(1)}
        return pd.DataFrame({"stock": stock, **columns, **({} if sample.sexes is None else {"sex": sample.sexes})})
    first = int(np.argmax(sample.pooled > 0))
    mid_lengths = sample.mid_lengths[first:].round(6)
    return pd.DataFrame(
        {
            "stock": stock,
            "date": np.repeat(dates, mid_lengths.size),
            "mid_length_cm": np.tile(mid_lengths, dates.size),
            "count": sample.counts[:, first:].ravel().astype(int),
        }
    )
