"""Variations on the main scenario, and short ways to run them."""

import numpy as np

import midas
from midas.operating_model.equilibrium import Equilibria
from midas.operating_model.reference_points import YieldCurve
from midas.simulation.simulator import Simulator

STOCK = "stocks.emperor"
FLEET = "fleets.handline"
NO_NOISE = {f"{STOCK}.recruitment.cv": 0}
STATUS_QUO = {"procedures": {"same": {"kind": "status_quo"}}}
SNAPPER = {
    "natural_mortality": 0.6,
    "growth": {"linf": 40.0, "k": 0.35, "t0": -0.2, "variability": {"cv_linf": 0.1}},
    "weight": {"a": 1.5e-5, "b": 3.0},
    "maturity": {"l50": 22.0, "l95": 28.0},
    "unfished_recruits": 400_000,
}
NET = {"initial_f": 0.15, "selectivity": {"l50": 16.0, "l75": 18.0, "dome": {"l50": 30.0, "l25": 33.0, "floor": 0.1}}}


def scenario(*overrides):
    """The main scenario without its sweep, changed by some mappings of dotted keys."""
    merged = {key: value for mapping in overrides for key, value in mapping.items()}
    return midas.load_scenario("length_vs_age", overrides={"sweep": {}, **merged})


def case(*overrides):
    return scenario(*overrides).base


def only(*names):
    """Keep some of the main scenario's procedures."""
    procedures = case().model_dump(exclude_none=True)["procedures"]
    return {"procedures": {name: procedures[name] for name in names}}


def yield_curve(*overrides, mean_curve=False, stock=0):
    return YieldCurve(Equilibria(case(*overrides), mean_curve=mean_curve), stock)


def simulate(*overrides, replicates=1):
    """Arrays of (procedure, replicate, year, stock)."""
    return Simulator(case(*overrides)).run(range(replicates))


def density_dependence(parameter, gradient, *size_breaks):
    table = {"parameter": parameter, "gradient": gradient, "size_breaks": list(size_breaks)}
    return {f"{STOCK}.growth.density_dependence": table}


def mean_and_error(values):
    return np.mean(values), np.std(values, ddof=1) / np.sqrt(len(values))
