"""Every kind of procedure, and every slot, in the closed loop."""

import gc
import types

import numpy as np
import pytest

import midas
import midas.management.procedures
import midas.management.rules
from midas.management.kinds import kinds_in
from midas.management.rules import HarvestControlRule
from midas.management.settings import ProcedureSettings
from midas.simulation.simulator import Simulator
from midas.simulation.variables import VARIABLES
from tests.scenarios import FLEET, NET, NO_NOISE, STOCK, case, density_dependence, mean_and_error, simulate, yield_curve

TRUE_GROWTH = {"linf": 48.5, "k": 0.14, "t0": -0.78}
Z_METHODS = (
    "length_catch_curve",
    "beverton_holt",
    "age_catch_curve",
    "chapman_robson",
    "age_length_key",
    "otolith_weights",
)
READ_SAMPLES = {
    **{method: {"growth": method} for method in ("elefan", "slca", "projmat")},
    **{method: {"total_mortality": method} for method in Z_METHODS},
    **{
        formula: {"natural_mortality": formula} for formula in ("ralston", "hoenig", "ursin", "then_age", "then_growth")
    },
    "spr target": {"target": {"spr": 0.3}, "reestimate_every": 2, "catch_curve": "poisson"},
    "bands": {"rule": {"kind": "bands"}, "control": "catch"},
    "hockey_stick": {"rule": {"kind": "hockey_stick"}},
    **{kind: {"kind": kind} for kind in ("lbspr", "length_target", "length_step", "rfb")},
}
EVERY = READ_SAMPLES | {kind: {"kind": kind} for kind in ("constant_catch", "no_fishing", "perfect_information")}
# One growth curve and large samples, so that each estimator's assumptions nearly hold.
IDEAL = NO_NOISE | {
    f"{STOCK}.growth.variability": {},
    f"{STOCK}.recruitment.peaks": [],
    f"{STOCK}.unfished_recruits": 1e8,
    "monitoring.season": [0, 1],
    **{f"monitoring.{source}.fish": 50_000 for source in ("lengths", "ages", "age_length_key", "otolith_weights")},
}


def run_one(procedure, *overrides, replicates=1):
    """Arrays of (replicate, year), for the first stock or fleet."""
    arrays = simulate(*overrides, {"procedures": {"tried": procedure}}, replicates=replicates)
    return {name: values[0, :, :, 0] for name, values in arrays.items() if values.ndim > 3}


def assert_sound(run):
    for name, variable in VARIABLES.items():
        assert not np.isinf(run[name]).any(), name
        assert variable.optional or (run[name] >= 0).all(), name


@pytest.mark.parametrize(
    "trouble",
    [{f"monitoring.{source}.fish": 0 for source in ("lengths", "ages", "otolith_weights")}, {f"{FLEET}.initial_f": 3}],
    ids=["empty samples", "a collapsed stock"],
)
def test_every_procedure_survives_with_its_failures_counted(trouble):
    run = simulate(trouble, {"procedures": EVERY, "years": 4})
    assert_sound(run)
    assert (run["failure"][: len(READ_SAMPLES), 0, ::2] > 0).all()


def test_every_declared_kind_runs_with_its_defaults():
    kinds = kinds_in(midas.management.procedures, ProcedureSettings).keys() - {"custom", "integrated"}  # tested apart
    rules = kinds_in(midas.management.rules, HarvestControlRule)
    tables = {kind: {"kind": kind} for kind in sorted(kinds)} | {
        f"by {kind}": {"rule": {"kind": kind}} for kind in rules
    }
    run = simulate({"procedures": tables, "years": 2})
    assert_sound(run)
    assert not run["failure"][:, 0, 0].any()


def test_every_procedure_survives_a_fishery_closed_and_reopened():
    nothing_caught = {"at": [0, 2, 5], "values": [1, 0, 1], "interpolate": False}
    run = simulate({f"{FLEET}.catchability": nothing_caught, "procedures": EVERY, "years": 10})
    assert_sound(run)
    failed = dict(zip(EVERY, run["failure"][:, 0, :, 0] > 0, strict=False))
    for index, name in enumerate(READ_SAMPLES):
        assert failed[name][[2, 4]].all(), name
        assert not failed[name][6:].all(), name
        assert run["catch"][index, 0, 6:].any(), name


@pytest.mark.parametrize("method", Z_METHODS)
def test_each_estimate_of_z_is_near_the_truth_when_its_assumptions_hold(method):
    procedure = {"growth": TRUE_GROWTH, "total_mortality": method, "catch_curve": "poisson", "lc50": 27.0}
    run = run_one(procedure, IDEAL, {"years": 0, "monitoring.otolith_weights.cv": 0.05})
    assert run["assessed_z"].item() == pytest.approx(0.8, rel=0.05)


@pytest.mark.parametrize(
    ("formula", "m"),
    [
        ("pauly", np.exp(-0.0152 - 0.279 * np.log(48.5) + 0.6543 * np.log(0.14) + 0.4634 * np.log(27))),
        ("ralston", 0.0189 + 2.06 * 0.14),
        ("then_growth", 4.118 * 0.14**0.73 * 48.5**-0.33),
        ("hoenig", np.exp(1.46 - 1.01 * np.log(16))),
        ("then_age", 4.899 * 16**-0.916),
    ],
)
def test_each_formula_for_m_is_fed_from_the_samples(formula, m):
    run = run_one({"growth": TRUE_GROWTH, "natural_mortality": formula}, IDEAL, {"years": 0, f"{FLEET}.initial_f": 0.1})
    assert run["assessed_m"].item() == pytest.approx(m, rel=1e-5)


def test_ursins_m_takes_the_mean_weight_of_the_catch_in_grams():
    totals = yield_curve(IDEAL).at(0.4).totals
    run = run_one({"growth": TRUE_GROWTH, "natural_mortality": "ursin"}, IDEAL, {"years": 0})
    assert run["assessed_m"].item() == pytest.approx((1e6 * totals.catch / totals.deaths[2]) ** (-1 / 3), rel=0.01)


def test_a_target_at_an_spr_is_near_the_true_one():
    procedure = {"growth": TRUE_GROWTH, "natural_mortality": 0.4, "target": {"spr": 0.4}}
    run = run_one(procedure, IDEAL, {"years": 0})
    assert run["assessed_target"].item() == pytest.approx(yield_curve(IDEAL).f_at_spr(0.4), rel=0.05)


def test_knife_edged_gear_still_gives_a_length_at_capture():
    run = run_one({"growth": TRUE_GROWTH}, IDEAL, {f"{FLEET}.selectivity": {"l50": 25.0}, "years": 0})
    assert not run["failure"].any()
    assert run["assessed_lc50"].item() == pytest.approx(25, abs=1)


def test_lbspr_finds_the_spr_of_a_stock_that_meets_its_assumptions():
    stock = {f"{STOCK}.growth.variability": {"cv_linf": 0.1}, f"{STOCK}.weight": {"a": 3e-5, "b": 3.0}}
    run = run_one({"kind": "lbspr", "growth": TRUE_GROWTH, "natural_mortality": 0.4}, IDEAL, stock, {"years": 1})
    assert run["f_estimate"][0, 0] == pytest.approx(0.4, rel=0.1)
    assert run["z_estimate"][0, 0] == pytest.approx(run["f_estimate"][0, 0] + 0.4)
    r = run["assessed_spr"][0, 0] / 0.4 - 1
    assert run["f"][0, 1] == pytest.approx(0.4 * (1 + 0.3 * r**3 + 0.05 * r))


def test_the_mean_length_rules_start_from_the_historical_mean():
    assert run_one({"kind": "length_target"}, {"years": 1})["f"][0, 1] == pytest.approx(0.4 * 0.85)
    assert run_one({"kind": "length_step"}, {"years": 1})["f"][0, 1] == pytest.approx(0.4)


def test_rfb_sets_a_catch_every_second_year():
    run = run_one({"kind": "rfb", "growth": TRUE_GROWTH}, IDEAL, {"years": 4, f"{FLEET}.selectivity": {"l50": 25.0}})
    catch, limit = run["catch"][0], run["advised_catch"][0]
    assert catch[1:] == pytest.approx(limit[1:], rel=1e-4)
    assert limit[1] == limit[2] != limit[3] == limit[4]
    # At equilibrium r is 1 and b is 1 / 1.4. The mean length above a knife edge is Beverton and Holt's.
    f = (0.14 * 48.5 + 0.8 * 25) / (0.14 + 0.8) / (0.75 * 25 + 0.25 * 48.5)
    assert limit[1] == pytest.approx(catch[0] * f * 0.95 / 1.4, rel=0.005)


def test_baselines():
    assert not run_one({"kind": "no_fishing"}, {"years": 3})["catch"][0, 1:].any()
    halved = {"kind": "constant_catch", "catch_multiplier": 0.5}
    catch = run_one(halved, IDEAL, {"years": 3, "monitoring.catch.bias": -0.2})["catch"][0]
    assert catch[1:] == pytest.approx(0.4 * catch[0], rel=1e-3)


@pytest.mark.parametrize(("width", "remedy"), [(0.8, 1.6), (0.7, 2.1), (5.0, 5)])
def test_a_key_whose_classes_would_cut_those_of_the_lengths_is_refused_on_loading(width, remedy):
    keyed, widths = {"total_mortality": "age_length_key"}, {"years": 0, "monitoring.lengths.bin_width": width}
    for settings in (
        {"procedures.a": keyed} | widths,
        {"procedures.a": keyed | {"monitoring": {"lengths": {"bin_width": width}}}},
    ):
        with pytest.raises(
            midas.InputError, match=rf"procedures.a.total_mortality .* \({width:g}\), such as {remedy}\."
        ):
            case(settings)
    case(widths)  # no procedure reads the key
    assert run_one(keyed, widths, {"monitoring.age_length_key.bin_width": remedy})["z_estimate"] > 0


def test_the_hockey_stick_closes_the_fishery_and_reopens_it_at_the_target():
    procedure = {"kind": "perfect_information", "target": {"spr": 0.45}, "rule": {"kind": "hockey_stick"}}
    f = run_one(procedure, {f"{FLEET}.initial_f": 1.2, "years": 4})["f"][0]
    assert f == pytest.approx([1.2, 0, *[yield_curve().f_at_spr(0.45)] * 3])


def test_the_hockey_stick_raises_effort_by_no_more_than_its_step():
    procedure = {"kind": "perfect_information", "target": 0.1, "rule": {"kind": "hockey_stick", "max_increase": 0.3}}
    f = run_one(procedure, {f"{FLEET}.initial_f": 0.05, "years": 3})["f"][0]
    assert f == pytest.approx([0.05, 0.065, 0.0845, 0.1])


def test_reestimation_follows_density_dependent_growth_and_takes_its_own_samples():
    procedure = {"reestimate_every": 8, "target": 5.0}
    run = run_one(procedure, IDEAL, density_dependence("linf", -70), {f"{FLEET}.initial_f": 0.1, "years": 16})
    linf = run["assessed_linf"][0]
    assert np.flatnonzero(np.diff(linf)).tolist() == [7, 15]
    assert np.flatnonzero(run["sampled_growth_sample"][0]).tolist() == [0, 8, 16]
    assert linf[16] * run["assessed_k"][0, 16] > 1.05 * linf[0] * run["assessed_k"][0, 0]


def test_an_interval_holds_effort_between_decisions_and_saves_the_samples():
    run = run_one({"interval": 3, "target": 5.0, "lag": 1}, {"years": 7})
    assert run["f"][0] == pytest.approx(0.4 * 1.2 ** np.array([0, 1, 1, 1, 2, 2, 2, 3]))
    assert np.flatnonzero(run["sampled_lengths"][0]).tolist() == [0, 2, 5]


def test_each_kind_stores_a_lagged_estimate_under_the_year_that_it_describes():
    kinds = {kind: {"kind": kind, "lag": 2} for kind in ("lbspr", "perfect_information")}
    kinds["lbspr"] |= {"growth": TRUE_GROWTH}
    kinds["perfect_information"] |= {"target": 1.0}
    run = simulate({"procedures": kinds, "years": 4})
    assert run["f_estimate"][:, 0, :-2] == pytest.approx(run["assessed_f"][:, 0, 2:])
    assert np.isnan(run["f_estimate"][:, 0, -2:]).all()
    assert run["f_estimate"][1, 0, :-2] == pytest.approx(run["f"][1, 0, :-2])


def test_a_procedures_own_monitoring_changes_it_alone():
    changes = {"procedures.age_based.monitoring": {"season": [0, 1], "lengths": {"fish": 50}}, "years": 3}
    before, after = simulate({"years": 3}), simulate(changes)
    assert after["sampled_lengths"][:2, 0, 1, 0].tolist() == [400, 50]
    for name in "f", "assessed_z", "assessed_linf":
        np.testing.assert_array_equal(before[name][[0, 2, 3]], after[name][[0, 2, 3]])


def test_a_rule_can_control_one_fleet_or_the_catch_beside_standing_regulations():
    informed = {"kind": "perfect_information", "target": 0.01}
    procedures = {
        "one": informed | {"fleets": ["net"], "size_limit": {"net": 20.0}},
        "all": informed | {"control": "catch"},
    }
    run = simulate({"fleets.net": NET, "procedures": procedures, "years": 2})
    assert run["effort"][0, 0, 2] == pytest.approx([0.4, 0.15 / 1.2**2])
    assert run["advised_size_limit"][0, 0, 2, 0] == pytest.approx([np.nan, 20], nan_ok=True)
    assert run["catch"][1, 0, :, 0] == pytest.approx(run["catch"][1, 0, 0, 0] / 1.2 ** np.arange(3), rel=1e-4)


def test_implementation_error_has_its_size_and_does_not_add_up():
    errors = {"implementation": {"bias": 0.1, "cv": 0.2, "creep": 0.01}, "simulation.individuals": 1, "years": 50}
    run = run_one({"kind": "fixed"}, errors, replicates=20)
    assert run["advised_effort"][:, 1:] == pytest.approx(0.4)
    assert run["f"] == pytest.approx(run["effort"] * 1.01 ** np.arange(51))
    mean, error = mean_and_error(run["effort"][:, 1:].ravel() / 0.4)
    assert mean == pytest.approx(1.1, abs=3 * error)
    assert run["effort"][:, 1:].std() / 0.44 == pytest.approx(0.2, abs=0.02)
    catch = run_one({"kind": "fixed", "catch": 30.0}, {"implementation.bias": 0.1, "years": 2})["catch"]
    assert catch[0, 1:] == pytest.approx(33, rel=1e-4)


def test_a_procedure_can_reach_neither_the_truth_nor_data_newer_than_its_lag():
    modules, newest = set(), []

    class Spy:
        sources = ("lengths", "ages", "growth_sample", "catch", "index")

        def advise(self, observations):
            newest.append(
                [observations.year - max(getattr(observations, source)) for source in (*self.sources, "effort")]
            )
            waiting, met = [observations], set()
            while waiting:
                value = waiting.pop()
                if id(value) not in met and not isinstance(value, type | types.ModuleType):
                    met.add(id(value))
                    modules.add(f"{type(value).__module__}.{type(value).__name__}")
                    assert not isinstance(value, np.ndarray) or value.base is None or value.base.size == value.size
                    waiting += gc.get_referents(value)
            return midas.Advice()

    settings = case({"procedures": {"spy": {"kind": "custom", "lag": 1}}, "monitoring.ages.lag": 2, "years": 3})
    Simulator(settings).run(range(1), plugins={"spy": Spy})
    assert newest == [[2, 4, 2, 2, 2, 2]] * 4
    allowed = "midas.data.", "midas.management.interface.", "midas.schema.monitoring."
    others = {name for name in modules if name.startswith("midas.") and not name.startswith(allowed)}
    assert others == {"midas.biology.ogives.Ogive", "midas.schema.curves.Weight"}
    assert not {"builtins.function", "builtins.method", "builtins.frame"} & modules
