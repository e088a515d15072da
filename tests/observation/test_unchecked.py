"""Simulated samples skip the checks that a user's data get, so they are put through them here."""

from dataclasses import fields

import numpy as np
import pytest

from tests.observation.test_sampler import one
from tests.scenarios import FLEET, STOCK

ERRORS = {
    f"{STOCK}.males": {"natural_mortality": 0.3},
    "monitoring.samples_per_year": 3,
    "monitoring.length_error": {"sd": 20.0},
    "monitoring.ageing_error": {"bias": -0.5, "cv": 0.9, "unreadable": 0.2},
}


@pytest.mark.parametrize("settings", [{}, ERRORS, {f"{FLEET}.initial_f": 0}], ids=["plain", "errors", "no fish"])
@pytest.mark.parametrize("source", ["lengths", "ages", "growth_sample", "otolith_weights"])
def test_a_sample_is_what_its_constructor_would_make(source, settings):
    sample = one(source, settings, {"simulation.individuals": 64})
    for data in [sample] if source == "lengths" else [sample, sample.frequency()]:
        given = {field.name: getattr(data, field.name) for field in fields(data)}
        for name, checked in vars(type(data)(**given)).items():
            np.testing.assert_array_equal(given[name], checked, strict=True)
            assert not isinstance(checked, np.ndarray) or not given[name].flags.writeable
