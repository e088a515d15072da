"""Names that load on first use, and packages that can be called, in an invented package."""

import importlib
import inspect
import pydoc
import sys

import pytest

FILES = {
    "__init__.py": """
from typing import TYPE_CHECKING

from midas.lazy import lazy_names

if TYPE_CHECKING:
    from fleet import gears
    from fleet.gears import Net, mesh_size as mesh
    from fleet.survey.running import run_survey as survey

__all__ = ["gears", "mesh", "survey"]
__getattr__, __dir__ = lazy_names(__name__)
""",
    "gears.py": "class Net: ...\ndef mesh_size(): return 4",
    "survey/__init__.py": "from midas.lazy import make_callable\nmake_callable(__name__)",
    "survey/stations.py": "COUNT = 12",
    "survey/running.py": "def run_survey(hauls, *, fish=10):\n    'Count the fish.'\n    return hauls * fish",
}


@pytest.fixture
def fleet(tmp_path, monkeypatch):
    (tmp_path / "fleet" / "survey").mkdir(parents=True)
    for name, source in FILES.items():
        (tmp_path / "fleet" / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("fleet")
    for name in [name for name in sys.modules if name.partition(".")[0] == "fleet"]:
        del sys.modules[name]


def test_a_name_loads_when_it_is_used(fleet):
    assert dir(fleet) == ["gears", "mesh", "survey"]
    assert "fleet.gears" not in sys.modules
    assert fleet.gears is sys.modules["fleet.gears"]
    assert fleet.mesh is fleet.gears.mesh_size
    assert "fleet.survey" not in sys.modules


@pytest.mark.parametrize("name", ["Net", "mesh_size", "trawl"])
def test_only_the_listed_names_are_given(fleet, name):
    with pytest.raises(AttributeError, match=f"module 'fleet' has no attribute '{name}'"):
        getattr(fleet, name)


def test_a_package_can_be_called_and_then_imported_from(fleet):
    survey = fleet.survey
    assert survey(3, fish=2) == 6
    assert importlib.import_module("fleet.survey.stations").COUNT == 12
    assert fleet.survey is survey


def test_a_package_can_be_imported_from_and_then_called(fleet):
    importlib.import_module("fleet.survey.stations")
    assert fleet.survey.stations.COUNT == 12
    assert "fleet.survey.running" not in sys.modules
    assert fleet.survey(3) == 30


def test_a_callable_package_shows_the_arguments_and_the_help_of_its_function(fleet):
    assert str(inspect.signature(fleet.survey)) == "(hauls, *, fish=10)"
    assert fleet.survey.__module__ == "fleet.survey.running"
    help_text = pydoc.render_doc(fleet.survey)
    assert "survey(hauls, *, fish=10)" in help_text
    assert "Count the fish." in help_text
