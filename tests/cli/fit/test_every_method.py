"""What every method of `midas fit` shares: its formats, its figures, its help and its public names."""

import io
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import midas
from midas.estimators.declaration import methods
from tests.docs.pages import ROOT, blocks, shell_lines, words_of

GUIDE = blocks((ROOT / "docs" / "fit.md").read_text("utf-8"))
FITS = [words_of(line)[2:] for block in GUIDE for line in shell_lines(block) if line.startswith("midas fit ")]


@pytest.mark.parametrize("words", FITS, ids=lambda words: words[0])
def test_json_and_csv_agree_and_the_figures_are_drawn(command, fit, examples, words):
    method = methods()[words[0]]
    figures = [plot.name for plot in method.plots]
    quick = ["--bootstrap", "0", "--effort", "quick"] if "plot_surface" in figures else []
    plots = [word for name in figures for word in (f"--{name.replace('_', '-')}", f"{name}.svg")]
    found = fit(*words, *quick, *plots)
    assert found["converged"] is True
    assert isinstance(found["warnings"], list)
    assert not any(isinstance(value, dict) for value in found.values())
    assert all(any(Path().glob(f"{name}[.-]*svg")) for name in figures)
    row = pd.read_csv(io.StringIO(command("fit", *words, *quick, "--format", "csv").out)).iloc[-1]
    numbers = {name: value for name, value in found.items() if isinstance(value, float)}
    assert numbers
    assert row[list(numbers)].to_dict() == pytest.approx(numbers)


def test_every_method_has_a_function_and_a_figure_of_its_name():
    names = {name.replace("-", "_"): method for name, method in methods().items()}
    assert [name for name in names if name not in midas.fit.__all__] == []
    assert [name for name, method in names.items() if method.plots and name not in midas.plot.__all__] == []


def test_every_public_name_exists():
    for module in midas, midas.fit, midas.plot:
        assert [name for name in module.__all__ if not hasattr(module, name)] == []


def test_every_method_has_help_with_no_flag_twice(command):
    listing = command("fit", "--help").out
    for name in methods():
        assert f"  {name} " in listing
        flags = re.findall(r"^  (--[\w-]+)", command("fit", name, "--help").out.partition("Options:")[2], re.MULTILINE)
        assert "--format" in flags
        assert len(flags) == len(set(flags)), name


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from midas.cli import app\n"
        "for words in ['--help'], ['fit', '--help'], ['fit', 'elefan', '--help']: app(words, standalone_mode=False)\n"
        "sys.exit(' '.join({'numpy', 'pandas', 'numba', 'matplotlib'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
