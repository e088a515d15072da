import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import midas
from midas.cli import main
from midas.scenario.catalogue import catalogue
from midas.scenario.commented import commented_toml
from tests.any_text import any_text


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def status(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(list(arguments))
        return stopped.value.code

    return status


def test_the_starter_runs_as_it_is(command, capsys):
    assert command("new") == 0
    assert capsys.readouterr().out.endswith("midas run scenario.toml\n")
    assert command("run", "scenario.toml", "--jobs", "1", "--set", "replicates=2") == 0
    catch = midas.open_results("runs/scenario.h5").summary().query("measure == 'mean_catch'")
    assert list(catch.procedure) == ["length_based", "age_based", "perfect_information", "status_quo", "no_fishing"]
    assert list(catch["mean"] > 0) == [True, True, True, True, False]


@pytest.mark.parametrize("name", catalogue())
def test_the_starter_spells_out_its_species_with_every_source(command, tmp_path, name):
    assert command("new", "folder/mine.toml", "--species", name.lower()) == 0
    case = midas.load_scenario("folder/mine.toml").base
    named = {"stocks": {"fish": {"species": name, "unfished_recruits": 1e6}}, "fleets": {"main": {}}}
    expected = midas.Scenario.from_dict(named).base
    assert [stock.model_copy(update={"species": name}) for stock in case.stocks.values()] == [expected.stocks["fish"]]
    assert case.fleets["main"].selectivity == expected.fleets["main"].on("fish").selectivity
    text = (tmp_path / "folder/mine.toml").read_text(encoding="utf-8").replace("\n# ", " ")
    assert all(value.source in text for value in catalogue()[name].values.values())


def test_the_example_of_a_sweep_works_when_uncommented(command, tmp_path):
    assert command("new") == 0
    file = tmp_path / "scenario.toml"
    file.write_text(file.read_text("utf-8").replace('# "fleets.', '"fleets.'), "utf-8")
    assert [case.fleets["main"].initial_f for case in midas.load_scenario(file).cases] == [0.1, 0.4, 0.8]


def test_nothing_is_overwritten_unasked(command, tmp_path, capsys):
    (file := tmp_path / "scenario.toml").write_text("mine")
    assert command("new") == 2
    assert "--overwrite" in capsys.readouterr().err
    assert command("new", "--overwrite", "--species", "cod") == 2
    assert command("new", ".", "--overwrite") == 2
    assert command("new", "scenario.toml/inside.toml") == 2
    assert file.read_text() == "mine"
    assert command("new", "--overwrite") == 0
    assert midas.load_scenario(file).base.replicates == 50


NAMES = st.sampled_from(["a", "b", "two words", "x.y", 'q"', "line\nbreak", "∞"])
VALUES = st.recursive(
    st.booleans() | st.integers(-99, 99) | st.floats(allow_nan=False) | any_text(),
    lambda parts: st.lists(parts, max_size=3) | st.dictionaries(NAMES, parts, max_size=3),
)


def paths(table, above=()):
    for name, value in table.items():
        yield (*above, name)
        if isinstance(value, dict):
            yield from paths(value, (*above, name))


@given(st.dictionaries(NAMES, VALUES), any_text(), st.data())
def test_comments_never_change_what_a_file_says(document, header, data):
    comments = {path: data.draw(any_text()) for path in paths(document) if data.draw(st.booleans())}
    assert tomllib.loads(commented_toml(document, comments=comments, header=header)) == document
