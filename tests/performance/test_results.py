import numpy as np
import pytest

import midas
from midas.campaign.coverage import Batch
from midas.campaign.identity import Campaign
from midas.campaign.parts import Parts
from midas.campaign.writing import write_results
from midas.performance.measures import MEASURES
from midas.simulation.variables import FAILURES, empty_arrays
from tests.made_up import baselines
from tests.made_up import made_up as written_in
from tests.scenarios import SNAPPER, scenario

# Each measure's value in the two replicates of the first procedure, over years 1 to 3.
BY_HAND = {
    "final_biomass_ratio": (0.5, 0.25),
    "years_below_limit": (1, 2),
    "final_f": (0.25, 1.0),
    "mean_catch": (20, 30),
    "final_f_ratio": (0.5, 2),
    "final_f_miss": (np.log(2), np.log(2)),
    "mean_catch_ratio": (0.4, 0.6),
    "final_ssb_ratio": (0.4, 0.04),
    "risk_1": (1 / 3, 2 / 3),
    "risk_2": (1, 1),
    "risk_3": (1, 0),
    "above_half_ssb_msy": (1, 1 / 3),
    "above_ssb_msy": (1 / 3, 1 / 3),
    "below_f_msy": (2 / 3, 1 / 3),
    "kobe_green": (1 / 3, 0),
    "catch_variation": (50 / 60, 60 / 90),
    "effort_variation": (0, 3 / 6),
    "collapse": (0, 1),
    "collapse_under_management": (0, 1),
    "years_to_rebuild": (2, 0),
    "assessment_failures": (2, 0),
}


@pytest.fixture(scope="module")
def made_up(tmp_path_factory):
    """Two procedures, two replicates and three cases, with figures that can be followed by hand."""
    cases = {"a": {}, "b": {"seed": 2}, "c": {"set": "robustness", "seed": 3}}
    procedures = {"first": {"kind": "status_quo"}, "second": {"kind": "status_quo"}}
    small = scenario({"replicates": 2, "years": 3, "procedures": procedures, "cases": cases})
    parts = Parts(tmp_path_factory.mktemp("by_hand"), Campaign(small))
    for case in range(3):
        arrays = empty_arrays(small.base, 2)
        for name, value in {"ssb0": 100, "exploitable_biomass0": 200, "msy": 50, "ssb_msy": 30, "f_msy": 0.6}.items():
            arrays[name][:] = value
        arrays["f01"][:], arrays["true_linf"][:], arrays["true_m"][:] = 0.5, 50, 0.2
        arrays["ssb"][..., 0] = [[1, 19, 25, 40], [1, 35, 10, 4]]
        arrays["exploitable_biomass"][..., 0] = [[0, 0, 0, 100], [0, 0, 0, 50]]
        arrays["f"][..., 0] = [[0.5, 0.7, 0.5, 0.25], [0.25, 0.9, 0.1, 1]]
        arrays["effort"][..., 0] = [[1, 1, 1, 1], [2, 1, 2, 3]]
        arrays["catch"][..., 0] = np.array([[40, 10, 20, 30], [0, 30, 40, 20]]) + 100 * case
        arrays["catch"][1] += np.array([5, 7])[:, None, None]
        arrays["failure"][0, 0, :2, 0] = FAILURES.index("no_decline")
        arrays["assessed_linf"][0, :, 0, 0] = 55, 65
        arrays["f_estimate"][0, 1, 0, 0] = 0.2
        parts.save(Batch(case, range(2)), arrays | {"processor": np.array(["by hand"])})
    write_results(parts.folder / "a.h5", parts.campaign, [parts])
    return midas.open_results(parts.folder / "a.h5")


def first_case(table, column="measure"):
    return table.query("case == 0").drop_duplicates(column).set_index(column)


@pytest.fixture(scope="module")
def worked_out(made_up):
    return made_up.measures(0), first_case(made_up.summary())


@pytest.mark.parametrize("measure", BY_HAND)
def test_each_measure_worked_by_hand(worked_out, measure):
    measures, summary = worked_out
    assert measures[measure][0, :, 0] == pytest.approx(BY_HAND[measure])
    low, high = sorted(BY_HAND[measure])
    expected = [(low + high) / 2, (high - low) / 2, *np.interp([0.05, 0.5, 0.95], [0, 1], [low, high])]
    row = summary.loc[measure]
    assert row[["mean", "standard_error", "p05", "p50", "p95"]].tolist() == pytest.approx(expected)


def test_the_measures_keep_their_order():
    assert [name for name in MEASURES if name in BY_HAND] == list(BY_HAND)


def test_the_limit_and_the_years_are_settings(made_up):
    assert first_case(made_up.summary(limit=0.05))["mean"]["years_below_limit"] == 0.5
    early = first_case(made_up.summary(years=(1, 2)))["mean"]
    assert [early["mean_catch"], early["final_f"], early["years_to_rebuild"]] == pytest.approx([25, 0.3, 1])
    with pytest.raises(midas.InputError, match="from 0 to 3"):
        made_up.summary(years=(2, 9))


def test_differences_are_paired(made_up):
    row = first_case(made_up.summary(against="first")).loc["mean_catch"]
    assert row[["procedure", "mean", "standard_error"]].tolist() == ["second", 6, pytest.approx(1)]


def test_pooled_cases_count_each_replicate_once(made_up):
    table = made_up.summary(pooled=True).query("procedure == 'first' and measure == 'mean_catch'")
    assert table.case_set.tolist() == ["reference", "robustness"]
    assert table[["mean", "standard_error"]].to_numpy() == pytest.approx(np.array([[75, 5], [225, 5]]))


def test_bias_and_cv_worked_by_hand(made_up):
    table = first_case(made_up.estimates(), "estimate")
    assert table.index.tolist() == ["linf", "f"]
    columns = ["truth", "mean", "bias", "bias_se", "cv", "replicates"]
    assert table.loc["linf", columns].tolist() == pytest.approx([50, 60, 0.2, 0.1, 50**0.5 / 60, 2])
    assert table.loc["f", ["bias", "replicates"]].tolist() == pytest.approx([-0.2, 1])


def test_z_is_judged_against_the_sum_of_that_years_f_and_m(tmp_path):
    def fill(arrays, _):
        arrays["true_m"][:], arrays["f"][..., 0], arrays["z_estimate"][..., 0] = 0.2, [0.1, 0.3, 0.8], [9, 0.6, 1.2]

    results = written_in(tmp_path, baselines("a") | {"years": 2, "replicates": 1}, fill)
    assert results.estimates(years=(1, 2)).loc[0, ["truth", "bias"]].tolist() == pytest.approx([0.75, 0.2])


def test_failures_count_from_the_assessment_before_the_first_year_to_the_one_after_the_last(tmp_path):
    def fill(arrays, _):
        arrays["failure"][0, :, :, 0] = np.eye(5) * FAILURES.index("no_decline")  # replicate n fails in year n

    results = written_in(tmp_path, baselines("a") | {"years": 4, "replicates": 5}, fill)
    assert results.measures(0, years=(2, 3))["assessment_failures"].ravel().tolist() == [0, 1, 1, 1, 0]


def test_failures_are_counted_by_cause(made_up):
    assert made_up.failures().to_numpy().tolist()[0] == [0, "first", "emperor", "no_decline", 2]


def test_a_ratio_to_an_f01_that_does_not_exist_is_left_out_with_a_warning(tmp_path):
    low = {"simulation.max_f": 0.2, "fleets.handline.initial_f": 0.1, "replicates": 2, "years": 1}
    with pytest.warns(UserWarning, match="final_f_miss of emperor"):
        table = midas.run(scenario(low), out=tmp_path / "a.h5", jobs=1).summary()
    assert "final_f_ratio" not in set(table.measure)
    assert not table.isna().any(axis=None)


def test_assessments_are_counted_only_of_the_stocks_that_a_procedure_follows(tmp_path):
    procedures = {"all": {"kind": "status_quo", "interval": 2}, "one": {"kind": "status_quo", "stock": "snapper"}}
    two = scenario({"replicates": 3, "years": 4, "stocks.snapper": SNAPPER, "procedures": procedures})
    results = midas.run(two, out=tmp_path / "a.h5", jobs=1)
    assert [results.assessments(name) for name in procedures] == [3 * 2 * 3, 3 * 1 * 5]
    assert [results.assessments(name, stock="emperor") for name in procedures] == [3 * 3, 0]
