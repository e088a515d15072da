import numpy as np
import pytest
from scipy import stats

import midas
from midas.campaign.coverage import block_size
from midas.performance.economics.otoliths import judge_otoliths
from tests.made_up import baselines, made_up
from tests.scenarios import SNAPPER, scenario

# Table 10.24. Year 11 is printed as 2,277,801, but its net benefit and present worth are those of 2,177,801.
BENEFITS = [
    *(0, 834_560, 982_804, 970_857, 1_153_250, 1_347_060, 1_516_059, 1_634_225, 1_757_910, 1_921_533, 2_053_765),
    *(2_177_801, 2_144_238, 2_264_286, 2_325_853, 2_357_248, 2_411_633, 2_406_640, 2_415_910, 2_394_390, 2_432_108),
    *(2_522_314, 2_373_091, 2_393_071, 2_363_053, 2_403_055),
]
SOURCE = {"years": 25, "monitoring.lengths.fish": 2000, **baselines("length", "age")}
CONTRACT = {"economics.otoliths.preparation": "contract"}
# A tonne earns 1, and a length costs 1.
PLAIN = {"economics": {"currency": "$", "price_per_kg": 0.001, "discount_rate": 0, "lengths": {"processing": 1}}}


def the_sources_samples(arrays):
    arrays["sampled_lengths"][:] = 2000
    arrays["sampled_lengths"][0, :, 0] = 10_000
    arrays["sampled_growth_sample"][1, :, 0] = 180


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The first row of table 10.23. Age's revenue is not printed, so it is what gives its first N/K, of 320."""

    def fill(arrays, _):
        the_sources_samples(arrays)
        arrays["catch"][0, :, :, 0] = np.array(BENEFITS) / 40_000
        arrays["catch"][1] = (320 * 84_644 / ((1 - 1.08**-25) / 0.08) + 19_607) / 40_000

    return made_up(tmp_path_factory.mktemp("source"), SOURCE | {"replicates": 2}, fill)


def by_procedure(table):
    return table.set_index("procedure")


def test_n_over_k_is_that_of_table_10_24(source):
    length = by_procedure(source.economics()).loc["length"]
    assert length.n_over_k == pytest.approx(229.6, abs=0.05)
    worth = source.cash_flow().query("procedure == 'length'").present_value
    assert worth[[0, 1, 11, 25]].tolist() == pytest.approx([-78_266, 754_586, 925_613, 348_026], abs=1)
    assert length.net_present_value == pytest.approx(worth.sum())


def test_discounted_costs_are_those_of_table_10_22(source):
    free_fish = source.with_overrides({"economics.price_per_kg": 0}).cash_flow().query("year <= 3")
    published = [78_266, 18_155, 16_810, 15_565, 84_644, 18_155, 16_810, 15_565]
    assert (-free_fish.present_value).tolist() == pytest.approx(published, abs=1)


def test_the_other_costs_give_the_rest_of_the_first_row_of_table_10_23(source):
    # 320 is rounded, which leaves 0.16% on each figure that follows from it.
    assert source.with_overrides(CONTRACT).economics().n_over_k.tolist() == pytest.approx([230, 454], abs=1.3)
    seychelles = {"economics.preset": "seychelles"}
    assert source.with_overrides(seychelles).economics().n_over_k[0] == pytest.approx(331, abs=0.5)
    for more, published, year_0 in ({}, 439, 19_372), (CONTRACT, 647, 13_135):  # over the source's own year 0
        age = source.with_overrides(seychelles | more).economics().iloc[1]
        assert age.n_over_k * age.initial_cost / year_0 == pytest.approx(published, abs=0.5 + 0.0016 * published)


@pytest.mark.parametrize(("more", "species", "otoliths", "lengths"), [({}, 5, 625, 1392), (CONTRACT, 2, 742, 941)])
def test_break_even_points_are_those_of_tables_10_26_to_10_28(source, more, species, otoliths, lengths):
    def points(against):
        table = source.with_overrides(more).break_even(against=against).query("criterion == 'n_over_k'")
        return table.set_index("quantity")

    assert round(points("length").value["species"]) == species
    # Of the contract's 22,884 for 192 otoliths, the source holds the postage of 2,500 fixed. Ours grows with them.
    further = (points("length").value["otoliths"] - 192) * (22_884 / (22_884 - 2500) if more else 1)
    assert 192 + further == pytest.approx(otoliths, rel=0.01)
    assert points("age").value["lengths"] == pytest.approx(lengths, rel=0.01)
    assert points("length").ahead[["species", "otoliths"]].tolist() == ["above", "below"]


@pytest.mark.parametrize("criterion", ["net_present_value", "n_over_k"])
def test_at_the_break_even_number_of_species_the_two_are_level(source, criterion):
    dear = source.with_overrides({"economics.otoliths.equipment": 3e7})
    (species,) = dear.break_even().query("quantity == 'species' and criterion == @criterion").value
    level = dear.with_overrides({"economics.otoliths.species": species}).economics()[criterion]
    assert level[0] == pytest.approx(level[1], rel=1e-9)


def test_a_lead_that_no_number_can_undo_is_said_to_be_so(source):
    for against, ahead in ("length", "always"), ("age", "never"):
        row = source.break_even(against=against).query("quantity == 'species'").iloc[0]
        assert (row.criterion, row.ahead, np.isnan(row.value)) == ("net_present_value", ahead, True)


def test_otoliths_pay_until_they_cost_more_than_they_bring(source):
    otoliths = judge_otoliths(source, source.verdicts()[0])
    assert (otoliths.with_otoliths.procedure, otoliths.lengths_only.procedure, otoliths.pays) == ("age", "length", True)
    assert otoliths.extra_cost.mean == pytest.approx(84_644 - 78_266, abs=1)
    dear = source.with_overrides({"economics.otoliths.reading": 1e5})
    assert not judge_otoliths(dear, dear.verdicts()[0]).pays
    alone = source.with_overrides({"objectives.candidates": ["age"]})
    assert judge_otoliths(alone, alone.verdicts()[0]) is None


def test_the_gain_from_otoliths_is_paired_and_so_sure_though_futures_differ_far_more(tmp_path):
    shared, gain = np.array([100, 900, 300, 700]), np.array([4, 6, 5, 7])

    def fill(arrays, _):
        arrays["catch"][:, :, 1, 0] = shared, shared + gain
        arrays["sampled_lengths"][:], arrays["sampled_ages"][1] = 10, 10

    results = made_up(tmp_path, PLAIN | baselines("length", "age") | {"years": 1, "replicates": 4}, fill)
    otoliths = judge_otoliths(results, results.verdicts()[0])
    assert [otoliths.gain.mean, otoliths.gain.standard_error] == pytest.approx([gain.mean(), stats.sem(gain)])
    assert otoliths.sure


def test_investment_lasts_until_the_first_positive_year_and_a_missing_ratio_is_explained(tmp_path):
    def fill(arrays, _):
        arrays["sampled_lengths"][:2] = 10
        arrays["catch"][0, :, :, 0] = 999, 4, 50, 0, 30  # net: -10, -6, 40, -10, 20
        arrays["catch"][2] = 5

    settings = PLAIN | baselines("late", "losing", "free", "closed") | {"years": 4, "replicates": 1}
    table = made_up(tmp_path, settings, fill).economics()
    assert table.net_present_value.tolist() == pytest.approx([34, -50, 20, 0])
    assert table.n_over_k.tolist() == pytest.approx([50 / 16, np.nan, np.nan, np.nan], nan_ok=True)
    assert table.note.tolist() == ["", "no year has a net benefit", "nothing is invested", "no year has a net benefit"]


def test_each_stock_has_its_price_and_released_fish_earn_nothing(tmp_path):
    def fill(arrays, _):
        arrays["catch"][:], arrays["dead_releases"][:] = (2, 3), 50

    prices = {"economics.price_per_kg": {"snapper": 10, "emperor": 1}, "economics.discount_rate": 0.25}
    results = made_up(
        tmp_path, {"stocks.snapper": SNAPPER, "years": 2, "replicates": 1} | prices | baselines("a"), fill
    )
    assert results.economics().revenue[0] == pytest.approx(32_000 * (0.8 + 0.64))


def test_differences_are_paired_across_blocks_and_over_the_replicates_that_all_cases_have(tmp_path):
    settings = PLAIN | baselines("a", "b") | {"years": 1, "sweep.seed": [1, 2]}
    count = 2 * block_size(scenario(settings, {"replicates": 10**6})) + 50
    shared, gain = np.random.default_rng(1).integers([[100], [0]], [[900], [9]], (2, count))

    def fill(arrays, case):
        arrays["catch"][:, :, 1, 0] = case.seed * np.array([shared, shared + gain])
        arrays["sampled_lengths"][:, :, 0] = 10

    results = made_up(tmp_path, settings | {"replicates": count}, fill, finished={1: range(20, count)})
    assert len(list(results.blocks(0))) > 1
    assert results.economics().replicates.tolist() == [count, count, count - 20, count - 20]
    for table, gains in (results.economics(), gain), (results.economics(pooled=True), 1.5 * gain[20:]):
        row, expected = table.iloc[1], np.array([gains.mean(), stats.sem(gains)])
        assert [row.net_present_value_difference, row.net_present_value_difference_se] == pytest.approx(expected)
        assert [row.n_over_k_difference, row.n_over_k_difference_se] == pytest.approx(expected / 10)


def test_only_prices_and_objectives_can_change_and_the_original_stays(source, tmp_path):
    doubled = source.with_overrides({"economics.price_per_kg": 80})
    assert doubled.economics().revenue.tolist() == pytest.approx(2 * source.economics().revenue)
    for dotted in "monitoring.lengths.fish", "replicates", "sweep.economics.price_per_kg":
        with pytest.raises(midas.InputError, match=f"{dotted} is not a key of economics or objectives"):
            source.with_overrides({dotted: 3})
    swept = made_up(tmp_path, {"replicates": 1, "years": 1, "sweep.economics.price_per_kg": [1, 2]}, lambda *_: None)
    with pytest.raises(midas.InputError, match="tells the cases"):
        swept.with_overrides({"economics.price_per_kg": 3})
    with pytest.raises(midas.InputError, match="different economics cannot be pooled"):
        swept.economics(pooled=True)


def test_the_simulated_procedures_take_the_samples_that_the_source_priced(tmp_path):
    small = {"replicates": 1, "years": 2, "fleets.handline.initial_f": 0.05}
    results = midas.run(midas.load_scenario("pilling_economics", overrides=small), out=tmp_path / "a.h5", jobs=1)
    costs = results.economics().query("currency == 'MUR'").initial_cost
    assert costs.tolist() == pytest.approx([78_266, 84_644, 78_266, 59_786], abs=1)
