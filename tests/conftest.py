import gc
import json
from pathlib import Path

import pytest
from hypothesis import settings

# A test process holds numba, pandas and matplotlib at once, and each collection of garbage walks them all.
gc.set_threshold(50_000, 20, 50)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

PUBLIC_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data sets. Their licence keeps them out of the project."""
    if not PUBLIC_DATA.is_dir():
        pytest.skip("the public data sets are not in ../shared/data")
    return PUBLIC_DATA


@pytest.fixture(scope="session")
def reference_values(public_data):
    """What the R packages computed from the public data sets."""
    return json.loads((public_data / "reference_values.json").read_text())
