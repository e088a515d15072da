"""The yearly series: reported effort, and the index."""

import numpy as np
import pytest
from scipy import stats

from tests.scenarios import FLEET, only, simulate
from tests.simulation.watching import watch

FEW_FISH = {"simulation.individuals": 16}


def test_reported_effort_has_its_cv_in_every_year_and_the_manager_is_not_told_of_it():
    _, seen = watch((), FEW_FISH, {"years": 400, "monitoring.history": 200, "monitoring.effort.cv": 0.3})
    reports = np.array(list(seen.effort.values()))
    assert np.unique(reports).size == 600
    assert stats.kstest(np.log(reports), "norm", (-np.log(1.09) / 2, np.log(1.09) ** 0.5)).pvalue > 0.001
    assert seen.monitoring.effort.cv == 0


def test_a_bias_in_effort_starts_with_management_and_spares_the_index():
    _, true = watch(("index",), FEW_FISH, {"years": 2})
    _, seen = watch(("index",), FEW_FISH, {"years": 2, "monitoring.effort.bias": -0.2})
    assert list(seen.effort.values()) == pytest.approx([1, 1, 1, 1, 1, 0.8, 0.8])
    assert seen.index == true.index
    assert seen.monitoring == true.monitoring


def test_a_closed_year_is_reported_as_no_effort():
    history = {f"{FLEET}.effort_history": {"at": [-4, -3], "values": [0, 1], "interpolate": False}}
    _, seen = watch((), FEW_FISH, history, {"years": 0, "monitoring.effort.cv": 0.3})
    assert seen.effort[-4] == 0 < seen.effort[-3]


def test_errors_in_effort_do_not_mislead_perfect_information():
    settings = FEW_FISH, only("perfect_information"), {"years": 4}
    misreported = simulate(*settings, {"monitoring.effort": {"cv": 0.5, "bias": -0.5}})
    assert (misreported["f"] == simulate(*settings)["f"]).all()
