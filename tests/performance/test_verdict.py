import numpy as np
import pytest
from scipy import stats

import midas
from tests.made_up import baselines, made_up
from tests.scenarios import SNAPPER

REPLICATES = 100
SHARED, LUCK = np.random.default_rng(1).normal(size=(2, REPLICATES))
# The replicates that are below the limit in the later half, and the mean catch.
PROCEDURES = {"safe": (0, 50), "edge": (5, 51), "near": (6, 70), "reckless": (60, 90), "informed": (0, 80)}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    def fill(arrays, _):
        for p, (below, catch) in enumerate(PROCEDURES.values()):
            arrays["ssb"][p, :below] = 10
            arrays["catch"][p] = (catch + 10 * SHARED + LUCK * (p == 1))[:, None, None]
        arrays["ssb"][:, :, :3] = 15
        arrays["sampled_lengths"][1, :, 0] = 400
        arrays["f01"][:] = np.nan

    settings = baselines(*PROCEDURES) | {"procedures.informed.kind": "perfect_information"}
    return made_up(tmp_path_factory.mktemp("verdict"), settings | {"years": 4, "replicates": REPLICATES}, fill)


def verdict_of(results, **objectives):
    (verdict,) = results.with_overrides({f"objectives.{name}": value for name, value in objectives.items()}).verdicts()
    return verdict


def names(standings):
    return [standing.procedure for standing in standings]


def test_the_best_is_chosen_among_the_candidates_within_the_bound(results):
    verdict = verdict_of(results)
    assert names(verdict.meeting) == ["edge", "safe"]
    answers = [(standing.meets, standing.sure) for standing in verdict.standings]
    assert answers == [(True, True), (True, False), (False, False), (False, True), (True, True)]
    assert (names(verdict.contenders), verdict.nearest_miss) == (["near"], None)
    assert verdict_of(results, candidates=["safe", "informed"]).best.procedure == "informed"


def test_the_lead_is_paired_and_so_sure_though_the_means_overlap(results):
    verdict = verdict_of(results)
    assert verdict.best.score.lower < verdict.runner_up.score.mean
    interval = stats.ttest_1samp(1 + LUCK, 0).confidence_interval()
    assert (verdict.lead.lower, verdict.lead.upper) == pytest.approx(interval, abs=1e-5)
    assert (verdict.lead_is_sure, verdict.level_with_best) == (True, [])
    tied = verdict_of(results, maximise="below_f_msy")
    assert (tied.lead_is_sure, len(tied.level_with_best)) == (False, 1)


def test_if_none_meets_the_bounds_the_nearest_is_named(results):
    early = verdict_of(results, bound_years=[1, 4])
    assert (early.best, early.lead, early.nearest_miss.procedure) == (None, None, "safe")
    assert early.nearest_miss.worst.value.mean == 0.5
    assert verdict_of(results, bound_years=[1, 4], limit=0.12).best.procedure == "near"  # 6 runs, for half the years
    greedy = verdict_of(results, at_least={"mean_catch": 85})
    assert (greedy.nearest_miss.procedure, greedy.nearest_miss.worst.measure) == ("near", "risk_1")


def test_any_measure_or_money_can_be_bounded_or_made_best(results):
    assert verdict_of(results, at_most={}).best.procedure == "reckless"
    assert verdict_of(results, minimise="risk_2").best.procedure == "safe"
    assert names(verdict_of(results, at_most={"risk_1": 0.05, "monitoring_cost": 5000}).meeting) == ["safe"]
    richest = verdict_of(results, maximise="net_present_value").best
    assert richest.score.mean == pytest.approx(results.economics().net_present_value[1])
    with pytest.raises(midas.InputError, match="final_f_ratio does not exist"):
        verdict_of(results, minimise="final_f_ratio")


def test_the_summary_counts_risk_against_the_limit_of_the_objectives(results):
    with pytest.warns(UserWarning, match="F0.1"):
        table = results.with_overrides({"objectives.limit": 0.12}).summary().query("measure == 'risk_1'")
    assert table["mean"].tolist()[:2] == [0, 0.025]


def test_bounds_hold_for_every_stock_and_catches_add_up(tmp_path):
    def fill(arrays, _):
        arrays["catch"][0], arrays["catch"][1] = (9, 8), (3, 4)
        arrays["ssb"][0, ..., 1] = 10

    results = made_up(tmp_path, baselines("a", "b") | {"stocks.snapper": SNAPPER, "years": 2, "replicates": 2}, fill)
    both, one = verdict_of(results), verdict_of(results, stocks=["emperor"], at_least={"net_present_value": 0})
    assert (both.best.procedure, both.best.score.mean, both.standings[0].worst.stock) == ("b", 7, "snapper")
    assert (one.best.procedure, one.best.score.mean) == ("a", 9)
    assert one.best.checks[-1].value.mean == pytest.approx(9 * 40_000 * (1 / 1.08 + 1 / 1.08**2))


def test_sets_pool_the_replicates_that_all_their_cases_have(tmp_path):
    def fill(arrays, case):
        arrays["catch"][:] = case.seed * np.arange(4)[:, None, None]

    cases = {"cases": {"a": {"seed": 1}, "b": {"seed": 3}, "c": {"set": "robustness"}}, "years": 1, "replicates": 4}
    results = made_up(tmp_path, baselines("only") | cases, fill, finished={0: range(3), 1: range(1, 4), 2: range(0)})
    assert [(verdict.label, verdict.best.score.mean) for verdict in results.verdicts()] == [("a", 1), ("b", 6)]
    (pooled,) = results.verdicts(pooled=True)
    assert (pooled.label, pooled.best.scores.tolist()) == ("reference", [2, 4])
