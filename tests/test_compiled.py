import os
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from midas import compiled
from midas.operating_model.vector_math import exp2

DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    # This still unpickles, and LLVM aborts at it.
    "in its machine code": lambda content: re.sub(rb"\x7fELF|[._]text", lambda match: bytes(len(match[0])), content),
}


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Call a kernel as a new process would, with a cache of its own. Return whether it had to be compiled."""
    monkeypatch.setattr(compiled, "cache_folder", lambda: tmp_path)

    def call():
        fresh, announced = compiled.kernel(fastmath=True)(exp2.__wrapped__), []
        with compiled.on_first_compilation(lambda: announced.append(True)):
            assert fresh(np.float32(3)) == pytest.approx(8, rel=1e-5)
        return bool(announced)

    return call


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_replaced(compiles, tmp_path, damage):
    assert compiles()
    for path in filter(Path.is_file, tmp_path.rglob("*")):
        path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_processors_with_other_features_share_no_file(compiles, tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_toolchain", compiled._toolchain.__wrapped__)
    assert compiles()
    codegen = numba.core.registry.cpu_target.target_context.codegen()
    system, name, features = codegen.magic_tuple()
    with monkeypatch.context() as other:
        other.setattr(codegen, "magic_tuple", lambda: (system, name, f"{features},-avx512f"))
        assert compiles()
    assert not compiles()
    first, second = tmp_path.rglob("*.nbc")
    assert first.relative_to(tmp_path).parts[0] != second.relative_to(tmp_path).parts[0]
    contents = first.read_bytes(), second.read_bytes()
    second.write_bytes(contents[0]), first.write_bytes(contents[1])
    assert compiles()


def test_the_cache_key_changes_with_any_module_that_a_kernel_imports(tmp_path, monkeypatch):
    def key():
        return compiled.source_hash.__wrapped__("midas.a")

    monkeypatch.setattr(compiled, "_PACKAGE", tmp_path)
    monkeypatch.setattr(compiled, "_source", compiled._source.__wrapped__)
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
    assert not list(tmp_path.rglob("*.nbc"))


def test_a_cached_kernel_is_loaded_without_scipys_linear_algebra():
    exp2(np.float32(3))
    script = (
        "import numpy, sys; from midas.operating_model.vector_math import exp2;"
        "print(round(exp2(numpy.float32(3)), 4), 'scipy.linalg' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "8.0 False\n"


def test_an_estimator_is_imported_without_numba():
    script = "import sys, midas; midas.fit.elefan, midas.fit.lbspr; print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"
