import subprocess

import numpy as np
import pytest

from midas import compiled
from midas.campaign import precompile
from midas.management.manager import Manager
from midas.operating_model.vector_math import exp2
from tests.scenarios import scenario

CASE = scenario({"sweep": {}, "procedures.integrated": {"kind": "integrated"}}).cases[0]


def test_made_up_data_take_each_procedure_through_its_estimators(monkeypatch):
    decisions, decide = [], Manager.decide
    monkeypatch.setattr(Manager, "decide", lambda *arguments: decisions.append(decide(*arguments)))
    precompile.assess_made_up_data(CASE)
    assert [decision.failure for decision in decisions] == [None] * 4
    assert all(decision.estimates["z"] > 0 for decision in decisions)


def test_a_second_process_starts_only_while_kernels_are_compiled_and_ends_with_the_run(tmp_path, monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1])

    def call(cache, jobs):
        monkeypatch.setattr(compiled, "cache_folder", lambda: tmp_path / cache)
        with precompile.compiling_estimators(CASE, jobs):
            assert compiled.kernel(fastmath=True)(exp2.__wrapped__)(np.float32(3)) == pytest.approx(8, rel=1e-5)
        return len(started)

    assert [call("a", jobs=1), call("a", jobs=2), call("b", jobs=2)] == [0, 0, 1]
    assert started[0].returncode is not None
