"""The keys of changes, shares by age, slots and aggregations."""

import re
import tomllib

import pytest

from midas import InputError, Scenario, load_scenario
from midas.scenario.drawing import case_of_replicate
from tests.scenarios import FLEET, STOCK

GATHERING = {f"{STOCK}.spawning.aggregation": {"catchability": 50, "season": [0.3, 0.6]}}


def chagos(overrides):
    """A scenario whose stock and gear come from a species, and which is fished from 0.2 to 0.8."""
    return load_scenario("chagos", overrides={"sweep": {}, **overrides})


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({f"{STOCK}.maturity": {"a50": 4, "l95": 30}}, "maturity mixes keys by length and by age (a50, l95)"),
        ({f"{STOCK}.maturity": {"a95": 4}}, "maturity by age needs either a50"),
        ({f"{FLEET}.selectivity": {"a50": 30}}, "handline.selectivity reaches 50% at age 30, and fish live to 17"),
        ({f"{STOCK}.changes.k": 1.5}, "changes.k is 1.5, and must be a table of at and values, or of regimes"),
        ({f"{STOCK}.changes.k": {"at": [0, 2030], "values": [1, 2]}}, "not calendar years"),
        ({f"{STOCK}.changes.linf": {"at": [0, 9], "values": [100, 80]}}, "linf.values must lie from 0.01 to 5"),
        ({f"{STOCK}.changes.k": {"regimes": [1, 2], "mean_years": [3]}}, "k.mean_years has 1 entries for 2 regimes"),
        ({f"{STOCK}.natural_mortality_by_length.reference_length": 275}, "is this in mm?"),
        ({f"{STOCK}.spawning.aggregation.catchability": 3}, "aggregation.season is the whole year"),
        (GATHERING, "an F of 6.375 on emperor, with its aggregation"),  # 0.25 × (50 + 1) / 2
        ({f"{FLEET}.max_size_limit": 400}, "fleets.handline.max_size_limit is 400, above linf"),
        ({f"{FLEET}.max_size_limit": 0.4}, "is this in m?"),
        (
            {f"{FLEET}.size_limit": 25, "procedures.status_quo.max_size_limit": 20},
            "procedures.status_quo.max_size_limit leaves no legal fish",
        ),
    ],
)
def test_a_wrong_value_is_refused_at_the_key_that_was_written(overrides, message):
    with pytest.raises(InputError, match=re.escape(message)):
        chagos(overrides)


def test_the_keys_replace_a_species_values_and_survive_storing():
    scenario = chagos(
        {
            f"{STOCK}.maturity.a50": 4,
            f"{STOCK}.natural_mortality_by_length": {},
            f"{STOCK}.changes": {"k": {"at": [0], "values": [2]}, "linf": {"regimes": [1, 2], "mean_years": [3, 3]}},
            f"{FLEET}.selectivity": {"at": [1, 3], "values": [0, 1]},
            f"{FLEET}.max_size_limit": 35,
        }
    )
    assert scenario.base.stocks["emperor"].maturity.model_dump(exclude_defaults=True) == {"a50": 4}
    assert Scenario.from_dict(tomllib.loads(scenario.to_toml())) == scenario


def test_the_year_in_which_regimes_start_can_be_drawn():
    start = {"distribution": "uniform", "low": 0, "high": 9}
    case = chagos({f"{STOCK}.changes.k": {"regimes": [1, 2], "mean_years": [3, 3], "start": start}}).base
    starts = {case_of_replicate(case, replicate).stocks["emperor"].changes.k.start for replicate in range(6)}
    assert len(starts) > 1
    assert starts <= set(range(10))
