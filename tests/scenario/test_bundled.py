import tomllib

import numpy as np
import pytest

from midas import Scenario, load_scenario
from midas.scenario.loading import bundled_scenarios
from midas.simulation.simulator import Simulator

ON_CATALOGUE_SPECIES = [name for name in bundled_scenarios() if name != "length_vs_age"]


def mean_catch(case, procedure):
    catch = Simulator(case).run(range(2))["catch"]
    return catch[list(case.procedures).index(procedure), :, 1:].mean()


@pytest.mark.parametrize("name", ON_CATALOGUE_SPECIES)
def test_each_is_described_and_runs(name):
    scenario = load_scenario(name, overrides={"years": 3})
    assert 0 < len(scenario.base.description) <= 100
    assert Scenario.from_dict(tomllib.loads(scenario.to_toml())) == scenario
    arrays = Simulator(scenario.cases[-1]).run(range(1))
    assert (arrays["ssb"] > 0).all()
    assert np.isfinite(arrays["catch"]).all()


@pytest.mark.parametrize(("model", "breaks"), [(1, ()), (2, (15,)), (3, (15, 37))])
def test_density_dependence_has_the_size_classes_of_chapter_5_and_raises_the_catch(model, breaks):
    scenario = load_scenario(f"density_dependence_{model}", overrides={"years": 2})
    assert scenario.base.stocks["emperor"].growth.density_dependence.size_breaks == breaks
    assert mean_catch(scenario.cases[-1], "status_quo") > 1.3 * mean_catch(scenario.cases[0], "status_quo")


def test_chagos_is_fished_from_0_2_to_0_8_with_steadier_recruitment():
    case = load_scenario("chagos").base
    assert Simulator(case).operating_model(0).fishery.season[0] == pytest.approx([0, 0, *[1 / 6] * 6, 0, 0])
    assert case.stocks["emperor"].recruitment.cv == 0.25


def test_following_the_commonest_snapper_depletes_the_longest_lived():
    case = load_scenario("mixed_line_fishery").base
    ssb = Simulator(case).run(range(2))["ssb"][:, :, -1, list(case.stocks).index("chinamanfish")].mean(axis=1)
    final = dict(zip(case.procedures, ssb, strict=True))
    assert final["follow_commonest"] < 0.5 * final["follow_weakest"]


def test_each_control_leaves_more_spawners_and_the_spawning_closure_more_than_the_other():
    case = load_scenario("controls", overrides={"years": 10, "simulation.individuals": 100}).cases[1]
    ssb = dict(zip(case.procedures, Simulator(case).run(range(1))["ssb"][:, 0, -1, 0], strict=True))
    assert min(ssb, key=ssb.get) == "status_quo"
    assert ssb["spawning_closure"] > 1.3 * ssb["other_closure"]
