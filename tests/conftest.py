import functools
import gc
import importlib.metadata
import json
import sys
from pathlib import Path

import pytest
import typer.main
from hypothesis import settings

# A test process holds numba, pandas and matplotlib at once, and each collection of garbage walks them all.
gc.set_threshold(50_000, 20, 50)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

PUBLIC_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session", autouse=True)
def _start_up_once():
    """Build the commands and look for installed plugins once, as a user's process does, and not at each command."""
    entry_points = importlib.metadata.entry_points
    on_path = functools.cache(lambda path, **chosen: entry_points(**chosen))  # a test installs by adding to the path
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(importlib.metadata, "entry_points", lambda **chosen: on_path(tuple(sys.path), **chosen))
        patch.setattr(typer.main, "get_command", functools.cache(typer.main.get_command))
        yield


@pytest.fixture
def unrendered(monkeypatch):
    """Build figures, but neither lay them out nor render them, for a test that never looks at them."""

    def save_nothing(figure, target, **options):
        if isinstance(target, Path):
            target.touch()

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", save_nothing)
    monkeypatch.setattr("matplotlib.layout_engine.ConstrainedLayoutEngine.execute", lambda engine, figure: None)


@pytest.fixture
def few_individuals(monkeypatch):
    """Give a tenth of the individuals to the scenario that a command checks against samples."""
    from midas.conditioning import sample_check

    simulate, fewer = sample_check._simulate, {"simulation.individuals": 100}
    monkeypatch.setattr(
        sample_check, "_simulate", lambda scenario, *rest: simulate(scenario.with_overrides(fewer), *rest)
    )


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
