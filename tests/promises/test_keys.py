"""A program that reads a release's JSON or CSV keeps working. `keys.txt` lists what it may rely on."""

import re

import pytest

from tests.promises.keys import LIST, RUNS, WRITERS, offered, parse, prepare
from tests.promises.surface import surface

PROMISED = parse(LIST.read_text("utf-8"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    prepared = tmp_path_factory.mktemp("keys")
    prepare(prepared)
    return prepared


@pytest.mark.parametrize("run", RUNS + WRITERS)
def test_no_key_is_lost_and_none_is_promised_by_accident(run, folder, monkeypatch):
    monkeypatch.chdir(folder)
    promised, keys = PROMISED.get(run, set()), offered(run)
    assert not sorted(promised - keys), "These were promised, so they must stay."
    assert not sorted(keys - promised), "These would be promised for ever. If so meant: python -m tests.promises.keys"


def test_every_listed_command_is_still_run():
    assert not PROMISED.keys() - {*RUNS, *WRITERS}


def test_every_command_that_prints_json_is_run():
    commands = [match[1] for line in surface() if (match := re.fullmatch("command midas (.*) --format=json", line))]
    assert len(commands) > 40
    assert not [name for name in commands if not any(f"{run} ".startswith(f"{name} ") for run in RUNS)]
