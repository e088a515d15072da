"""The true values that management and estimates are judged against."""

import numpy as np
import pytest
from scipy import integrate

from tests.scenarios import FLEET, STATUS_QUO, STOCK, simulate

ALIKE = {f"{STOCK}.growth.variability": {}, f"{STOCK}.recruitment": {"model": "beverton_holt", "steepness": 0.7}}


def test_a_stock_fished_at_f_msy_stands_at_its_msy_reference_points():
    settings = STATUS_QUO, ALIKE, {f"{STOCK}.spawning.season": [0.8, 1.0], "years": 0}
    run = simulate(*settings, {f"{FLEET}.initial_f": simulate(*settings)["f_msy"].item()})
    for name, point in ("catch", "msy"), ("ssb", "ssb_msy"), ("exploitable_biomass", "exploitable_biomass_msy"):
        assert run[name].item() == pytest.approx(run[point].item(), rel=1e-3)


def test_the_true_m_is_that_of_the_fish_above_the_size_limit():
    falling = {f"{STOCK}.natural_mortality": {"at": [0, 10], "values": [0.8, 0.3]}, f"{STOCK}.max_age": 30}
    run = simulate(STATUS_QUO, ALIKE, falling, {f"{FLEET}.size_limit": 28.0, "years": 0})
    ages = np.linspace(-0.78 - np.log(1 - 28 / 48.5) / 0.14, 30, 3000)
    m = np.interp(ages, [0, 10], [0.8, 0.3])
    alive = np.exp(-integrate.cumulative_trapezoid(m, ages, initial=0))
    assert run["true_lc50"].item() == 28
    assert run["true_m"].item() == pytest.approx(np.average(m, weights=alive), rel=0.01)
