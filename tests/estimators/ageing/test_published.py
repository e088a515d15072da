"""The R packages' answers on public data."""

import pandas as pd
import pytest

from midas import fit


def close(expected):
    return pytest.approx(expected, rel=1e-3)


def test_precision_matches_fsa_on_striped_bass(public_data, reference_values):
    peer = reference_values["ageing_precision"]["StripedBass5"]
    found = fit.reader_precision(pd.read_csv(public_data / peer["file"]))
    assert (found.agreement, found.ape, found.cv, found.fish) == close(
        [peer[k] for k in ("PercAgree", "APE", "ACV", "n")]
    )
