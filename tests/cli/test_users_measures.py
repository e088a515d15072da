"""A user's own performance measure, on results whose figures are written in."""

import functools
import io
import pickle
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import midas
from midas.report.campaign.figure_builder import FigureBuilder
from midas.report.page import Picture
from tests.made_up import baselines, made_up
from tests.scenarios import only, scenario

MANUAL = (Path(__file__).parents[2] / "docs" / "results.md").read_text("utf-8")
EXAMPLE = re.search(r"```python\n(import midas\n+@midas.measure.*?)```", MANUAL, re.DOTALL)[1]
BOUND = {"objectives": {"at_most": {}, "at_least": {"lowest_ssb": 0.3}}}


@midas.measure("Lowest SSB / unfished", better="higher")
def lowest_ssb(runs):
    return runs.ratio("ssb", "ssb0").min(axis=2)


OURS = {"lowest_ssb": lowest_ssb}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The lowest SSB in years 1 and 2 is 0.4 and 0.6 under `safe`, and 0.1 and 0.2 under `greedy`, which lands more."""

    def fill(arrays, _):
        arrays["ssb"][..., 0] = [[[1, 50, 40], [1, 60, 70]], [[1, 10, 15], [1, 30, 20]]]
        arrays["catch"][0], arrays["catch"][1] = 5, 9

    settings = baselines("safe", "greedy") | {"years": 2, "replicates": 2} | BOUND
    return made_up(tmp_path_factory.mktemp("measures"), settings, fill, measures=OURS).path


@pytest.fixture
def plugin(tmp_path):
    (path := tmp_path / "mine.py").write_text(EXAMPLE)
    return path


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Install a package with the manual's measure, and one entry point."""

    def with_entry_point(line):
        (info := tmp_path / "site" / "low-1.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text("Name: low\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[midas.measures]\n{line}\n")
        (info.parent / "low.py").write_text(EXAMPLE)
        monkeypatch.syspath_prepend(info.parent)

    yield with_entry_point
    sys.modules.pop("low", None)


def means(table):
    return table.query("measure == 'lowest_ssb'")["mean"].tolist()


def test_python_a_plugin_file_and_an_entry_point_give_the_same_means(stored, plugin, install, command):
    assert means(midas.summary(midas.open_results(stored, measures=OURS))) == pytest.approx([0.5, 0.15])
    printed = command("summary", stored, "--plugin", plugin, "--format", "csv").out
    assert means(pd.read_csv(io.StringIO(printed))) == pytest.approx([0.5, 0.15])
    assert means(midas.summary(stored)) == []
    install("lowest_ssb = low:lowest_ssb")
    assert means(midas.summary(stored)) == pytest.approx([0.5, 0.15])


def test_it_decides_the_verdict_as_a_bound_and_as_the_goal(stored):
    results = midas.open_results(stored, measures=OURS)
    (verdict,) = results.verdicts()
    assert [standing.checks[0].value.mean for standing in verdict.standings] == pytest.approx([0.55, 0.175])  # year 2
    assert verdict.best.procedure == "safe"
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    least = results.with_overrides({"objectives": {"at_most": {}, "minimise": "lowest_ssb"}})
    assert least.verdicts()[0].best.procedure == "greedy"


def test_the_terminal_the_export_and_the_page_have_it(stored, plugin, command, monkeypatch):
    printed = " ".join(command("summary", stored, "--plugin", plugin).out.split())
    assert "0.500 ± 0.100" in printed
    assert "needs a lowest SSB over unfished of at least 0.3 over year 2" in printed
    command("export", stored, "--plugin", plugin, "--table", "measures", "--out", "a.csv")
    assert pd.read_csv("a.csv").lowest_ssb.tolist() == pytest.approx([0.4, 0.6, 0.1, 0.2])
    monkeypatch.setattr(FigureBuilder, "draw", lambda *_, **__: Picture("", 1, 1, ""))
    assert command("report", stored, "--plugin", plugin, "--out", "a.html").status == 0
    page = Path("a.html").read_text("utf-8")
    assert "Lowest SSB / unfished<small>≥ 0.3, year 2" in page
    assert '--shade: 0.88">0.500<small>± 0.100' in page  # 0.35 above the worst, over four standard errors


def test_a_risk_of_ones_own_is_the_one_that_is_drawn(stored):
    @midas.measure("Risk of $1 or $2", kind="risk")
    def under_half(runs):
        return (runs.final("ssb") < 50).astype(int)

    results = midas.open_results(stored, measures={"under_half": under_half})
    results = results.with_overrides({"objectives": {"at_most": {"under_half": 0.1}}})
    assert results.verdicts()[0].standings[1].checks[0].value.lower == pytest.approx(0.025**0.5)  # exact, for 2 of 2
    assert midas.plot.risk_against_catch(results).axes[0].get_ylabel().startswith(r"Risk of \$1 or \$2 (%)")
    with pytest.raises(midas.InputError, match="write 5% as"):
        results.with_overrides({"objectives.at_most.under_half": 5})


def test_a_further_decorator_is_not_passed_over(stored):
    doubled = functools.wraps(lowest_ssb)(lambda runs: 2 * lowest_ssb(runs))
    assert means(midas.open_results(stored, measures={"lowest_ssb": doubled}).summary()) == pytest.approx([1, 0.3])


def test_tuning_meets_a_goal_in_it():
    @midas.measure("Twice the final F")
    def twice(runs):
        return 2 * runs.final("f")

    small = scenario({"replicates": 1, "years": 2, "simulation.individuals": 30})
    options = {"procedure": "perfect_information", "measure": "twice", "measures": {"twice": twice}, "jobs": 1}
    (tuned,) = midas.tune(small, goal=0.7, **options)
    assert tuned.value == pytest.approx(0.35 / 0.4006, rel=5e-3)  # F0.1 is 0.4006


def test_a_scenario_that_names_it_is_checked_and_run_only_with_it(plugin, command):
    small = scenario(only("perfect_information"), {"replicates": 1, "years": 2, "simulation.individuals": 30})
    Path("bank.toml").write_text(small.with_overrides(BOUND | {"monitoring": {}}).to_toml(), "utf-8")
    for words in ["check"], ["run", "--jobs", 1], ["submit", "--dry-run"]:
        refused = command(*words, "bank.toml")
        assert refused.status == 2
        assert "bank.toml: objectives.at_least names lowest_ssb, which is not a measure" in refused.err
    assert not Path("runs").exists()
    assert command("equilibrium", "bank.toml", "--f", 0.1).status == 0  # which judges nothing
    assert command("submit", "bank.toml", "--plugin", plugin, "--dry-run").status == 0
    assert "is valid" in command("check", "bank.toml", "--plugin", plugin).out
    assert "lowest SSB" in command("run", "bank.toml", "--jobs", 1, "--plugin", plugin).out


def test_results_open_without_it_and_say_what_is_missing_when_it_is_needed(stored, tmp_path):
    results = midas.open_results(stored).with_overrides({"economics.price_per_kg": 1})
    assert len(results.summary()) == len(results.economics()) * len(results.measures(0))
    assert midas.export(stored, tmp_path / "a.csv").exists()
    for needs_it in results.verdicts, results.design, lambda: midas.report(results, out=tmp_path / "a.html"):
        with pytest.raises(midas.InputError, match=r"made_up.h5: objectives.at_least names lowest_ssb.* --plugin"):
            needs_it()
    assert results.with_overrides({"objectives.at_least": {}}).verdicts()[0].best.procedure == "greedy"


def test_a_name_in_a_scenario_runs_no_code(tmp_path, monkeypatch):
    (tmp_path / "named.py").write_text(EXAMPLE)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(midas.InputError, match="is not a measure"):
        scenario({"objectives.maximise": "named:lowest_ssb"})
    assert "named" not in sys.modules


def test_opening_a_file_loads_no_entry_point_and_a_broken_one_is_named(stored, install):
    install("lowest_ssb = low:absent")
    results = midas.open_results(stored)
    assert "low" not in sys.modules
    with pytest.raises(midas.InputError, match="the entry point lowest_ssb does not load: AttributeError"):
        results.summary()


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda runs: 1 / 0, r"failed: ZeroDivisionError: division by zero \(.*test_users_measures.py, line \d+\)"),
        (lambda runs: runs.final("sbb"), "failed: .* Did you mean ssb"),
        (lambda runs: runs.read("ssb").fill(0), "failed: .*read-only"),
        (lambda runs: runs.yearly("ssb"), r"returned the shape \(2, 2, 2, 1\), and not \(2, 2, 1\)"),
        (lambda runs: 0.5, r"returned the shape \(\)"),
        (lambda runs: None, "returned something other than numbers"),
        (lambda runs: runs.final("f_estimate"), "returned NaN or infinity"),
        (lambda runs: runs.final("ssb") * np.inf, "returned NaN or infinity"),
        (lambda runs: runs.final("ssb"), "returned 40, but a share lies from 0 to 1"),
    ],
)
def test_a_mistake_names_the_measure(stored, function, message):
    results = midas.open_results(stored, measures={"mine": midas.measure("Mine", kind="share")(function)})
    with pytest.raises(midas.InputError, match=f"the measure mine {message}"):
        results.summary()


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ({"risk_1": lowest_ssb}, "risk_1 has the name of a built-in measure"),
        ({"true_target": lowest_ssb}, "has the name of a variable"),
        ({"stock": lowest_ssb}, "has the name of a variable or a column"),
        ({"mine": len}, "Give a function under @midas.measure"),
        ([lowest_ssb], "measures are given by name"),
    ],
)
def test_what_is_not_a_measure_is_refused(stored, measures, message):
    with pytest.raises(midas.InputError, match=message):
        midas.open_results(stored, measures=measures)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"label": len}, "needs a label"),
        ({"better": "more"}, "Choose from: 'higher', 'lower'"),
        ({"kind": "money"}, "kind is 'money'"),
        ({"kind": "risk", "summed": True}, "cannot be summed"),
        ({"decimals": -1}, "from 0 to 6"),
    ],
)
def test_a_wrong_declaration_is_refused(options, message):
    with pytest.raises(midas.InputError, match=message):
        midas.measure(**{"label": "Mine"} | options)
