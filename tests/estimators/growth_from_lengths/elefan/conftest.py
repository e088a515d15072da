import numpy as np
import pandas as pd
import pytest

from midas.data import LengthFrequency


@pytest.fixture(params=["alba", "synLFQ4"])
def public_case(request, public_data, reference_values):
    """A public data set, and what TropFishR computed from it."""
    reference = reference_values["elefan"][request.param]
    table = pd.read_csv(public_data / reference["file"]).pivot(index="date", columns="length_mid", values="count")
    edges = np.append(table.columns - 0.5, table.columns[-1] + 0.5)
    return LengthFrequency(edges, table.to_numpy(), times=reference["decimal_years"]), reference
