import io
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import midas

SMALL = "length_vs_age", "--jobs", 1, "--set", "replicates=2", "--set", "years=3"
COLUMNS = ["procedure", "stock", "measure", "mean", "standard_error", "p05", "p50", "p95"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The results of SMALL."""
    scenario = midas.load_scenario("length_vs_age", overrides={"replicates": 2, "years": 3})
    return midas.run(scenario, out=tmp_path_factory.mktemp("small") / "a.h5", jobs=1).path


def test_run_prints_a_comparison_and_summary_repeats_it_in_each_format(command):
    ran = command("run", *SMALL)
    assert ran.status == 0
    assert "Wrote" in ran.err
    assert ran.out.count("\nperfect_information  ") == 4
    assert "midas summary runs/length_vs_age.h5 --economics" in ran.out.replace("\\", "/")
    assert max(map(len, ran.out.splitlines())) <= 80
    before, after = ran.out.partition("\nfleets.handline")[0], ran.out.partition("For net present value")[2]
    summary = command("summary", "runs/length_vs_age.h5").out
    assert summary.startswith(before)
    assert summary.endswith(after)

    table = pd.read_csv(io.StringIO(command("summary", "runs/length_vs_age.h5", "--format", "csv").out))
    assert list(table) == ["case", "fleets.handline.initial_f", *COLUMNS]
    final_f = table.query("procedure == 'perfect_information' and measure == 'final_f'")["mean"]
    assert final_f.tolist() == pytest.approx([0.05 * 1.2**3, 0.4006, 0.7 / 1.2**3, 1.2 / 1.2**3], abs=5e-4)
    first = table.query("case == 0 and procedure == 'perfect_information'").set_index("measure")["mean"]
    for text, measures in [
        (ran.out, ["final_ssb_ratio", "final_f", "mean_catch"]),
        (summary, ["final_biomass_ratio", "years_below_limit", "final_f", "mean_catch"]),
    ]:
        means = re.findall(r"([\d.]+) ±", re.search(r"\nperfect_information  .*", text)[0])
        assert list(map(float, means)) == pytest.approx(first[measures].tolist(), rel=5e-3, abs=5e-3)
    as_json = json.loads(command("summary", "runs/length_vs_age.h5", "--format", "json").out)
    pd.testing.assert_frame_equal(pd.DataFrame(as_json), table)


def test_failures_and_short_samples_are_reported(command):
    ran = command("run", *SMALL, "--set", "fleets.handline.initial_f=3")
    assert "age_based took its fallback after 8 of 8 assessments of emperor: 8 too_few_fish" in ran.err
    assert "a sample was short" in ran.err
    assert "age_based 4.0" in ran.out.partition("Failed assessments per run: ")[2]
    assert "nan" not in ran.out.lower()


def test_one_replicate_has_no_standard_error(command):
    assert "nan" not in command("run", *SMALL, "--set", "replicates=1", "--out", "a.h5").out.lower()
    assert json.loads(command("summary", "a.h5", "--format", "json").out)[0]["standard_error"] is None


def test_names_stay_text(command):
    procedures = 'procedures={"=1+1 [bold]" = {kind = "status_quo"}}'
    assert "=1+1 [bold]" in command("run", *SMALL, "--set", procedures, "--set", "name=../up").out
    assert ",'=1+1 [bold]," in command("summary", "runs/_up.h5", "--format", "csv").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "length_vs_ages"], "Did you mean length_vs_age?"),
        (["run", "length_vs_age", "--set", "yeras=3"], "Did you mean years?"),
        (["run", "length_vs_age", "--set", "years"], "has no value"),
        (["run", "length_vs_age", "--replicates", "6"], "Use --set replicates=N."),
        (["run", "length_vs_age", "--jobs", "0"], "must be at least 1"),
        (["run", "length_vs_age", "--out", "."], "is a folder"),
        (["summary", "missing.h5"], "is not a file"),
        (["equilibrium", "length_vs_age", "--f", "0.1;0.2"], "commas"),
        (["equilibrium", "length_vs_age", "--f", "-1"], "from 0 to simulation.max_f"),
        (["equilibrium", "length_vs_age", "--plot", "a.doc"], "must end in"),
        (["simulate", "length_vs_age", "--procedure", "agebased"], "Did you mean age_based?"),
    ],
)
def test_bad_input_gets_one_message_and_status_2_and_writes_nothing(command, arguments, message):
    ran = command(*arguments)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("error: ")
    assert ran.err.count("\n") == 1
    assert message in ran.err
    assert not list(Path().iterdir())


def test_help_loads_no_heavy_library():
    script = "import sys, midas.cli; print([name for name in ('numpy', 'pydantic', 'rich') if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"


def test_the_summary_loads_nothing_that_draws(stored):
    script = (
        "import atexit, sys, midas.cli; heavy = 'matplotlib', 'jinja2', 'xarray';"
        "atexit.register(lambda: print([name for name in heavy if name in sys.modules]));"
        "midas.cli.main(['summary', sys.argv[1]])"
    )
    printed = subprocess.run([sys.executable, "-c", script, stored], capture_output=True, check=True).stdout
    assert b"Finding: " in printed
    assert printed.split()[-1] == b"[]"


def test_summary_shows_other_measures_spans_differences_sets_and_estimates(command, stored):
    shutil.copy(stored, "a.h5")
    assert "kobe_green" in command("summary", "a.h5", "--measures", "all", "--years", "2:3").out
    against = command("summary", "a.h5", "--against", "age_based", "--pooled", "--measures", "risk_1").out
    assert "less age_based" in " ".join(against.split())
    assert against.count("reference set") == 1
    assert against.split("---\n")[1].count("±") == 3
    table = pd.read_csv(io.StringIO(command("summary", "a.h5", "--estimates", "--format", "csv").out))
    assert set(table.query("procedure == 'age_based'").estimate) == {"linf", "k", "m", "lc50", "z", "f", "target"}
    assert table.query("procedure == 'perfect_information'").bias.tolist() == pytest.approx([0] * 8, abs=1e-6)


def test_with_no_years_a_run_is_a_study_of_estimators(command):
    assert "bias" in command("run", *SMALL, "--set", "years=0").out


def test_tune_prints_each_case_and_warns_of_a_goal_out_of_reach(command):
    asked = (
        "--procedure",
        "perfect_information",
        "--setting",
        "target_multiplier",
        "--measure",
        "final_f",
        "--goal",
        0.41,
    )
    ran = command("tune", *SMALL, *asked, "--format", "json")
    cases = json.loads(ran.out)["cases"]
    assert [case["reached"] for case in cases] == [False, True, True, False]
    assert cases[1]["achieved"] == pytest.approx(0.41, rel=1e-3)
    assert ran.err.count("meets the goal") == 2
    assert "1.023" in command("tune", *SMALL, *asked, "--set", "fleets.handline.initial_f=0.4").out
