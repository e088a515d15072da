import os
import subprocess
import sys

import pytest

from midas import compiled


def test_the_cache_key_changes_with_any_module_that_a_kernel_imports(tmp_path, monkeypatch):
    def key():
        return compiled.source_hash.__wrapped__("midas.a")

    monkeypatch.setattr(compiled, "_PACKAGE", tmp_path)
    for name, text in {"a": "from midas.b import x", "b": "import midas.c as c", "c": "y = 1", "d": ""}.items():
        (tmp_path / f"{name}.py").write_text(text)
    before = key()
    (tmp_path / "d.py").write_text("z = 1")
    assert key() == before
    (tmp_path / "c.py").write_text("y = 2")
    assert key() != before


def test_kernels_run_where_no_cache_folder_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    script = "import numpy; from midas.operating_model.vector_math import exp2; print(round(exp2(numpy.float32(3)), 4))"
    environment = os.environ | {"MIDAS_CACHE": str(tmp_path / "file" / "cache")}
    assert (
        subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True).stdout
        == "8.0\n"
    )


@pytest.mark.skipif(sys.platform == "win32", reason="this needs a limit on the size of files")
def test_kernels_run_when_the_disk_fills_under_their_cache(tmp_path):
    script = (
        "import numpy, resource; from midas.operating_model.vector_math import exp2;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)); print(round(exp2(numpy.float32(3)), 4))"
    )
    environment = os.environ | {"MIDAS_CACHE": str(tmp_path)}
    ran = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert ran.stdout == "8.0\n", ran.stderr
    assert not list(tmp_path.rglob("*.ready"))


def test_an_estimator_is_imported_without_numba():
    script = "import sys, midas; midas.fit.elefan, midas.fit.lbspr; print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"
