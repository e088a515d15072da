import numpy as np
import pandas as pd
import pytest

import midas
from midas.cli.comparison import print_summary
from midas.performance.case_runs import CaseRuns, Criteria
from midas.performance.measures import MEASURES
from midas.report.campaign.tables import measures_tables
from tests.made_up import baselines, made_up
from tests.scenarios import scenario

DYNAMIC = ["final_dynamic_ssb_ratio", "dynamic_risk_1"]
OVERFISHING, SAFE_F = 1.0, 0.3


def collapses(ssb, f, years=None):
    """Judge one run, in which unfished SSB is 100 and F_MSY is 0.5."""
    yearly = {"ssb": ssb, "f": np.broadcast_to(f, len(ssb))}
    arrays = {name: np.reshape(values, (1, 1, -1, 1)) for name, values in yearly.items()}
    arrays |= {"ssb0": np.array([[100]]), "f_msy": np.array([[0.5]])}
    runs = CaseRuns(arrays.__getitem__, Criteria.within(len(ssb) - 1, years, 0.2))
    return bool(MEASURES["collapse_under_management"].of(runs).item())


@pytest.mark.parametrize(
    ("ssb", "f", "expected"),
    [
        pytest.param([40, 20, 4.9, 30], 0, True, id="falls, though the fishery is then closed"),
        pytest.param([40, 20, 5.1, 30], OVERFISHING, False, id="falls short of collapse"),
        pytest.param([2, 3, 4, 30], 0, False, id="inherited and rebuilt"),
        pytest.param([6, 4.5, 8, 30], 0, False, id="dips over the threshold by chance"),
        pytest.param([0] * 21, 0, False, id="extinct and closed"),
        pytest.param([4, 1.9, 8, 30], SAFE_F, True, id="driven lower"),
        pytest.param([2, 11, 4.9, 30], SAFE_F, True, id="rebuilt and lost again"),
        pytest.param([3] * 6 + [9] * 15, OVERFISHING, False, id="overfished for five years"),
        pytest.param([3] * 7 + [9] * 14, OVERFISHING, True, id="held down for six"),
        pytest.param([3] * 4, OVERFISHING, True, id="held down through a short run"),
        pytest.param(np.geomspace(0.1, 4, 21), SAFE_F, False, id="rebuilding slowly"),
    ],
)
def test_which_collapses_are_put_down_to_management(ssb, f, expected):
    assert collapses(ssb, f) is expected


def test_a_collapse_counts_in_the_years_that_are_judged_though_the_fall_came_before():
    assert [collapses([40, 4, 4, 30], 0, years) for years in ((2, 3), (3, 3))] == [True, False]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Only the case `hot` has dynamic B0."""

    def fill(arrays, case):
        arrays["ssb"][0, :, :, 0] = [[50, 15, 9, 4], [50, 30, 20, 0]]
        if case.seed == 2:
            arrays["unfished_ssb"][..., 0] = [[100, 50, 50, 10], [100, 80, 60, 0]]

    cases = {"usual": {}, "hot": {"seed": 2, "set": "robustness"}}
    settings = {"replicates": 2, "years": 3, "cases": cases, **baselines("hard", "light")}
    return made_up(tmp_path_factory.mktemp("dynamic"), settings, fill)


def test_measures_against_dynamic_b0_worked_by_hand(results):
    measures = results.measures(1)
    assert measures["final_dynamic_ssb_ratio"][0, :, 0] == pytest.approx([0.4, 0])
    assert measures["dynamic_risk_1"][0, :, 0] == pytest.approx([1 / 3, 1 / 3])
    assert measures["risk_1"][0, :, 0] == pytest.approx([1, 1 / 3])


def test_they_appear_only_where_dynamic_b0_was_recorded(results, tmp_path):
    assert not set(DYNAMIC) & set(results.measures(0))
    assert set(midas.summary(results, measures=DYNAMIC).case) == {1}
    assert set(results.summary().query("measure in @DYNAMIC").case) == {1}
    exported = pd.read_csv(midas.export(results, tmp_path / "a.csv", table="measures"))
    assert exported.dynamic_risk_1.notna().tolist() == (exported.case == 1).tolist()
    yearly = pd.read_csv(midas.export(results, tmp_path / "b.csv")).query("case == 1 and replicate == 1")
    assert yearly.unfished_ssb.tolist() == [100, 80, 60, 0] * 2
    for verdict, is_shown in zip(results.verdicts(), (False, True), strict=True):
        page = str(measures_tables(results, "", "emperor", verdict))
        assert ("dynamic B0" in page, "Collapse under management" in page) == (is_shown, True)


def test_asking_for_them_elsewhere_says_how_to_get_them(tmp_path):
    results = made_up(tmp_path, {"replicates": 2, "years": 3, **baselines("only")}, lambda arrays, case: None)
    for ask in (
        lambda: midas.summary(results, measures=["dynamic_risk_1"]),
        lambda: midas.export(results, tmp_path / "a.csv", table="measures", variables=["dynamic_risk_1"]),
        lambda: results.with_overrides({"objectives.at_most.dynamic_risk_1": 0.1}).verdicts(),
    ):
        with pytest.raises(midas.InputError, match=r"dynamic_risk_1 needs .* simulation\.dynamic_b0 = true"):
            ask()
    assert "dynamic_risk_1" not in pd.read_csv(midas.export(results, tmp_path / "a.csv", table="measures"))


def test_objectives_that_need_dynamic_b0_are_refused_before_a_run_that_would_lack_it():
    bound = {"objectives.at_most.dynamic_risk_1": 0.1}
    with pytest.raises(midas.InputError, match=r"dynamic_b0 = false: in objectives, dynamic_risk_1 needs"):
        scenario(bound, {"sweep": {"simulation.dynamic_b0": [True, False]}})
    assert scenario(bound, {"sweep": {"simulation.dynamic_b0": [True]}}).cases[0].has_dynamic_b0


def test_the_summary_names_the_procedures_that_collapse_the_stock(results, capsys):
    print_summary(results, ["mean_catch"])
    assert capsys.readouterr().out.count("Runs with a collapse under management: hard 100.0%.") == 2
