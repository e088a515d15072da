import pickle
import subprocess
import sys

import numba  # noqa: F401  (once it is loaded, light kernels are compiled)
import pytest

from midas.errors import Cause
from tests.estimators import light_fits


def test_a_small_fit_needs_no_numba_and_gives_the_same_numbers_without_it():
    ran = subprocess.run([sys.executable, light_fits.__file__], capture_output=True, check=True)
    (*interpreted, cause), loaded = pickle.loads(ran.stdout)
    *compiled, same_cause = light_fits.light_fits()
    assert (loaded, ran.stderr) == ([False, True], b"")
    assert cause == same_cause == Cause.NO_GROWTH_SIGNAL
    for first, second in zip(interpreted, compiled, strict=True):
        assert list(map(type, vars(first).values())) == list(map(type, vars(second).values()))
        assert first.warnings == second.warnings
        numbers = {name: value for name, value in vars(second).items() if isinstance(value, float)}
        assert {name: getattr(first, name) for name in numbers} == pytest.approx(numbers, rel=1e-12)
