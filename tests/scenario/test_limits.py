"""Input past a limit, and the largest sweeps. benchmarks/limits.py measures their seconds and memory."""

import json
import shutil
import tomllib
from pathlib import Path

import h5py
import pytest

import midas
from midas.campaign import forecast, running
from midas.cli import main
from midas.scenario import case_progress, toml_text
from midas.scenario.case import Case
from midas.scenario.dotted import parse_setting
from tests.scenarios import FLEET, STOCK, case, scenario

STORED = Path(__file__).parents[1] / "promises" / "format_1"
PAST_A_LIMIT = {
    "a dotted key": ("a." * 50_000 + "a = 1", "levels deep|the limit is 1,000"),
    "a dotted key in quotes": ("'a' . \"b.\"." * 10_000 + "a = 1", "levels deep|the limit is 1,000"),
    "a dotted key in a table": ("x = {" + "a." * 50_000 + "a = 1}", "levels deep"),
    "a swept key": ('sweep = {"' + "a." * 50_000 + 'a" = [1]}', "the limit is 1,000"),
    "a short swept key": ('sweep = {"' + "a." * 400 + 'a" = [1]}', "levels deep"),
    "a long index": (f'cases = {{a = {{"x.{"1" * 5000}" = 1}}}}', "the limit is 1,000"),
    "lists": ("seed = " + "[" * 5000 + "]" * 5000, "levels deep"),
    "lists that parse": ("seed = " + "[" * 200 + "]" * 200, "levels deep"),
    "tables": ("sweep = " + ("{" + "a." * 40 + "a = ") * 100 + "1" + "}" * 100, "levels deep"),
    "digits": ("seed = " + "9" * 5000, "over 1,000 characters"),
    "hexadecimal digits": ("seed = 0x" + "f" * 5000, "over 1,000 characters"),
    "digits that parse": ("years = -" + "9" * 400, "years is a number of over 308 digits"),
}


@pytest.fixture(params=PAST_A_LIMIT)
def past(request, monkeypatch):
    """A line of TOML, and its refusal. The parser must not meet a long key, which would take gigabytes."""
    loads = tomllib.loads

    def guarded(text):
        assert text.count(".") < 10_000 or text.lstrip("value= ").startswith(("sweep", '{"a.'))
        return loads(text)

    monkeypatch.setattr(tomllib, "loads", guarded)
    return PAST_A_LIMIT[request.param]


def refused(message, act):
    with pytest.raises(midas.InputError, match=message) as error:
        act()
    assert len(str(error.value)) < 500


def test_in_a_file(past, tmp_path):
    line, message = past
    (tmp_path / "a.toml").write_text(
        f"{line}\n{scenario().to_toml().replace('seed = 1999', '').replace('years = 20', '')}"
    )
    refused(message, lambda: midas.load_scenario(tmp_path / "a.toml"))


def test_in_a_setting(past):
    line, message = past
    refused(message, lambda: scenario(dict([parse_setting(line)])))


def test_in_stored_results_and_batches(past, tmp_path):
    line, message = past
    with h5py.File(shutil.copy(STORED / "results.h5", tmp_path), "r+") as file:
        stored = file.attrs["scenario"]
        kept = [row for row in stored.partition("[sweep]")[0].splitlines() if not row.startswith(("seed =", "years ="))]
        file.attrs["scenario"] = text = "\n".join([line, *kept])
    refused(message, lambda: midas.open_results(tmp_path / "results.h5"))
    (folder := tmp_path / "b.h5.parts").mkdir()
    (folder / "campaign.json").write_text(json.dumps({"scenario": text, "provenance": {}}))
    refused(message, lambda: midas.status(tmp_path / "b.h5"))


def test_from_python():
    endless = {}
    endless["a"] = endless
    refused("levels deep", lambda: midas.Scenario.from_dict(endless))
    refused("levels deep", lambda: scenario({"sweep": endless}))
    refused("over 308 digits", lambda: scenario({"seed": 10**5000}))
    refused("the limit is 100,000", lambda: scenario({"sweep": {f"a{i}": range(10) for i in range(5000)}}))
    refused("changes 10,001 keys", lambda: scenario({"sweep": {f"a{i}": [1] for i in range(10_001)}}))
    refused("description is not UTF-8", lambda: scenario({"description": "\udcff"}))


def test_very_many_dotted_keys_are_refused(monkeypatch):
    monkeypatch.setattr(toml_text, "_MOST_KEY_PARTS", 100)
    refused(
        "by line 6, the dotted keys", lambda: toml_text.parse_toml("".join(f"k{i}{'.a' * 20} = 1\n" for i in range(9)))
    )


@pytest.mark.parametrize("form", ['a = "\\" {}"', "a = '{}'", 'a = """\n" {}"""""', "a = '''\n' {}''''", "# it's {}"])
def test_text_and_comments_are_not_taken_for_keys_nor_hide_them(form):
    text = form.format("a." * 100 + "9" * 2000)
    assert toml_text.parse_toml(text) == tomllib.loads(text)
    refused(f"line {text.count(chr(10)) + 2} is nested", lambda: toml_text.parse_toml(f"{text}\n{'b.' * 100}b = 1"))


def test_cases_share_the_tables_in_which_they_agree_and_are_what_each_would_be_alone():
    sweep = {f"{STOCK}.growth.k": [0.1, 0.2], f"{FLEET}.initial_f": [0.1, 0.2], "monitoring.ages.fish": [50, 60]}
    cases = scenario({"sweep": sweep}).cases
    parts = {
        "stock": lambda c: c.stocks["emperor"],
        "recruitment": lambda c: c.stocks["emperor"].recruitment,
        "monitoring": lambda c: c.monitoring,
        "a default": lambda c: c.monitoring.index,
        "procedures": lambda c: c.procedures,
    }
    assert [len({id(part(c)) for c in cases}) for part in parts.values()] == [2, 1, 2, 1, 1]
    assert cases[5] == case(dict(zip(sweep, (0.2, 0.1, 60), strict=True)))
    assert all(c == Case.model_validate(c.model_dump(exclude_none=True)) for c in cases)


def test_a_shared_table_is_still_checked_against_the_rest_of_each_case():
    sweep = {f"{STOCK}.growth.linf": [48.5, 35.0], f"{FLEET}.selectivity": [{"l50": 20.0}, {"l50": 40.0}]}
    refused("linf = 35.0.*l50 is 40, above linf", lambda: scenario({"sweep": sweep}))


def test_the_largest_sweep_is_announced_before_its_first_case_is_checked():
    def stop(line):
        raise InterruptedError(line)

    sweep = {"seed": range(1000), f"{FLEET}.initial_f": [-1] * 100}
    with case_progress.reporting_cases(stop), pytest.raises(InterruptedError, match="0 of 100,000 cases"):
        scenario({"sweep": sweep})


@pytest.mark.parametrize("command", [["check"], ["run", "--jobs", "1"], ["submit"]])
@pytest.mark.parametrize(
    ("wrong", "passes"), [(f"{STOCK}.natural_mortality=[0.4, -1]", 1), (f"{STOCK}.max_age=[17, 1]", 3)]
)
def test_each_command_shows_progress_and_checks_the_last_case_before_any_work(
    command, wrong, passes, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(case_progress, "_FEWEST_REPORTED", 2)
    monkeypatch.setattr(case_progress, "_SECONDS_BETWEEN_LINES", 0)
    for module, work in (running, "_run_missing"), (forecast, "_try"):
        monkeypatch.setattr(module, work, lambda *_: pytest.fail("work began"))
    with pytest.raises(SystemExit, match="2"):
        main([*command, "length_vs_age", "--set", "sweep={}", "--set", f"sweep.{wrong}"])
    *progress, error = capsys.readouterr().err.splitlines()
    assert [line.partition(": ")[2] for line in progress] == ["0 of 2 cases.", "1 of 2 cases."] * passes
    assert f"at {wrong.partition('=')[0]} = " in error
