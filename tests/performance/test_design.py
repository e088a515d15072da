import numpy as np
import pytest

import midas
from tests.made_up import baselines, made_up

# For programme number of lengths: the replicates of 100 that are below the limit, and the catch.
OUTCOMES = {10: (30, 60), 20: (4, 50), 40: (0, 55), 80: (2, 52)}
SETTINGS = {
    **baselines("a $1$ <rule>", "blind"),
    "procedures.closed": {"kind": "no_fishing"},
    "procedures.informed": {"kind": "perfect_information"},
    **{"years": 4, "replicates": 100, "monitoring.lengths.every": 2},
    "economics": {"currency": "$", "price_per_kg": 1, "discount_rate": 0, "lengths": {"processing": 1}},
    "sweep": {
        "monitoring.length_error.sd": [0, 3],
        "monitoring.lengths.fish": list(OUTCOMES),
        "monitoring.ages.fish": [5, 6],
    },
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    def fill(arrays, case):
        below, catch = OUTCOMES[fish := case.monitoring.lengths.fish]
        arrays["sampled_lengths"][0, :, ::2] = fish
        arrays["ssb"][0, : below + int(2 * case.monitoring.length_error.sd)] = arrays["ssb"][1] = 10
        arrays["catch"][0], arrays["catch"][1] = catch, 40

    return made_up(tmp_path_factory.mktemp("design"), SETTINGS, fill)


@pytest.fixture(scope="module")
def designs(results):
    return results.design()


def costs(programmes):
    return [programme.cost.mean for programme in programmes]


def test_errors_in_the_data_make_fisheries_and_samples_that_are_not_taken_make_no_programmes(designs):
    exact, noisy = designs
    assert (exact.label, noisy.label) == ("monitoring.length_error.sd = 0", "monitoring.length_error.sd = 3")
    described = ["no samples", *(f"{fish} lengths every 2 years" for fish in OUTCOMES)]
    assert [programme.description for programme in exact.programmes] == described
    assert costs(exact.programmes) == [0, 30, 60, 120, 240]


def test_the_frontier_and_the_cheapest_programme(designs):
    exact, noisy = designs
    assert costs(exact.frontier) == [0, 30, 60, 120]
    assert costs([exact.cheapest, exact.cheapest_sure]) == [60, 120]
    assert exact.nearest_miss is None
    assert (noisy.cheapest, noisy.nearest_miss.cost.mean) == (None, 120)
    assert exact.table().query("cheapest").programme.tolist() == ["20 lengths every 2 years"]


def test_new_objectives_move_the_answer_and_closing_counts_only_if_asked_for(results):
    assert results.with_overrides({"objectives.at_least.mean_catch": 53}).design()[0].cheapest.cost.mean == 120
    closing = results.with_overrides({"objectives.candidates": ["blind", "closed"]})
    assert closing.design()[0].cheapest.procedure == "closed"


def test_pooling_averages_each_programme_over_the_fisheries(results):
    (pooled,) = results.design(pooled=True)
    assert [programme.risk.mean for programme in pooled.programmes] == pytest.approx([1, 0.33, 0.07, 0.03, 0.05])


def test_a_swept_rule_is_a_choice_and_is_named(tmp_path):
    def fill(arrays, case):
        arrays["catch"][:] = case.procedures["rule"].effort

    settings = {"procedures": {"rule": {"kind": "fixed"}}, "sweep.procedures.rule.effort": [1, 2]}
    results = made_up(tmp_path, settings | {"years": 1, "replicates": 1}, fill)
    (design,) = results.design()
    assert [programme.description for programme in design.frontier] == ["no samples (procedures.rule.effort = 2)"]
    midas.plot.monitoring_design([design]).draw_without_rendering()


def test_the_figure_has_each_programme_and_rings_the_cheapest(designs):
    figure = midas.plot.monitoring_design(designs)
    figure.draw_without_rendering()
    points = [tuple(line.get_xydata()[0]) for line in figure.axes[0].lines if np.size(line.get_xdata()) == 1]
    assert points == [(0, 1), (30, 0.3), (60, 0.04), (120, 0), (240, 0.02), (60, 0.04)]
    assert figure.legends[0].get_texts()[0].get_text() == r"a \$1\$ <rule>"
    with pytest.raises(midas.InputError, match="from 1 to 12 designs"):
        midas.plot.monitoring_design(designs * 7)
