import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midas.performance.economics.costs import bills
from midas.scenario.economics import Economics
from midas.schema.monitoring import FISH_SOURCES, Monitoring


def total(bill):
    return bill.variable + bill.analysis + bill.equipment


def priced(economics, monitoring=None, **fish):
    """Price one replicate's fish, each given by year, or by year and stock."""
    shape = np.atleast_2d(np.transpose(next(iter(fish.values())))).T.shape
    taken = {name: np.reshape(fish.get(name, np.zeros(shape, int)), (1, *shape)) for name in FISH_SOURCES}
    (costs,) = Economics.model_validate(economics).resolved.values()
    return bills(taken, Monitoring.model_validate(monitoring or {"lengths": {"fish": 2000}}), costs)


def classes(bill):
    return {name: cost.sum() for name, cost in bill.sampling.items()} | {"analysis": bill.analysis.sum()}


def own(**tables):
    return {"currency": "$", "price_per_kg": 1, **tables}


def test_a_year_of_lengths_costs_what_table_10_21_says():
    mauritius = classes(priced({}, lengths=[2000])["lengths"])
    assert mauritius == pytest.approx({"travel": 1907, "processing": 12_700, "analysis": 5000}, abs=0.5)
    seychelles = classes(priced({"preset": "seychelles"}, lengths=[2000])["lengths"])
    assert seychelles.pop("processing") == pytest.approx(3158, abs=2000 * 0.005)  # 1.58 a fish, to the cent
    assert seychelles == pytest.approx({"travel": 78, "analysis": 792}, abs=0.5)


@pytest.mark.parametrize(
    ("preset", "preparation", "fish", "published"),
    [
        ("mauritius", "in_house", 192, (979, 11_501, 625, 874, 880, 5000)),
        ("mauritius", "contract", 192, (979, 11_501, 625, 8899, 880, 5000)),
        # The source says that trips are rounded up, yet counts 8 for 195 fish at 24 a trip. We pay for the ninth.
        ("seychelles", "in_house", 195, (227 * 9 / 8, 1243, 1479, 250, 275, 792)),
        ("seychelles", "contract", 195, (227 * 9 / 8, 1243, 1479, 1925, 275, 792)),
    ],
)
def test_a_growth_sample_costs_what_table_10_21_says(preset, preparation, fish, published):
    bill = priced({"preset": preset, "otoliths": {"preparation": preparation}}, growth_sample=[180])["otoliths"]
    assert bill.fish.sum() == fish  # table 10.1
    names = "travel", "processing", "purchase", "preparation", "reading", "analysis"
    assert classes(bill) == pytest.approx(dict(zip(names, published, strict=True)), abs=1)


def year_0(preset):
    """The source's three programmes: five years of lengths, and one with otoliths prepared in house or by contract."""
    age = {"lengths": [2000], "growth_sample": [180]}
    programmes = [({}, {"lengths": [10_000]}), ({}, age), ({"otoliths": {"preparation": "contract"}}, age)]
    return [
        sum(total(b).sum() for b in priced({"preset": preset, **more}, **fish).values()) for more, fish in programmes
    ]


def test_year_0_in_mauritius_costs_what_table_10_22_says():
    assert year_0("mauritius") == pytest.approx([78_266, 84_644, 59_786], abs=1)


def test_year_0_in_seychelles_is_the_sum_of_tables_10_11_and_10_21():
    lengths, in_house, contract = year_0("seychelles")
    assert lengths == pytest.approx(17_020, abs=10_000 * 0.005)
    # Table 10.22 has 19,372 and 13,135, each 209 above the sum of its parts. We add a trip, and share the measuring
    # board among all 9 species.
    ours = 227 / 8 + 446 / 9 - 446 / 8
    assert [in_house, contract] == pytest.approx([10_870 + 4265 + 4028 + ours, 2958 + 5940 + 4028 + ours], abs=3)


def test_each_year_of_the_history_has_whole_trips_and_all_are_analysed_once():
    costs = own(lengths={"trip": 10, "fish_per_trip": 300, "analysis": 1000})
    bill = priced(costs, {"lengths": {"fish": 400}}, lengths=[2000, 400, 0, 250])["lengths"]
    assert total(bill).ravel().tolist() == [1100, 1020, 0, 1010]
    assert bill.samples.ravel().tolist() == [5, 1, 0, 1]


def test_samples_spread_over_the_season_and_over_boats_need_their_own_trips():
    monitoring = {"samples_per_year": 4, "clustering": {"trips": 3, "correlation": 0.1}}
    costs = own(lengths={"trip": 1, "fish_per_trip": 1000}, otoliths={"trip": 1, "fish_per_trip": 1000})
    by_kind = priced(costs, monitoring, lengths=[400, 5], growth_sample=[100, 0])
    assert total(by_kind["lengths"]).ravel().tolist() == [12, 5]
    assert total(by_kind["otoliths"]).ravel().tolist() == [1, 0]


def test_unreadable_otoliths_are_paid_for_once():
    costs = own(otoliths={"extra_for_unreadable": 0.1, "reading": 1})
    assert total(priced(costs, ages=[100])["otoliths"]).sum() == 110
    assert total(priced(costs, {"ageing_error": {"unreadable": 0.1}}, ages=[100])["otoliths"]).sum() == 100


def test_weighed_otoliths_need_no_saw_and_no_sections():
    costs = {"equipment": 100, "in_house_equipment": 5000, "in_house_preparation": 7, "reading": 3}
    assert total(priced(own(otoliths=costs), otolith_weights=[10])["otoliths"]).sum() == 130
    assert total(priced(own(otoliths=costs | {"weighing": 1}), otolith_weights=[10])["otoliths"]).sum() == 110
    assert total(priced(own(otoliths=costs), age_length_key=[10])["otoliths"]).sum() == 5200


@pytest.mark.parametrize(("species", "share"), [(1, 450), (2, 450), (9, 100)])
def test_equipment_is_bought_in_year_0_and_never_paid_for_more_than_once(species, share):
    bill = priced(own(otoliths={"equipment": 900, "species": species}), ages=[[0, 0, 0], [10, 0, 10]])["otoliths"]
    assert bill.equipment[0].tolist() == [[share, 0, share], [0, 0, 0]]


@given(st.sampled_from(FISH_SOURCES), st.integers(0, 3000), st.integers(1, 3000), st.booleans())
def test_more_fish_always_cost_more_and_none_cost_nothing(source, fish, more, by_contract):
    economics = {"otoliths": {"preparation": "contract" if by_contract else "in_house"}}
    fewer, greater = (
        sum(total(b).sum() for b in priced(economics, **{source: [n]}).values()) for n in (fish, fish + more)
    )
    assert greater > fewer
    assert (fewer == 0) == (fish == 0)
