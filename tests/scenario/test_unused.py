import tomllib

import pytest

import midas
from midas.scenario.catalogue import catalogue
from midas.scenario.loading import bundled_scenarios
from midas.scenario.starter import starter_scenario
from midas.scenario.unused import unused_key_warnings
from tests.scenario import every_key
from tests.scenarios import STATUS_QUO, scenario

LENGTHS, AGES = "procedures.length_based", "procedures.age_based"


def test_the_trials_reach_every_key_of_the_schema():
    """If this fails for a new key, give it a value in `every_key.EXAMPLES`, or settings in `FURTHER_SETTINGS`."""
    reached = set(every_key.NOT_TRIED)
    for keys in (
        every_key.other_keys(siblings=False),
        every_key.procedure_keys(siblings=False),
        every_key.judging_keys(),
    ):
        for key in keys:
            if key.name not in reached and (key.is_table or next(every_key.trials_of(key), None)):
                reached.add(key.name)
    assert every_key.schema_keys() - reached == set()


def test_each_key_of_a_procedure_acts_or_is_warned_of():
    """Beside its defaults. `python -m tests.verification unused_keys` tries the rest, and the slow integrated model."""
    kinds = [kind for kind in every_key.KINDS if kind != "integrated"]
    keys = [key for kind in kinds for key, _ in every_key.keys_in(every_key.of_kind(kind), every_key.PROCEDURE, kind)]
    assert every_key.faults(keys) == []


def test_the_trials_find_a_warning_that_is_lacking_or_false():
    keys = [
        key
        for key, _ in every_key.keys_in(every_key.BASE, every_key.PROCEDURE)
        if key.path[-1] in ("lag", "closed_area")
    ]
    assert every_key.faults(keys, warned_of=lambda case: [(*every_key.PROCEDURE, "closed_area")]) == [
        "procedures.tried.closed_area beside the defaults is warned of, but changes the results",
        "procedures.tried.lag beside the defaults does nothing, with no warning",
    ]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({f"{LENGTHS}.catch_curve": "poisson"}, 'catch_curve has no effect, since total_mortality = "beverton_holt"'),
        ({f"{AGES}.growth_search.k": [0.1, 1]}, 'growth_search.k has no effect, since growth = "otoliths"'),
        ({f"{LENGTHS}.growth": "slca", f"{LENGTHS}.growth_search.window": 7}, "window has no effect"),
        ({"procedures.spr": {"kind": "lbspr", "m_over_k": 1.5, "natural_mortality": 0.3}}, "m_over_k takes its place"),
        ({"sweep": {"monitoring.index.cv": [0, 0.2]}}, "monitoring.index.cv has no effect"),
    ],
)
def test_the_warning_names_the_key_and_the_cause(changes, expected):
    [warning] = unused_key_warnings(scenario(changes))
    assert expected in warning


def test_a_key_that_one_case_uses_is_not_warned_of():
    methods = {f"{LENGTHS}.total_mortality": ["beverton_holt", "length_catch_curve"]}
    assert unused_key_warnings(scenario({f"{LENGTHS}.catch_curve": "poisson", "sweep": methods})) == []


def test_nothing_that_midas_writes_is_warned_of():
    starters = (midas.Scenario.from_dict(tomllib.loads(starter_scenario(species))) for species in catalogue().values())
    for written in *map(midas.load_scenario, bundled_scenarios()), *starters:
        stored = midas.Scenario.from_dict(tomllib.loads(written.to_toml()))
        assert unused_key_warnings(stored) == [], written.name


def test_check_and_run_warn_and_go_on(tmp_path):
    small = scenario(STATUS_QUO, {"monitoring": {}, "procedures.same.lag": 1, "replicates": 1, "years": 1})
    with pytest.warns(midas.ScenarioWarning, match="procedures.same.lag has no effect"):
        assert len(midas.check(small).warnings) == 1
    with pytest.warns(midas.ScenarioWarning, match="procedures.same.lag has no effect"):
        assert midas.run(small, out=tmp_path / "a.h5", jobs=1).runs_done == 1
