import shutil
from pathlib import Path

import pytest

import midas
from midas.campaign import provenance

SIMULATING = ("biology", "data", "estimators", "management", "observation", "operating_model", "scenario", "simulation")


@pytest.mark.parametrize("package", [*SIMULATING, "report", "cli"])
def test_only_an_edit_that_can_change_a_run_makes_another_version(package, tmp_path, monkeypatch):
    shutil.copytree(Path(midas.__file__).parent / package, tmp_path / package, ignore=lambda *_: ["__pycache__"])
    monkeypatch.setattr(provenance, "__file__", str(tmp_path / "campaign" / "provenance.py"))
    before = provenance.model_hash.__wrapped__()
    (tmp_path / package / "__init__.py").write_text("EDITED = True")
    assert (provenance.model_hash.__wrapped__() != before) == (package in SIMULATING)
