"""A kind of management procedure, or of harvest control rule, is one file."""

import importlib
import inspect
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

from midas.management import procedures, rules
from midas.management.kinds import kinds_in
from midas.management.rules import HarvestControlRule
from midas.management.settings import ProcedureSettings
from tests.scenarios import case

PROCEDURES, RULES = kinds_in(procedures, ProcedureSettings), kinds_in(rules, HarvestControlRule)

NEW_PROCEDURE = '''
from typing import Literal

from midas.management.interface import Advice
from midas.management.settings import GivesMultiplier
from midas.schema.section import REQUIRED, KeyProblem, key
from midas.schema.values import Share


class Taper(GivesMultiplier):
    """Cut effort by a share each year."""

    kind: Literal["taper"] = key(REQUIRED, "The kind of procedure.")
    cut: Share = key(0.25, "The share that is cut.")

    def start(self, context):
        return self

    def in_words(self):
        return f"cuts {self.cut:.0%} a year"

    def check(self, outline):
        super().check(outline)
        if not outline.monitoring.ages.fish:
            raise KeyProblem("kind", "is taper, which needs otoliths.")

    def sources(self, year):
        return ["ages"]

    def advise(self, observations):
        return Advice(effort_change=1 - self.cut)
'''
NEW_RULE = '''
from typing import Literal

from midas.management.rules import HarvestControlRule
from midas.schema.section import REQUIRED, key
from midas.schema.values import Share


class PartWay(HarvestControlRule):
    """Close a share of the gap to the target."""

    kind: Literal["part_way"] = key(REQUIRED, "The kind of harvest control rule.")
    gain: Share = key(0.5, "The share that is closed.")

    def apply(self, f, target, per_recruit, estimates):
        return 1 + self.gain * (target / f - 1)

    def in_words(self):
        return "going part of the way"
'''
# The schema is built on import, so the new files need a process of their own.
USE_THEM = """
import pytest
from midas.management import procedures, rules

procedures.__path__.append("new_procedures")
rules.__path__.append("new_rules")

from docs import write_keys
from midas import InputError
from midas.report.campaign.finding import methods_in_words
from tests.scenarios import scenario, simulate

new = {"a": {"kind": "taper"}, "b": {"kind": "perfect_information", "target": 0.2, "rule": {"kind": "part_way"}}}
run = simulate({"procedures": new, "years": 2})
assert run["f"][:, 0, :, 0].ravel() == pytest.approx([0.4, 0.3, 0.225, 0.4, 0.3, 0.25])
assert run["sampled_ages"][:, 0, 1, 0].tolist() == [250, 0]

loaded = scenario({"procedures": new})
assert "cut = 0.25" in loaded.to_toml() and "gain = 0.5" in loaded.to_toml()
lines = methods_in_words(loaded)
assert lines["a"].endswith(" cuts 25% a year.") and lines["b"].endswith("an F of 0.2, going part of the way.")
assert "The share that is cut." in write_keys.page() and "The share that is closed." in write_keys.page()
for wrong, message in [
    ({"procedures.a.kind": "tapir"}, "Did you mean taper"),
    ({"procedures.b.rule.kind": "partway"}, "Did you mean part_way"),
    ({"monitoring.ages.fish": 0}, "procedures.a.kind is taper, which needs otoliths"),
    ({"procedures.a.fleets": ["net"]}, "procedures.a.fleets names net"),
]:
    with pytest.raises(InputError, match=message):
        loaded.with_overrides(wrong)
"""


@pytest.mark.parametrize(("kind", "declared"), [*PROCEDURES.items(), *RULES.items()])
def test_each_declaration_is_complete(kind, declared):
    assert not inspect.isabstract(declared), f"It lacks {', '.join(declared.__abstractmethods__)}."
    assert declared.__doc__, "The reference of keys needs its docstring."
    assert [name for name, field in declared.model_fields.items() if not field.description] == []
    words = declared(kind=kind).in_words()
    assert words[0].islower(), "It continues a sentence."
    assert not words.endswith(".")


@pytest.mark.parametrize(("package", "kinds"), [(procedures, PROCEDURES), (rules, RULES)], ids=["procedures", "rules"])
def test_each_file_declares_a_kind(package, kinds):
    files = {module.name for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")}
    assert files == {declared.__module__ for declared in kinds.values()}


@pytest.mark.parametrize(
    "source",
    [NEW_RULE.replace("    kind:", "    sort:"), NEW_RULE + "class Again(PartWay): ..."],
    ids=["none", "taken"],
)
def test_a_class_needs_a_kind_of_its_own(source, tmp_path, monkeypatch):
    (tmp_path / tmp_path.name).mkdir()
    (tmp_path / tmp_path.name / "new.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(TypeError, match=r"new\.\w+ needs a key `kind`"):
        kinds_in(importlib.import_module(tmp_path.name), HarvestControlRule)


def test_a_new_file_is_checked_run_stored_and_described_with_no_other_change(tmp_path, monkeypatch):
    for folder, source in ("new_procedures", NEW_PROCEDURE), ("new_rules", NEW_RULE):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "new.py").write_text(source)
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    done = subprocess.run([sys.executable, "-c", USE_THEM], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_stored_keys_keep_their_order_since_a_campaigns_identity_is_a_hash_of_their_text():
    keys = list(case({"procedures": {"p": {"kind": "rfb"}}}).model_dump(exclude_none=True)["procedures"]["p"])
    assert keys == ["monitoring", "interval", "lag", "fallback", "growth", "growth_search", "kind"]


def test_loading_a_scenario_imports_every_kind_but_no_slow_library():
    code = "import sys, midas.scenario.loading as loading; loading.load_scenario('length_vs_age'); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert {declared.__module__ for declared in PROCEDURES.values()} <= modules
    assert not {"numba", "pandas", "scipy"} & modules
