"""What the figures of results draw, and what they refuse."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb

import midas
from midas import plot
from midas.report.style import procedure_style
from tests.made_up import baselines, made_up


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    """In replicate r of 11, b has SSB of 4 r + 1, an F of 30 that it takes for 15, and a catch of 10 r."""

    def fill(arrays, _):
        steps = np.arange(11).reshape(-1, 1, 1)
        arrays["ssb"][1], arrays["catch"][1], arrays["f"][1], arrays["f_estimate"][1] = (
            4 * steps + 1,
            10 * steps,
            30,
            15,
        )
        arrays["ssb_msy"][:] = 42
        arrays["failure"][1, 0] = 1

    settings = {**baselines("a", "b"), "replicates": 11, "years": 3, "name": "<$a$&>"}
    return made_up(tmp_path_factory.mktemp("known"), settings, fill)


def marker(axes, index):
    colour, shape = procedure_style(index)
    (line,) = (line for line in axes.lines if (line.get_color(), line.get_marker()) == (colour, shape))
    return line.get_xydata()[0].tolist()


def test_fans_hold_the_quantiles(known):
    ssb, f, catch = plot.fans(known, procedures=["b"]).axes
    assert [sorted(set(band.get_paths()[0].vertices[:, 1])) for band in catch.collections] == [[5, 95], [25, 75]]
    assert [line.get_ydata()[-1] for line in catch.lines] == [
        0,
        10,
        20,
        50,
        100,
    ]  # three replicates, the median and MSY
    assert [line.get_ydata()[-1] for line in ssb.lines[3:]] == pytest.approx([0.21, 0.42, 0.2])
    assert (f.get_ylabel(), catch.lines[3].get_color()) == ("F (per year)", procedure_style(1)[0])


def test_each_marker_is_where_the_numbers_put_it(known):
    risk = 100 * 5 / 11
    assert marker(plot.risk_against_catch(known).axes[0], 1) == pytest.approx([50, risk])
    assert marker(plot.kobe(known).axes[0], 1) == pytest.approx([0.5, 0.3])
    assert marker(plot.estimated_f(known).axes[0], 1) == [30, 15]
    assert marker(plot.bias(known).axes[0], 1) == [0.5, 0]
    assert [marker(axes, 1)[1] for axes in plot.convergence(known).axes] == pytest.approx([risk, 50])
    assert [marker(axes, 1)[0] for axes in plot.across_cases(known).axes] == pytest.approx([risk, 0.5])
    assert [bar.get_width() for bar in plot.failures(known).axes[0].patches] == pytest.approx([0, 100 / 11])


def test_histograms_drop_no_future(known):
    (bars,) = plot.histograms(known, procedures=["b"]).axes[1].patches
    heights, edges, floor = bars.get_data()
    assert edges.tolist() == [-0.5, 0.5, 1.5, 2.5, 3.5]
    assert (floor - heights) / (floor - heights).max() == pytest.approx([1, 0, 0, 5 / 6])


def test_twelve_procedures_have_twelve_colours_and_later_ones_new_pairs():
    assert len({to_rgb(procedure_style(index)[0]) for index in range(12)}) == 12
    assert len({procedure_style(index) for index in range(150)}) == 150


@pytest.mark.parametrize(
    ("figure", "options", "message"),
    [
        (plot.fans, {"case": 1}, "the last is 0"),
        (plot.kobe, {"cases": []}, "numbered from 0"),
        (plot.kobe, {"cases": [0.5]}, "numbered from 0"),
        (plot.histograms, {"stock": "emperer"}, "Did you mean emperor"),
        (plot.failures, {"procedures": ["c"]}, "no procedure c"),
        (plot.economics, {"cost_set": "mauritus"}, "Did you mean mauritius"),
        (plot.bias, {"years": (0, 9)}, "from 0 to 3"),
    ],
)
def test_a_wrong_choice_is_explained(known, figure, options, message):
    with pytest.raises(midas.InputError, match=message):
        figure(known, **options)


def test_figures_need_results_and_most_need_years(campaigns):
    with pytest.raises(midas.InputError, match="open_results"):
        plot.fans("runs/a.h5")
    with pytest.raises(midas.InputError, match="years = 0"):
        plot.fans(campaigns.results("estimators"))


def test_the_design_is_drawn_from_results(campaigns):
    assert "(MUR)" in plot.monitoring_design(campaigns.results("design")).axes[0].get_xlabel()


def test_printed_results_show_their_means_within_80_columns(known):
    tables = str(known).partition("\n\n")[2]
    assert "50.0 ± 10.0" in tables
    assert max(map(len, tables.splitlines())) <= 80


def test_a_notebook_shows_results_and_figures(known, campaigns):
    shown = known._repr_html_()
    assert "&lt;$a$&amp;&gt;" in shown
    assert "50.0 ± 10.0" in shown
    assert "<b>R&" not in campaigns.results("twelve_procedures")._repr_html_()
    assert "24 of 48 cases" in campaigns.results("many_cases")._repr_html_()
    assert plot.failures(known)._repr_png_().startswith(b"\x89PNG")
