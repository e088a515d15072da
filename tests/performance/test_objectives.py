import pytest

import midas
from tests.made_up import baselines, made_up
from tests.scenarios import scenario

MISSPELT = {"objectives.at_most.risk1": 0.05}
MESSAGE = "objectives.at_most names risk1, which is not a measure. Did you mean risk_1"


def test_loading_names_the_file_and_the_case():
    with pytest.raises(midas.InputError, match=f"^length_vs_age: {MESSAGE}"):
        scenario(MISSPELT)
    with pytest.raises(midas.InputError, match=f"^length_vs_age: in the case b: {MESSAGE}"):
        scenario({"cases": {"a": {}, "b": MISSPELT}})


def test_a_scenario_changed_in_python_is_refused_before_anything_is_run(tmp_path):
    changed = scenario().with_overrides(MISSPELT)
    with pytest.raises(midas.InputError, match=MESSAGE):
        midas.check(changed)
    with pytest.raises(midas.InputError, match=MESSAGE):
        midas.run(changed, out=tmp_path / "a.h5")
    assert not list(tmp_path.iterdir())


def test_new_objectives_for_stored_results_are_checked(tmp_path):
    results = made_up(tmp_path, baselines("a") | {"years": 1, "replicates": 1}, lambda *_: None)
    with pytest.raises(midas.InputError, match=MESSAGE):
        results.with_overrides(MISSPELT)
