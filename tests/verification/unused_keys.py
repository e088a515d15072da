"""Every key of a scenario either changes the results or draws a warning, beside each choice of its neighbours."""

import functools
import tempfile
from pathlib import Path

from tests.scenario.every_key import faults, judged, judging_keys, other_keys, procedure_keys, simulated
from tests.verification.checks import Check


def checks(seed):
    """The trials have no sampling error, so the seed is not used."""
    with tempfile.TemporaryDirectory() as folder:
        for name, keys, outcomes in (
            ("procedures and their monitoring", list(procedure_keys()), simulated),
            ("stocks, fleets and the rest", list(other_keys()), simulated),
            ("economics and objectives", list(judging_keys()), functools.partial(judged, folder=Path(folder))),
        ):
            wrong = faults(keys, outcomes)
            measured = "; ".join([f"{len(keys):,} trials", *wrong])
            unwarned = faults(keys[:: len(keys) // 60], outcomes, warned_of=lambda case: ())
            yield Check(name, measured, len(wrong), "no warnings", len(unwarned), tolerance=0)
