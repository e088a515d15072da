"""Procedures that share their fish must get what each would get alone."""

import numpy as np
import pytest

from midas.simulation.simulator import Simulator
from midas.simulation.variables import BY_RUN
from tests.scenarios import NET, STOCK, case, density_dependence

ORDERS = {
    "plain": {"kind": "status_quo"},
    "size": {"kind": "status_quo", "size_limit": 28.0},
    "slot": {"kind": "status_quo", "size_limit": 24.0, "max_size_limit": 32.0},
    "area": {"kind": "status_quo", "closed_area": 0.3},
    "season": {"kind": "status_quo", "closed_season": [0.1, 0.3]},
    "catch": {"kind": "constant_catch", "catch_multiplier": 0.7},
    "truth": {"kind": "perfect_information"},
    "ages": {"growth": "otoliths", "total_mortality": "age_catch_curve"},
    "lengths": {"growth": "otoliths", "reestimate_every": 2},
    "ninth": {"kind": "status_quo", "size_limit": 25.0, "closed_area": 0.1},
}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"simulation.mortality": "whole", "fleets.net": NET, f"{STOCK}.males": {"natural_mortality": 0.3}},
        density_dependence("linf", -70, 15.0),
        {
            f"{STOCK}.natural_mortality_by_length": {},
            f"{STOCK}.spawning.aggregation": {"catchability": 3, "season": [0.2, 0.4]},
            f"{STOCK}.changes.natural_mortality": {"regimes": [1, 1.5], "mean_years": [2, 2]},
            f"{STOCK}.max_age": 12,
        },
    ],
    ids=["plain", "whole fish, sexes and two fleets", "density dependence", "M by length, regimes and aggregation"],
)
def test_a_procedure_gets_the_same_numbers_whatever_runs_beside_it(settings):
    def run(names):
        small = {"years": 4, "simulation.individuals": 100, "procedures": {name: ORDERS[name] for name in names}}
        return Simulator(case(settings, small)).run(range(1))

    together = run(ORDERS)
    assert len({together["ssb"][column].sum() for column in range(len(ORDERS))}) > 6
    for column, name in enumerate(ORDERS):
        alone = run([name])
        for variable in BY_RUN:
            np.testing.assert_array_equal(together[variable][column], alone[variable][0], f"{name}: {variable}")
