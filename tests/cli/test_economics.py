import io
import json

import pandas as pd
import pytest

import midas


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    small = {"replicates": 2, "years": 4, "simulation.individuals": 100, "monitoring.ages.fish": 250}
    small |= {"cases": {}, "sweep.monitoring.lengths.fish": [100, 400], "objectives": {"at_most": {"collapse": 0.5}}}
    path = tmp_path_factory.mktemp("economics") / "a.h5"
    return midas.run(midas.load_scenario("monitoring_design", overrides=small), out=path, jobs=1).path


def words(ran):
    assert ran.status == 0, ran.err
    return " ".join(ran.out.split())


def test_the_summary_has_the_verdict_and_the_economics_of_one_cost_set(command, stored):
    text = words(command("summary", stored, "--set", "economics.use=seychelles"))
    assert "needs a risk of collapse of at most 50% over years 3 to 4" in text
    assert "Finding: The cheapest way to meet the objectives is" in text
    assert "No N/K for status_quo: nothing is invested." in text
    assert ("(SCR)" in text, "(MUR)" in text, "nan" in text.split()) == (True, False, False)
    assert "None meets the objectives" in words(
        command("summary", stored, "--set", "objectives.at_least.mean_catch=1e6")
    )


def test_a_new_price_needs_no_simulation_and_leaves_the_file_alone(command, stored):
    def table(*more):
        ran = command("summary", stored, "--economics", "--format", "csv", *more)
        return pd.read_csv(io.StringIO(ran.out)).query("cost_set == 'mauritius'")

    before = stored.read_bytes()
    plain, dearer = table(), table("--set", "economics.price_per_kg=60")
    assert dearer.revenue.tolist() == pytest.approx(1.5 * plain.revenue)
    assert dearer.monitoring_cost.tolist() == plain.monitoring_cost.tolist()
    assert stored.read_bytes() == before
    assert "Add --economics" in command("summary", stored, "--format", "csv", "--set", "economics.price_per_kg=6").err


@pytest.mark.parametrize(
    ("view", "column", "shown"),
    [
        ("--verdict", "meets", "Finding: "),
        ("--break-even", "ahead", "species sharing"),
        ("--cash-flow", "travel", "travel"),
    ],
)
def test_each_view_prints_as_a_table_and_as_data(command, stored, view, column, shown):
    assert shown in words(command("summary", stored, view, "--pooled"))
    assert column in json.loads(command("summary", stored, view, "--format", "json").out)[0]


def test_the_verdict_joins_the_summary_by_case_and_swept_keys(command, stored):
    verdict, summary = (
        pd.read_csv(io.StringIO(command("summary", stored, "--format", "csv", *more).out))
        for more in (["--verdict"], [])
    )
    keys = ["case", "monitoring.lengths.fish", "procedure"]
    joined = verdict.merge(summary, left_on=[*keys, "score_measure"], right_on=[*keys, "measure"])
    assert len(joined) == len(verdict)
    assert joined.score.tolist() == pytest.approx(joined.mean_y.tolist())
    assert (verdict.lower < verdict.upper).all()
    assert verdict["mean"].between(verdict.lower, verdict.upper).all()


def test_design_names_the_cheapest_programme_and_draws_the_frontier(command, stored, tmp_path):
    only = ["--set", 'objectives.candidates=["length_based"]']
    text = words(command("design", stored, *only, "--plot", "design.svg"))
    assert "The cheapest way to meet the objectives is length_based, with 100 lengths yearly" in text
    assert (tmp_path / "design.svg").stat().st_size
    rows = json.loads(command("design", stored, *only, "--format", "json").out)
    assert [row["cheapest"] for row in rows] == [True, False]
    assert "None of the" in words(command("design", stored, "--set", "objectives.at_least.mean_catch=1e6"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "monitoring.ages.fish=9"], "not a key of economics or objectives"),
        (["--set", "economics.otoliths.readng=9"], "Did you mean reading"),
        (["--economics", "--against", "age_base"], "Did you mean age_based"),
        (["--economics", "--years", "1:2"], "--economics cannot go with --years"),
        (["--economics", "--break-even"], "one at a time"),
    ],
)
def test_bad_input_gets_one_message(command, stored, options, message):
    ran = command("summary", stored, *options)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
