"""Whatever the numbers, an estimator gives finite results, a named failure or a clear error."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import pytest

from midas import fit
from midas.data import AgeFrequency, AgeReadings
from midas.errors import AssessmentError, InputError

SAMPLES = 60


def column(rng, size):
    """Numbers that are constant, tied, orderly, wild or spoilt."""
    values = [
        np.full(size, 3.0),
        rng.integers(1, 3, size),
        rng.integers(1, 13, size),
        rng.integers(0, 9, size),
        1.0 + np.arange(size),
        np.sort(rng.uniform(5, 50, size)),
        np.sort(rng.lognormal(0, 5, size)),
        5 + 1e-13 * np.arange(size),
    ][rng.integers(8)].astype(float)
    if size and rng.random() < 0.1:
        values[rng.integers(size)] = rng.choice([np.nan, np.inf, -1, 0, 1e300, 1e-300, 1e9])
    return values


def halves(x, y):
    return {"a": AgeReadings(x[::2], y[::2]), "b": AgeReadings(x[1::2], y[1::2])}


def rings(x, **options):
    return fit.growth_variability(np.arange(x.size) % 6, 1 + np.arange(x.size) // 6, x, **options)


CALLS = {
    "back_calculate": lambda x, y, flags: fit.back_calculate(np.arange(x.size), 1 + flags, x / 2, y, x),
    "random_effects": lambda x, y, flags: rings(x),
    "isaac": lambda x, y, flags: rings(x, method="isaac"),
    "gulland_holt": lambda x, y, flags: fit.gulland_holt(x, y, 1 + flags),
    "gulland_holt_at_age": lambda x, y, flags: fit.gulland_holt_at_age(x, y),
    "compare_growth": lambda x, y, flags: fit.compare_growth(halves(x, y)),
    "compare_length_at_age": lambda x, y, flags: fit.compare_length_at_age(halves(x, y)),
    "compare_samples": lambda x, y, flags: fit.compare_samples({"a": x, "b": y, "c": y[1:]}),
    "reader_precision": lambda x, y, flags: fit.reader_precision(np.column_stack([x, y])),
    "marginal_increments": lambda x, y, flags: fit.marginal_increments(1 + np.arange(x.size) % 12, x, ages=y),
    "edge_types": lambda x, y, flags: fit.edge_types(x, flags),
    "otolith_weight": lambda x, y, flags: fit.otolith_weight(x, y, unread_weights=2 * x),
    "length_weight": lambda x, y, flags: fit.length_weight(x, y),
    "length_conversion": lambda x, y, flags: fit.length_conversion(x, y, regression="geometric_mean"),
    "maturity": lambda x, y, flags: fit.maturity(x, flags),
    "sex_change": lambda x, y, flags: fit.sex_change_at_age(x, np.where(flags, "M", "F")),
    "sex_ratio": lambda x, y, flags: fit.sex_ratio(np.where(flags, "M", "F"), lengths=x),
    "recruitment_cv": lambda x, y, flags: fit.recruitment_cv(AgeFrequency(np.arange(x.size), x[::-1])),
}


def assert_finite(value, name):
    if dataclasses.is_dataclass(value):
        for key in dir(value):
            if not key.startswith("_") and key != "readings":
                assert_finite(getattr(value, key), key)
    elif isinstance(value, Mapping | tuple):
        for part in value.values() if isinstance(value, Mapping) else value:
            assert_finite(part, name)
    elif isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype.kind == "f"):
        assert np.isfinite(value).all(), name


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
def test_no_nan_and_no_stray_exception(name):
    rng, answers, refusals = np.random.default_rng(0), 0, []
    for _ in range(SAMPLES):
        size = rng.choice([0, 1, 2, 3, 7, 14, 30, 30, 48, 48])
        flags = (np.linspace(0, 1, size) + rng.choice([0, 0.3, 5]) * rng.normal(size=size) > rng.uniform(-0.2, 1)) * 1
        try:
            found = CALLS[name](column(rng, size), column(rng, size), flags)
        except (InputError, AssessmentError) as error:
            refusals.append(str(error))
            continue
        assert_finite(found, name)
        assert found.converged or found.warnings
        answers += 1
    assert answers
    assert refusals
    assert all(len(text) > 20 for text in refusals)


def test_columns_of_different_sizes_are_refused():
    with pytest.raises(InputError, match="lengths has 3 values, and weights has 2"):
        fit.length_weight([1, 2, 3], [1, 2])
