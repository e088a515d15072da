"""A scenario's reference points and yield-effort curves."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from midas.campaign.starting_state import AT_THE_CAP, capped_f_msy_warning
from midas.errors import InputError, ScenarioWarning
from midas.operating_model.equilibrium import Equilibria
from midas.operating_model.reference_points import ReferencePoints, YieldCurve
from midas.scenario.scenario import Scenario

_MOST_POINTS = 10_000


@dataclass(frozen=True)
class StockEquilibrium:
    """One stock at equilibrium.

    Attributes:
        reference_points: MSY, F0.1 and the rest.
        f_at_spr: The F that gives each SPR that was asked for, or None where no F up to `max_f` does.
        curve: A row for each F: `f`, `yield` (t), `ssb_ratio`, `biomass_ratio` (exploitable) and `recruits`. Then, at
            unfished growth, `spr` and `yield_per_recruit` (kg). A stock with sexes also has `male_share`.
        initial_f: The F that the fleets' `initial_f` put on it.
        by_effort: The same as `curve`, at efforts that all the stocks share. Its column `effort` is a multiple of the
            initial effort. None if there is one stock, if one is not fished, or if the values of F were given.
    """

    reference_points: ReferencePoints
    f_at_spr: dict[float, float | None]
    curve: pd.DataFrame
    initial_f: float
    by_effort: pd.DataFrame | None


def equilibrium(
    scenario: Scenario, *, f: Sequence[float] | None = None, spr: Sequence[float] = (), mean_curve: bool = False
) -> dict[str, StockEquilibrium]:
    """Return each stock's equilibria, for the scenario as written, without its sweep.

    Args:
        f: The points of the curve. By default about 40, from 0 to well past F_MSY.
        spr: Spawning potential ratios, from 0 to 1, to find the F of.
        mean_curve: Give every fish the central growth curve, as published reference points do.
    """
    max_f = scenario.base.simulation.max_f
    if f is not None and not (0 < len(f) <= _MOST_POINTS and all(0 <= value <= max_f for value in f)):
        raise InputError(f"f must be up to {_MOST_POINTS:,} values from 0 to simulation.max_f, which is {max_f:g}.")
    if not all(0 < value < 1 for value in spr):
        raise InputError("spr must be above 0 and below 1. For 40%, give 0.4.")
    equilibria = Equilibria(scenario.base, mean_curve=mean_curve)
    fishery, stocks = equilibria.fishery, {}
    curves = [YieldCurve(equilibria, index) for index in range(len(fishery.stocks))]
    points = [curve.reference_points() for curve in curves]
    for name, point in zip(scenario.base.stocks, points, strict=True):
        if point.f_msy >= AT_THE_CAP * max_f:
            warnings.warn(capped_f_msy_warning(name), ScenarioWarning, stacklevel=2)
    widest = np.array([min(max_f, 4 * point.f_msy, 1.1 * (point.f_collapse or max_f)) for point in points])
    effort = fishery.initial_effort[:, None] * fishery.season
    initial = np.array([gear.f(effort, 0).sum() for gear in fishery.gears(fishery.unregulated)])
    efforts = None
    if f is None and len(curves) > 1 and initial.all():
        # As far as the middle stock needs: the hardiest would squeeze the others into a corner.
        most = max_f / initial.max()
        efforts = _grid(min(max(float(np.median(widest / initial)), 1.5), most), most)
    for index, (stock, curve) in enumerate(zip(fishery.stocks, curves, strict=True)):
        by_f = _table(curve, _grid(widest[index], max_f) if f is None else f, stock.has_sexes)
        by_effort = None
        if efforts is not None:
            by_effort = _table(curve, efforts * initial[index], stock.has_sexes).assign(effort=efforts)
        at_spr = {ratio: curve.f_at_spr(ratio) for ratio in spr}
        stocks[stock.name] = StockEquilibrium(points[index], at_spr, by_f, float(initial[index]), by_effort)
    return stocks


def _grid(widest: float, most: float) -> np.ndarray:
    step = float(f"{widest / 40:.1g}")
    return np.minimum(np.round(step * np.arange(int(widest / step + 1e-9) + 1), 10), most)


def _table(curve: YieldCurve, f: Iterable[float], has_sexes: bool) -> pd.DataFrame:
    return pd.DataFrame([_row(curve, float(value), has_sexes) for value in f])


def _row(curve: YieldCurve, f: float, has_sexes: bool) -> dict[str, float]:
    state, unfished = curve.at(f), curve.unfished.totals
    row = {
        "f": f,
        "yield": state.totals.catch,
        "ssb_ratio": state.totals.ssb / unfished.ssb,
        "biomass_ratio": state.totals.exploitable_biomass / unfished.exploitable_biomass,
        "recruits": state.recruits,
        "spr": curve.spr(f),
        "yield_per_recruit": 1000 * curve.per_recruit(f).catch,
    }
    return row | {"male_share": state.per_recruit.male_share} if has_sexes else row
