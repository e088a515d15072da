"""Closed pipes, and paths that are not UTF-8."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import midas
from midas.cli import main
from tests.campaign.small import MIDAS, NO_DRAWS, written

LATIN = "b\udce9nc"  # as Python holds the bytes of a name in Latin-1
only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
@pytest.mark.parametrize("method", ["write", "flush"])
def test_a_closed_pipe_ends_a_command_quietly(number, method, monkeypatch, capsys):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(sys, "stdout", type("Closed", (io.StringIO,), {method: fail})())
    with pytest.raises(SystemExit, match="1"):
        main(["species"])
    assert not capsys.readouterr().err


def test_the_same_error_from_elsewhere_is_not_hidden(monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.EINVAL, "from a disk")

    monkeypatch.setattr(midas, "status", fail, raising=False)
    with pytest.raises(OSError, match="from a disk"):
        main(["status", "a.h5"])


def test_python_does_not_complain_of_the_pipe_as_it_exits():
    reading, writing = os.pipe()
    os.close(reading)
    ran = subprocess.run([*MIDAS, "--version"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ran.returncode, ran.stderr) == (1, b"")


def test_an_error_can_name_a_path_that_is_not_utf8(command):
    ran = command("check", f"{LATIN}.toml")
    assert (ran.status, "b\ufffdnc.toml is neither" in ran.err) == (2, True)


@only_on_linux
@pytest.mark.usefixtures("unrendered")
def test_such_a_path_can_name_a_scenario_its_results_and_their_page(command, tmp_path, monkeypatch):
    (folder := Path(LATIN)).mkdir()
    text = written(tmp_path, NO_DRAWS, {"replicates": 2, "sweep": {}}).read_text("utf-8")
    (path := folder / f"{LATIN}.toml").write_text(text.replace('name = "length_vs_age"', ""), "utf-8")
    monkeypatch.setattr(sys, "argv", ["midas", "run", str(path)])
    out = folder / f"{LATIN}.h5"
    assert command("run", path, "--out", out, "--jobs", 1, "--report").status == 0
    results = midas.open_results(out)
    assert (results.scenario.name, results.provenance["command"][2]) == ("b\ufffdnc", "b\ufffdnc/b\ufffdnc.toml")
    assert "b\ufffdnc" in out.with_suffix(".html").read_text("utf-8")
    assert command("export", out, "--out", folder / f"{LATIN}.csv").status == 0
