"""What made a results file."""

import datetime
import functools
import hashlib
import importlib.metadata
import platform
import sys
from pathlib import Path
from typing import Any

import llvmlite.binding

from midas.version import __version__
from midas.words import encodable

# The code that can change a simulated number.
_STAGES = ("operating_model", "observation", "estimators", "management", "simulation")
_MODEL = ("streams.py", "data/*.py", *(f"{package}/**/*.py" for package in ("biology", "schema", "scenario", *_STAGES)))


def provenance() -> dict[str, Any]:
    """Return the versions, the processor, the command and the time."""
    return {
        "versions": {"midas": __version__, "model": model_hash(), "python": platform.python_version(), **_libraries()},
        "processor": processor(),
        "platform": platform.platform(),
        "command": list(map(encodable, sys.argv)),
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
    }


@functools.cache
def _libraries() -> dict[str, str]:
    return {name: importlib.metadata.version(name) for name in ("numpy", "numba", "llvmlite", "scipy", "h5py")}


def processor() -> str:
    """Name this kind of processor."""
    return f"{platform.machine()} {llvmlite.binding.get_host_cpu_name()}"


@functools.cache
def model_hash() -> str:
    """Hash the model's source, so that an edited checkout counts as another version. Line endings do not count."""
    package = Path(__file__).parents[1]
    paths = sorted((path for pattern in _MODEL for path in package.glob(pattern)), key=Path.as_posix)
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in paths)).hexdigest()[:12]
