"""The sentences of the finding, from results whose figures are written in."""

import html
import re

import numpy as np
import pytest

import midas
from midas.cli.comparison import print_summary
from midas.performance.measures import BUILT_IN
from midas.report.campaign.conclusion import Judgement
from midas.report.campaign.figure_builder import FigureBuilder
from midas.report.campaign.finding import management_finding, methods_in_words
from midas.report.campaign.panels import case_titles
from midas.report.campaign.tables import measures_tables
from midas.report.campaign.wording import figure_of, money
from midas.report.page import Picture
from midas.words import NAME_MARK, listed
from tests.made_up import baselines, made_up
from tests.scenarios import only, scenario

WOBBLE = np.resize([-1.0, 1.0], 100)


def results_of(folder, outcomes, settings=None, **options):
    """`outcomes` gives each procedure's number of replicates below the limit, or a function of the case, and catch."""

    def fill(arrays, case):
        for p, (low, catch) in enumerate(outcomes.values()):
            arrays["ssb"][p, : low(case) if callable(low) else low] = 10
            arrays["catch"][p] = np.reshape(catch, (-1, 1, 1))

    return made_up(folder, {**baselines(*outcomes), "replicates": 100, "years": 2, **(settings or {})}, fill, **options)


def finding_of(*arguments):
    judgement = Judgement.of(results_of(*arguments))
    finding = management_finding(judgement.by_case, judgement.by_set)
    return finding.headline, " ".join(finding.paragraphs).replace(NAME_MARK, ""), finding.tone


@pytest.fixture
def words_of_page(monkeypatch):
    """Write a page without its figures, and return its words."""
    monkeypatch.setattr(FigureBuilder, "draw", lambda *_, **__: Picture("", 1, 1, ""))

    def write(results, **options):
        page = midas.write_report(results, **options).read_text("utf-8")
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", re.sub("</?b>", "", page))).split())

    return write


def test_a_clear_winner(tmp_path):
    outcomes = {"a": (0, 50), "b": (0, 60 + 10 * WOBBLE), "greedy": (40, 90)}
    headline, text, tone = finding_of(tmp_path, outcomes)
    assert (headline, tone) == ("b does best, of the 2 procedures that meet the objectives.", "good")
    assert "The objectives are met by b and a. b has a risk of 0% and a mean catch of 60.0 t a year." in text
    # The standard error is 10 / sqrt(99), and Student's t is 1.984.
    assert "It leads a by 10.0 t a year (95% interval 8.01 to 12.0), which is beyond Monte Carlo error." in text
    assert "greedy has the highest mean catch, 90.0 t a year, but a risk of 40%." in text


def test_a_lead_within_the_error_is_a_tie(tmp_path):
    headline, text, tone = finding_of(tmp_path, {"a": (0, 50), "b": (0, 51 + 10 * WOBBLE)})
    assert (headline, tone) == ("b and a do best, and these results cannot tell them apart.", "caution")
    assert "(95% interval −0.994 to 2.99), which is within Monte Carlo error." in text


def test_less_can_be_better(tmp_path):
    settings = {"objectives": {"at_most": {}, "minimise": "risk_1"}}
    headline, text, _ = finding_of(tmp_path, {"a": (60, 50), "b": (10, 50)}, settings)
    assert headline.startswith("b does best")
    assert "It leads a by 50 percentage points (95% interval 40 to 60)" in text


def test_none_meets_the_objectives(tmp_path):
    headline, text, tone = finding_of(tmp_path, {"a": (60, 50), "b": (30, 40)})
    assert (headline, tone) == ("No procedure meets the objectives.", "bad")
    assert "b comes nearest, with a risk of 30% and a mean catch of 40.0 t a year. Every shortfall is beyond" in text


def test_near_things_are_not_called_sure(tmp_path):
    headline, text, tone = finding_of(tmp_path, {"a": (4, 50), "b": (6, 60)})
    assert (headline, tone) == ("a is the only procedure that meets the objectives.", "caution")
    assert "a meets the objectives only within Monte Carlo error. b fails them only within" in text


def test_a_reference_procedure_is_never_chosen(tmp_path):
    settings = {"procedures.truth": {"kind": "perfect_information"}}
    headline, text, _ = finding_of(tmp_path, {"a": (50, 50), "truth": (0, 80)}, settings)
    assert headline == "No procedure that can be chosen meets the objectives."
    assert "As a reference procedure, truth meets the objectives" in text


@pytest.mark.parametrize(
    ("low", "expected"),
    [(6, "objectives only within Monte Carlo error, with"), (40, "fall short even with no error of estimation.")],
)
def test_a_reference_procedures_shortfall_has_its_own_doubt(tmp_path, low, expected):
    settings = {"procedures.truth": {"kind": "perfect_information"}}
    _, text, _ = finding_of(tmp_path, {"a": (50, 50), "truth": (low, 80)}, settings)
    assert "Every shortfall by a procedure that can be chosen is beyond" in text
    assert expected in text
    assert ("fall short" in text) != ("only within" in text)


def test_the_terminal_shows_the_risk_and_ends_with_the_pages_finding(tmp_path, words_of_page, capsys):
    results = results_of(tmp_path, {"perfect_information": (4, 50), "b": (40, 60)})
    print_summary(results, brief=True)
    printed = capsys.readouterr().out
    rows = [line.split() for line in printed.partition("---\n")[2].splitlines()[:2]]
    # The standard error of a share p in 100 replicates is sqrt(p (1 - p) / 99).
    assert [row[1:5] for row in rows] == [["✓?", "4.0%", "±", "2.0%"], ["✗", "40%", "±", "4.9%"]]
    assert max(len(line) for line in printed.splitlines() if results.name not in line) <= 80
    finding = " ".join(printed.partition("Finding: ")[2].split())
    assert finding.startswith("perfect_information is the only procedure that meets")
    assert finding in words_of_page(results)


def test_each_procedure_is_described_in_a_line():
    changes = {
        "procedures.age_based.target": {"spr": 0.4},
        "sweep": {"procedures.age_based.natural_mortality": [0.3, 1]},
    }
    lines = methods_in_words(scenario(only("age_based", "fully_age_based")).with_overrides(changes))
    assert [line.replace(NAME_MARK, "") for line in lines.values()] == [
        "age_based uses growth from otoliths, Z from a catch curve of lengths and M = 0.3. "
        "It aims at the F at 40% SPR, in steps of at most 20%. Its settings differ in later cases.",
        "fully_age_based uses growth from otoliths, Z from a catch curve of ages and Pauly's M. "
        "It aims at F0.1, in steps of at most 20%.",
    ]


def test_the_lines_tell_apart_procedures_that_follow_different_stocks():
    lines = methods_in_words(midas.load_scenario("mixed_line_fishery"))
    assert [line.partition("It follows ")[2] for line in lines.values()] == ["", "spanish_flag.", "the weakest stock."]


def test_a_mean_over_cases_does_not_hide_a_case_that_fails(tmp_path):
    def low(case):
        return {0.1: 8, 0.2: 100}.get(case.implementation.bias, 0)

    cases = {"x": {}, "y": {"implementation.bias": 0.1}, "z": {"set": "robustness", "implementation.bias": 0.2}}
    headline, text, tone = finding_of(tmp_path, {"a": (0, 50), "b": (low, 60)}, {"cases": cases})
    assert headline.startswith("b does best over the 2 reference cases together")
    assert "the best is b in 1 and a in 1 of the 2. b fails the objectives in 1 case." in text
    assert "In the robustness set of 1 case, the best is a. There b fails the objectives, with a risk of 100%" in text
    assert tone == "caution"


@pytest.mark.parametrize(
    ("finished", "expected"),
    [
        ({1: range(10)}, "220 of 400 runs have finished, in 2 of 2 cases. .* only the 10 replicates that all have"),
        ({0: range(0)}, "200 of 400 runs have finished, in 1 of 2 cases. .* so each is judged alone."),
    ],
)
def test_a_partial_campaign_is_marked_before_the_finding(tmp_path, words_of_page, finished, expected):
    sweep = {"sweep": {"implementation.bias": [0, 0.1]}}
    text = words_of_page(results_of(tmp_path, {"a": (0, 50), "b": (0, 60)}, sweep, finished=finished))
    assert re.search(f"These results are partial. Only {expected}", text)


def test_otoliths_that_pay_by_running_the_stock_down_are_not_recommended(tmp_path, words_of_page):
    def fill(arrays, _):
        arrays["sampled_lengths"][0] = arrays["sampled_ages"][1] = 100
        arrays["catch"][0], arrays["catch"][1], arrays["ssb"][1] = 50, 60, 10

    costs = {"currency": "EUR", "price_per_kg": 1.0, "discount_rate": 0.0}
    results = made_up(tmp_path, {**baselines("a", "b"), "replicates": 100, "years": 2, "economics": costs}, fill)
    text = words_of_page(results)
    assert (
        "Otoliths earn more, but fail the objectives. In net present value, b is worth 20,000 EUR" in text
    )  # 10 t more for 2 years
    assert "Only a meets the objectives: b has a risk of 100%." in text


def test_a_huge_campaign_says_what_is_drawn_and_keeps_the_best(tmp_path, words_of_page, monkeypatch):
    monkeypatch.setattr("midas.report.campaign.panels.MOST_REPLICATES", 30)
    drawn = set()

    def note(builder, *_, **__):
        drawn.update(procedure.name for procedure in builder.procedures)
        return Picture("", 1, 1, "")

    monkeypatch.setattr(FigureBuilder, "draw", note)
    text = words_of_page(results_of(tmp_path, {f"p{index}": (0, index) for index in range(15)}))
    assert "The figures show 12 of the 15 procedures" in text
    assert "show the first 30 replicates" in text
    assert drawn == {f"p{index}" for index in (*range(10), 13, 14)}


def test_the_table_marks_bounds_and_shades_the_best_darkest(tmp_path):
    results = results_of(tmp_path, {"a": (0, 50), "b": (6, 60), "c": (50, 90)})
    (table,) = measures_tables(results, "", "emperor", results.verdicts()[0])
    risk, catch, _, years, *_ = (cells for _, cells in table.columns)
    assert [(cell.text, cell.tone) for cell in risk] == [("✓ 0%", "good"), ("✗? 6.0%", "caution"), ("✗ 50%", "bad")]
    assert [(cell.text, cell.shade) for cell in catch] == [("50.0", 0), ("60.0", 0.25), ("90.0", 1)]
    assert [cell.shade for cell in years] == pytest.approx([1, 0.88, 0])
    assert table.remarks == {"a": "best"}


def test_a_value_never_rounds_onto_or_across_its_bound():
    assert [figure_of(BUILT_IN["risk_1"], risk, against=0.05) for risk in (0.05, 0.0504, 0.04996)] == [
        "5.0%",
        "5.04%",
        "4.996%",
    ]
    assert figure_of(BUILT_IN["mean_catch_ratio"], 0.7049, against=0.704) == "0.705"


def test_wording():
    assert [BUILT_IN[name].heading for name in ("mean_catch", "years_to_rebuild")] == [
        "Mean catch (t a year)",
        "Years to rebuild",
    ]
    assert [money(value) for value in (999_999, -12_345, 2.5e9)] == ["1.00 million", "−12,300", "2.50 billion"]
    assert [listed(list("abcde")[:count], 3) for count in (1, 3, 5)] == ["a", "a, b and c", "a, b and 3 more"]
    sweep = {"fleets.handline.initial_f": [0.1], "monitoring.lengths.fish": [10], "monitoring.ages.fish": [20]}
    assert case_titles(scenario({"sweep": sweep})) == ["initial_f = 0.1, lengths.fish = 10, ages.fish = 20"]


def test_every_kind_of_procedure_says_its_regulations():
    procedures = {
        "slot": {"kind": "fixed", "size_limit": 25, "max_size_limit": {"handline": 34}},
        "capped": {"kind": "fixed", "catch": 1200, "effort": 0.8, "closed_area": 0.2},
        "rule": {"kind": "perfect_information", "closed_season": [0.8, 0.2], "max_size_limit": 0},
    }
    assert [
        line.replace(NAME_MARK, "") for line in methods_in_words(scenario({"procedures": procedures})).values()
    ] == [
        "slot keeps the effort of year 0. "
        "From year 1, it releases fish below 25 cm and releases fish above 34 cm for handline.",
        "capped keeps a catch limit of 1,200 t and at most 80% of the effort of year 0. "
        "From year 1, it closes 20% of the ground.",
        "rule knows the true F and the true target. It aims at F0.1, in steps of at most 20%. "
        "From year 1, it has no maximum size and stops fishing from 20 October to 14 March, "
        "with the loss of that effort.",
    ]
