"""Warned fits in each summary, from outcomes that are written in."""

from pathlib import Path

import pandas as pd
import pytest

import midas
from midas.cli.comparison import print_summary
from midas.performance.warned_words import WARNED_MEASURES
from midas.report.campaign.sections import warned_section
from tests.made_up import baselines, made_up

FORMAT_1 = Path(__file__).parents[1] / "promises" / "format_1" / "results.h5"
NAMES = list(WARNED_MEASURES.values())


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    def fill(arrays, case):
        arrays["growth_fit"][0, :, 0, 0] = 2, 2, 2, 1
        arrays["target_fit"][0, :, 0, 0] = 1
        arrays["mortality_fit"][0] = 1
        arrays["mortality_fit"][0, 0, :2] = 2

    return made_up(tmp_path_factory.mktemp("warned"), {"replicates": 4, "years": 4, **baselines("a", "b")}, fill)


def means(results, **options):
    return midas.summary(results, measures=NAMES, **options)["mean"].tolist()


def test_one_growth_fit_is_not_diluted_by_the_yearly_fits(results):
    assert means(results) == pytest.approx([3 / 4, 0, 2 / 20, 0, 0, 0])
    assert results.warned_counts() == {"a": {"growth": (3, 4), "target": (0, 4), "mortality": (2, 20)}}


def test_a_curve_that_is_still_in_force_counts_in_later_years(results):
    assert means(results, years=(3, 4))[:3] == [3 / 4, 0, 0]


def test_the_terminal_the_page_the_notebook_and_the_export_count_them(results, capsys, tmp_path):
    print_summary(results, ["final_f"])
    printed, sentence = capsys.readouterr(), "a used fits that warned: 3 of 4 for growth, 2 of 20 for mortality."
    assert "Fits that warned: a growth 75%, mortality 10%." in printed.out
    assert all(sentence in text for text in (printed.err, str(results), results._repr_html_()))
    assert all("midas simulate" in text for text in (printed.err, str(results), warned_section(results).words[-1]))
    [[name, *cells]] = warned_section(results).tables[0].rows
    assert (name, [cell.note for cell in cells]) == ("a", ["3 of 4", "0 of 4", "2 of 20"])
    yearly = pd.read_csv(midas.export(results, tmp_path / "yearly.csv"))
    assert yearly.growth_fit.value_counts().to_dict() == {"none": 36, "warned": 3, "clean": 1}


def test_an_older_file_is_never_said_to_have_had_none(capsys, tmp_path):
    old = midas.open_results(FORMAT_1)
    print_summary(old, ["final_f"])
    printed, unknown = capsys.readouterr(), "not recorded"
    assert [text.count(unknown) for text in (printed.err, str(old), *warned_section(old).words)] == [1, 1, 1]
    assert not old.summary().measure.isin(NAMES).any()
    assert set(pd.read_csv(midas.export(old, tmp_path / "yearly.csv")).growth_fit) == {"not_recorded"}
    with pytest.raises(midas.InputError, match=unknown):
        midas.summary(old, measures=NAMES)
