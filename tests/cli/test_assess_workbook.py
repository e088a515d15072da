"""A newcomer's workbook of an overfished stock: L∞ 68, K 0.18, M 0.2 and F 0.25."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import midas
from midas.data.reading import ReadOptions
from midas.report.assessment_tables import m_sensitivity_table, methods_table
from midas.report.figures.per_recruit import plot_per_recruit
from midas.stock_status.conclusion import judge

SHEETS = "--sheet", "Market", "--ages-sheet", "Otoliths"


def caught(fish, random):
    ages, linf = random.integers(0, 30, 20_000) + 0.5, 68 * random.lognormal(0, 0.08, 20_000)
    lengths = linf * -np.expm1(-0.18 * (np.outer(np.linspace(0.025, 1, 20), ages) + 0.3))
    selected = 1 / (1 + 19 ** ((32 - lengths) / 7))
    chances = np.exp(-ages * (0.2 + 0.25 * selected.mean(axis=0))) * selected[-1]
    chosen = random.choice(ages.size, fish, p=chances / chances.sum())
    return np.floor(ages[chosen]), np.round(10 * lengths[-1, chosen])


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    random, path = np.random.default_rng(1), tmp_path_factory.mktemp("workbook") / "snapper.xlsx"
    ages, lengths = caught(400, random)
    otoliths = {"Age": ages, "Board (mm)": lengths, "Weight (g)": 1.6e-5 * lengths**3 * random.lognormal(0, 0.05, 400)}
    otoliths |= {"Maturity": (random.logistic(380, 25, 400) < lengths).astype(int), "Reader": "AB"}
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Market size (mm)": caught(400, random)[1]}).to_excel(book, sheet_name="Market", index=False)
        pd.DataFrame(otoliths).to_excel(book, sheet_name="Otoliths", index=False)
    return path


@pytest.fixture(scope="module")
def assessment(workbook):
    reading = ReadOptions(sheet="Market", columns={"length": ["Market size (mm)", "Board (mm)"]})
    return midas.assess(
        lengths=workbook, ages=workbook, reading=reading, ages_sheet="Otoliths", max_age=18, bootstrap=20
    )


def test_a_level_that_rests_on_a_formulas_m_is_not_sure_and_says_what_else_it_could_be(assessment):
    assert assessment.verdict.headline == (
        "Uncertain: it rests on an assumed M. No concern at M = 0.35, but serious concern at M = 0.17."
    )
    assert not assessment.verdict.sure
    steady = [replace(refit, level="none") for refit in assessment.other_m]
    assert judge(assessment.routes, assessment.samples, steady).sure
    given = replace(
        assessment.lead, values={**assessment.lead.values, "m": replace(assessment.lead.values["m"], origin="given")}
    )
    assert judge({"age": given}, assessment.samples, assessment.other_m).headline == "No concern."


def test_methods_that_disagree_still_say_that_they_rest_on_m(assessment):
    results = {**assessment.routes, "length": replace(assessment.routes["length"], level="serious")}
    headline = judge(results, assessment.samples, assessment.other_m).headline
    assert headline.startswith("The methods disagree")
    assert headline.endswith("That rests on an assumed M of 0.35: serious concern at M = 0.17.")


def test_no_f_is_negative_and_an_m_above_z_is_marked(assessment):
    assert assessment.lead.resamples["f"].min() < 0 == assessment.lead.values["f"].interval[0]
    assert assessment.to_frame().query("name != 't0'").select_dtypes("number").min().min() == 0
    assert "F stops at 0" in methods_table(assessment).caption
    table = m_sensitivity_table(assessment)
    assert (float(table.rows[-1][1]), table.rows[-1][-1].text) == (0, "M exceeds Z")
    assert float(table.rows[0][table.headings.index("F / F40%")]) > 2
    assert table.rows[0][-1].text == "serious"


def test_methods_with_one_growth_curve_do_not_pass_for_two_opinions(assessment):
    assert any("agree, but they share one growth curve" in sentence for sentence in assessment.verdict.sentences)
    assert assessment.routes["length"].warnings[0].endswith("ELEFAN gave no reliable curve, and was not used.")


def test_each_sheet_has_its_own_length_column_and_one_account(assessment):
    otoliths, market = assessment.accounts
    assert market.columns == {"length": "Market size (mm)"}
    assert otoliths.columns == {"age": "Age", "length": "Board (mm)", "maturity": "Maturity", "weight": "Weight (g)"}
    assert otoliths.unread == ("Reader",)


def test_a_file_without_the_named_column_finds_its_own():
    ages, lengths = pd.DataFrame({"age": [1, 2], "fl_cm": [9, 12]}), pd.DataFrame({"Board (cm)": [10, 11]})
    assessment = midas.assess(ages=ages, lengths=lengths, reading=ReadOptions(columns={"length": "Board (cm)"}))
    assert [account.columns["length"] for account in assessment.accounts] == ["fl_cm", "Board (cm)"]


def test_the_scenarios_sweep_works_once_uncommented_and_an_assumed_cv_says_why(assessment):
    conditioned = midas.scenario_from_assessment(assessment)
    swept = tomllib.loads(conditioned.text.replace('# "fleets', '"fleets'))["sweep"]
    assert swept == {
        "fleets.main.initial_f": pytest.approx([0.35 / 20, assessment.lead.values["f"].interval[1]], rel=0.02)
    }
    assert "a CV under 0.3 may be chance" in conditioned.values["recruitment.cv"].source


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"fleets.main.initial_f": 0}, "has no fishing"),
        ({"fleets.main.initial_f": 2, "stocks.snapper.recruitment.steepness": 0.3}, "dies out at an F of 2"),
    ],
)
def test_a_scenario_with_no_catch_is_poor_and_says_why(assessment, changes, cause):
    scenario = midas.scenario_from_assessment(assessment).scenario.with_overrides(
        changes | {"simulation.individuals": 200}
    )
    check = midas.check_against_samples(scenario, assessment)
    assert check.grade == "poor"
    assert "poor" in check.headline
    assert cause in check.headline


def test_no_mark_runs_through_the_legend_of_yield_per_recruit(assessment):
    figure = plot_per_recruit(assessment.lead.fits["per_recruit"])
    figure.draw_without_rendering()
    assert not any(axes.get_legend().get_window_extent().overlaps(axes.bbox) for axes in figure.axes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["snapper.xlsx"], "put --lengths or --ages before it"),
        ([], "--ages-sheet"),
        ([*SHEETS, "--column", "length=Bord", "--column", "length=1"], 'No file has a column "Bord"'),
        ([*SHEETS, "--column", "length=Board (mm)", "--column", "length=1", "--sex", "F"], "leave out --sex"),
        ([*SHEETS, "--column", "length=1", "--column", "length=Board (mm)", "--maturity-l50", 380], "is this in mm?"),
    ],
)
def test_a_refusal_names_the_way_out(command, workbook, options, message):
    ran = command("assess", "--lengths", workbook, "--ages", workbook, *options)
    assert ran.status == 2
    assert message in ran.err
