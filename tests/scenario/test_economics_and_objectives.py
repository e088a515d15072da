import re
import tomllib

import numpy as np
import pytest

from midas import InputError, Scenario
from tests.scenarios import SNAPPER, case, only, scenario, simulate

SETS = {"economics.cost_sets": {"here": {}, "there": {"preset": "seychelles", "otoliths": {"reading": 2}}}}


@pytest.mark.parametrize(
    ("years", "later", "managed"), [(20, (11, 20), (1, 20)), (1, (1, 1), (1, 1)), (0, (0, 0), (0, 0))]
)
def test_by_default_risk_is_bounded_in_the_later_half_and_catch_is_maximised(years, later, managed):
    objectives = case({"years": years}).objectives
    assert objectives.bounds == [("risk_1", "at_most", 0.05)]
    assert objectives.goal == ("maximise", "mean_catch")
    assert objectives.spans(years) == (later, managed)


def test_a_cost_set_lies_over_the_table_which_lies_over_the_preset():
    resolved = case(SETS, {"economics.otoliths": {"reading": 1, "species": 3}}).economics.resolved
    by_name = {
        name: (costs.otoliths.reading, costs.otoliths.species, costs.price_per_kg) for name, costs in resolved.items()
    }
    assert by_name == {"here": (1, 3, 40), "there": (2, 3, 12.5)}


def test_money_of_your_own_inherits_no_rupees():
    ((name, costs),) = case({"economics": {"currency": "USD", "price_per_kg": 3}}).economics.resolved.items()
    assert (name, costs.preset, costs.otoliths.equipment, costs.lengths.processing) == ("USD", None, 0, 0)


def test_a_sweep_of_costs_makes_cost_sets_and_no_cases():
    swept = scenario(SETS, {"economics.sweep.otoliths.species": [1, 9]})
    assert len(swept.cases) == 1
    by_name = {name: costs.otoliths.species for name, costs in swept.base.economics.resolved.items()}
    assert by_name == {f"{name}, otoliths.species = {n}": n for name in ("here", "there") for n in (1, 9)}


def test_a_stored_scenario_keeps_its_presets_open():
    written = scenario(SETS, {"economics.otoliths.species": 3})
    stored = Scenario.from_dict(tomllib.loads(written.to_toml()))
    assert stored.base.economics.resolved == written.base.economics.resolved
    moved = stored.with_overrides({"economics.preset": "seychelles"})
    assert moved.base.economics.resolved["here"].price_per_kg == 12.5


def test_neither_table_changes_the_simulation():
    small = only("age_based") | {"years": 2, "simulation.individuals": 50}
    changes = {"economics.otoliths.extra_for_unreadable": 1, "economics.price_per_kg": 1, "objectives.limit": 0.9}
    plain, changed = simulate(small), simulate(small, changes)
    for name, values in plain.items():
        np.testing.assert_array_equal(changed[name], values)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"objectives.at_most.risk1": 0.05},
            "objectives.at_most names risk1, which is not a measure. Did you mean risk_1",
        ),
        ({"objectives.at_most.risk_1": 5}, "write 5% as 0.05"),
        ({"objectives.at_least.risk_1": 0.5}, "Nothing can meet both"),
        ({"objectives": {"maximise": "mean_catch", "minimise": "risk_1"}}, "objectives.minimise is given as well"),
        ({"objectives.bound_years": [11, 21]}, "objectives.bound_years is [11, 21]"),
        ({"objectives.stocks": ["emporer"]}, "Did you mean emperor"),
        ({"objectives.candidates": ["age_base"]}, "Did you mean age_based"),
        ({"economics.discount_rate": 8}, "economics.discount_rate is 8, and must be below 1"),
        ({"economics.otoliths.reading": -1}, "economics.otoliths.reading is -1"),
        ({"economics.currency": "USD"}, "economics.price_per_kg is missing"),
        ({"economics": {"currency": "USD", "preset": "mauritius"}}, "economics.currency is given with the mauritius"),
        ({"economics.price_per_kg": {"cod": 1}}, "names cod"),
        ({"economics.price_per_kg": {"emperor": 1}, "stocks.snapper": SNAPPER}, "has no price for snapper"),
        ({**SETS, "economics.use": "their"}, "Did you mean there"),
        ({"economics.cost_sets.a.price_per_kg": 1, "economics.price_per_kg": 2}, "price_per_kg has no effect"),
        ({"economics.sweep.price_per_kg": [1], "economics.price_per_kg": 2}, "economics.sweep would replace it"),
        ({"economics.sweep.price": [1]}, "price is not a key here"),
        ({"economics.sweep.price_per_kg": 1}, "must be a list"),
        ({"economics.sweep.price_per_kg": [1, -1]}, "price_per_kg is -1"),
        ({"economics.sweep.price_per_kg": list(range(201))}, "makes 201 cost sets"),
    ],
)
def test_a_wrong_key_is_named(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        scenario(changes)
