import warnings

import pytest

import midas
from midas.campaign.forecast import foreseen_start_warnings
from midas.cli import main
from tests.scenarios import FLEET, STATUS_QUO, STOCK, scenario

# The emperor collapses at an F of 1.98.
SMALL = {"replicates": 2, "years": 1, "simulation.individuals": 40, "monitoring": {}, **STATUS_QUO}
SWEPT = {"sweep": {f"{FLEET}.initial_f": [0.4, 1.6, 2.5]}}
EXTINCT = "The stock emperor is extinct before management starts"


def headlines(texts):
    return [text.partition(". ")[0] for text in texts]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({f"{FLEET}.initial_f": 2.5}, [EXTINCT]),
        (SWEPT, [f"{EXTINCT}, in 1 of the 3 cases ({FLEET}.initial_f = 2.5)"]),
        ({f"{FLEET}.effort_history": {"at": [-60, -59], "values": [1, 12]}}, [EXTINCT]),
        ({f"{FLEET}.effort_history": {"at": [-1, 0], "values": [1, 12]}}, []),  # too late to end it
        ({f"{FLEET}.selectivity": {"l50": 40}}, ["The F_MSY of emperor is only simulation.max_f"]),
    ],
)
def test_what_is_foreseen_is_what_a_run_finds(changes, expected, tmp_path):
    small = scenario(SMALL, changes)
    with warnings.catch_warnings(record=True, action="always", category=midas.ScenarioWarning) as caught:
        midas.run(small, out=tmp_path / "a.h5", jobs=1)
    assert headlines(str(warning.message) for warning in caught) == expected
    assert {warning.filename for warning in caught} <= {__file__}
    assert headlines(foreseen_start_warnings(small)) == expected


@pytest.mark.filterwarnings("ignore::midas.ScenarioWarning")
def test_drawn_replicates_are_counted(tmp_path):
    drawn = {f"{FLEET}.initial_f": {"distribution": "uniform", "low": 0.1, "high": 4}}
    small = scenario(SMALL, drawn, {"replicates": 6, f"{STOCK}.recruitment.cv": 0})
    results = midas.run(small, out=tmp_path / "a.h5", jobs=1)
    beyond = (results.read("drawn_value") > results.read("f_collapse")).sum()
    assert 0 < beyond < 6
    expected = [f"{EXTINCT}, in {beyond} of the 6 replicates"]
    assert headlines(results.start_warnings()) == headlines(foreseen_start_warnings(small)) == expected


def test_a_long_campaign_is_warned_of_before_it_starts(tmp_path):
    with warnings.catch_warnings(action="error"), pytest.raises(midas.ScenarioWarning, match=EXTINCT):
        midas.run(scenario(SMALL, {f"{FLEET}.initial_f": 2.5, "replicates": 10_000}), out=tmp_path / "a.h5", jobs=1)
    assert not list(tmp_path.iterdir())


def test_check_run_and_the_report_say_so_once(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gone.toml").write_text(scenario(SMALL, {f"{FLEET}.initial_f": 2.5, "years": 0}).to_toml(), "utf-8")
    for command in ["check"], ["run", "--jobs", "1", "--out", "a.h5", "--report"]:
        with pytest.raises(SystemExit) as stop:
            main([*command, "gone.toml"])
        out, err = capsys.readouterr()
        assert not stop.value.code
        assert err.count(EXTINCT) == err.count(f"warning: {EXTINCT}") == 1
        assert "is valid" not in out
    assert EXTINCT in (tmp_path / "a.html").read_text("utf-8")


def test_equilibrium_says_when_f_msy_is_the_cap():
    with pytest.warns(midas.ScenarioWarning, match="The F_MSY of emperor is only simulation.max_f"):
        midas.equilibrium(scenario({f"{FLEET}.selectivity": {"l50": 40}}), f=[0.1])
